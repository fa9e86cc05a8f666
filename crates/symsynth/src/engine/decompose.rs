//! Splitting a game into independent ones.
//!
//! The agent wins conjuncts that share no output one by one, and the environment wins disjuncts that share no
//! input one by one. The conjuncts of a finite-trace goal must hold at the same moment, and are never split.

use symsynth_bdd::Limits;
use symsynth_logic::{Atom, Formula};

use super::task::{Kind, Task};
use super::{Engine, Outcome};
use crate::{DONE_SIGNAL, Player};

/// Each level of splitting copies the formula, so deep alternations are left to the solver.
const DEEPEST_SPLIT: usize = 16;
/// The effort that each of several games gets before any gets more: one easy loss settles them all.
const FIRST_LOOK: u64 = 1 << 18;

impl Engine<'_> {
    pub(super) fn decompose(&self, mut task: Task, limits: &Limits, depth: usize) -> Outcome {
        if matches!(task.kind, Kind::Automaton(_)) || depth > DEEPEST_SPLIT {
            return self.race(&task, limits);
        }
        limits.spend(4 * task.formulas.node_count() as u64);
        let owners: Vec<_> = task.formulas.atoms().map(|atom| self.owner(task.formulas.name(atom))).collect();
        let owner = |atom: Atom| owners[atom.index()];
        let (formula, fixed) = task.formulas.fix_pure_atoms(task.formula, &|atom| owner(atom) == Player::Agent);
        task.formula = formula;
        if !fixed.is_empty() {
            task.simplify();
        }
        let mut outcome = self.split(&mut task, &owner, limits, depth);
        let own = fixed.into_iter().filter(|&(atom, _)| owner(atom) == outcome.winner);
        outcome.constants.extend(own.map(|(atom, value)| (task.formulas.name(atom).to_owned(), value)));
        outcome
    }

    fn split(&self, task: &mut Task, owner: &dyn Fn(Atom) -> Player, limits: &Limits, depth: usize) -> Outcome {
        let finite = matches!(task.kind, Kind::Finite(_));
        if task.formula.regular() == Formula::TRUE {
            let mut outcome =
                Outcome::new(if task.formula == Formula::TRUE { Player::Agent } else { Player::Environment });
            outcome.constants.extend(finite.then(|| (DONE_SIGNAL.to_owned(), true)));
            return outcome;
        }
        for player in [Player::Agent, Player::Environment] {
            let negate = player == Player::Environment;
            let (goal, linking) = (task.formula.negate_if(negate), |atom| owner(atom) == player);
            let parts = match (finite, player) {
                (false, _) => task.formulas.independent_conjuncts(goal, &linking),
                (true, Player::Environment) => task.formulas.grouped_conjuncts(goal, &linking),
                (true, Player::Agent) => continue,
            };
            if parts.len() > 1 {
                tracing::debug!(games = parts.len(), needed_by = ?player, "decomposed");
                let tasks = parts.into_iter().map(|part| task.with(part.negate_if(negate))).collect();
                return self.win_all(tasks, player, limits, depth + 1);
            }
        }
        self.race(task, limits)
    }

    /// The outcome of a game that `player` wins just by winning all of `tasks`.
    fn win_all(&self, mut tasks: Vec<Task>, player: Player, limits: &Limits, depth: usize) -> Outcome {
        tasks.sort_by_key(|task| task.formulas.node_count());
        let mut combined = Outcome::new(player);
        for effort in [FIRST_LOOK, u64::MAX] {
            let mut postponed = Vec::new();
            let count = tasks.len();
            for (index, task) in tasks.into_iter().enumerate() {
                let is_last = index + 1 == count && postponed.is_empty();
                let effort = if is_last { u64::MAX } else { effort };
                let Some(mut outcome) = limits.attempt(effort, |limits| self.decompose(task.clone(), limits, depth))
                else {
                    postponed.push(task);
                    continue;
                };
                combined.statistics.absorb(&outcome.statistics);
                if outcome.winner != player {
                    return Outcome { statistics: combined.statistics, ..outcome };
                }
                combined.circuits.append(&mut outcome.circuits);
                combined.constants.append(&mut outcome.constants);
            }
            tasks = postponed;
        }
        combined
    }
}
