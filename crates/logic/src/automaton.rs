//! Explicit automata, as HOA files describe them.

use std::ops::Not;

use crate::{Atom, Formula};

/// An Emerson-Lei condition: a positive Boolean formula over the colours that a run sees.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Acceptance {
    /// The colour recurs forever.
    Inf(usize),
    /// The colour is seen finitely often.
    Fin(usize),
    /// All operands hold; true if there is none.
    And(Vec<Acceptance>),
    /// Some operand holds; false if there is none.
    Or(Vec<Acceptance>),
}

impl Acceptance {
    /// The condition that every run meets.
    pub const TRUE: Self = Self::And(Vec::new());
    /// The condition that no run meets.
    pub const FALSE: Self = Self::Or(Vec::new());

    /// Whether a run on which just the given colours recur is accepted.
    pub fn holds(&self, recurs: &impl Fn(usize) -> bool) -> bool {
        match self {
            Self::Inf(colour) => recurs(*colour),
            Self::Fin(colour) => !recurs(*colour),
            Self::And(operands) => operands.iter().all(|operand| operand.holds(recurs)),
            Self::Or(operands) => operands.iter().any(|operand| operand.holds(recurs)),
        }
    }
}

impl Not for &Acceptance {
    type Output = Acceptance;

    fn not(self) -> Acceptance {
        match self {
            Acceptance::Inf(colour) => Acceptance::Fin(*colour),
            Acceptance::Fin(colour) => Acceptance::Inf(*colour),
            Acceptance::And(operands) => Acceptance::Or(operands.iter().map(Not::not).collect()),
            Acceptance::Or(operands) => Acceptance::And(operands.iter().map(Not::not).collect()),
        }
    }
}

/// A transition of an [`Automaton`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edge {
    /// The propositional formula that the letter must satisfy.
    pub guard: Formula,
    /// The state that the edge leads to.
    pub target: usize,
    /// The colours on the edge, those of its source state included.
    pub colours: Vec<usize>,
}

/// An automaton on infinite words with colours on edges. It may be nondeterministic and partial.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Automaton {
    /// The signals that it reads, in declared order.
    pub atoms: Vec<Atom>,
    /// The initial states.
    pub initial: Vec<usize>,
    /// The outgoing edges of each state, under the state's number in the file.
    pub states: Vec<Vec<Edge>>,
    /// The runs that are accepted.
    pub acceptance: Acceptance,
}
