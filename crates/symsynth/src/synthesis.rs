//! Realizability, and the winner's circuit.

use rustc_hash::FxHashMap;
use symsynth_circuit::{Builder, Lit};
use symsynth_logic::port_name;

use crate::engine::{Engine, Outcome};
use crate::statistics::phase;
use crate::{Circuit, DONE_SIGNAL, Error, Options, Player, Spec, Statistics};

/// The answer to a synthesis problem.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Synthesis {
    /// Whether a controller exists.
    pub realizable: bool,
    /// The controller, or else the environment's counter-strategy, if the options asked for it.
    pub circuit: Option<Circuit>,
    /// Whether that circuit was model-checked.
    pub verified: bool,
    /// Sizes and times.
    pub statistics: Statistics,
}

impl Spec {
    /// Decides whether the agent can enforce the specification, and builds the winner's circuit.
    ///
    /// # Errors
    ///
    /// A limit was reached, or the specification is no game: it has no partition, or a nondeterministic automaton.
    pub fn synthesise(&self, options: &Options) -> Result<Synthesis, Error> {
        if !self.inner.partitioned {
            return Err(Error::NoPartition);
        }
        if self.is_finite() && self.inner.formulas.find_atom(DONE_SIGNAL).is_some() {
            return Err(Error::Mismatch(format!("the name {DONE_SIGNAL} is reserved for the end of the trace")));
        }
        options.run(|limits| {
            let engine = Engine::new(&self.inner, options);
            let outcome = engine.decide(&self.inner, limits)?;
            let (winner, mut statistics) = (outcome.winner, outcome.statistics.clone());
            let circuit = engine.wants_circuit(winner).then(|| phase!(statistics, "circuit", self.assemble(&outcome)));
            if let Some(circuit) = circuit.as_ref().filter(|_| options.verify) {
                phase!(statistics, "verify", self.verify(circuit, winner, limits))?;
            }
            let verified = options.verify && circuit.is_some();
            Ok(Synthesis { realizable: winner == Player::Agent, circuit, verified, statistics })
        })
    }

    /// One circuit with all declared ports. A signal that no part of the outcome drives does not matter.
    pub(crate) fn assemble(&self, outcome: &Outcome) -> Circuit {
        let mut builder = Builder::new();
        let [read, written] = [!outcome.winner, outcome.winner].map(|player| self.names(self.inner.signals_of(player)));
        let mut wires: FxHashMap<&str, Lit> =
            read.iter().map(|name| (&**name, builder.input(&port_name(name)))).collect();
        for (name, value) in &outcome.constants {
            wires.insert(name, Lit::FALSE.negate_if(*value));
        }
        for part in &outcome.circuits {
            let inputs: Vec<_> = part.input_names().iter().map(|name| wires[&**name]).collect();
            wires.extend(part.output_names().iter().map(String::as_str).zip(builder.import(part, &inputs)));
        }
        let done = (self.is_finite() && outcome.winner == Player::Agent).then_some(DONE_SIGNAL);
        for name in written.iter().map(String::as_str).chain(done) {
            builder.output(&port_name(name), wires.get(name).copied().unwrap_or(Lit::FALSE));
        }
        builder.finish()
    }
}
