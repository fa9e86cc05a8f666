//! A circuit in ASCII or binary AIGER, which must run, and behave alike once written and read back.

#![no_main]

use symsynth_circuit::{Circuit, Format};

fn behaviour(circuit: &Circuit) -> Vec<Vec<bool>> {
    let mut simulator = circuit.simulator();
    [false, true, false].map(|value| simulator.step(&vec![value; circuit.input_names().len()])).into()
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Ok(circuit) = Circuit::from_aiger(input) else { return };
    for format in [Format::AsciiAiger, Format::BinaryAiger] {
        let Ok(written) = circuit.to_bytes(format) else { continue };
        let again = Circuit::from_aiger(&written).expect("a written circuit reads back");
        assert_eq!(behaviour(&again), behaviour(&circuit));
    }
});
