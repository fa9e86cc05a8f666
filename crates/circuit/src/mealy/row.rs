//! The edges that leave one state.

use symsynth_bdd::{Bdd, Var, VarSet};

use crate::Strategy;
use crate::effort::Effort;

/// Letters, and the state that they lead to. There is none if they win the game.
#[derive(Clone)]
pub(crate) struct Edge<Target = Option<usize>> {
    pub(crate) guard: Bdd,
    pub(crate) target: Target,
}

/// Edges with disjoint guards, which answer every input in at least one way.
pub(super) struct Row<Target = Option<usize>> {
    /// The union of the guards.
    pub(crate) moves: Bdd,
    pub(crate) edges: Vec<Edge<Target>>,
}

/// Partitions `letters` by the values of `functions`, unless that gives more than `limit` parts.
pub(crate) fn split(
    letters: Bdd,
    functions: impl IntoIterator<Item = Bdd>,
    limit: usize,
    effort: &Effort,
) -> Option<Vec<Edge<Vec<bool>>>> {
    let mut parts = Vec::from_iter((!letters.is_false()).then(|| Edge { guard: letters, target: Vec::new() }));
    for function in functions {
        if function.is_true() || function.is_false() {
            effort.spend_calls(1 + parts.len() / 16);
            parts.iter_mut().for_each(|part| part.target.push(function.is_true()));
            continue;
        }
        effort.spend_calls(1 + parts.len());
        for place in 0..parts.len() {
            let Edge { guard, target } = &mut parts[place];
            let high = &*guard & &function;
            target.push(high == *guard);
            if high != *guard && !high.is_false() {
                *guard &= !&function;
                let target = [&target[..target.len() - 1], &[true]].concat();
                parts.push(Edge { guard: high, target });
            }
        }
        if parts.len() > limit {
            return None;
        }
    }
    Some(parts)
}

/// Letters hold the inputs, the outputs, and a variable for each signal.
pub(super) struct Alphabet {
    pub(super) signals: VarSet,
    answers: VarSet,
    /// The inputs, if the outputs must be chosen without them.
    unseen: Option<VarSet>,
}

impl Alphabet {
    pub(super) fn new(strategy: &Strategy) -> Self {
        let signals: Vec<Var> = strategy.signals.iter().map(|_| strategy.manager().new_var()).collect();
        Self {
            answers: strategy.output_vars().chain(signals.iter().copied()).collect(),
            signals: signals.into_iter().collect(),
            unseen: strategy.moves_first.then(|| strategy.input_vars().collect()),
        }
    }

    /// The part of `moves` that can be played, unless that leaves some input without an answer.
    pub(super) fn playable(&self, moves: Bdd) -> Option<Bdd> {
        match &self.unseen {
            Some(inputs) => Some(moves.exists(&self.signals).forall(inputs) & moves).filter(|moves| !moves.is_false()),
            None => moves.exists(&self.answers).is_true().then_some(moves),
        }
    }

    /// The row of `edges` within `moves`, which are playable, less each of the `unwanted` that can be spared.
    pub(super) fn prune<T>(&self, mut moves: Bdd, edges: Vec<Edge<T>>, unwanted: &[usize]) -> Row<T> {
        for &place in unwanted {
            moves = self.playable(&moves & !&edges[place].guard).unwrap_or(moves);
        }
        let narrowed = edges.into_iter().map(|edge| Edge { guard: edge.guard & &moves, ..edge });
        Row { edges: narrowed.filter(|edge| !edge.guard.is_false()).collect(), moves }
    }
}
