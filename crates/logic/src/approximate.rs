//! Weaker and stronger formulas, whose games are smaller and may settle the original one.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Formula, Formulas, Node};

impl Formulas {
    /// The conjuncts anywhere in the outer conjunctions and disjunctions of `f`. Dropping one weakens `f`.
    pub fn requirements(&self, f: Formula) -> Vec<Formula> {
        let is_junction = |f| matches!(self.node(f), Node::And(_) | Node::Or(_)) && !self.traits(f).bounded();
        let conjunctions = self.occurrences(f, is_junction).into_iter().filter(|&f| is_junction(f));
        let mut seen = FxHashSet::default();
        let conjuncts =
            conjunctions.flat_map(|f| if let Node::And(operands) = self.node(f) { operands.collect() } else { vec![] });
        conjuncts.filter(|&f| !is_junction(f) && seen.insert(f)).collect()
    }

    /// `f` without some of its [`requirements`](Self::requirements).
    pub fn without_requirements(&mut self, f: Formula, dropped: &[Formula]) -> Formula {
        self.relax(f, &mut dropped.iter().map(|&requirement| (requirement, Formula::TRUE)).collect())
    }

    fn relax(&mut self, f: Formula, done: &mut FxHashMap<Formula, Formula>) -> Formula {
        let is_junction = matches!(self.node(f), Node::And(_) | Node::Or(_));
        if let Some(&known) = done.get(&f).or((!is_junction).then_some(&f)) {
            return known;
        }
        let operands: Vec<_> = self.node(f).operands().into_iter().map(|operand| self.relax(operand, done)).collect();
        let relaxed = self.with_operands(f, &operands);
        done.insert(f, relaxed);
        relaxed
    }

    /// The LTLf formula for "the trace has one letter, and satisfies `f`".
    pub fn on_one_letter(&mut self, f: Formula) -> Formula {
        let parts = [self.at_last(f, &mut FxHashMap::default()), self.last()];
        self.all(parts)
    }

    fn at_last(&mut self, f: Formula, done: &mut FxHashMap<Formula, Formula>) -> Formula {
        if f.is_negated() {
            return !self.at_last(!f, done);
        }
        if let Some(&known) = done.get(&f).or((!self.traits(f).future()).then_some(&f)) {
            return known;
        }
        let result = match self.node(f) {
            Node::Next(_) => Formula::FALSE,
            Node::Until(_, goal) => self.at_last(goal, done),
            node => {
                let is_weak_until = matches!(node, Node::WeakUntil(..));
                let operands: Vec<_> = node.operands().into_iter().map(|operand| self.at_last(operand, done)).collect();
                if is_weak_until { self.any(operands) } else { self.with_operands(f, &operands) }
            }
        };
        done.insert(f, result);
        result
    }
}
