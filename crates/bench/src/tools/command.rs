//! Command templates. Each word stays one argument, whatever is filled in, and no shell sees any of them.

use std::ffi::OsString;
use std::path::PathBuf;

use serde::Deserialize;
use serde::de::IntoDeserializer;

/// What a command may name in braces.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Placeholder {
    Symsynth,
    Spec,
    Timeout,
    MemoryLimit,
    Formula,
    Part,
    Inputs,
    Outputs,
    Semantics,
    AgentFirst,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Piece {
    Text(OsString),
    Value(Placeholder),
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Word {
    /// `{args}`: the row's arguments, however many.
    RowArgs,
    Pieces(Vec<Piece>),
}

impl Word {
    fn text(text: impl Into<OsString>) -> Self {
        Self::Pieces(vec![Piece::Text(text.into())])
    }

    fn value(placeholder: Placeholder) -> Self {
        Self::Pieces(vec![Piece::Value(placeholder)])
    }

    /// `{{` is a literal `{`.
    fn parse(word: &str) -> Result<Self, String> {
        if word == "{args}" {
            return Ok(Self::RowArgs);
        }
        let mut pieces = Vec::new();
        let mut rest = word;
        while let Some((before, after)) = rest.split_once('{') {
            pieces.push(Piece::Text(before.into()));
            if let Some(after) = after.strip_prefix('{') {
                pieces.push(Piece::Text("{".into()));
                rest = after;
                continue;
            }
            let (name, after) = after.split_once('}').ok_or("a `{` is not closed; write `{{` for the character")?;
            if name == "args" {
                return Err("`{args}` must be a word of its own".into());
            }
            let placeholder = Placeholder::deserialize(name.into_deserializer());
            pieces.push(Piece::Value(placeholder.map_err(|error: serde::de::value::Error| error.to_string())?));
            rest = after;
        }
        pieces.push(Piece::Text(rest.into()));
        pieces.retain(|piece| *piece != Piece::Text(OsString::new()));
        Ok(Self::Pieces(pieces))
    }
}

/// A program and its arguments. There is at least one word.
#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "Vec<String>")]
pub(crate) struct Template(Vec<Word>);

impl TryFrom<Vec<String>> for Template {
    type Error = String;

    fn try_from(words: Vec<String>) -> Result<Self, String> {
        if words.is_empty() {
            return Err("the command is empty".into());
        }
        words.iter().map(|word| Word::parse(word)).collect::<Result<_, _>>().map(Self)
    }
}

impl Template {
    /// Our own tool. The options come first, since they may begin with a subcommand.
    pub fn symsynth(options: &[String]) -> Self {
        let mut words = vec![Word::value(Placeholder::Symsynth)];
        words.extend(options.iter().map(Word::text));
        words.extend([Word::text("--spec"), Word::value(Placeholder::Spec), Word::RowArgs]);
        words.extend([Word::text("--memory-limit"), Word::value(Placeholder::MemoryLimit)]);
        Self(words)
    }

    pub fn takes_row_args(&self) -> bool {
        self.0.contains(&Word::RowArgs)
    }

    /// Whether a placeholder is one that only a converted spec can fill.
    pub fn needs_formula(&self) -> bool {
        use Placeholder::{AgentFirst, Formula, Inputs, Outputs, Part, Semantics};
        let converted =
            |piece: &Piece| matches!(piece, Piece::Value(Formula | Part | Inputs | Outputs | Semantics | AgentFirst));
        self.0.iter().any(|word| matches!(word, Word::Pieces(pieces) if pieces.iter().any(converted)))
    }

    /// Replaces the program, if it is given by name, with the path that `find` gives.
    pub fn locate_program(&mut self, find: impl FnOnce(&str) -> Result<PathBuf, String>) -> Result<(), String> {
        if let Word::Pieces(pieces) = &self.0[0]
            && let [Piece::Text(name)] = &pieces[..]
        {
            self.0[0] = Word::text(find(&name.to_string_lossy())?);
        }
        Ok(())
    }

    pub fn fill(&self, row_args: &[String], value: impl Fn(Placeholder) -> OsString) -> Vec<OsString> {
        let piece = |piece: &Piece| match piece {
            Piece::Text(text) => text.clone(),
            &Piece::Value(placeholder) => value(placeholder),
        };
        let words = |word: &Word| match word {
            Word::RowArgs => row_args.iter().map(OsString::from).collect(),
            Word::Pieces(pieces) => vec![pieces.iter().map(piece).collect()],
        };
        self.0.iter().flat_map(words).collect()
    }
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;

    #[test]
    fn values_are_filled_in_once_and_never_split() {
        let words = ["t", "--in={spec}.{memory-limit}", "{args}", "", "{{x}"].map(String::from);
        let filled =
            Template::try_from(words.to_vec()).unwrap().fill(&["-a".into(), "b c".into()], |_| "{spec} $x".into());
        assert_eq!(filled, ["t", "--in={spec} $x.{spec} $x", "-a", "b c", "", "{x}"]);
    }

    #[rstest]
    #[case("{sepc}", "unknown variant `sepc`, expected one of `symsynth`, `spec`")]
    #[case("{spec", "not closed")]
    #[case("-x{args}", "a word of its own")]
    fn a_bad_placeholder_is_named(#[case] word: &str, #[case] complaint: &str) {
        assert!(Word::parse(word).unwrap_err().contains(complaint));
    }
}
