//! From a symbolic strategy to a circuit.

use rustc_hash::FxHashMap;
use symsynth_bdd::{Bdd, Latch, Var};

use crate::{Builder, Circuit, Lit};

/// A winning strategy that may still leave choices open. All its parts belong to one manager.
#[derive(Clone, Debug)]
pub struct Strategy {
    /// The ports that the circuit reads, in order.
    pub inputs: Vec<(String, Var)>,
    /// The ports that the circuit drives, in order.
    pub outputs: Vec<(String, Var)>,
    /// The memory, with next values over latches, inputs and outputs.
    pub latches: Vec<Latch>,
    /// The winning moves, over latches, inputs and outputs. Every state that is reached has one for each input.
    pub allowed: Bdd,
    /// Over latches, inputs and outputs. After a step outside it the game is won, and the circuit may do anything.
    pub alive: Bdd,
    /// Whether no path of gates may lead from an input to an output. If so, `allowed` does not read the inputs.
    pub moves_first: bool,
    /// Further outputs, as functions of latches, inputs and outputs. They are exact up to and including the first
    /// step outside `alive`, and may read the inputs even if the circuit moves first.
    pub signals: Vec<(String, Bdd)>,
}

/// A circuit that follows `strategy`. About `effort` BDD steps may go into making it smaller.
///
/// Call it inside [`Limits::enforce`](symsynth_bdd::Limits::enforce).
pub fn implement(strategy: &Strategy, _effort: u64) -> Circuit {
    let mut gates = Gates::default();
    for (name, var) in &strategy.inputs {
        gates.wires.insert(*var, gates.builder.input(name));
    }
    for latch in &strategy.latches {
        gates.wires.insert(latch.var, gates.builder.latch());
    }
    let (mut relation, mut functions) = (strategy.allowed.clone(), Vec::new());
    for &(_, var) in strategy.outputs.iter().rev() {
        let (low, high) = (relation.cofactor(var, false), relation.cofactor(var, true));
        functions.push((!&low).restrict(&(&low ^ &high)));
        relation = low | high;
    }
    for ((name, var), function) in strategy.outputs.iter().zip(functions.iter().rev()) {
        let lit = gates.multiplex(function);
        gates.wires.insert(*var, lit);
        gates.builder.output(name, lit);
    }
    for (name, function) in &strategy.signals {
        let lit = gates.multiplex(function);
        gates.builder.output(name, lit);
    }
    for latch in &strategy.latches {
        let next = gates.multiplex(&latch.next);
        gates.builder.set_next(gates.wires[&latch.var], next);
    }
    gates.builder.finish()
}

#[derive(Default)]
struct Gates {
    builder: Builder,
    wires: FxHashMap<Var, Lit>,
    built: FxHashMap<Bdd, Lit>,
}

impl Gates {
    fn multiplex(&mut self, function: &Bdd) -> Lit {
        if let Some(&lit) = self.built.get(function) {
            return lit;
        }
        let Some((var, low, high)) = function.top() else { return function.is_true().into() };
        let (low, high) = (self.multiplex(&low), self.multiplex(&high));
        let lit = self.builder.ite(self.wires[&var], high, low);
        self.built.extend([(function.clone(), lit), (!function, !lit)]);
        lit
    }
}
