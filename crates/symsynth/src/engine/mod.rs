//! From a specification to its winner: rewriting, decomposition, and a portfolio for each game that remains.

mod decompose;
mod parity;
mod play;
mod portfolio;
mod probe;
mod task;
#[cfg(test)]
mod tests;

use rustc_hash::FxHashSet;
use symsynth_bdd::Limits;
use symsynth_logic::Spec;

use self::task::Task;
use crate::statistics::phase;
use crate::{Circuit, Error, Options, Player, Solver, Statistics};

/// Who wins a game, and the pieces of its circuit if that is wanted. Their ports bear the names of atoms, and no
/// two pieces drive the same one.
pub(crate) struct Outcome {
    pub(crate) winner: Player,
    pub(crate) circuits: Vec<Circuit>,
    pub(crate) constants: Vec<(String, bool)>,
    pub(crate) statistics: Statistics,
}

impl Outcome {
    fn new(winner: Player) -> Self {
        Self { winner, circuits: Vec::new(), constants: Vec::new(), statistics: Statistics::default() }
    }
}

/// What all games of one specification have in common.
pub(crate) struct Engine<'a> {
    options: &'a Options,
    first: Player,
    outputs: FxHashSet<&'a str>,
}

impl<'a> Engine<'a> {
    pub(crate) fn new(spec: &'a Spec, options: &'a Options) -> Self {
        let outputs = spec.outputs.iter().map(|&atom| spec.formulas.name(atom)).collect();
        Self { options, first: spec.first, outputs }
    }

    pub(crate) fn wants_circuit(&self, winner: Player) -> bool {
        if winner == Player::Agent { self.options.controller } else { self.options.counter_strategy }
    }

    fn owner(&self, signal: &str) -> Player {
        if self.outputs.contains(signal) { Player::Agent } else { Player::Environment }
    }

    pub(crate) fn decide(&self, spec: &Spec, limits: &Limits) -> Result<Outcome, Error> {
        let mut statistics = Statistics::default();
        let task = phase!(statistics, "rewrite", Task::new(spec, limits))?;
        let mut outcome = match self.options.solver {
            Solver::Symbolic => self.decompose(task, limits, 0),
            Solver::Parity => self.play_parity(&task, limits)?,
        };
        statistics.absorb(&outcome.statistics);
        outcome.statistics = statistics;
        Ok(outcome)
    }
}
