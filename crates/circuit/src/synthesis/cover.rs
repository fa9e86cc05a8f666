//! Irredundant sums of products (Minato and Morreale), and their algebraic factoring.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};
use symsynth_bdd::{Bdd, Var};

use crate::effort::Effort;
use crate::{Builder, Lit};

/// A conjunction, sorted.
type Cube<L = Lit> = Vec<L>;

/// An irredundant cover of `on` that avoids `off`, unless that takes more than `limit` cubes.
pub(crate) fn cover(on: &Bdd, off: &Bdd, limit: usize, effort: &Effort) -> Option<Vec<Cube<(Var, bool)>>> {
    let mut search = Search { cubes: Vec::new(), path: Vec::new(), limit, effort };
    search.cover(on, &!off)?;
    Some(search.cubes)
}

struct Search<'a> {
    cubes: Vec<Cube<(Var, bool)>>,
    path: Cube<(Var, bool)>,
    limit: usize,
    effort: &'a Effort,
}

impl Search<'_> {
    /// Adds cubes, and returns their union without `path`. A change of the order on the way does no harm.
    fn cover(&mut self, lower: &Bdd, upper: &Bdd) -> Option<Bdd> {
        if lower.is_false() {
            return Some(lower.clone());
        }
        if upper.is_true() {
            self.cubes.push(self.path.clone());
            return (self.cubes.len() <= self.limit).then(|| upper.clone());
        }
        self.effort.spend_calls(10);
        let (manager, tops) = (lower.manager(), [lower.top()?, upper.top()?]);
        let var = std::cmp::min_by_key(tops[0].0, tops[1].0, |&var| manager.level(var));
        let [lower, upper] = [(lower, &tops[0]), (upper, &tops[1])]
            .map(|(function, (top, low, high))| if *top == var { [low, high] } else { [function; 2] });
        let mut side = |value: bool| {
            let (own, other) = (usize::from(value), usize::from(!value));
            self.path.push((var, value));
            let covered = self.cover(&(lower[own] & !upper[other]), upper[own]);
            self.path.pop();
            covered
        };
        let (low, high) = (side(false)?, side(true)?);
        let both = self.cover(&(lower[0] & !&low | lower[1] & !&high), &(upper[0] & upper[1]))?;
        Some(manager.var(var).ite(&high, &low) | both)
    }
}

/// Builds the disjunction of `cubes`, which must each be sorted, with common factors taken out.
pub(super) fn factor(mut cubes: Vec<Cube>, builder: &mut Builder, effort: &Effort) -> Lit {
    let mut sum = Lit::FALSE;
    while let Some((lit, count)) = commonest_literal(&cubes) {
        effort.spend(2 * cubes.iter().map(Vec::len).sum::<usize>());
        let by_kernel = (count < cubes.len()).then(|| kernel(&cubes)).map(|kernel| (divide(&cubes, &kernel), kernel));
        let ((quotient, remainder), divisor) = by_kernel
            .filter(|((quotient, _), _)| quotient.len() > 1)
            .unwrap_or_else(|| (divide(&cubes, &[vec![lit]]), vec![vec![lit]]));
        let [quotient, divisor] = [quotient, divisor].map(|part| factor(part, builder, effort));
        let product = builder.and(quotient, divisor);
        sum = builder.or(sum, product);
        cubes = remainder;
    }
    cubes.sort_unstable();
    cubes.into_iter().fold(sum, |sum, cube| {
        let product = cube.into_iter().fold(Lit::TRUE, |product, lit| builder.and(product, lit));
        builder.or(sum, product)
    })
}

/// The literal that the most cubes share, with their number; `None` if no two share any.
fn commonest_literal(cubes: &[Cube]) -> Option<(Lit, usize)> {
    let mut counts = BTreeMap::new();
    cubes.iter().flatten().for_each(|&lit| *counts.entry(lit).or_insert(0) += 1);
    counts.into_iter().max_by_key(|&(_, count)| count).filter(|&(_, count)| count > 1)
}

/// A quotient of `cubes` in which no literal repeats.
fn kernel(cubes: &[Cube]) -> Vec<Cube> {
    let mut kernel = cubes.to_vec();
    while let Some((lit, _)) = commonest_literal(&kernel) {
        kernel = kernel.iter().filter_map(|cube| divide_cube(cube, &[lit])).collect();
    }
    kernel
}

fn divide_cube(cube: &[Lit], divisor: &[Lit]) -> Option<Cube> {
    let divisible = divisor.iter().all(|lit| cube.contains(lit));
    divisible.then(|| cube.iter().copied().filter(|lit| !divisor.contains(lit)).collect())
}

/// Weak division: `cubes` is the quotient times `divisor`, plus the remainder.
fn divide(cubes: &[Cube], divisor: &[Cube]) -> (Vec<Cube>, Vec<Cube>) {
    let mut multiples: FxHashMap<Cube, Vec<usize>> = FxHashMap::default();
    for (place, cube) in cubes.iter().enumerate() {
        for rest in divisor.iter().filter_map(|part| divide_cube(cube, part)) {
            multiples.entry(rest).or_default().push(place);
        }
    }
    multiples.retain(|_, places| places.len() == divisor.len());
    let used: FxHashSet<_> = multiples.values().flatten().copied().collect();
    let mut quotient: Vec<_> = multiples.into_keys().collect();
    quotient.sort_unstable();
    (quotient, (0..cubes.len()).filter(|place| !used.contains(place)).map(|place| cubes[place].clone()).collect())
}
