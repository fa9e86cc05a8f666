//! Normalisation of LTL into recurrence and persistence formulas (Esparza, Rubio and Sickert, JACM 2024).
//!
//! An *until* is `U`, `M` or `F`, and a *weak until* is `W`, `R` or `G`. A *limit* is `G F f` or `F G f`.

use rustc_hash::FxHashMap;

use crate::{Formula, Formulas, Node};

impl Formulas {
    /// Whether no until in `f` has a weak until below it, so that a Büchi condition expresses `f`.
    pub fn is_recurrence(&self, f: Formula) -> bool {
        let mixed = |f| self.traits(f).least && self.traits(f).greatest;
        !self.occurrences(f, mixed).into_iter().any(|f| mixed(f) && self.is_until(f))
    }

    fn is_until(&self, f: Formula) -> bool {
        matches!(self.node(f), Node::Until(..) | Node::StrongRelease(..))
    }

    /// `f` split into the cases of the truth of one limit strictly inside it, if there is one.
    pub fn split_on_limit(&mut self, f: Formula) -> Option<Formula> {
        let is_inner = |g| g != f && self.is_limit(g);
        let inside = self.occurrences(f, |g| !self.traits(g).bounded());
        let limit = inside.iter().copied().rfind(|&g| is_inner(g))?;
        let [with, without] = [true, false].map(|value| {
            let value = Formula::constant(value);
            self.replace(f, &mut FxHashMap::from_iter([(limit, value), (!limit, !value)]))
        });
        let holds = self.and(limit, with);
        let fails = if inside.contains(&!limit) { self.and(!limit, without) } else { without };
        Some(self.or(holds, fails))
    }

    /// A Boolean combination that is equivalent to `f` on infinite traces, and nearer to the normal form.
    ///
    /// `f` has no limit strictly inside it. Repeating this and [`split_on_limit`](Self::split_on_limit) on the
    /// parts ends in recurrence formulas and their negations. `poll` is called for every rule that is applied.
    pub fn normalise(&mut self, f: Formula, poll: &dyn Fn()) -> Formula {
        let f = self.without_unbounded_iff(f, &mut FxHashMap::default());
        if let Some(body) = self.as_recurring(f) {
            self.normalise_recurring(f, body)
        } else if let Some(body) = self.as_recurring(!f) {
            !self.normalise_recurring(!f, body)
        } else {
            self.lift_untils(f, &mut FxHashMap::default(), poll)
        }
    }

    /// The rules replace one polarity of a subformula, which an equivalence would not respect.
    fn without_unbounded_iff(&mut self, f: Formula, done: &mut FxHashMap<Formula, Formula>) -> Formula {
        if let Some(&known) = done.get(&f).or(self.traits(f).bounded().then_some(&f)) {
            return known;
        }
        let expanded = if let Node::Iff(a, b) = self.node(f) { self.expand_iff(a, b) } else { f };
        let operands = self.node(expanded).operands();
        let operands: Vec<_> = operands.into_iter().map(|f| self.without_unbounded_iff(f, done)).collect();
        let result = self.with_operands(expanded, &operands);
        done.insert(f, result);
        result
    }

    /// `G F φ[a W b]  =  G F φ[a U b]  |  (F G a & G F φ[true])`, for an outermost `a W b`.
    fn normalise_recurring(&mut self, f: Formula, body: Formula) -> Formula {
        let Some(until) = self.outermost_until(!body) else { return f };
        let (weakened, goal) = self.weaken(until);
        let [finite, forever] = [weakened, Formula::FALSE].map(|new| {
            let body = !self.replace(!body, &mut FxHashMap::from_iter([(until, new)]));
            self.recurring(body)
        });
        let stable = !self.recurring(goal);
        let forever = self.and(stable, forever);
        self.or(finite, forever)
    }

    /// An until outside all limits that no other such until contains.
    fn outermost_until(&self, f: Formula) -> Option<Formula> {
        let open = |f| self.traits(f).least && !self.is_limit(f);
        self.occurrences(f, open).into_iter().filter(|&f| open(f) && self.is_until(f)).max()
    }

    /// The weak form of an until, and a formula whose recurrence makes the two agree.
    fn weaken(&mut self, until: Formula) -> (Formula, Formula) {
        match self.node(until) {
            Node::Until(hold, goal) => (self.weak_until(hold, goal), goal),
            Node::StrongRelease(goal, hold) => (self.release(goal, hold), goal),
            _ => (until, Formula::TRUE),
        }
    }

    /// Rewrites until no weak until has an until below it, apart from those inside limits.
    fn lift_untils(&mut self, f: Formula, done: &mut FxHashMap<Formula, Formula>, poll: &dyn Fn()) -> Formula {
        if !(self.traits(f).least && self.traits(f).greatest) || self.is_limit(f) {
            return f;
        }
        if let Some(&known) = done.get(&f) {
            return known;
        }
        poll();
        let result = if let Some(rewritten) = self.lift_one_until(f) {
            self.lift_untils(rewritten, done, poll)
        } else {
            let operands = self.node(f).operands();
            let operands: Vec<_> = operands.into_iter().map(|f| self.lift_untils(f, done, poll)).collect();
            self.with_operands(f, &operands)
        };
        done.insert(f, result);
        result
    }

    fn lift_one_until(&mut self, f: Formula) -> Option<Formula> {
        let (hold, exit, released) = match self.node(f) {
            Node::WeakUntil(hold, exit) => (hold, exit, false),
            Node::Release(exit, hold) => (hold, exit, true),
            _ => return None,
        };
        let weak =
            |store: &mut Self, hold| if released { store.release(exit, hold) } else { store.weak_until(hold, exit) };
        let strong =
            |store: &mut Self, exit| if released { store.strong_release(exit, hold) } else { store.until(hold, exit) };
        if self.outermost_until(exit).is_some() {
            // φ W ψ  =  φ U ψ  |  G φ
            let cases = [strong(self, exit), self.always(hold)];
            return Some(self.any(cases));
        }
        // φ[a U b] W ψ  =  (G F b & φ[a W b] W ψ)  |  φ[a U b] U (ψ | G φ[false])
        let until = self.outermost_until(hold)?;
        let (weakened, goal) = self.weaken(until);
        let [relaxed, expired] = [weakened, Formula::FALSE].map(|new| {
            // Limits stay as they are: they were settled by the rule that made them.
            let limits = self.occurrences(hold, |f| !self.is_limit(f)).into_iter().filter(|&f| self.is_limit(f));
            let mut replaced = limits.map(|limit| (limit, limit)).chain([(until, new)]).collect();
            self.replace(hold, &mut replaced)
        });
        let often = [self.recurring(goal), weak(self, relaxed)];
        let expired = self.always(expired);
        let exit = self.or(exit, expired);
        let cases = [self.all(often), strong(self, exit)];
        Some(self.any(cases))
    }
}
