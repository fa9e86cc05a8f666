//! One game, from its formula to its circuit.

use std::time::Instant;

use symsynth_automata::{Arena, Layout, Route, Seed};
use symsynth_bdd::{Limits, Sifting};
use symsynth_circuit::implement;
use symsynth_fixpoint::{Game, Strategy, Tuning};
use symsynth_logic::Formulas;

use super::task::{Kind, Task};
use super::{Engine, Outcome};
use crate::statistics::phase;
use crate::{Circuit, DONE_SIGNAL, Player, Statistics};

/// The BDD steps that may go into making one circuit small.
const SHRINKING_EFFORT: u64 = 1 << 23;
/// The size from which a flag's constraint is worth keeping out of substitutions.
const HEAVY_FLAG: usize = 24;

/// One way of playing a game. All ways find the same winner.
#[derive(Clone, Copy, Debug)]
pub(super) struct Method {
    pub(super) route: Route,
    pub(super) layout: Layout,
    pub(super) tuning: Tuning,
}

impl Method {
    pub(super) const MAIN: Self = Self::new(Route::Deterministic, Seed::Attraction, Sifting::Eager, 1 << 15);
    pub(super) const ALTERNATIVES: [Self; 3] = [
        Self::new(Route::Deterministic, Seed::ActionsFirst, Sifting::Sparing, 1 << 21),
        Self::new(Route::Deterministic, Seed::Declaration, Sifting::Eager, 0),
        Self::new(Route::Automata, Seed::FirstUse, Sifting::Eager, 1 << 19),
    ];

    const fn new(route: Route, seed: Seed, sifting: Sifting, reachability_effort: u64) -> Self {
        Self { route, layout: Layout { seed, sifting }, tuning: Tuning { heavy_flag: HEAVY_FLAG, reachability_effort } }
    }
}

impl Engine<'_> {
    /// Plays the game. If only one player's win is `useful`, the other gets no circuit.
    pub(super) fn play(&self, task: &Task, method: Method, useful: Option<Player>, limits: &Limits) -> Outcome {
        let mut statistics = Statistics::default();
        let (mut net, goal) = phase!(statistics, "translate", task.translate(method.route, limits));
        let arena = phase!(statistics, "arena", Arena::new(&mut net, &goal, &[], method.layout));
        let is_output = |atom| self.owner(net.formulas.name(atom)) == Player::Agent;
        let outputs: Vec<_> = arena.letter.iter().filter(|&&(atom, _)| is_output(atom)).map(|&(_, var)| var).collect();

        let mut start = Instant::now();
        let solution = Game { arena: &arena, first: self.first, outputs: &outputs }.solve(method.tuning, |winner| {
            statistics.add_time("solve", std::mem::replace(&mut start, Instant::now()).elapsed());
            self.wants_circuit(winner) && useful != Some(!winner)
        });
        let mut outcome = Outcome::new(solution.winner);
        if let Some(strategy) = solution.strategy {
            statistics.add_time("strategy", start.elapsed());
            let finite = matches!(task.kind, Kind::Finite(_));
            let circuit =
                phase!(statistics, "circuit", self.circuit(&net.formulas, &arena, solution.winner, strategy, finite));
            outcome.circuits.push(circuit);
        }
        outcome.statistics = Statistics {
            games: 1,
            state_bits: arena.latches.len(),
            colours: arena.colours.len(),
            peak_nodes: arena.manager.peak_nodes(),
            predecessor_steps: solution.steps,
            ..statistics
        };
        outcome
    }

    pub(super) fn circuit(
        &self,
        names: &Formulas,
        arena: &Arena,
        winner: Player,
        strategy: Strategy,
        finite: bool,
    ) -> Circuit {
        let ports = arena.letter.iter().map(|&(atom, var)| (names.name(atom).to_owned(), var));
        let (outputs, inputs) = ports.partition(|(name, _)| self.owner(name) == winner);
        let done = (finite && winner == Player::Agent).then(|| (DONE_SIGNAL.to_owned(), arena.won.clone()));
        let strategy = symsynth_circuit::Strategy {
            inputs,
            outputs,
            latches: [&arena.latches[..], &strategy.memory].concat(),
            allowed: strategy.moves,
            alive: !(&arena.won | &arena.lost),
            moves_first: winner == self.first,
            signals: done.into_iter().collect(),
        };
        implement(&strategy, SHRINKING_EFFORT)
    }
}
