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

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;
    use crate::{Options, ReadOptions};

    fn spec(text: &str, first: Player) -> Spec {
        let mut reading = ReadOptions::default();
        (reading.uncontrollable, reading.controllable) = (Some(vec!["i".into()]), Some(vec!["o".into()]));
        reading.first = Some(first);
        Spec::parse(text, &reading).unwrap()
    }

    fn complaint(spec: &Spec, aiger: &str, player: Player) -> String {
        let circuit = Circuit::from_aiger(aiger.as_bytes()).unwrap();
        spec.verify(&circuit, player, &Limits::default()).map_or_else(|error| error.to_string(), |()| String::new())
    }

    #[rstest]
    #[case::reads_the_same_step(
        "aag 1 1 0 1 0\n2\n2\ni0 i\no0 o\n",
        Player::Agent,
        "reads the inputs of the same step"
    )]
    #[case::wrong_port("aag 1 1 0 1 0\n2\n0\ni0 i\no0 p\n", Player::Agent, "not the declared ones")]
    #[case::loses("aag 1 1 0 1 0\n2\n0\ni0 i\no0 o\n", Player::Agent, "loses the play")]
    #[case::harmless_environment("aag 1 1 0 1 0\n2\n2\ni0 o\no0 i\n", Player::Environment, "loses the play")]
    fn a_wrong_circuit_is_caught(#[case] aiger: &str, #[case] player: Player, #[case] expected: &str) {
        assert!(complaint(&spec("A(G(o <-> i))", Player::Agent), aiger, player).contains(expected));
    }

    #[rstest]
    #[case("G(i <-> X o)")]
    #[case("G F i <-> G F o")]
    #[case("AE(o & Y !o) & A(Y i -> !o) | EA(i)")]
    fn a_controller_with_its_output_inverted_is_caught(#[case] text: &str) {
        let spec = spec(text, Player::Environment);
        let circuit = spec.synthesise(&Options::default()).unwrap().circuit.unwrap();
        let aiger = String::from_utf8(circuit.to_bytes(Format::AsciiAiger).unwrap()).unwrap();
        let mut lines: Vec<_> = aiger.lines().map(String::from).collect();
        let output = &mut lines[2 + circuit.latches().len()];
        *output = (output.parse::<usize>().unwrap() ^ 1).to_string();
        assert_eq!(complaint(&spec, &aiger, Player::Agent), "");
        assert!(complaint(&spec, &(lines.join("\n") + "\n"), Player::Agent).contains("loses the play"));
    }
}
