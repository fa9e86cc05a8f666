//! Automata as pictures for Graphviz.

use super::label::Labels;
use super::table::{Kind, Table};
use super::{Ports, joined, quoted};

/// Graphviz reads at most 16,384 bytes in one string, but concatenates strings.
const LONGEST_STRING: usize = 2000;
/// A guard goes on to a new line at the first operator after this many bytes.
const LINE: usize = 24;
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
    let mut labels = Labels::new(ports, |_, name| atom(name), "true");
    for (state, transitions) in table.states.iter().enumerate() {
        out += &format!("  {state}{}\n", if table.is_final(state) { " [shape=doublecircle]" } else { "" });
        for transition in transitions {
            let mut text = wrapped(&labels.text(&transition.guard));
            if !transition.marks.is_empty() {
                text += &format!("\n{{{}}}", joined(&transition.marks, ", "));
            }
            out += &format!("  {state} -> {} [label={}]\n", transition.target, label(&text));
        }
    }
    let acceptance = (!matches!(table.kind, Kind::Finite(_))).then(|| format!("Acceptance: {}", table.acceptance));
    let legend = acceptance.into_iter().chain(labels.aliases().map(|(alias, text)| format!("{alias} = {text}")));
    out + &format!("  label={}\n}}\n", label(&joined(legend, "\n")))
}

fn wrapped(guard: &str) -> String {
    let (mut text, mut line_start, mut in_name) = (String::new(), 0, false);
    let mut letters = guard.chars();
    while let Some(letter) = letters.next() {
        if !in_name && matches!(letter, '&' | '|') && text.len() > line_start + LINE {
            text.push('\n');
            line_start = text.len();
        }
        text.push(letter);
        match letter {
            '"' => in_name = !in_name,
            '\\' => text.extend(letters.next()),
            _ => {}
        }
    }
    text
}

/// A name that cannot be taken for a part of the guard around it.
fn atom(name: &str) -> String {
    let plain = name != "true" && name.chars().all(|c| c.is_alphanumeric() || "_[].".contains(c));
    if plain { name.into() } else { quoted(name) }
}

/// Graphviz decodes entities even in plain strings, but leaves an ampersand before a space alone.
fn label(text: &str) -> String {
    let letters: Vec<_> = text.replace('&', "&amp;").replace("&amp; ", "& ").chars().collect();
    let pieces = letters.chunks(LONGEST_STRING).map(|piece| quoted(&String::from_iter(piece)).replace('\n', "\\n"));
    if letters.is_empty() { quoted("") } else { joined(pieces, " + ") }
}
