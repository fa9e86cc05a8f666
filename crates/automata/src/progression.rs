//! Deterministic automata by formula progression, with symbolic guards.
//!
//! A state is a BDD over variables that each say "this subformula holds at the next position". Replacing them by
//! the one-step unfoldings gives a BDD with the guards on top. The functions below the guards are the successors.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use symsynth_bdd::{Bdd, Manager, Substitution, Var};
use symsynth_logic::{Formula, Formulas, Node};

use crate::machine::{Decision, Machine, Report};
use crate::universal::Span;
use crate::{FxIndexMap, FxIndexSet, Netlist};

/// When the automaton of a formula gives its mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Marking {
    /// LTLf: whenever the trace so far satisfies the formula.
    Prefix,
    /// Co-safety LTL: when the formula has come true. The automaton then starts again.
    Restart,
    /// Recurrence LTL: when all eventualities that were open at the last mark have been met.
    Breakpoint,
}

/// The automata built so far, by the shape of their formulas.
#[derive(Default)]
pub(crate) struct Library {
    shapes: Formulas,
    machines: FxHashMap<(Formula, Marking), Rc<Machine>>,
}

impl Library {
    /// Adds the minimal automaton of `f` to the netlist, and returns its mark and failure signals.
    pub(crate) fn monitor(&mut self, net: &mut Netlist, f: Formula, marking: Marking) -> [Formula; 2] {
        let mut guards = Vec::new();
        let shape = self.shape(&net.formulas, f, &mut guards, &mut FxHashMap::default());
        let machine = self.machines.entry((shape, marking)).or_insert_with(|| {
            let machine = explore(&self.shapes, shape, guards.len(), marking, &Manager::new(&net.limits));
            let minimal = machine.minimised(&net.limits);
            tracing::debug!(?marking, explored = machine.states.len(), states = minimal.states.len(), "automaton");
            Rc::new(minimal)
        });
        machine.instantiate(net, &guards)
    }

    /// `f` with its atoms and outermost past subformulas, the guards, numbered in the order of their occurrence.
    fn shape(
        &mut self,
        formulas: &Formulas,
        f: Formula,
        guards: &mut Vec<Formula>,
        done: &mut FxHashMap<Formula, Formula>,
    ) -> Formula {
        let regular = f.regular();
        let shape = done.get(&regular).copied().unwrap_or_else(|| match formulas.node(regular) {
            Node::Constant(_) => regular,
            Node::Literal(..) | Node::Yesterday(_) | Node::Since(..) => {
                let atom = self.shapes.atom(&guards.len().to_string());
                guards.push(regular);
                self.shapes.literal(atom)
            }
            node => {
                let operands: Vec<_> =
                    node.operands().into_iter().map(|f| self.shape(formulas, f, guards, done)).collect();
                self.shapes.with_operator(&node, &operands)
            }
        });
        done.insert(regular, shape);
        shape.negate_if(f.is_negated())
    }
}

/// The one-step unfoldings of the subformulas of one formula.
struct Unfolding<'a> {
    formulas: &'a Formulas,
    manager: &'a Manager,
    guards: Vec<Var>,
    /// On finite traces, whether a next position exists.
    more: Option<Bdd>,
    promises: FxIndexMap<Formula, Var>,
    unfolded: FxHashMap<Formula, Bdd>,
}

impl Unfolding<'_> {
    /// The variable for `f` at the next position. The breakpoint needs the two polarities apart.
    fn promise(&mut self, f: Formula) -> Bdd {
        if f.regular() == Formula::TRUE {
            return self.manager.constant(f == Formula::TRUE);
        }
        let key = if self.more.is_some() { f.regular() } else { f };
        let var = *self.promises.entry(key).or_insert_with(|| self.manager.new_var());
        self.manager.var(var).negate_if(key != f)
    }

    fn next(&mut self, f: Formula, strong: bool) -> Bdd {
        let promise = self.promise(f);
        self.more.as_ref().map_or(promise.clone(), |more| more.ite(&promise, &self.manager.constant(!strong)))
    }

    fn unfold(&mut self, f: Formula) -> Bdd {
        if let Some(known) = self.unfolded.get(&f) {
            return known.clone();
        }
        let (manager, node) = (self.manager, self.formulas.node(f));
        let unfolded = match (Span::of(&node), node) {
            (Some(span), _) => {
                let later = self.next(f, span.strong);
                let (hold, exit) = (self.unfold(span.hold), self.unfold(span.exit));
                if span.inclusive { hold & (exit | later) } else { exit | (hold & later) }
            }
            (_, Node::Literal(atom, value)) => manager.cube([(self.guards[atom.index()], value)]),
            (_, Node::And(operands)) => manager.all(operands.map(|operand| self.unfold(operand))),
            (_, Node::Or(operands)) => manager.any(operands.map(|operand| self.unfold(operand))),
            (_, Node::Iff(a, b)) => (self.unfold(a) & self.unfold(b)) | (self.unfold(!a) & self.unfold(!b)),
            (_, Node::Next(operand)) => self.next(operand, true),
            (_, Node::WeakNext(operand)) => self.next(operand, false),
            _ => manager.constant(f == Formula::TRUE),
        };
        self.unfolded.insert(f, unfolded.clone());
        unfolded
    }

    /// Replaces each promise by its unfolding, which may make more promises.
    fn step(&mut self) -> Substitution {
        let mut pairs = Vec::new();
        while let Some((&f, &var)) = self.promises.get_index(pairs.len()) {
            pairs.push((var, self.unfold(f)));
        }
        pairs.into_iter().collect()
    }
}

fn explore(formulas: &Formulas, f: Formula, guard_count: usize, marking: Marking, manager: &Manager) -> Machine {
    let guards = manager.new_block(guard_count);
    // Directly below the guards: "the trace goes on" for a prefix, and "the debt, not the state" for a breakpoint.
    let switch = manager.new_var();
    let more = (marking == Marking::Prefix).then(|| manager.var(switch));
    let (promises, unfolded) = Default::default();
    let mut unfolding = Unfolding { formulas, manager, guards, more, promises, unfolded };
    let start = unfolding.promise(f);
    let step = unfolding.step();
    let lasting = unfolding.promises.iter().filter(|(f, _)| formulas.traits(**f).greatest);
    let forgive: Substitution = lasting.map(|(_, &var)| (var, manager.constant(true))).collect();
    let with_debt = |state: Bdd| manager.var(switch).ite(&state.compose(&forgive), &state);
    let start = if marking == Marking::Breakpoint { with_debt(start) } else { start };
    let settle = |rest: &Bdd| {
        let [low, high] = [false, true].map(|value| rest.cofactor(switch, value));
        match marking {
            Marking::Prefix => (high, if low.is_true() { Report::Mark } else { Report::Nothing }),
            Marking::Restart if low.is_true() => (start.clone(), Report::Mark),
            Marking::Breakpoint if low.is_false() => (start.clone(), Report::Failure),
            Marking::Breakpoint if high.is_true() => (with_debt(low), Report::Mark),
            _ => (rest.clone(), Report::Nothing),
        }
    };
    let mut explorer = Explorer {
        guard_count,
        settle: &settle,
        machine: Machine::default(),
        states: FxIndexSet::from_iter([start.clone()]),
        decisions: FxHashMap::default(),
    };
    while let Some(state) = explorer.states.get_index(explorer.machine.states.len()) {
        let known = explorer.decisions.len();
        let root = explorer.decide(state.compose(&step));
        explorer.machine.states.push(root);
        manager.limits().spend(8 * (explorer.decisions.len() - known) as u64);
    }
    explorer.machine
}

struct Explorer<'a> {
    guard_count: usize,
    /// The next state and the report for what remains of a state after a letter.
    settle: &'a dyn Fn(&Bdd) -> (Bdd, Report),
    machine: Machine,
    states: FxIndexSet<Bdd>,
    decisions: FxHashMap<Bdd, u32>,
}

impl Explorer<'_> {
    fn decide(&mut self, successors: Bdd) -> u32 {
        if let Some(&known) = self.decisions.get(&successors) {
            return known;
        }
        let decision = match successors.top() {
            Some((var, low, high)) if var.index() < self.guard_count => {
                Decision::Test { guard: var.index() as u32, low: self.decide(low), high: self.decide(high) }
            }
            _ => {
                let (state, report) = (self.settle)(&successors);
                Decision::Go { state: self.states.insert_full(state).0 as u32, report }
            }
        };
        let index = self.machine.add(decision);
        self.decisions.insert(successors, index);
        index
    }
}
