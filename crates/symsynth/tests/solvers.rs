//! The symbolic solver and the parity route, each against the other.

use symsynth::{Options, ReadOptions, Solver, Spec, Translation};
use symsynth_logic::random::Generator;

fn random_spec(seed: u64) -> (String, Spec) {
    let text = Generator::new(seed, 4).spec().to_formula_text().unwrap();
    let spec = Spec::parse(&text, &ReadOptions::default()).unwrap();
    (text, spec)
}

fn verdict(spec: &Spec, solver: Solver) -> bool {
    let mut options = Options::default();
    (options.solver, options.counter_strategy, options.verify) = (solver, true, solver == Solver::Parity);
    let synthesis = spec.synthesise(&options).unwrap();
    assert_eq!(synthesis.verified, options.verify);
    synthesis.realizable
}

#[test]
fn both_solvers_find_the_same_winner() {
    for seed in 0..200 {
        let (text, spec) = random_spec(seed);
        assert_eq!(verdict(&spec, Solver::Parity), verdict(&spec, Solver::Symbolic), "{text}");
    }
}

#[test]
fn an_exported_game_keeps_its_winner() {
    for seed in 0..100 {
        let (text, spec) = random_spec(seed);
        let mut reading = ReadOptions::default();
        reading.first = Some(spec.first());
        let to = if spec.is_finite() || seed % 2 == 0 { Translation::Parity } else { Translation::Hoa };
        let game = Spec::parse(&spec.translate(to, &Options::default()).unwrap(), &reading).unwrap();
        assert_eq!(verdict(&game, Solver::Symbolic), verdict(&spec, Solver::Symbolic), "{text}");
    }
}
