//! A lasso, which must read back as itself once printed.

#![no_main]

use symsynth_parser::{Source, read_lasso};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let names = ["a", "r[0]", "cycle"].map(String::from);
    for signals in (0..=names.len()).map(|count| &names[..count]) {
        if let Some(lasso) = symsynth_fuzz::read(input, |source| read_lasso(source, signals)) {
            assert_eq!(read_lasso(&Source::new("printed", lasso.to_string()), signals).ok(), Some(lasso));
        }
    }
});
