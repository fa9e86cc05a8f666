//! The manifest of a benchmark suite.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    symsynth_fuzz::read(input, |source| Ok(symsynth_bench::parse_manifest(&source.text)));
});
