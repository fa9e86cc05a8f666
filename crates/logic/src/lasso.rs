//! Finite and ultimately periodic traces.

/// A trace: `prefix`, then `cycle` forever. It is finite if `cycle` is empty, and never empty as a whole.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lasso {
    /// The signals; each letter gives their values in this order.
    pub signals: Vec<String>,
    /// The letters that occur once.
    pub prefix: Vec<Vec<bool>>,
    /// The letters that repeat.
    pub cycle: Vec<Vec<bool>>,
}
