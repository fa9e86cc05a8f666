//! Guards as irredundant sums of products.

use rustc_hash::FxHashMap;
use symsynth_bdd::{Bdd, Var};

use super::{Ports, joined};

type Cube = Vec<(Var, bool)>;

/// Writes guards over the ports, each once.
pub(super) struct Labels {
    places: FxHashMap<Var, usize>,
    names: Vec<String>,
    truth: &'static str,
    known: FxHashMap<Bdd, String>,
}

impl Labels {
    /// `names` has the text for each port, and `truth` is the text for the guard that always holds.
    pub(super) fn new(ports: &Ports, names: Vec<String>, truth: &'static str) -> Self {
        let places = ports.signals.iter().enumerate().filter_map(|(place, (_, var))| Some(((*var)?, place))).collect();
        Self { places, names, truth, known: FxHashMap::default() }
    }

    /// The text of a satisfiable guard.
    pub(super) fn text(&mut self, guard: &Bdd) -> &str {
        if guard.is_true() {
            return self.truth;
        }
        self.known.entry(guard.clone()).or_insert_with(|| {
            let mut cubes = Vec::new();
            cover(guard, guard, &mut Cube::new(), &mut cubes);
            let product = |mut cube: Cube| {
                cube.sort_unstable_by_key(|(var, _)| self.places[var]);
                let literal =
                    |(var, value)| format!("{}{}", if value { "" } else { "!" }, self.names[self.places[&var]]);
                joined(cube.into_iter().map(literal), " & ")
            };
            joined(cubes.into_iter().map(product), " | ")
        })
    }
}

/// Minato and Morreale's algorithm. Adds cubes, each after `prefix`, whose sum lies between `lower` and `upper`,
/// and returns that sum.
fn cover(lower: &Bdd, upper: &Bdd, prefix: &mut Cube, cubes: &mut Vec<Cube>) -> Bdd {
    if lower.is_false() {
        return lower.clone();
    }
    let (Some((a, ..)), Some((b, ..))) = (lower.top(), upper.top()) else {
        cubes.push(prefix.clone());
        return upper.clone();
    };
    let manager = lower.manager();
    let var = std::cmp::min_by_key(a, b, |&var| manager.level(var));
    let [lowers, uppers] = [lower, upper].map(|bound| [false, true].map(|value| bound.cofactor(var, value)));
    let [low, high] = [0, 1].map(|side| {
        prefix.push((var, side == 1));
        let sum = cover(&(&lowers[side] & !&uppers[1 - side]), &uppers[side], prefix, cubes);
        prefix.pop();
        sum
    });
    let uncovered = (&lowers[0] & !&low) | (&lowers[1] & !&high);
    manager.var(var).ite(&high, &low) | cover(&uncovered, &(&uppers[0] & &uppers[1]), prefix, cubes)
}
