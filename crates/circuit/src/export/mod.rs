//! The formats that are written but not read.

mod dot;
mod hoa;
mod unfold;
mod verilog;

pub(crate) use dot::{schematic, state_diagram};
pub(crate) use hoa::hoa;
pub(crate) use verilog::verilog;
