//! Several ways of playing one game.
//!
//! No first variable order suits every game, and a bad one costs orders of magnitude. One thread plays the
//! [main method](Method::MAIN) to the end. A second one, if there is one, tries the probes and then the other
//! methods in turn, with growing effort.

use symsynth_bdd::{Limit, Limits};

use super::play::Method;
use super::task::Task;
use super::{Engine, Outcome};

/// Most games end within this effort, and need neither probes nor a second thread.
const GLANCE: u64 = 1 << 15;
/// With one thread, the effort that the main method gets before the probes.
const SECOND_LOOK: u64 = 1 << 18;
const PROBING_ALONE: u64 = 1 << 19;
const PROBING_ASIDE: u64 = 1 << 21;
/// The effort for each alternative in the first round, and its growth from round to round.
const FIRST_ROUND: u64 = 1 << 22;
const GROWTH: u64 = 4;

impl Engine<'_> {
    pub(super) fn race(&self, task: &Task, limits: &Limits) -> Outcome {
        let look = |effort| limits.attempt(effort, |limits| self.play(task, Method::MAIN, None, limits));
        look(GLANCE).unwrap_or_else(|| match self.options.thread_count() {
            1 => look(SECOND_LOOK)
                .or_else(|| self.probe(task, limits, PROBING_ALONE))
                .unwrap_or_else(|| self.play(task, Method::MAIN, None, limits)),
            _ => self.race_on_two_threads(task, limits),
        })
    }

    fn race_on_two_threads(&self, task: &Task, limits: &Limits) -> Outcome {
        let (main, aside) = (&limits.child(), &limits.child());
        let results = std::thread::scope(|scope| {
            let rival = symsynth_logic::deep_stack_thread().spawn_scoped(scope, move || {
                aside.enforce(|| self.alternatives(task, aside)).inspect(|_| main.cancel())
            });
            let own = main.enforce(|| self.play(task, Method::MAIN, None, main));
            // Another order may well fit into the memory that this one has just given back.
            if !matches!(own, Err(Limit::Memory)) {
                aside.cancel();
            }
            let joined = rival.map(|rival| rival.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
            (own, joined.unwrap_or(Err(Limit::Cancelled)))
        });
        match results {
            (Ok(outcome), _) | (_, Ok(outcome)) => outcome,
            (Err(Limit::Memory), Err(Limit::Time)) => Limit::Time.raise(),
            (Err(limit), _) => limit.raise(),
        }
    }

    fn alternatives(&self, task: &Task, limits: &Limits) -> Outcome {
        let _span = tracing::info_span!("alternatives").entered();
        if let Some(outcome) = self.probe(task, limits, PROBING_ASIDE) {
            return outcome;
        }
        let mut effort = FIRST_ROUND;
        loop {
            for method in Method::ALTERNATIVES {
                tracing::debug!(?method, effort, "trying");
                if let Some(outcome) = limits.attempt(effort, |limits| self.play(task, method, None, limits)) {
                    return outcome;
                }
            }
            effort = effort.saturating_mul(GROWTH);
        }
    }
}
