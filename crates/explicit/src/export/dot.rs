//! Automata as pictures for Graphviz.

use super::label::Labels;
use super::table::{Kind, Table};
use super::{Ports, joined, quoted};

const STYLE: &str = "  rankdir=LR
  labelloc=t
  fontname=Helvetica
  node [shape=circle, fontname=Helvetica]
  edge [fontname=Helvetica, fontsize=11]
  start [shape=none, label=\"\", width=0]
  start -> 0
";

pub(super) fn write(table: &Table, ports: &Ports) -> String {
    let mut out = format!("digraph automaton {{\n{STYLE}");
    if !matches!(table.kind, Kind::Finite(_)) {
        out += &format!("  label={}\n", label(&format!("Acceptance: {}", table.acceptance)));
    }
    let mut labels = Labels::new(ports, ports.signals.iter().map(|(name, _)| atom(name)).collect(), "true");
    for (state, transitions) in table.states.iter().enumerate() {
        out += &format!("  {state}{}\n", if table.is_final(state) { " [shape=doublecircle]" } else { "" });
        for transition in transitions {
            let mut text = labels.text(&transition.guard).to_owned();
            if !transition.marks.is_empty() {
                text += &format!("\n{{{}}}", joined(&transition.marks, ", "));
            }
            out += &format!("  {state} -> {} [label={}]\n", transition.target, label(&text));
        }
    }
    out + "}\n"
}

/// A name that cannot be taken for a part of the guard around it.
fn atom(name: &str) -> String {
    let plain = name != "true" && name.chars().all(|c| c.is_alphanumeric() || "_[].".contains(c));
    if plain { name.into() } else { quoted(name) }
}

/// Graphviz decodes entities even in plain strings, but leaves an ampersand before a space alone.
fn label(text: &str) -> String {
    quoted(&text.replace('&', "&amp;").replace("&amp; ", "& ")).replace('\n', "\\n")
}
