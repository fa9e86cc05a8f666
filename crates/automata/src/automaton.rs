//! Explicit automata as registers of a netlist.

use symsynth_bdd::Limits;
use symsynth_logic::{Acceptance, Automaton, Edge, Formula, Formulas, Quantifier};

use crate::{Arena, FxIndexMap, Goal, Layout, Netlist};

/// Why an automaton cannot serve as the arena of a game.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Nondeterminism {
    /// There are several initial states; these are two of them.
    #[error("the automaton is nondeterministic: both state {0} and state {1} are initial")]
    Initial(usize, usize),
    /// This state has two different edges for one letter.
    #[error("the automaton is nondeterministic: state {0} has two edges for the same letter")]
    State(usize),
}

impl Netlist {
    /// Adds a deterministic automaton. Returns its acceptance in the form of [`translate`](Self::translate).
    ///
    /// # Errors
    ///
    /// The automaton is nondeterministic.
    pub fn add_deterministic(&mut self, automaton: &Automaton) -> Result<Formula, Nondeterminism> {
        check_determinism(&self.formulas, automaton, &self.limits)?;
        Ok(match automaton.initial.first() {
            Some(&initial) => self.encode(&automaton.states, initial, &automaton.acceptance),
            None => Formula::FALSE,
        })
    }

    /// Adds any automaton, with new [choices](Self::choice) that pick its edges. Returns a formula that some
    /// choices satisfy on just the traces that have an accepting run.
    pub fn add_nondeterministic(&mut self, automaton: &Automaton) -> Formula {
        let mut states = automaton.states.clone();
        states.push(automaton.initial.iter().flat_map(|&state| automaton.states[state].clone()).collect());
        let bits = self.fresh_bits(states.iter().map(Vec::len).max().unwrap_or(0));
        let bits: Vec<_> = bits.into_iter().map(|bit| self.formulas.literal(bit)).collect();
        for edges in &mut states {
            let width = edges.len().next_power_of_two().ilog2() as usize;
            for (index, edge) in edges.iter_mut().enumerate() {
                let chosen = self.formulas.all((0..width).map(|bit| bits[bit].negate_if(index >> bit & 1 == 0)));
                edge.guard = self.formulas.and(chosen, edge.guard);
            }
        }
        self.encode(&states, automaton.states.len(), &automaton.acceptance)
    }

    fn encode(&mut self, states: &[Vec<Edge>], initial: usize, acceptance: &Acceptance) -> Formula {
        // Registers start at zero, so the initial state trades its number with state 0.
        let swap = |state: usize| {
            if state == initial {
                0
            } else if state == 0 {
                initial
            } else {
                state
            }
        };
        let bits = self.fresh_bits(states.len());
        let edges = || (0..states.len()).flat_map(|code| states[swap(code)].iter().map(move |edge| (code, edge)));
        let taken = |net: &mut Self, edges: &mut dyn Iterator<Item = (usize, &Edge)>| {
            let guards: Vec<_> = edges.map(|(code, edge)| (code, edge.guard)).collect();
            net.limits.spend(guards.len() as u64);
            net.select(&bits, &guards, states.len())
        };
        let setting = |bit: usize| edges().filter(move |(_, edge)| swap(edge.target) >> bit & 1 == 1);
        let next: Vec<_> = (0..bits.len()).rev().map(|bit| taken(self, &mut setting(bit))).collect();
        self.connect(&bits, &next);
        let enabled = taken(self, &mut edges());
        let mut by_colour = FxIndexMap::<_, Vec<_>>::default();
        for (code, edge) in edges() {
            edge.colours.iter().for_each(|&colour| by_colour.entry(colour).or_default().push((code, edge)));
        }
        let signals =
            by_colour.into_iter().map(|(colour, edges)| (colour, taken(self, &mut edges.into_iter()))).collect();
        let accepted = self.acceptance(acceptance, &signals);
        let runs = self.quantify(Quantifier::Safety, enabled);
        self.formulas.and(runs, accepted)
    }

    fn acceptance(&mut self, acceptance: &Acceptance, signals: &FxIndexMap<usize, Formula>) -> Formula {
        match acceptance {
            &(Acceptance::Inf(colour) | Acceptance::Fin(colour)) => {
                let seen = signals.get(&colour).copied().unwrap_or(Formula::FALSE);
                self.quantify(Quantifier::Recurrence, seen).negate_if(matches!(acceptance, Acceptance::Fin(_)))
            }
            Acceptance::And(operands) | Acceptance::Or(operands) => {
                let operands: Vec<_> = operands.iter().map(|operand| self.acceptance(operand, signals)).collect();
                if matches!(acceptance, Acceptance::And(_)) {
                    self.formulas.all(operands)
                } else {
                    self.formulas.any(operands)
                }
            }
        }
    }
}

fn check_determinism(formulas: &Formulas, automaton: &Automaton, limits: &Limits) -> Result<(), Nondeterminism> {
    if let Some(&other) = automaton.initial.iter().find(|&&state| state != automaton.initial[0]) {
        return Err(Nondeterminism::Initial(automaton.initial[0], other));
    }
    let guards: Vec<_> = automaton.states.iter().flatten().map(|edge| edge.guard).collect();
    let mut net = Netlist::new(formulas.clone(), limits);
    let nothing = Goal::endless(&mut net, Formula::TRUE);
    let arena = Arena::new(&mut net, &nothing, &guards, Layout::default());
    let mut guards = arena.observed.iter();
    for (state, edges) in automaton.states.iter().enumerate() {
        // Edges that agree in target and colours are one edge, however their guards overlap.
        let mut by_outcome = FxIndexMap::default();
        for (edge, guard) in edges.iter().zip(&mut guards) {
            *by_outcome.entry((edge.target, &edge.colours)).or_insert_with(|| guard.clone()) |= guard;
        }
        let mut covered = arena.manager.constant(false);
        for guard in by_outcome.into_values() {
            if guard.meets(&covered) {
                return Err(Nondeterminism::State(state));
            }
            covered |= guard;
        }
    }
    Ok(())
}
