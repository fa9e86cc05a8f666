//! Passing a formula on as its author wrote it.
//!
//! A parsed formula is in negation normal form, and tools can be several times slower on that than on the text
//! that it came from. So the text is kept, word for word, whenever the tool is sure to read it as we do.

use symsynth_logic::Formulas;

use super::Language;

/// How a word takes part in the grammar.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Operand,
    Unary,
    Quantifier,
    Boolean,
    Temporal,
    Open,
    Close,
}

/// The text between a pair of brackets.
#[derive(Default)]
struct Level {
    under_quantifier: bool,
    booleans: usize,
    temporals: usize,
}

/// `text` on one line in the spelling of `language`, or `None` if it needs more than that.
///
/// `text` was read into `formulas` with no remark, and with a weak `X`. `atoms` spells each atom.
pub(super) fn respell(text: &str, formulas: &Formulas, atoms: &[String], language: Language) -> Option<String> {
    let has_quantifiers = language.anchor().is_some();
    let mut line = String::new();
    let mut levels = vec![Level::default()];
    let mut previous = Role::Open;
    for word in text.lines().filter(|line| !line.trim_start().starts_with(['#', '.'])).flat_map(words) {
        let (role, spelling) = match (formulas.find_atom(word), keyword(word, language)) {
            (Some(atom), None) => (Role::Operand, atoms[atom.index()].as_str()),
            (None, Some(keyword)) => keyword,
            _ => return None,
        };
        let follows_operand = matches!(previous, Role::Operand | Role::Close);
        let needs_operand = matches!(role, Role::Boolean | Role::Temporal | Role::Close);
        let level = levels.last_mut()?;
        let is_bare = has_quantifiers && !level.under_quantifier && role == Role::Operand;
        if follows_operand != needs_operand || is_bare || (previous == Role::Quantifier && role != Role::Open) {
            return None;
        }
        level.booleans += usize::from(role == Role::Boolean);
        level.temporals += usize::from(role == Role::Temporal);
        // Tools agree on how the Boolean operators bind, and not on the temporal ones.
        if level.temporals > 0 && level.temporals + level.booleans > 1 {
            return None;
        }
        let under_quantifier = level.under_quantifier || previous == Role::Quantifier;
        match role {
            Role::Open => levels.push(Level { under_quantifier, ..Level::default() }),
            Role::Close => drop(levels.pop()),
            _ => {}
        }
        line.extend([if previous == Role::Open || role == Role::Close { "" } else { " " }, spelling]);
        previous = role;
    }
    (levels.len() == 1 && matches!(previous, Role::Operand | Role::Close)).then(|| line + "\n")
}

/// Identifiers and operators. Any other character is a word by itself.
fn words(mut line: &str) -> impl Iterator<Item = &str> {
    const LONG_OPERATORS: [&str; 7] = ["X[!]", "<->", "<=>", "->", "=>", "&&", "||"];
    std::iter::from_fn(move || {
        line = line.trim_start();
        let first = line.chars().next()?;
        let identifier = line.find(|c: char| !c.is_ascii_alphanumeric() && c != '_').unwrap_or(line.len());
        let operator = LONG_OPERATORS.iter().find(|&operator| line.starts_with(operator));
        let word;
        (word, line) = line.split_at(operator.map_or(identifier.max(first.len_utf8()), |operator| operator.len()));
        Some(word)
    })
}

fn keyword(word: &str, language: Language) -> Option<(Role, &str)> {
    use Language::{Ltl, Ltlf, LtlfPlus, PpltlPlus};
    Some(match (word, language) {
        ("(", _) => (Role::Open, word),
        (")", _) => (Role::Close, word),
        ("!" | "~", _) => (Role::Unary, "!"),
        ("&" | "&&" | "|" | "||" | "->" | "=>" | "<->" | "<=>", _) | ("xor", Ltlf) => (Role::Boolean, word),
        ("true" | "tt", _) => (Role::Operand, language.constant(true)),
        ("false" | "ff", _) => (Role::Operand, language.constant(false)),
        ("last", LtlfPlus) => (Role::Operand, "(X ff)"),
        ("first" | "start", PpltlPlus) => (Role::Operand, "start"),
        ("A" | "E" | "AE" | "EA", LtlfPlus | PpltlPlus) => (Role::Quantifier, word),
        ("X" | "F" | "G", Ltl | Ltlf | LtlfPlus) | ("X[!]", Ltlf | LtlfPlus) => (Role::Unary, word),
        ("Y" | "WY" | "O" | "H", PpltlPlus) => (Role::Unary, word),
        ("U" | "R", Ltl | Ltlf | LtlfPlus) | ("W" | "M", Ltl | Ltlf) | ("S", PpltlPlus) => (Role::Temporal, word),
        _ => return None,
    })
}
