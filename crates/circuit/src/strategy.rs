//! What a game solver hands over.

use symsynth_bdd::{Bdd, Latch, Manager, Var};

/// A winning strategy that may still leave choices open. All its parts belong to one manager.
#[derive(Clone, Debug)]
pub struct Strategy {
    /// The ports that the circuit reads, in order.
    pub inputs: Vec<(String, Var)>,
    /// The ports that the circuit drives, in order.
    pub outputs: Vec<(String, Var)>,
    /// The memory, with next values over latches, inputs and outputs.
    pub latches: Vec<Latch>,
    /// The winning moves, over latches, inputs and outputs. Every state that is reached has one for each input.
    pub allowed: Bdd,
    /// Over latches, inputs and outputs. After a step outside it the game is won, and the circuit may do anything.
    pub alive: Bdd,
    /// Whether no path of gates may lead from an input to an output. If so, `allowed` does not read the inputs.
    pub moves_first: bool,
    /// Further outputs, as functions of latches, inputs and outputs. They are exact up to and including the first
    /// step outside `alive`, and may read the inputs even if the circuit moves first.
    pub signals: Vec<(String, Bdd)>,
}

impl Strategy {
    pub(crate) fn manager(&self) -> Manager {
        self.allowed.manager()
    }

    pub(crate) fn input_vars(&self) -> impl Iterator<Item = Var> {
        self.inputs.iter().map(|port| port.1)
    }

    pub(crate) fn output_vars(&self) -> impl Iterator<Item = Var> {
        self.outputs.iter().map(|port| port.1)
    }

    pub(crate) fn letter_vars(&self) -> impl Iterator<Item = Var> {
        self.input_vars().chain(self.output_vars())
    }
}
