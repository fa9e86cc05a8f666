//! Running a circuit step by step.

use crate::Circuit;

/// A circuit together with the present values of its latches.
#[derive(Clone, Debug)]
pub struct Simulator<'a> {
    circuit: &'a Circuit,
    state: Vec<bool>,
}

impl Circuit {
    /// A run of this circuit with every latch at 0, the uninitialised ones too.
    pub fn simulator(&self) -> Simulator<'_> {
        Simulator { circuit: self, state: vec![false; self.latches.len()] }
    }
}

impl Simulator<'_> {
    /// Returns the outputs for these inputs, and moves on to the next step.
    ///
    /// # Panics
    ///
    /// Unless there is one value for each input.
    pub fn step(&mut self, inputs: &[bool]) -> Vec<bool> {
        let sources = [false].iter().chain(inputs).chain(&self.state).copied();
        let (outputs, next) = self.circuit.evaluate(sources, |a, b| a & b);
        self.state = next;
        outputs
    }

    /// The present values of the latches.
    pub fn state(&self) -> &[bool] {
        &self.state
    }
}
