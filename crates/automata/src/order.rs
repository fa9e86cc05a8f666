//! A first variable order, from the structure of the netlist.

use rustc_hash::FxHashMap;
use symsynth_bdd::{Limits, Sifting};
use symsynth_logic::Formula;

use crate::netlist::Gate;
use crate::{FxIndexMap, FxIndexSet};

/// A gate over more blocks than this says nothing about which of them belong together.
const WIDEST_GROUP: usize = 24;
const MOST_HUBS: usize = 8;
const FORCE_ROUNDS: usize = 64;

/// A rule for the first order. Each of them suits specifications on which the others fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Seed {
    /// Variables that are read together are drawn together.
    Attraction,
    /// Variables come in the order of their first use.
    FirstUse,
    /// Atoms come in the order of their creation, and each latch follows the last variable that it reads.
    Declaration,
    /// The same, but atoms that no latch remembers come first: actions above the state that they act on.
    ActionsFirst,
}

/// How an arena orders its variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout {
    /// The order to start from.
    pub seed: Seed,
    /// How readily the order is improved later.
    pub sifting: Sifting,
}

impl Default for Layout {
    fn default() -> Self {
        Self { seed: Seed::Attraction, sifting: Sifting::Eager }
    }
}

/// The letter atoms and latches among `gates`, in blocks that should stay together, from the top down.
pub(crate) fn blocks(gates: &FxIndexMap<Formula, Gate>, layout: Layout, limits: &Limits) -> Vec<Vec<Formula>> {
    let mut blocks = form_blocks(gates);
    let block_of =
        blocks.iter().enumerate().flat_map(|(n, block)| block.iter().map(move |&signal| (signal, n))).collect();
    let (groups, hubs) = groups(gates, &block_of);
    let mut order: Vec<_> = (0..blocks.len()).collect();
    match layout.seed {
        Seed::Attraction => order = force(order, &groups, limits),
        Seed::FirstUse => {}
        Seed::Declaration | Seed::ActionsFirst => {
            let ranks = declaration_ranks(gates, &block_of, blocks.len());
            let degrees = degrees(&groups, blocks.len());
            let busiest = degrees.iter().copied().max().unwrap_or(0);
            let is_action = |block: &[Formula]| matches!(block, [signal] if matches!(gates[signal], Gate::Letter(_)));
            let tier = |block: usize| match layout.seed {
                Seed::ActionsFirst if 3 * degrees[block] > 2 * busiest => 0,
                Seed::ActionsFirst if is_action(&blocks[block]) => 1,
                _ => 2,
            };
            order.sort_by_key(|&block| (tier(block), ranks[block]));
        }
    }
    order.sort_by_key(|block| !hubs.contains(block));
    order.into_iter().map(|block| std::mem::take(&mut blocks[block])).collect()
}

/// A block is a register, an atom with its previous value, or the values of `f` and `!f` equally long ago.
fn form_blocks(gates: &FxIndexMap<Formula, Gate>) -> Vec<Vec<Formula>> {
    let origins = origins(gates);
    let mut first_with_age = FxHashMap::default();
    for &(origin, age) in
        gates.keys().filter_map(|signal| origins.get(signal)).filter(|(origin, _)| *origin != Formula::TRUE)
    {
        first_with_age.entry(age).or_insert(origin);
    }
    let mut registers = FxHashMap::default();
    let mut blocks = FxIndexMap::<_, Vec<_>>::default();
    for (&signal, gate) in gates {
        let key = match (gate, origins.get(&signal)) {
            (Gate::Letter(_), _) => (signal, 1),
            (&Gate::Latch { register: Some(register), .. }, _) => (*registers.entry(register).or_insert(signal), 0),
            // "At least n steps have passed" tells whether a value from n steps ago means anything.
            (_, Some(&(Formula::TRUE, age))) if age > 2 => (first_with_age.get(&age).copied().unwrap_or(signal), age),
            (_, Some(&origin)) => origin,
            _ => continue,
        };
        blocks.entry(key).or_default().push(signal);
    }
    let is_letter = |signal: &Formula| matches!(gates[signal], Gate::Letter(_));
    blocks.values_mut().for_each(|block| block.sort_by_key(|signal| (is_letter(signal), *signal)));
    blocks.into_values().collect()
}

/// For each latch outside the registers, the signal that it delays, and by how many steps.
fn origins(gates: &FxIndexMap<Formula, Gate>) -> FxHashMap<Formula, (Formula, usize)> {
    let mut origins: FxHashMap<Formula, (Formula, usize)> = FxHashMap::default();
    for &start in gates.keys() {
        let (mut chain, mut signal) = (FxIndexSet::default(), start);
        let (origin, age) = loop {
            match (origins.get(&signal), &gates[&signal]) {
                (Some(&known), _) => break known,
                (_, Gate::Alias(value)) => signal = value.regular(),
                (_, Gate::Latch { next, register: None }) if chain.insert(signal) => signal = next.regular(),
                _ => break (signal, 0),
            }
        };
        origins.extend(chain.into_iter().rev().zip(age + 1..).map(|(latch, age)| (latch, (origin, age))));
    }
    origins
}

/// For each block, the last atom that it holds, or else the last that its latches read.
fn declaration_ranks(
    gates: &FxIndexMap<Formula, Gate>,
    block_of: &FxHashMap<Formula, usize>,
    count: usize,
) -> Vec<usize> {
    let mut by_index: Vec<_> = gates.iter().collect();
    by_index.sort_unstable_by_key(|&(signal, _)| *signal);
    let mut last_atom: FxHashMap<Formula, usize> = FxHashMap::default();
    let of = |last_atom: &FxHashMap<_, usize>, signal: Formula| last_atom.get(&signal.regular()).copied().unwrap_or(0);
    for (&signal, gate) in by_index {
        let last = match gate {
            Gate::Letter(atom) => atom.index() + 1,
            &Gate::Latch { next, .. } => of(&last_atom, next),
            _ => gate.operands().into_iter().map(|operand| of(&last_atom, operand)).max().unwrap_or(0),
        };
        last_atom.insert(signal, last);
    }
    let mut ranks = vec![0; count];
    for (signal, &block) in block_of {
        let source = if let Gate::Latch { next, .. } = gates[signal] { next } else { *signal };
        ranks[block] = ranks[block].max(of(&last_atom, source));
    }
    ranks
}

/// The sets of blocks that one gate or latch reads, and the blocks of the latches that read too many.
fn groups(
    gates: &FxIndexMap<Formula, Gate>,
    block_of: &FxHashMap<Formula, usize>,
) -> (Vec<Vec<usize>>, FxIndexSet<usize>) {
    let union = |mut blocks: Vec<usize>| {
        blocks.sort_unstable();
        blocks.dedup();
        (blocks.len() <= WIDEST_GROUP).then_some(blocks)
    };
    // For each gate the blocks that it reads, without those behind wide operands, and whether there are such.
    let mut reads: FxHashMap<Formula, (Vec<usize>, bool)> = FxHashMap::default();
    let (mut groups, mut hubs) = (FxIndexSet::default(), FxIndexSet::default());
    for (signal, gate) in gates {
        let operands: Vec<_> = gate.operands().iter().map(|operand| &reads[&operand.regular()]).collect();
        let near = union(operands.iter().flat_map(|read| &read.0).chain(block_of.get(signal)).copied().collect());
        let is_wide = near.is_none() || operands.iter().any(|read| read.1);
        groups.extend(near.clone());
        reads.insert(*signal, (near.unwrap_or_default(), is_wide));
    }
    for (signal, gate) in gates {
        if let Gate::Latch { next, .. } = gate {
            let (near, is_wide) = &reads[&next.regular()];
            groups.extend(union([&near[..], &[block_of[signal]]].concat()));
            hubs.extend((*is_wide || near.is_empty()).then_some(block_of[signal]));
        }
    }
    // A latch in the block of the atom that it copies is no hub.
    for (signal, gate) in gates {
        if let Gate::Letter(_) = gate {
            hubs.swap_remove(&block_of[signal]);
        }
    }
    // Each hub on top may double a diagram.
    if hubs.len() > MOST_HUBS {
        hubs.clear();
    }
    (groups.into_iter().filter(|group| group.len() > 1).collect(), hubs)
}

/// The number of groups that each block is in.
fn degrees(groups: &[Vec<usize>], count: usize) -> Vec<usize> {
    let mut degrees = vec![0; count];
    groups.iter().flatten().for_each(|&block| degrees[block] += 1);
    degrees
}

/// FORCE (Aloul, Markov and Sakallah): each block moves to the mean of the centres of its groups.
///
/// A group counts for less the more groups even its rarest member is in, so that the quadratic number of pairs
/// in a mutual exclusion does not outweigh the one group that ties a grant to its request.
fn force(mut order: Vec<usize>, groups: &[Vec<usize>], limits: &Limits) -> Vec<usize> {
    let degree = degrees(groups, order.len());
    let weight = |group: &Vec<usize>| {
        let rarest = group.iter().map(|&block| degree[block]).min().unwrap_or(1);
        1.0 / (rarest * group.len()) as f64
    };
    let weights: Vec<_> = groups.iter().map(weight).collect();
    let mut best = (f64::INFINITY, order.clone());
    let mut place = vec![0.0; order.len()];
    for _ in 0..FORCE_ROUNDS {
        limits.spend(groups.len() as u64);
        order.iter().enumerate().for_each(|(at, &block)| place[block] = at as f64);
        let mut pulls: Vec<_> = place.iter().map(|&at| (at * 1e-9, 1e-9)).collect();
        let mut cost = 0.0;
        for (group, weight) in groups.iter().zip(&weights) {
            let places = || group.iter().map(|&block| place[block]);
            cost += weight * (places().fold(0.0, f64::max) - places().fold(f64::INFINITY, f64::min));
            let centre = places().sum::<f64>() / group.len() as f64;
            group.iter().for_each(|&block| pulls[block] = (pulls[block].0 + weight * centre, pulls[block].1 + weight));
        }
        if cost < best.0 {
            best = (cost, order.clone());
        }
        let before = order.clone();
        order.sort_by(|&a, &b| (pulls[a].0 / pulls[a].1).total_cmp(&(pulls[b].0 / pulls[b].1)));
        if order == before {
            break;
        }
    }
    best.1
}
