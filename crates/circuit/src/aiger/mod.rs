//! The AIGER 1.9 formats, ASCII and binary.

mod lines;
mod netlist;
mod read;
mod symbol;
mod write;

pub(crate) use write::write;
