//! The search for a small circuit that follows a strategy.

use fastrand::Rng;
use rustc_hash::FxHashSet;

use crate::effort::Effort;
use crate::mealy::{Encoding, Explorer, Machine, fold};
use crate::synthesis::{Controller, Draft, Forms, Reach, Style};
use crate::{Circuit, Strategy};

/// An explicit machine has at most this many states.
const MAX_STATES: usize = 256;
/// States are merged in at most this many different ways.
const MAX_FOLDS: usize = 8;
/// The variable order matters to circuits above this size.
const WORTH_SIFTING: usize = 80;
/// Passes without gain after which the rewriting of a candidate ends, and that of the winner.
const BRIEF: usize = 2;
const THOROUGH: usize = 40;
/// Each search for variations takes at most this many steps, times the square of the circuit's size.
const STEPS_PER_SQUARE: u64 = 200;

/// A circuit that follows `strategy`. About `effort` BDD steps may go into making it smaller.
///
/// The same calls give the same circuit. This adds variables to the manager and may reorder it. Call it inside
/// [`Limits::enforce`](symsynth_bdd::Limits::enforce).
pub fn implement(strategy: &Strategy, effort: u64) -> Circuit {
    let manager = strategy.manager();
    let best = Draft::new(strategy, Controller::plain(strategy), Forms::Multiplexers, &Effort::new(&manager, 0));
    let effort = Effort::new(&manager, effort);
    let mut contest = Contest { strategy, effort: &effort, best, rng: Rng::with_seed(0) };
    contest.run();
    contest.best.to_circuit(strategy)
}

struct Contest<'a> {
    strategy: &'a Strategy,
    effort: &'a Effort,
    best: Draft,
    rng: Rng,
}

impl Contest<'_> {
    fn run(&mut self) {
        let (strategy, effort) = (self.strategy, self.effort);
        self.stage(effort.left() / 4, |this| this.try_machines(strategy));
        let mut reduced = None;
        self.stage(effort.left() * 2 / 3, |this| {
            let reach = Reach::new(strategy, effort);
            let [first, others @ ..] = Style::ALL;
            let controller = reach.controller(first);
            this.enter(controller.clone());
            reduced = Some(controller);
            this.stage(this.worth(2), |this| {
                others.into_iter().for_each(|style| _ = this.enter(reach.controller(style)))
            });
        });
        if let Some(controller) = reduced {
            self.stage(self.worth(3), |this| this.try_machines(&controller.to_strategy(strategy)));
        }
        self.stage(self.worth(1), |this| this.best.rewrite(strategy, THOROUGH, effort));
    }

    /// Runs `work` for at most `steps`, if there is anything left to gain.
    fn stage(&mut self, steps: u64, work: impl FnOnce(&mut Self)) {
        if self.best.size() > 0 {
            self.effort.attempt(steps, || work(self));
        }
    }

    /// One part in `parts` of the effort that is left, or less if the best circuit is too small to repay that.
    fn worth(&self, parts: u64) -> u64 {
        (self.effort.left() / parts).min(STEPS_PER_SQUARE.saturating_mul((self.best.size() as u64).pow(2)))
    }

    /// Makes gates for `controller`, keeps them if they are the fewest so far, and returns their size.
    fn enter(&mut self, controller: Controller) -> usize {
        let (strategy, effort) = (self.strategy, self.effort);
        let mut draft = Draft::new(strategy, controller.clone(), Forms::Smallest, effort);
        if draft.size() > WORTH_SIFTING {
            let sifted = effort.share(2, || Draft::sifted(strategy, controller, effort));
            draft = sifted.filter(|sifted| sifted.size() < draft.size()).unwrap_or(draft);
        }
        // Rewriting seldom takes away more than two thirds.
        if draft.size() < 3 * self.best.size() {
            effort.share(2, || draft.rewrite(strategy, BRIEF, effort));
        }
        let size = draft.size();
        if size < self.best.size() {
            self.best = draft;
        }
        size
    }

    /// Looks for a machine with few states that follows `strategy`, and for good codes for them.
    fn try_machines(&mut self, strategy: &Strategy) {
        let mut explorer = Explorer::new(strategy, self.effort);
        let first = self.effort.attempt(self.effort.left() * 2 / 3, || fold(&mut explorer, MAX_STATES, None));
        let Some(mut machine) = first.flatten() else { return };
        self.stage(self.worth(4).min(2000 * machine.states().pow(2) as u64), |this| {
            for _ in 1..MAX_FOLDS {
                if machine.states() > 1
                    && let Some(smaller) = fold(&mut explorer, machine.states() - 1, Some(&mut this.rng))
                {
                    machine = smaller;
                }
            }
        });
        self.try_encodings(&machine);
    }

    /// Tries the standard encodings, and climbs from the best of them.
    fn try_encodings(&mut self, machine: &Machine) {
        let standard = Encoding::standard(machine.states());
        let vars = self.strategy.manager().new_block_on_top(standard.iter().map(Encoding::bits).max().unwrap_or(0));
        let (mut seen, mut best) = (FxHashSet::default(), (usize::MAX, standard[0].clone()));
        let mut judge = |this: &mut Self, best: &mut (usize, Encoding), encoding: Encoding| {
            this.effort.spend_calls(machine.states());
            if encoding.bits() < this.best.size() && seen.insert(encoding.columns()) {
                this.effort.spend_calls(8 * machine.states() * (1 + encoding.bits()));
                let (encoded, states) = machine.encode(&encoding, &vars, this.strategy);
                let size = this.enter(Controller::within(&encoded, &states, Style::ALL[0], this.effort));
                if size <= best.0 {
                    *best = (size, encoding);
                }
            }
        };
        standard.into_iter().for_each(|encoding| judge(self, &mut best, encoding));
        if best.0 < 2 * self.best.size() {
            self.stage(self.worth(1), |this| {
                for _ in 0..machine.states().pow(2) * 2 {
                    let encoding = best.1.neighbour(&mut this.rng);
                    judge(this, &mut best, encoding);
                }
            });
        }
    }
}
