//! Candidates for the circuit.

use rustc_hash::FxHashSet;

use super::controller::{Controller, project};
use super::gates::{Forms, logic, sources};
use super::reorder::sifted_copy;
use crate::effort::Effort;
use crate::rewrite::{Freedom, Rewriter};
use crate::{Builder, Circuit, Strategy};

/// A controller as gates, with its latches still open.
#[derive(Clone)]
pub(crate) struct Draft {
    /// From the inputs and the latches, to the outputs, the signals and the latches' next values.
    logic: Circuit,
    controller: Controller,
}

impl Draft {
    pub(crate) fn new(strategy: &Strategy, controller: Controller, forms: Forms, effort: &Effort) -> Self {
        Self { logic: logic(strategy, &controller, forms, effort), controller }
    }

    /// Multiplexers, in a variable order that suits the controller's functions alone.
    pub(crate) fn sifted(strategy: &Strategy, controller: Controller, effort: &Effort) -> Self {
        let logic = effort.elsewhere(|manager, effort| {
            let (ports, copy) = sifted_copy(strategy, &controller, manager, effort);
            logic(&ports, &copy, Forms::Multiplexers, effort)
        });
        Self { logic, controller }
    }

    /// Latches plus gates.
    pub(crate) fn size(&self) -> usize {
        self.logic.size() + self.controller.latches.len()
    }

    /// Rewrites the gates until `patience` passes in a row gain nothing, or the enclosing attempt ends.
    pub(crate) fn rewrite(&mut self, strategy: &Strategy, patience: usize, effort: &Effort) {
        if self.logic.gates.is_empty() {
            return;
        }
        let mut sources: Vec<_> = sources(strategy, &self.controller).map(Some).collect();
        let read: FxHashSet<_> =
            self.logic.gates.iter().flatten().chain(&self.logic.outputs).map(|l| l.index()).collect();
        (0..sources.len()).filter(|place| !read.contains(&(place + 1))).for_each(|place| sources[place] = None);
        let care = |moves| project(moves, sources.iter().flatten().copied());
        let freedom = Freedom {
            care: care(&self.controller.choice.moves),
            next_care: care(&self.controller.live_moves),
            latches: self.controller.latches.len(),
            blind_outputs: if strategy.moves_first { strategy.outputs.len() } else { 0 },
            sources,
        };
        Rewriter::new(&self.logic, freedom, effort).run(&mut self.logic, patience);
    }

    /// The circuit, with the names of `strategy`.
    pub(crate) fn to_circuit(&self, strategy: &Strategy) -> Circuit {
        let mut builder = Builder::new();
        let mut sources: Vec<_> = strategy.inputs.iter().map(|(name, _)| builder.input(name)).collect();
        sources.extend(self.controller.latches.iter().map(|_| builder.latch()));
        let mut sinks = builder.import(&self.logic, &sources).into_iter();
        let names = strategy.outputs.iter().map(|port| &port.0).chain(strategy.signals.iter().map(|signal| &signal.0));
        names.zip(&mut sinks).for_each(|(name, lit)| builder.output(name, lit));
        sources[strategy.inputs.len()..].iter().zip(sinks).for_each(|(&latch, next)| builder.set_next(latch, next));
        builder.finish()
    }
}
