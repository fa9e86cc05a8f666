//! The explicit route: the whole specification as one parity game.

use symsynth_automata::{Arena, Layout, Route};
use symsynth_bdd::Limits;
use symsynth_fixpoint::Strategy;

use super::task::{Kind, Task};
use super::{Engine, Outcome};
use crate::statistics::phase;
use crate::{Error, Player, Statistics};

impl Engine<'_> {
    pub(super) fn play_parity(&self, task: &Task, limits: &Limits) -> Result<Outcome, Error> {
        let mut statistics = Statistics::default();
        let (mut net, goal) = phase!(statistics, "translate", task.translate(Route::Deterministic, limits));
        let arena = phase!(statistics, "arena", Arena::new(&mut net, &goal, &[], Layout::default()));
        let is_output = |atom| self.owner(net.formulas.name(atom)) == Player::Agent;
        let outputs: Vec<_> = arena.letter.iter().filter(|&&(atom, _)| is_output(atom)).map(|&(_, var)| var).collect();
        let wanted: Vec<_> =
            [Player::Agent, Player::Environment].into_iter().filter(|&player| self.wants_circuit(player)).collect();

        let solution = phase!(statistics, "solve", symsynth_explicit::solve(&arena, self.first, &outputs, &wanted))?;
        let mut outcome = Outcome::new(solution.winner);
        if let Some((memory, moves)) = solution.strategy {
            let (strategy, finite) = (Strategy { memory, moves }, matches!(task.kind, Kind::Finite(_)));
            let circuit =
                phase!(statistics, "circuit", self.circuit(&net.formulas, &arena, solution.winner, strategy, finite));
            outcome.circuits.push(circuit);
        }
        outcome.statistics = Statistics {
            games: 1,
            state_bits: arena.latches.len(),
            colours: arena.colours.len(),
            peak_nodes: arena.manager.peak_nodes(),
            parity_states: solution.states,
            parity_colours: solution.colours,
            ..statistics
        };
        Ok(outcome)
    }
}
