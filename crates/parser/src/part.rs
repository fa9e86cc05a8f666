//! `.inputs` and `.outputs` lines, in a `.part` file or beside a formula.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{is_not, tag};
use nom::character::complete::{char, one_of, space0};
use nom::combinator::{not, opt, recognize};
use nom::multi::many1_count;
use nom::sequence::{delimited, terminated};
use symsynth_logic::Player;

use crate::cursor::{Comments, Cursor, Lexed, identifier};
use crate::error::Result;
use crate::limits;
use crate::partition::Partition;
use crate::source::Source;

/// Reads a `.part` file, where a list may go on over several lines.
pub(crate) fn read_part(source: &Source) -> Result<Partition> {
    limits::check_size(&source.name, source.text.len() as u64)?;
    lists(Cursor::new(&source.text, Comments::Formula)).map_err(|error| error.within(source))
}

fn lists(mut cursor: Cursor) -> Result<Partition> {
    let mut partition = Partition::in_any_case();
    // The first heading needs neither dot nor colon, and then the others do not either.
    let undotted = cursor.peek(side).is_some();
    let heading = |input| alt((dotted_heading, terminated(side, (space0, char(':'))))).parse(input);
    let mut owner = None;
    loop {
        let may_be_bare = undotted && (owner.is_none() || cursor.on_new_line());
        let found = cursor.take(heading).or_else(|| may_be_bare.then(|| cursor.take(side))?);
        owner = found.map(|(side, _)| side).or(owner);
        match owner {
            Some(_) if cursor.at_end() => return Ok(partition),
            Some(_) if found.is_some() => {}
            Some(owner) if !cursor.rest().starts_with('.') => entry(&mut cursor, owner, &mut partition)?,
            _ => return Err(cursor.expected("`.inputs` or `.outputs`")),
        }
    }
}

/// Reads one line of names beside a formula, after its heading.
pub(crate) fn line(cursor: &mut Cursor, owner: Player, partition: &mut Partition) -> Result<()> {
    while !(cursor.at_end() || cursor.on_new_line() || cursor.rest().starts_with('.')) {
        entry(cursor, owner, partition)?;
    }
    Ok(())
}

pub(crate) fn dotted_heading(input: &str) -> Lexed<'_, Player> {
    delimited(char('.'), side, opt((space0, char(':')))).parse(input)
}

fn side(input: &str) -> Lexed<'_, Player> {
    let owner = |word: &str| match word.to_ascii_lowercase().as_str() {
        "inputs" | "input" => Some(Player::Environment),
        "outputs" | "output" => Some(Player::Agent),
        _ => None,
    };
    identifier.map_opt(owner).parse(input)
}

/// Reads a name or a separator.
fn entry(cursor: &mut Cursor, owner: Player, partition: &mut Partition) -> Result<()> {
    if cursor.take(one_of(",;")).is_some() {
        return Ok(());
    }
    let (name, span) = match cursor.quoted_name()? {
        Some(quoted) => quoted,
        None => {
            let slash = terminated(tag("/"), not(one_of("/*")));
            let word = recognize(many1_count(alt((is_not(" \t\n\x0C,;:#\"/"), slash))));
            cursor.require("a name", word).map(|(name, span)| (name.to_owned(), span))?
        }
    };
    partition.declare(&name, owner).map_err(|error| error.at(span))
}
