//! The command `run`: a circuit against lines of inputs.

use std::io::{BufRead, IsTerminal, Read};

use symsynth::{Lasso, Source};
use symsynth_logic::MAX_TEXT_BYTES;

use super::args::Run;
use super::{Failure, messages, output, reason};

/// How a line gives its values. The answer comes in the same form.
#[derive(Clone, Copy)]
enum Form {
    /// `10`, or with this between the bits.
    Bits(&'static str),
    /// `a & !b`.
    Letter,
    /// `a=1 b=0`.
    Values,
}

pub fn play(args: &Run) -> Result<(), Failure> {
    let model = reason::read_model(&args.model)?;
    let no_circuit = || Failure::input(format!("{} is an automaton; run needs an AIGER circuit", args.model.display()));
    let circuit = model.circuit().ok_or_else(no_circuit)?;
    let (inputs, outputs) = (named(circuit.input_names(), 'i'), named(circuit.output_names(), 'o'));
    let (mut stdin, mut simulator) = (std::io::stdin().lock(), circuit.simulator());
    let typed = stdin.is_terminal();
    if !args.quiet {
        let list = |names: &[String]| if names.is_empty() { "none".into() } else { names.join(", ") };
        messages::line(format_args!("inputs: {}; outputs: {}", list(&inputs), list(&outputs)));
        if typed {
            let [bits, letter] =
                [Form::Bits(""), Form::Letter].map(|form| show(form, &inputs, &vec![false; inputs.len()]));
            messages::line(format_args!("type one line a step, such as `{bits}` or `{letter}`; Ctrl-D ends the run"));
        }
    }
    for number in 1_u64.. {
        let mut line = Vec::new();
        let read = stdin.by_ref().take(MAX_TEXT_BYTES as u64 + 1).read_until(b'\n', &mut line);
        if read.map_err(|error| Failure::input(format!("cannot read stdin: {error}")))? == 0 {
            break;
        }
        match parse(&format!("<stdin line {number}>"), &line, &inputs) {
            Ok(Some((form, values))) => {
                if !output::print((show(form, &outputs, &simulator.step(&values)) + "\n").as_bytes())? {
                    break;
                }
            }
            Ok(None) => {}
            Err(failure) if typed => _ = failure.announce(),
            Err(failure) => return Err(failure),
        }
    }
    Ok(())
}

/// The names of ports; one without a name goes by its place, as `i0` or `o0`.
fn named(names: &[String], kind: char) -> Vec<String> {
    names.iter().zip(0..).map(|(name, n)| if name.is_empty() { format!("{kind}{n}") } else { name.clone() }).collect()
}

/// The values on a line; `None` for a comment, and for a blank line unless there is no input to give.
fn parse(place: &str, line: &[u8], inputs: &[String]) -> Result<Option<(Form, Vec<bool>)>, Failure> {
    let source = Source::from_bytes(place, line)?;
    let text = source.text.trim();
    if text.starts_with('#') || text.is_empty() && !inputs.is_empty() {
        return Ok(None);
    }
    let words: Vec<_> = text.split([' ', '\t', ',']).filter(|word| !word.is_empty()).collect();
    let bits = words.concat();
    if bits.bytes().all(|bit| matches!(bit, b'0' | b'1')) && (!inputs.is_empty() || bits != "1") {
        if bits.len() != inputs.len() {
            let (given, needed) = (messages::counted(bits.len(), "value"), messages::counted(inputs.len(), "input"));
            return Err(Failure::input(format!("{place}: {given} for {needed}")));
        }
        let form = Form::Bits(if words.len() > 1 { " " } else { "" });
        return Ok(Some((form, bits.bytes().map(|bit| bit == b'1').collect())));
    }
    let assigned = words.iter().map(|word| match word.rsplit_once('=') {
        Some((name, bit @ ("0" | "1"))) => Some((name.to_owned(), bit == "1")),
        _ => None,
    });
    let (form, source) = match assigned.collect::<Option<(Vec<_>, Vec<_>)>>() {
        Some((names, values)) => (Form::Values, Source::new(place, show(Form::Letter, &names, &values))),
        None => (Form::Letter, Source::new(place, text)),
    };
    match symsynth_parser::read_lasso(&source, inputs)? {
        Lasso { mut prefix, cycle, .. } if prefix.len() == 1 && cycle.is_empty() => Ok(prefix.pop().map(|v| (form, v))),
        _ => Err(Failure::input(format!("{place}: a line holds the inputs of one step"))),
    }
}

fn show(form: Form, names: &[String], values: &[bool]) -> String {
    let bits = values.iter().map(|&value| if value { "1" } else { "0" });
    match form {
        Form::Bits(separator) => bits.collect::<Vec<_>>().join(separator),
        Form::Letter => Lasso { signals: names.into(), prefix: vec![values.into()], cycle: Vec::new() }.to_string(),
        Form::Values => names.iter().zip(bits).map(|(name, bit)| format!("{name}={bit}")).collect::<Vec<_>>().join(" "),
    }
}
