//! Facts about a formula that the store keeps for each node.

/// What occurs in a formula, known without walking it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Traits {
    /// The height of the syntax tree.
    pub depth: u32,
    /// The greatest number of nested next operators.
    pub lookahead: u32,
    /// A past operator occurs.
    pub past: bool,
    /// `U`, `M` or `F` occurs in the negation normal form.
    pub least: bool,
    /// `W`, `R` or `G` occurs in the negation normal form.
    pub greatest: bool,
    /// A prefix quantifier occurs.
    pub quantified: bool,
}

impl Traits {
    /// Whether any future operator occurs.
    pub fn future(self) -> bool {
        self.lookahead > 0 || self.least || self.greatest
    }

    /// Whether the truth at a position is known [`lookahead`](Self::lookahead) steps later.
    pub fn bounded(self) -> bool {
        !(self.least || self.greatest || self.quantified)
    }

    /// Whether the formula is made of atoms and Boolean connectives alone.
    pub fn propositional(self) -> bool {
        !(self.future() || self.past || self.quantified)
    }

    pub(crate) fn above(self, operand: Self) -> Self {
        Self {
            depth: self.depth.max(operand.depth + 1),
            lookahead: self.lookahead.max(operand.lookahead),
            past: self.past | operand.past,
            least: self.least | operand.least,
            greatest: self.greatest | operand.greatest,
            quantified: self.quantified | operand.quantified,
        }
    }
}
