//! The command line: a thin layer on the library.

mod cli;

fn main() {
    symsynth_bdd::reserve_less_address_space();
    cli::main()
}
