//! The truth of a formula on one trace, straight from the definitions and without automata.

use rustc_hash::FxHashMap;

use crate::{Anchor, Atom, Formula, Formulas, Lasso, Node, Quantifier};

impl Formulas {
    /// Whether `trace` satisfies `f`, read at `anchor`.
    ///
    /// Signals match by name, and missing ones are false. A finite trace takes a formula without quantifiers; an
    /// infinite one is always read at its start. `poll` is told of the work, in positions visited.
    pub fn holds_on(&self, f: Formula, anchor: Anchor, trace: &Lasso, poll: &dyn Fn(usize)) -> bool {
        let column = |(index, name): (usize, &String)| Some((self.find_atom(name)?, index));
        let reader = Reader {
            formulas: self,
            trace,
            poll,
            columns: trace.signals.iter().enumerate().filter_map(column).collect(),
        };
        if trace.cycle.is_empty() {
            return reader.on_prefix(f, anchor, trace.prefix.len());
        }
        let mut turns = 1;
        loop {
            let length = trace.prefix.len() + turns * trace.cycle.len();
            match reader.values(f, length, Some(length - trace.cycle.len())) {
                Some(values) => return values[0],
                None => turns *= 2,
            }
        }
    }
}

struct Reader<'a> {
    formulas: &'a Formulas,
    trace: &'a Lasso,
    columns: FxHashMap<Atom, usize>,
    poll: &'a dyn Fn(usize),
}

impl Reader<'_> {
    fn atom(&self, atom: Atom, position: usize) -> bool {
        let Lasso { prefix, cycle, .. } = self.trace;
        let letter = prefix.get(position).unwrap_or_else(|| &cycle[(position - prefix.len()) % cycle.len()]);
        self.columns.get(&atom).is_some_and(|&column| letter.get(column) == Some(&true))
    }

    fn on_prefix(&self, f: Formula, anchor: Anchor, length: usize) -> bool {
        let values = (length > 0).then(|| self.values(f, length, None)).flatten();
        values.is_some_and(|values| values[if anchor == Anchor::Start { 0 } else { length - 1 }])
    }

    /// `E` or `AE`. A formula cannot count the turns of the cycle beyond twice its depth.
    fn quantified(&self, quantifier: Quantifier, anchor: Anchor, body: Formula) -> bool {
        let period = self.trace.cycle.len();
        let settled = self.trace.prefix.len() + (2 * self.formulas.traits(body).depth as usize + 1) * period;
        let mut lengths = if quantifier == Quantifier::Guarantee { 1 } else { settled + 1 }..=settled + period;
        match anchor {
            Anchor::Start => lengths.any(|length| self.on_prefix(body, anchor, length)),
            Anchor::End => self.values(body, settled + period, None).is_some_and(|at| lengths.any(|n| at[n - 1])),
        }
    }

    /// The truth of `f` at the first `length` positions, after which the trace ends or returns to `again`.
    /// `None` if the past still differs between the first and the second visit to `again`.
    fn values(&self, f: Formula, length: usize, again: Option<usize>) -> Option<Vec<bool>> {
        let mut order = self.formulas.occurrences(f, |f| !matches!(self.formulas.node(f), Node::Quantified(..)));
        order.iter_mut().for_each(|f| *f = f.regular());
        order.sort_unstable();
        order.dedup();
        let mut rows: FxHashMap<Formula, Vec<bool>> = FxHashMap::default();
        let at = |rows: &FxHashMap<_, Vec<bool>>, f: Formula, i: usize| rows[&f.regular()][i] != f.is_negated();
        for g in order {
            (self.poll)(length);
            let node = self.formulas.node(g);
            let at = |f, i| at(&rows, f, i);
            let mut row = vec![false; length];
            match node {
                Node::Quantified(quantifier, anchor, body) => row.fill(self.quantified(quantifier, anchor, body)),
                Node::Yesterday(_) | Node::Since(..) => {
                    let step = |i: usize, previous: Option<usize>, row: &[bool]| match node {
                        Node::Since(a, b) => at(b, i) || (at(a, i) && previous.is_some_and(|j| row[j])),
                        _ => previous.is_some_and(|j| at(node.operands()[0], j)),
                    };
                    (0..length).for_each(|i| row[i] = step(i, i.checked_sub(1), &row));
                    if again.is_some_and(|i| row[i] != step(i, Some(length - 1), &row)) {
                        return None;
                    }
                }
                _ => {
                    // The second pass carries the fixpoint of an until round the cycle.
                    row.fill(matches!(node, Node::WeakUntil(..)));
                    for i in (again.unwrap_or(length)..length).rev().chain((0..length).rev()) {
                        let next = if i + 1 < length { Some(i + 1) } else { again };
                        row[i] = match node {
                            Node::Literal(atom, _) => self.atom(atom, i),
                            Node::And(ref operands) => operands.clone().all(|operand| at(operand, i)),
                            Node::Iff(a, b) => at(a, i) == at(b, i),
                            Node::Next(a) => next.is_some_and(|j| at(a, j)),
                            Node::Until(a, b) => at(b, i) || (at(a, i) && next.is_some_and(|j| row[j])),
                            Node::WeakUntil(a, b) => at(b, i) || (at(a, i) && next.is_none_or(|j| row[j])),
                            // The only other regular formula is the constant true.
                            _ => true,
                        };
                    }
                }
            }
            rows.insert(g, row);
        }
        Some((0..length).map(|i| at(&rows, f, i)).collect())
    }
}
