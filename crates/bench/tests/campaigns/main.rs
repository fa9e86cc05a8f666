//! Whole campaigns, run through the `standalone` example against stand-in tools.

mod endings;
mod interruption;
mod lab;
mod suites;
