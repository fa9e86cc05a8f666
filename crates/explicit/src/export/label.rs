//! Guards as factored expressions. Long parts get aliases, since a guard may have exponentially many products.

use rustc_hash::FxHashMap;
use symsynth_bdd::{Bdd, Var};

use super::Ports;

/// An operand with more literals than this is replaced by an alias.
const MOST_LITERALS: usize = 24;

#[derive(Clone)]
struct Expression {
    text: String,
    literals: usize,
    is_sum: bool,
}

impl Expression {
    fn literal(text: String) -> Self {
        Self { text, literals: 1, is_sum: false }
    }

    /// The sum or the product with another; `None` stands for the neutral operand.
    fn join(self, is_sum: bool, other: Option<Self>) -> Self {
        let Some(other) = other else { return self };
        let literals = self.literals + other.literals;
        let [a, b] =
            [self, other].map(|part| if part.is_sum && !is_sum { format!("({})", part.text) } else { part.text });
        Self { text: format!("{a} {} {b}", if is_sum { '|' } else { '&' }), literals, is_sum }
    }
}

/// Writes guards over the ports.
pub(super) struct Labels {
    names: FxHashMap<Var, String>,
    truth: &'static str,
    known: FxHashMap<Bdd, Expression>,
    aliases: crate::FxIndexSet<String>,
}

impl Labels {
    /// `name` gives the text for a port from its place and its name. `truth` is the guard that always holds.
    pub(super) fn new(ports: &Ports, name: impl Fn(usize, &str) -> String, truth: &'static str) -> Self {
        let signals = ports.signals.iter().enumerate();
        let names = signals.filter_map(|(place, (signal, var))| Some(((*var)?, name(place, signal)))).collect();
        Self { names, truth, known: FxHashMap::default(), aliases: Default::default() }
    }

    /// The text of a satisfiable guard.
    pub(super) fn text(&mut self, guard: &Bdd) -> String {
        self.expression(guard).map_or_else(|| self.truth.into(), |expression| expression.text)
    }

    /// The aliases used so far with their definitions, each after those that it refers to.
    pub(super) fn aliases(&self) -> impl Iterator<Item = (String, &str)> {
        self.aliases.iter().enumerate().map(|(number, text)| (alias(number), text.as_str()))
    }

    /// `None` for a constant.
    fn expression(&mut self, function: &Bdd) -> Option<Expression> {
        if let Some(known) = self.known.get(function) {
            return Some(known.clone());
        }
        let (var, low, high) = function.top()?;
        let [off, on] = ["!", ""].map(|sign| Expression::literal(format!("{sign}{}", self.names[&var])));
        let factored = match (low.implies(&high), high.implies(&low)) {
            (true, _) => self.monotone(function, &on, &high, &low),
            (_, true) => self.monotone(function, &off, &low, &high),
            _ => None,
        };
        let expression = factored.unwrap_or_else(|| {
            let otherwise = off.join(false, self.operand(&low));
            on.join(false, self.operand(&high)).join(true, Some(otherwise))
        });
        self.known.insert(function.clone(), expression.clone());
        Some(expression)
    }

    /// A function that is `more` where `literal` holds and else `less`, as `(literal | rest) & more` or as
    /// `literal & rest | less`. `None` unless the two operands together are smaller than the function.
    fn monotone(&mut self, function: &Bdd, literal: &Expression, more: &Bdd, less: &Bdd) -> Option<Expression> {
        let forms = [(false, less.restrict(more), more), (true, more.restrict(&!less), less)];
        let sized = forms.into_iter().map(|form| (form.1.size() + form.2.size(), form));
        let (_, (is_sum, rest, shared)) =
            sized.min_by_key(|&(size, _)| size).filter(|&(size, _)| size < function.size())?;
        Some(literal.clone().join(!is_sum, self.operand(&rest)).join(is_sum, self.operand(shared)))
    }

    fn operand(&mut self, function: &Bdd) -> Option<Expression> {
        let expression = self.expression(function)?;
        if expression.literals <= MOST_LITERALS {
            return Some(expression);
        }
        Some(Expression::literal(alias(self.aliases.insert_full(expression.text).0)))
    }
}

fn alias(number: usize) -> String {
    format!("@g{number}")
}
