//! A first pass over formula text, for what must be known before any word of it can be read.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{tag_no_case, take_till1};
use nom::character::complete::{char, space0};
use nom::combinator::opt;
use rustc_hash::FxHashSet;
use symsynth_logic::{Logic, Player};

use super::tokens::{self, is_operator_letter};
use crate::cursor::{Comments, Cursor, bare_name, identifier, quoted};
use crate::diagnostic::cited;
use crate::error::{Error, Result};
use crate::limits::{self, Budget};
use crate::options::logic_from_word;
use crate::part;
use crate::partition::Partition;
use crate::source::Span;

/// An atom may appear glued to this many different runs of operators before the words count as too many atoms.
const WORDS_PER_ATOM: usize = 16;

#[derive(Default)]
pub(crate) struct Survey<'a> {
    /// What the `.inputs` and `.outputs` lines declare.
    pub partition: Option<Partition>,
    /// What a `.logic` line says.
    pub logic: Option<Logic>,
    /// What a `.semantics` line says.
    pub first: Option<Player>,
    /// The names in the formula, quoted or not, and its operator words.
    pub(super) words: FxHashSet<&'a str>,
    /// The first `WX` or `N` that has an operand.
    pub(super) weak_next: Option<Span>,
    /// Whether some operator is marked as strong, as in `X[!]`.
    pub(super) marks_strength: bool,
}

pub(crate) fn survey(text: &str) -> Result<Survey<'_>> {
    let (mut survey, mut budget) = (Survey::default(), Budget::default());
    let mut cursor = Cursor::new(text, Comments::Formula);
    // The grammar reports a quote or a comment that is never closed.
    while let Some(next) = cursor.rest().chars().next().filter(|_| !cursor.rest().starts_with("/*")) {
        if next == '.' && survey.directive(&mut cursor)? {
            continue;
        }
        let punctuation = cursor
            .rest()
            .bytes()
            .take_while(|byte| matches!(byte, b'(' | b')' | b'&' | b'|' | b'!' | b'-' | b'>' | b' '))
            .count();
        if punctuation > 0 {
            cursor.advance(punctuation);
            continue;
        }
        let mut after_word = cursor;
        match cursor.take(alt((bare_name, quoted))) {
            Some((name, span)) => {
                survey.words.insert(name);
                limits::check_atoms(survey.words.len() / WORDS_PER_ATOM).map_err(|error| error.at(span))?;
                if next.is_ascii_uppercase()
                    && let Some((word, span)) = after_word.take(identifier)
                {
                    survey.operators(word, span, after_word, &mut budget)?;
                }
            }
            None if next == '"' => break,
            None => drop(cursor.advance(next.len_utf8())),
        }
    }
    Ok(survey)
}

impl Survey<'_> {
    /// Takes note of a word that may be made of operators, with the cursor behind it.
    fn operators(&mut self, word: &str, span: Span, mut cursor: Cursor, budget: &mut Budget) -> Result<()> {
        if !word.chars().all(is_operator_letter) && !matches!(word, "WX" | "WY" | "N") {
            return Ok(());
        }
        let bounds = tokens::bounds(&mut cursor).ok().flatten();
        if !tokens::starts_operand(&cursor) {
            return Ok(());
        }
        if matches!(word, "WX" | "N") {
            self.weak_next.get_or_insert(span);
        }
        if let Some(bounds) = bounds {
            self.marks_strength |= bounds.strong;
            budget.spend(bounds.nodes(), span)?;
        }
        Ok(())
    }

    /// Reads a line such as `.inputs: a b`, if one comes next.
    pub(super) fn directive(&mut self, cursor: &mut Cursor) -> Result<bool> {
        let heading = |name| (tag_no_case(name), opt((space0, char(':'))));
        let mut value = take_till1(|c: char| c.is_whitespace() || matches!(c, '#' | '/'));
        let unknown = |what, word, span| Error::invalid(span, format!("unknown {what} {}", cited(word)));
        if let Some((owner, _)) = cursor.take(part::dotted_heading) {
            part::line(cursor, owner, self.partition.get_or_insert_with(Partition::in_any_case))?;
        } else if cursor.take(heading(".logic")).is_some() {
            let (word, span) = cursor.require("a logic", |input| value.parse(input))?;
            let logic = logic_from_word(word).filter(|logic| !matches!(logic, Logic::Tlsf | Logic::Hoa));
            let hint = "the logics of formula text are ppltl+, ltlf+, ppltl, ltlf and ltl";
            self.logic = Some(logic.ok_or_else(|| unknown("logic", word, span).hint(hint))?);
        } else if cursor.take(heading(".semantics")).is_some() {
            let (word, span) = cursor.require("`moore` or `mealy`", value)?;
            self.first = Some(match word.to_ascii_lowercase().as_str() {
                "moore" => Player::Agent,
                "mealy" => Player::Environment,
                _ => return Err(unknown("semantics", word, span).hint("write moore or mealy")),
            });
        } else {
            return Ok(false);
        }
        Ok(true)
    }
}
