//! Lines on stderr. Colours follow the terminal and `NO_COLOR`, and a closed stderr stops nothing.

use std::fmt::Display;
use std::io::Write;

use console::{Color, style};
use symsynth::Diagnostic;

use super::progress;

pub fn line(text: impl Display) {
    let text = format!("{text}\n");
    progress::suspend(|| _ = std::io::stderr().write_all(text.as_bytes()));
}

pub fn diagnostic(diagnostic: &Diagnostic) {
    line(diagnostic.render(console::colors_enabled_stderr()));
}

pub fn error(text: impl Display) {
    labelled("error", Color::Red, text);
}

pub fn warning(text: impl Display) {
    labelled("warning", Color::Yellow, text);
}

fn labelled(label: &str, colour: Color, text: impl Display) {
    line(format_args!("{}: {text}", style(label).for_stderr().fg(colour).bold()));
}

/// A number with its noun, such as `1 input` or `2 inputs`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
