//! One game, from its formula to its circuit.

use std::time::Instant;

use symsynth_automata::{Arena, Layout, Route, Seed};
use symsynth_bdd::{Limits, Sifting, Var};
use symsynth_circuit::implement;
use symsynth_fixpoint::{Game, Strategy, Tuning};
use symsynth_logic::Formulas;

use super::task::{Kind, Task};
use super::{Engine, Outcome};
use crate::statistics::phase;
use crate::{Circuit, DONE_SIGNAL, Player, Statistics};

/// The BDD steps that may go into making one circuit small. Within these bounds they grow with the square of the
/// game's steps, so that a tiny specification is not slowed down many times over.
const SHRINKING: std::ops::RangeInclusive<u64> = 1 << 12..=1 << 22;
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

/// A game that is ready for either solver.
pub(super) struct Table {
    names: Formulas,
    finite: bool,
    pub(super) arena: Arena,
    pub(super) outputs: Vec<Var>,
    pub(super) statistics: Statistics,
}

impl Engine<'_> {
    /// Plays the game. If only one player's win is `useful`, the other gets no circuit.
    pub(super) fn play(&self, task: &Task, method: Method, useful: Option<Player>, limits: &Limits) -> Outcome {
        let mut table = self.set_up(task, method, limits);
        let mut start = Instant::now();
        let game = Game { arena: &table.arena, first: self.first, outputs: &table.outputs };
        let solution = game.solve(method.tuning, |winner| {
            table.statistics.add_time("solve", std::mem::replace(&mut start, Instant::now()).elapsed());
            self.wants_circuit(winner) && useful != Some(!winner)
        });
        if solution.strategy.is_some() {
            table.statistics.add_time("strategy", start.elapsed());
        }
        table.statistics.predecessor_steps = solution.steps;
        self.conclude(table, solution.winner, solution.strategy)
    }

    pub(super) fn set_up(&self, task: &Task, method: Method, limits: &Limits) -> Table {
        let mut statistics = Statistics { games: 1, ..Statistics::default() };
        let (mut net, goal) = phase!(statistics, "translate", task.translate(method.route, limits));
        let arena = phase!(statistics, "arena", Arena::new(&mut net, &goal, &[], method.layout));
        (statistics.state_bits, statistics.colours) = (arena.latches.len(), arena.colours.len());
        let is_output = |atom| self.owner(net.formulas.name(atom)) == Player::Agent;
        let outputs = arena.letter.iter().filter(|&&(atom, _)| is_output(atom)).map(|&(_, var)| var).collect();
        Table { names: net.formulas, finite: matches!(task.kind, Kind::Finite(_)), arena, outputs, statistics }
    }

    pub(super) fn conclude(&self, table: Table, winner: Player, strategy: Option<Strategy>) -> Outcome {
        let mut statistics = table.statistics.clone();
        let circuit = strategy.map(|strategy| phase!(statistics, "circuit", self.circuit(&table, winner, strategy)));
        statistics.peak_nodes = table.arena.manager.peak_nodes();
        Outcome { circuits: circuit.into_iter().collect(), statistics, ..Outcome::new(winner) }
    }

    fn circuit(&self, table: &Table, winner: Player, strategy: Strategy) -> Circuit {
        let Table { names, finite, arena, .. } = table;
        let ports = arena.letter.iter().map(|&(atom, var)| (names.name(atom).to_owned(), var));
        let (outputs, inputs) = ports.partition(|(name, _)| self.owner(name) == winner);
        let done = (*finite && winner == Player::Agent).then(|| (DONE_SIGNAL.to_owned(), arena.won.clone()));
        let strategy = symsynth_circuit::Strategy {
            inputs,
            outputs,
            latches: [&arena.latches[..], &strategy.memory].concat(),
            allowed: strategy.moves,
            alive: !(&arena.won | &arena.lost),
            moves_first: winner == self.first,
            signals: done.into_iter().collect(),
        };
        let effort = arena.manager.steps().saturating_pow(2) / 4;
        implement(&strategy, effort.clamp(*SHRINKING.start(), *SHRINKING.end()))
    }
}
