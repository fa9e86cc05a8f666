//! One objective with its own store, which can go to another thread.

use rustc_hash::FxHashMap;
use symsynth_automata::{Goal, Netlist, Route};
use symsynth_bdd::Limits;
use symsynth_logic::{Anchor, Atom, Formula, Formulas, Horizon, Objective, Spec};

use crate::Error;

#[derive(Clone)]
pub(super) enum Kind {
    Infinite,
    Finite(Anchor),
    /// The formula is translated already, and speaks of this netlist.
    Automaton(Box<Netlist>),
}

#[derive(Clone)]
pub(super) struct Task {
    pub(super) formulas: Formulas,
    pub(super) formula: Formula,
    pub(super) kind: Kind,
}

impl Task {
    pub(super) fn new(spec: &Spec, limits: &Limits) -> Result<Self, Error> {
        let declared: FxHashMap<_, _> = spec.signals().into_iter().zip(0..).collect();
        let of = |formula, kind| {
            let (formulas, formula) = spec.formulas.extract(formula, |atom| declared.get(&atom).copied().unwrap_or(0));
            Self { formulas, formula, kind }
        };
        let mut task = match spec.objective {
            Objective::Infinite(formula) => of(formula, Kind::Infinite),
            Objective::Finite(anchor, formula) => of(formula, Kind::Finite(anchor)),
            Objective::Automaton(ref automaton) => {
                let mut net = Netlist::new(spec.formulas.clone(), limits);
                let formula = net.add_deterministic(automaton)?;
                Self { formulas: Formulas::new(), formula, kind: Kind::Automaton(Box::new(net)) }
            }
        };
        task.simplify();
        Ok(task)
    }

    pub(super) fn simplify(&mut self) {
        self.formula = match self.kind {
            Kind::Infinite => self.formulas.simplify(self.formula, Horizon::Infinite),
            Kind::Finite(_) => self.formulas.simplify(self.formula, Horizon::Finite),
            Kind::Automaton(_) => self.formula,
        };
    }

    /// The same kind of task for another formula of this store.
    pub(super) fn with(&self, formula: Formula) -> Self {
        let (formulas, formula) = self.formulas.extract(formula, Atom::index);
        Self { formulas, formula, kind: self.kind.clone() }
    }

    pub(super) fn translate(&self, route: Route, limits: &Limits) -> (Netlist, Goal) {
        let mut net = match &self.kind {
            Kind::Automaton(net) => net.under(limits),
            _ => Netlist::new(self.formulas.clone(), limits),
        };
        let goal = match self.kind {
            Kind::Infinite => {
                let translated = net.translate(self.formula, route);
                Goal::infinite(&mut net, translated)
            }
            Kind::Finite(anchor) => {
                let monitor = net.monitor(anchor, self.formula, route);
                Goal::finite(&mut net, monitor)
            }
            Kind::Automaton(_) => Goal::infinite(&mut net, self.formula),
        };
        (net, goal)
    }
}
