//! The explicit route: the whole specification as one parity game.

use symsynth_bdd::Limits;
use symsynth_fixpoint::Strategy;

use super::play::Method;
use super::task::Task;
use super::{Engine, Outcome};
use crate::statistics::phase;
use crate::{Error, Player};

impl Engine<'_> {
    pub(super) fn play_parity(&self, task: &Task, limits: &Limits) -> Result<Outcome, Error> {
        let mut table = self.set_up(task, Method::MAIN, limits);
        let wanted: Vec<_> =
            [Player::Agent, Player::Environment].into_iter().filter(|&player| self.wants_circuit(player)).collect();
        let solution = phase!(
            table.statistics,
            "solve",
            symsynth_explicit::solve(&table.arena, self.first, &table.outputs, &wanted)
        )?;
        (table.statistics.parity_states, table.statistics.parity_colours) = (solution.states, solution.colours);
        let strategy = solution.strategy.map(|(memory, moves)| Strategy { memory, moves });
        Ok(self.conclude(table, solution.winner, strategy))
    }
}
