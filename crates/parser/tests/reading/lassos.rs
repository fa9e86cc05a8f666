//! Traces in Spot's word syntax.

use rstest::rstest;
use symsynth_logic::Lasso;
use symsynth_parser::{Error, Source, read_lasso};

use crate::assert_says;

fn lasso(text: &str, signals: &[&str]) -> Result<Lasso, Error> {
    read_lasso(&Source::new("trace", text), &signals.iter().map(|&name| name.to_owned()).collect::<Vec<_>>())
}

#[test]
fn letters_follow_the_order_of_the_signals() {
    let read = lasso("b[2] & !a; cycle{!\"b_2\" && a; (a ∧ b_2)}", &["a", "b_2"]).unwrap();
    assert_eq!((read.prefix, read.cycle), (vec![vec![false, true]], vec![vec![true, false], vec![true, true]]));
}

#[rstest]
#[case("a & !b; cycle{!a & b; a & b}", &["a", "b"])]
#[case("cycle{a}", &["a"])]
#[case("a; !a", &["a"])]
#[case("1; cycle{1}", &[])]
#[case(r#""cycle" & !"Grant" & "r[0]" & "a \"b\\" & "true" & "1""#, &["cycle", "Grant", "r[0]", "a \"b\\", "true", "1"])]
fn printing_gives_the_text_back(#[case] text: &str, #[case] signals: &[&str]) {
    assert_eq!(lasso(text, signals).unwrap().to_string(), text);
}

#[rstest]
#[case("", "expected a signal")]
#[case("req & ack; req", "1:12: this letter gives no value to `ack`")]
#[case("req & akc", "`akc` is not a signal")]
#[case("req & ack & !req", "both true and false")]
#[case("req & ack | req", "a letter is a conjunction")]
#[case("cycle{}", "expected a signal")]
#[case("cycle{req & ack", "never closed")]
#[case("cycle{req & ack}; req & ack", "nothing after the cycle")]
fn a_bad_lasso_is_refused(#[case] text: &str, #[case] words: &str) {
    assert_says(&lasso(text, &["req", "ack"]).unwrap_err(), words);
}
