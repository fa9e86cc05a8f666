//! The symbolic tableau of an LTL formula: linear in size, but it guesses, so it serves reasoning and not games.

use rustc_hash::FxHashMap;
use symsynth_logic::{Formula, Node, Quantifier};

use crate::Netlist;
use crate::universal::Span;

/// Guesses about the future, and the conditions under which they were right.
#[derive(Default)]
pub(crate) struct Tableau {
    values: FxHashMap<Formula, Formula>,
    /// Every trace has exactly one sequence of guesses that satisfies these quantified signals.
    pub(crate) conditions: Vec<Formula>,
}

impl Tableau {
    /// A signal that has the truth of `f` at each position, provided that the conditions hold.
    pub(crate) fn value(&mut self, net: &mut Netlist, f: Formula) -> Formula {
        if f.is_negated() {
            return !self.value(net, !f);
        }
        if let Some(&known) = self.values.get(&f).or((!net.formulas.traits(f).future()).then_some(&f)) {
            return known;
        }
        let node = net.formulas.node(f);
        let (span, is_next) = (Span::of(&node), matches!(node, Node::Next(_)));
        let operands: Vec<_> = node.operands().into_iter().map(|operand| self.value(net, operand)).collect();
        let value = if let Some(span) = span {
            let (guess, hold, exit) = (net.choice(), operands[0], operands[1]);
            let value = span.unfold(&mut net.formulas, hold, exit, guess);
            self.confirm(net, guess, value);
            // Where `hold` lasts and `exit` never comes, both guesses are consistent. This excludes the wrong one.
            let settled = net.formulas.any([value.negate_if(span.strong), exit, !hold]);
            self.conditions.push(net.quantify(Quantifier::Recurrence, settled));
            value
        } else if is_next {
            let guess = net.choice();
            self.confirm(net, guess, operands[0]);
            guess
        } else {
            net.formulas.with_operands(f, &operands)
        };
        self.values.insert(f, value);
        value
    }

    /// Requires that `guess` always foretells the next value of `truth`.
    fn confirm(&mut self, net: &mut Netlist, guess: Formula, truth: Formula) {
        let (first, guessed) = (net.formulas.first(), net.shift(guess));
        let agrees = net.formulas.iff(guessed, truth);
        let consistent = net.formulas.or(first, agrees);
        self.conditions.push(net.quantify(Quantifier::Safety, consistent));
    }
}
