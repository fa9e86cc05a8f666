//! The operators of TLSF, and its table of precedence.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::tag;
use nom::character::complete::char;
use nom::combinator::{fail, not, value};
use nom::sequence::terminated;

use super::syntax::{Arithmetic, Comparison, Infix, Measure, SetOperator};
use crate::builder::{Binary, Step, Unary};
use crate::cursor::{Lexed, identifier};

/// The precedence of `!`, the temporal prefix operators, and big `&&` and `||`.
pub(super) const LOGIC_PREFIX: u8 = 10;
/// The precedence of big union and intersection.
pub(super) const SET_PREFIX: u8 = 16;
/// The precedence of the prefix operators that give numbers.
pub(super) const NUMBER_PREFIX: u8 = 20;

/// How tightly an operator binds, and whether it groups to the right.
pub(super) fn precedence(operator: Infix) -> (u8, bool) {
    match operator {
        Infix::Arithmetic(Arithmetic::Times) => (19, false),
        Infix::Arithmetic(Arithmetic::Divide | Arithmetic::Modulo) => (18, true),
        Infix::Arithmetic(Arithmetic::Plus | Arithmetic::Minus) => (17, false),
        Infix::Set(SetOperator::Difference) => (15, true),
        Infix::Set(SetOperator::Intersection) => (14, false),
        Infix::Set(SetOperator::Union) => (13, false),
        Infix::Compare(_) => (12, false),
        Infix::In => (11, false),
        Infix::Logic(Binary::And) => (9, false),
        Infix::Logic(Binary::Or) => (8, false),
        Infix::Logic(Binary::Implies | Binary::Iff | Binary::Xor) => (7, true),
        Infix::Logic(Binary::WeakUntil | Binary::StrongRelease) => (6, true),
        Infix::Logic(Binary::Until) => (5, true),
        Infix::Logic(Binary::Release) => (4, false),
        Infix::Logic(Binary::Since) => (3, true),
        Infix::Logic(Binary::Trigger) => (2, false),
        Infix::Matches => (1, false),
    }
}

/// An operator between two operands. Before `[` it would be a big operator.
pub(super) fn infix(input: &str) -> Lexed<'_, Infix> {
    terminated(operator, not(char('['))).parse(input)
}

/// A big operator, without its `[`.
pub(super) fn big(input: &str) -> Lexed<'_, Infix> {
    let word = |word| match word {
        "FORALL" => Some(Infix::Logic(Binary::And)),
        "EXISTS" => Some(Infix::Logic(Binary::Or)),
        "SUM" => Some(Infix::Arithmetic(Arithmetic::Plus)),
        "PROD" => Some(Infix::Arithmetic(Arithmetic::Times)),
        _ => None,
    };
    let (rest, found) = alt((operator, identifier.map_opt(word))).parse(input)?;
    match found {
        Infix::Logic(Binary::And | Binary::Or)
        | Infix::Arithmetic(Arithmetic::Plus | Arithmetic::Times)
        | Infix::Set(SetOperator::Union | SetOperator::Intersection) => Ok((rest, found)),
        _ => fail().parse(input),
    }
}

fn operator(input: &str) -> Lexed<'_, Infix> {
    let logic = |operator, symbol| value(Infix::Logic(operator), tag(symbol));
    let compare = |operator, symbol| value(Infix::Compare(operator), tag(symbol));
    let arithmetic = |operator, symbol| value(Infix::Arithmetic(operator), tag(symbol));
    let set = |operator, symbol| value(Infix::Set(operator), tag(symbol));
    match input.as_bytes().first() {
        None | Some(b')' | b']' | b';' | b',') => fail().parse(input),
        Some(b'&' | b'|') => alt((logic(Binary::And, "&&"), logic(Binary::Or, "||"))).parse(input),
        Some(b'A'..=b'Z') => identifier.map_opt(infix_word).parse(input),
        Some(b'(') => alt((
            set(SetOperator::Union, "(+)"),
            set(SetOperator::Intersection, "(*)"),
            set(SetOperator::Difference, "(-)"),
            set(SetOperator::Difference, "(\\)"),
        ))
        .parse(input),
        Some(0x80..) => alt((
            logic(Binary::And, "∧"),
            logic(Binary::Or, "∨"),
            logic(Binary::Implies, "→"),
            logic(Binary::Iff, "↔"),
            compare(Comparison::AtMost, "≤"),
            compare(Comparison::AtLeast, "≥"),
            compare(Comparison::Unequal, "≠"),
            value(Infix::In, tag("∈")),
        ))
        .parse(input),
        Some(_) => alt((
            logic(Binary::Implies, "->"),
            logic(Binary::Iff, "<->"),
            value(Infix::In, tag("<-")),
            compare(Comparison::Equal, "=="),
            compare(Comparison::Unequal, "!="),
            compare(Comparison::Unequal, "/="),
            compare(Comparison::AtMost, "<="),
            compare(Comparison::AtLeast, ">="),
            compare(Comparison::Less, "<"),
            compare(Comparison::Greater, ">"),
            arithmetic(Arithmetic::Plus, "+"),
            arithmetic(Arithmetic::Minus, "-"),
            arithmetic(Arithmetic::Times, "*"),
            terminated(arithmetic(Arithmetic::Divide, "/"), not(char('*'))),
            arithmetic(Arithmetic::Modulo, "%"),
            value(Infix::Matches, tag("~")),
        ))
        .parse(input),
    }
}

fn infix_word(word: &str) -> Option<Infix> {
    Some(match word {
        "U" => Infix::Logic(Binary::Until),
        "W" => Infix::Logic(Binary::WeakUntil),
        "R" => Infix::Logic(Binary::Release),
        "S" => Infix::Logic(Binary::Since),
        "T" => Infix::Logic(Binary::Trigger),
        "AND" => Infix::Logic(Binary::And),
        "OR" => Infix::Logic(Binary::Or),
        "IMPLIES" => Infix::Logic(Binary::Implies),
        "EQUIV" => Infix::Logic(Binary::Iff),
        "IN" | "ELEM" => Infix::In,
        "EQ" => Infix::Compare(Comparison::Equal),
        "NEQ" => Infix::Compare(Comparison::Unequal),
        "LE" => Infix::Compare(Comparison::Less),
        "LEQ" => Infix::Compare(Comparison::AtMost),
        "GE" => Infix::Compare(Comparison::Greater),
        "GEQ" => Infix::Compare(Comparison::AtLeast),
        "PLUS" => Infix::Arithmetic(Arithmetic::Plus),
        "MINUS" => Infix::Arithmetic(Arithmetic::Minus),
        "MUL" => Infix::Arithmetic(Arithmetic::Times),
        "DIV" => Infix::Arithmetic(Arithmetic::Divide),
        "MOD" => Infix::Arithmetic(Arithmetic::Modulo),
        "CUP" => Infix::Set(SetOperator::Union),
        "CAP" => Infix::Set(SetOperator::Intersection),
        "SETMINUS" => Infix::Set(SetOperator::Difference),
        _ => return None,
    })
}

/// The logical operator of a word, where `X` takes the step `next`.
pub(super) fn unary_word(word: &str, next: Step) -> Option<Unary> {
    Some(match word {
        "NOT" => Unary::Not,
        "X" => Unary::After(next),
        "F" => Unary::Eventually,
        "G" => Unary::Always,
        "Y" => Unary::After(Step::Yesterday),
        "O" => Unary::Once,
        "H" => Unary::Historically,
        _ => return None,
    })
}

pub(super) fn measure_word(word: &str) -> Option<Measure> {
    Some(match word {
        "SIZEOF" => Measure::Width,
        "SIZE" => Measure::Size,
        "MIN" => Measure::Min,
        "MAX" => Measure::Max,
        _ => return None,
    })
}
