//! Several ways of playing one game.

use symsynth_automata::{Layout, Route, Seed};
use symsynth_bdd::{Limits, Sifting};
use symsynth_fixpoint::Tuning;

use super::play::Method;
use super::task::Task;
use super::{Engine, Outcome};

fn knob(name: &str, default: u64) -> u64 {
    std::env::var(name).ok().and_then(|v| v.parse().ok()).unwrap_or(default)
}

impl Engine<'_> {
    pub(super) fn race(&self, task: &Task, limits: &Limits) -> Outcome {
        let _ = self.options.thread_count();
        let method = Method {
            route: if knob("DFA", 0) == 1 { Route::Automata } else { Route::Deterministic },
            layout: Layout {
                seed: [Seed::Attraction, Seed::FirstUse, Seed::Declaration, Seed::ActionsFirst]
                    [knob("SEED", 0) as usize],
                sifting: [Sifting::Never, Sifting::Sparing, Sifting::Eager][knob("SIFT", 1) as usize],
            },
            tuning: Tuning { heavy_flag: knob("HEAVY", 24) as usize, reachability_effort: knob("REACH", 0) },
        };
        self.play(task, method, limits)
    }
}
