//! Pictures for Graphviz.

use super::unfold::{Bounds, Step, sum_of_products, unfold};
use crate::effort::Effort;
use crate::{Circuit, Lit};

/// A state diagram stops being readable at about this size.
const READABLE: Bounds = Bounds { states: 16, edges: 48, steps: 1 << 20 };
const MAX_PRODUCTS: usize = 4;
const MAX_LINE_LENGTH: usize = 48;
const PREAMBLE: &str = "digraph controller {\n  rankdir=LR\n  ranksep=1.2\n  node [fontname=Helvetica]\n  edge [fontname=Helvetica, fontsize=11]\n";

/// The state machine, if it is small. An edge shows its guard above the values of the outputs.
pub(crate) fn state_diagram(circuit: &Circuit) -> Option<String> {
    let picture = unfold(circuit, &READABLE, |machine, effort| {
        let mut text = format!("{PREAMBLE}  node [shape=circle, style=filled, fillcolor=\"#fff6d5\"]\n");
        for state in 0..machine.initial {
            text += &format!("  start{state} [shape=point, style=invis]\n  start{state} -> {state}\n");
        }
        for (state, steps) in machine.states.iter().enumerate() {
            for step in steps {
                text += &format!("  {state} -> {} [label=\"{}\"]\n", step.target, caption(circuit, step, effort)?);
            }
        }
        Some(text + "}\n")
    });
    picture.ok().flatten()
}

fn caption(circuit: &Circuit, step: &Step, effort: &Effort) -> Option<String> {
    let formula = |function| sum_of_products(function, MAX_PRODUCTS, |port| atom(&circuit.input_names[port]), effort);
    let (mut constants, mut lines) = (Vec::new(), Vec::new());
    for (name, value) in circuit.output_names.iter().zip(&step.outputs) {
        if value.is_true() || value.is_false() {
            constants.push(format!("{}{}", if value.is_true() { "" } else { "!" }, atom(name)));
        } else {
            lines.push(format!("{} = {}", atom(name), formula(value)?));
        }
    }
    let guard = if step.guard.is_true() { "true".to_owned() } else { formula(&step.guard)? };
    let lines = [guard + " /"].into_iter().chain(constants.chunks(4).map(|row| row.join(", "))).chain(lines);
    let lines = lines.map(|line| (line.chars().count() <= MAX_LINE_LENGTH).then(|| escape(&line)));
    Some(lines.collect::<Option<Vec<_>>>()?.join(r"\n"))
}

/// A name within a formula, in quotes if it could be mistaken for syntax.
fn atom(name: &str) -> String {
    let plain = name.chars().all(|letter| letter.is_alphanumeric() || "_[].".contains(letter));
    if plain && !matches!(name, "" | "true") { name.to_owned() } else { format!("\"{name}\"") }
}

/// The gates and latches, from the inputs on the left to the outputs on the right. A ring is a negation.
pub(crate) fn schematic(circuit: &Circuit) -> String {
    let mut text = format!("{PREAMBLE}  node [shape=box, style=filled, height=0.3, width=0.3]\n");
    for (names, rank, prefix, colour) in
        [(&circuit.input_names, "source", 'n', "#d9ead3"), (&circuit.output_names, "sink", 'o', "#cfe2f3")]
    {
        text += &format!("  {{\n    rank={rank}\n    node [style=\"filled,rounded\", fillcolor=\"{colour}\"]\n");
        names
            .iter()
            .zip(1..)
            .for_each(|(name, port)| text += &format!("    {prefix}{port} [label=\"{}\"]\n", escape(name)));
        text += "  }\n";
    }
    let wire = |from: Lit, to: String, style: &str| {
        let head = if from.is_negated() { "odot" } else { "normal" };
        format!("  n{} -> {to} [arrowhead={head}, arrowsize=0.7{style}]\n", from.index())
    };
    if circuit.reads().any(|lit| lit.index() == 0) {
        text += "  n0 [label=\"0\", fillcolor=white]\n";
    }
    for (place, &next) in circuit.latches.iter().enumerate() {
        let node = format!("n{}", circuit.first_latch() + place);
        text += &format!("  {node} [label=\"L{place}\", fillcolor=\"#fff6d5\"]\n");
        text += &wire(next, node, ", style=dashed, color=\"#b45f06\", constraint=false");
    }
    for (index, operands) in (circuit.first_gate()..).zip(&circuit.gates) {
        text += &format!("  n{index} [label=\"&\", shape=circle, fixedsize=true, fillcolor=white]\n");
        text.extend(operands.map(|operand| wire(operand, format!("n{index}"), "")));
    }
    text.extend(circuit.outputs.iter().zip(1..).map(|(&output, port)| wire(output, format!("o{port}"), "")));
    text + "}\n"
}

/// Text for a quoted label, in which Graphviz would act on backslashes and on HTML entities.
fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for letter in text.chars() {
        match letter {
            '"' | '\\' => escaped.extend(['\\', letter]),
            '&' => escaped += "&amp;",
            _ if letter.is_control() => escaped += &escape(&letter.escape_default().to_string()),
            _ => escaped.push(letter),
        }
    }
    escaped
}
