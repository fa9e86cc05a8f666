//! The check of a synthesised circuit, which trusts neither the rewriting nor the game solver.

use std::ops::Not;

use symsynth_bdd::Limits;
use symsynth_logic::port_name;

use crate::{Circuit, DONE_SIGNAL, Error, Format, Player, Spec};

impl Spec {
    /// Prints the circuit, reads it again, and checks that it wins for `player`.
    pub(crate) fn verify(&self, circuit: &Circuit, player: Player, limits: &Limits) -> Result<(), Error> {
        let fail = |reason: String| Err(Error::Verification(reason));
        let circuit = match circuit.to_bytes(Format::AsciiAiger).and_then(|text| Circuit::from_aiger(&text)) {
            Ok(circuit) => circuit,
            Err(error) => return fail(format!("it cannot be read back: {error}")),
        };
        let ports =
            |player| self.names(self.inner.signals_of(player)).into_iter().map(|name| port_name(&name).into_owned());
        let done = (self.is_finite() && player == Player::Agent).then(|| DONE_SIGNAL.to_owned());
        if !ports(!player).eq(circuit.input_names().to_vec())
            || !ports(player).chain(done).eq(circuit.output_names().to_vec())
        {
            return fail("its ports are not the declared ones".into());
        }
        if let Some(output) = output_that_reads_inputs(&circuit).filter(|_| player == self.first()) {
            return fail(format!("it moves first, but {output} reads the inputs of the same step"));
        }
        match self.run_of(&circuit.into(), player == Player::Environment, limits)? {
            Some(play) => fail(format!("it loses the play {play}")),
            None => Ok(()),
        }
    }
}

/// Whether a wire is connected to an input, whatever is inverted on the way.
#[derive(Clone)]
struct ReadsInput(bool);

impl Not for ReadsInput {
    type Output = Self;

    fn not(self) -> Self {
        self
    }
}

fn output_that_reads_inputs(circuit: &Circuit) -> Option<&String> {
    let sources = [(false, 1), (true, circuit.input_names().len()), (false, circuit.latches().len())];
    let sources = sources.into_iter().flat_map(|(reads, count)| vec![ReadsInput(reads); count]);
    let (outputs, _) = circuit.evaluate(sources, |a, b| ReadsInput(a.0 || b.0));
    circuit.output_names().iter().zip(outputs).find(|(name, wire)| wire.0 && *name != DONE_SIGNAL).map(|(name, _)| name)
}
