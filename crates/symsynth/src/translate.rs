//! A specification as text for other tools.

use symsynth_automata::{Arena, Goal, Layout, Netlist, Route};
use symsynth_bdd::Limits;
use symsynth_explicit::{Ports, Target, export};
use symsynth_logic::{Horizon, Objective};

use crate::{Error, Options, Spec};

/// What a specification can be translated to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Translation {
    /// The expanded formula in positive normal form, which reads back as the same specification.
    Formula,
    /// The deterministic Emerson-Lei automaton in HOA, or the minimal DFA of a finite-trace goal.
    Hoa,
    /// The deterministic parity automaton, in SYNTCOMP's extended HOA.
    Parity,
    /// The parity game, for PGSolver and Oink. The agent is player 0, and wins if it wins vertex 0.
    PgSolver,
    /// The automaton of [`Hoa`](Self::Hoa), for Graphviz.
    Dot,
}

impl Spec {
    /// The specification in another form.
    ///
    /// HOA games are played environment first. If the agent moves [`first`](Self::first), the HOA forms keep the
    /// language but perhaps not the verdict, and say so in a comment. The parity game keeps the order of turns.
    ///
    /// # Errors
    ///
    /// A limit was reached, a game was asked for without a partition, or a formula for an automaton.
    pub fn translate(&self, to: Translation, options: &Options) -> Result<String, Error> {
        let target = match to {
            Translation::Formula => return Ok(self.inner.to_formula_text()?),
            Translation::PgSolver if !self.is_partitioned() => return Err(Error::NoPartition),
            Translation::PgSolver => Target::PgSolver,
            Translation::Hoa => Target::Hoa,
            Translation::Parity => Target::Parity,
            Translation::Dot => Target::Dot,
        };
        options.run(|limits| {
            let arena = tracing::info_span!("arena").in_scope(|| self.whole_arena(limits))?;
            Ok(tracing::info_span!("export").in_scope(|| export(&arena, &self.ports(&arena), target))?)
        })
    }

    /// An arena with the language of the specification. It observes the monitor of a finite-trace goal.
    fn whole_arena(&self, limits: &Limits) -> Result<Arena, Error> {
        let mut net = Netlist::new(self.inner.formulas.clone(), limits);
        let accepted = match self.inner.objective {
            Objective::Finite(anchor, goal) => {
                let goal = net.formulas.simplify(goal, Horizon::Finite);
                let monitor = net.monitor(anchor, goal, Route::Deterministic);
                let goal = Goal::finite(&mut net, monitor);
                return Ok(Arena::new(&mut net, &goal, &[monitor], Layout::default()));
            }
            Objective::Infinite(f) => {
                let f = net.formulas.simplify(f, Horizon::Infinite);
                net.translate(f, Route::Deterministic)
            }
            Objective::Automaton(ref automaton) => net.add_deterministic(automaton)?,
        };
        let goal = Goal::infinite(&mut net, accepted);
        Ok(Arena::new(&mut net, &goal, &[], Layout::default()))
    }

    fn ports(&self, arena: &Arena) -> Ports {
        let vars: rustc_hash::FxHashMap<_, _> = arena.letter.iter().copied().collect();
        let vars = self.inner.signals().into_iter().map(|atom| vars.get(&atom).copied());
        let signals: Vec<_> = self.signals().into_iter().zip(vars).collect();
        let controllable = self.is_partitioned().then(|| (self.inner.inputs.len()..signals.len()).collect());
        Ports { signals, controllable, first: self.first(), finite: self.is_finite() }
    }
}
