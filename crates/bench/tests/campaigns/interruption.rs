//! Campaigns that are stopped half-way, and resumed.

use std::fs;

use rstest::rstest;
use rustix::process::{Pid, Signal, kill_process};

use crate::lab::{Lab, run, wait_until};

#[rstest]
#[case::ctrl_c(Signal::INT, Some(130))]
#[case::terminated(Signal::TERM, Some(130))]
#[case::killed(Signal::KILL, None)]
fn nothing_keeps_running_and_each_row_ends_up_once(#[case] signal: Signal, #[case] code: Option<i32>) {
    let quick = "echo $1 >> finished; echo REALIZABLE";
    let stuck = &format!("if [ ! -e go ]; then sleep 600 & printf '%s\\n' $$ $! >> pids; wait; fi; {quick}");
    let lab = Lab::new(&[("1", quick), ("2", stuck), ("3", quick), ("4", stuck), ("5", quick)]);
    let mut campaign = lab.campaign("--jobs 2").spawn().unwrap();
    wait_until(|| lab.alive().len() == 4 && lab.read("results.csv").matches('\n').count() == 3);
    kill_process(Pid::from_child(&campaign), signal).unwrap();
    assert_eq!(campaign.wait().unwrap().code(), code);
    if signal == Signal::KILL {
        wait_until(|| lab.alive() == [false; 4]);
    }
    assert_eq!(lab.alive(), [false; 4]);
    assert_eq!(lab.column("spec"), ["1", "3"]);

    lab.write("results.csv", lab.read("results.csv") + "5,,.,a,sol");
    lab.write("go", "");
    let ran = run(lab.campaign(""));
    assert_eq!((ran.code, &*ran.stderr), (Some(0), "resuming: 2 of 5 runs are done\n"));
    assert_eq!(lab.column("spec"), ["1", "3", "2", "4", "5"]);
    assert_eq!(lab.read("finished").lines().count(), 5);
}

#[test]
fn results_under_other_limits_are_not_mixed_in() {
    let lab = Lab::new(&[("spec", "echo REALIZABLE")]);
    run(lab.campaign("--timeout 500"));
    let before = fs::read(lab.path("results.csv")).unwrap();
    let ran = run(lab.campaign("--timeout 600"));
    assert_eq!(ran.code, Some(2));
    assert!(ran.stderr.contains("other limits; give --timeout 500 --memory-limit 4294967296"), "{}", ran.stderr);
    assert_eq!(fs::read(lab.path("results.csv")).unwrap(), before);
}
