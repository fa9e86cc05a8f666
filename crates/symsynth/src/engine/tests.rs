//! Each optimisation, on and off, against one plain game on the specification as written.

use std::num::NonZeroUsize;

use rstest::rstest;
use symsynth_automata::{Layout, Route, Seed};
use symsynth_bdd::{Limits, Sifting};
use symsynth_fixpoint::Tuning;
use symsynth_logic::random::Generator;
use symsynth_logic::{Formula, Objective};
use symsynth_parser::Parsed;

use super::play::Method;
use super::task::{Kind, Task};
use super::{Engine, Outcome};
use crate::{Options, Player, Spec};

const PLAIN: Method = Method {
    route: Route::Automata,
    layout: Layout { seed: Seed::FirstUse, sifting: Sifting::Never },
    tuning: Tuning { heavy_flag: usize::MAX, reachability_effort: 0 },
};
const STRATIFIED: Method = Method { tuning: Tuning { heavy_flag: 0, reachability_effort: 1 << 20 }, ..Method::MAIN };

fn options() -> Options {
    Options { counter_strategy: true, threads: NonZeroUsize::new(1), ..Options::default() }
}

/// A random specification. Every other one gets a shape that decomposition and the probes look for.
fn random_spec(seed: u64) -> Spec {
    let mut random = Generator::new(seed, 4 + seed as usize % 3);
    let mut spec = random.spec();
    if seed % 2 == 1 && matches!(spec.logic, crate::Logic::Ltl | crate::Logic::Ltlf) {
        let [assumption, a, b, c] = [3, 3, 4, 4].map(|size| random.future(size));
        let guarantee = random.formulas.all([a, b, c]);
        let shaped = random.formulas.implies(if seed % 4 == 1 { assumption } else { Formula::TRUE }, guarantee);
        if let Objective::Infinite(f) | Objective::Finite(_, f) = &mut spec.objective {
            *f = shaped;
        }
        spec.formulas = random.formulas;
    }
    Spec::new(Parsed { spec, notes: Vec::new() })
}

fn as_written(spec: &Spec) -> Task {
    let formulas = spec.inner.formulas.clone();
    match spec.inner.objective {
        Objective::Infinite(formula) => Task { formulas, formula, kind: Kind::Infinite },
        Objective::Finite(anchor, formula) => Task { formulas, formula, kind: Kind::Finite(anchor) },
        Objective::Automaton(_) => unreachable!("the generator makes formulas"),
    }
}

/// Holds `way` to the plain game's winner and verifies its circuit. Returns how often each player won.
fn compare(seeds: std::ops::Range<u64>, way: impl Fn(&Engine<'_>, &Spec, &Limits) -> Option<Outcome>) -> [usize; 2] {
    let (limits, mut wins) = (Limits::default(), [0; 2]);
    for seed in seeds {
        let (spec, options) = (random_spec(seed), options());
        let engine = Engine::new(&spec.inner, &options);
        let Some(outcome) = way(&engine, &spec, &limits) else { continue };
        let verdict_only = Options { controller: false, ..Options::default() };
        let plain = Engine::new(&spec.inner, &verdict_only).play(&as_written(&spec), PLAIN, None, &limits);
        assert_eq!(outcome.winner, plain.winner, "seed {seed}");
        let verified = spec.verify(&spec.assemble(&outcome), outcome.winner, &limits);
        assert!(verified.is_ok(), "seed {seed}: {verified:?}");
        wins[usize::from(outcome.winner == Player::Agent)] += 1;
    }
    wins
}

#[rstest]
#[case::main(Method::MAIN)]
#[case::stratified(STRATIFIED)]
#[case::actions_first(Method::ALTERNATIVES[0])]
#[case::declaration(Method::ALTERNATIVES[1])]
#[case::automata(Method::ALTERNATIVES[2])]
fn each_method_finds_the_winner_and_its_circuit(#[case] method: Method) {
    let wins = compare(0..400, |engine, spec, limits| Some(engine.play(&as_written(spec), method, None, limits)));
    assert!(wins.iter().all(|&count| count > 80), "{wins:?}");
}

#[test]
fn rewriting_and_decomposition_keep_the_winner_and_give_its_circuit() {
    // A few random formulas nest equivalences so that their automata have thousands of states.
    let wins = compare(0..3000, |engine, spec, limits| {
        limits.attempt(1 << 19, |limits| engine.decide(&spec.inner, limits).unwrap())
    });
    assert!(wins[0] + wins[1] > 2950, "{wins:?}");
}

#[test]
fn a_probe_that_settles_a_game_gives_its_winner_and_circuit() {
    let wins = compare(0..1500, |engine, spec, limits| engine.probe(&as_written(spec), limits, u64::MAX));
    assert!(wins.iter().all(|&count| count > 40), "{wins:?}");
}

#[test]
fn large_constraints_are_built_within_their_assumptions() {
    for seed in 0..60 {
        let mut random = Generator::new(seed, 8);
        let mut spec = random.spec();
        let constraint = |random: &mut Generator| {
            let literals: Vec<_> = random.atoms.iter().map(|&atom| random.formulas.literal(atom)).collect();
            let clauses = [(); 18].map(|()| {
                let [a, b, c, d, e] = [(); 5].map(|()| literals[random.rng.usize(..8)].negate_if(random.rng.bool()));
                let later = random.formulas.or(d, e);
                let later = random.formulas.weak_next(later);
                let clause = random.formulas.any([a, b, c, later]);
                random.formulas.always(clause)
            });
            random.formulas.all(clauses)
        };
        let (assumed, asserted, goal) = (constraint(&mut random), constraint(&mut random), random.future(4));
        let guaranteed = random.formulas.and(asserted, goal);
        let f = random.formulas.implies(assumed, guaranteed);
        spec.objective =
            if seed % 2 == 0 { Objective::Infinite(f) } else { Objective::Finite(symsynth_logic::Anchor::Start, f) };
        spec.formulas = random.formulas;
        let (spec, limits) = (Spec::new(Parsed { spec, notes: Vec::new() }), Limits::default());
        for trace in
            [spec.satisfying_trace(&options()), spec.violating_trace(&options())].into_iter().zip([true, false])
        {
            if let (Ok(Some(trace)), expected) = trace {
                assert_eq!(spec.holds_on(&trace, &options()).unwrap(), expected, "seed {seed}");
            }
        }
        let options = options();
        let outcome = Engine::new(&spec.inner, &options).decide(&spec.inner, &limits).unwrap();
        assert!(spec.verify(&spec.assemble(&outcome), outcome.winner, &limits).is_ok(), "seed {seed}");
    }
}
