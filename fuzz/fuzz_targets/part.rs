//! A `.part` file for a fixed formula.

#![no_main]

use symsynth_parser::{ReadOptions, Source};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    symsynth_fuzz::read(input, |part| {
        let mut options = ReadOptions::default();
        options.part = Some(part.clone());
        symsynth_fuzz::check_spec(&Source::new("spec.ltlf", "G(a -> Fb) | X r[0] | last"), &options)
    });
});
