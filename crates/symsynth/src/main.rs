//! The command line.

use symsynth::{Options, Player, ReadOptions, Spec};

fn main() -> Result<(), symsynth::Error> {
    symsynth_bdd::reserve_less_address_space();
    let (mut reading, mut options, mut path) = (ReadOptions::default(), Options::default(), String::new());
    let mut words = std::env::args().skip(1);
    while let Some(word) = words.next() {
        let mut value = || words.next().unwrap_or_default();
        match &*word {
            "--spec" => path = value(),
            "--semantics" => reading.first = Some(if value() == "mealy" { Player::Environment } else { Player::Agent }),
            "--param" => {
                reading.params.extend(value().split_once('=').and_then(|(n, v)| Some((n.into(), v.parse().ok()?))))
            }
            "--realizability" => options.controller = false,
            "--counter-strategy" => options.counter_strategy = true,
            "--verify" => options.verify = true,
            _ => {}
        }
    }
    let synthesis = Spec::from_file(path, &reading)?.synthesise(&options)?;
    println!("{}", if synthesis.realizable { "REALIZABLE" } else { "UNREALIZABLE" });
    Ok(())
}
