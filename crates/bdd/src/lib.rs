//! Binary decision diagrams on OxiDD's node store, with resource limits and dynamic reordering.
//!
//! OxiDD holds the nodes, keeps them unique and collects them. The recursive operations are this crate's own,
//! because they must be interruptible, quit a quantification early, and use a cache without locks.
//!
//! Operations return plain values. One that reaches a limit unwinds to the enclosing [`Limits::enforce`], so
//! no caller ever sees a partial result.
//!
//! This crate is a part of `symsynth`, whose library is the stable interface.

mod apply;
mod bdd;
mod cache;
mod kernel;
mod limits;
mod machine;
mod manager;
mod roots;
mod sift;
mod snapshot;
mod store;
mod transitions;
mod vars;

pub use bdd::Bdd;
pub use limits::{Limit, Limits};
pub use manager::{Manager, Sifting};
pub use store::reserve_less_address_space;
pub use transitions::{Latch, Transitions};
pub use vars::{Substitution, Var, VarSet};
