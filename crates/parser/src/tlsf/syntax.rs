//! The syntax tree of a TLSF file, in flat arrays so that nothing recurses to drop it.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use symsynth_logic::Player;

use crate::builder::{Binary, Unary};
use crate::diagnostic::cited;
use crate::error::Result;
use crate::limits;
use crate::source::Span;

/// An expression of a [`File`].
#[derive(Clone, Copy)]
pub(super) struct Expr(u32);

/// A list of expressions of a [`File`].
#[derive(Clone, Copy)]
pub(super) struct List {
    start: u32,
    end: u32,
}

/// An identifier of a [`File`], numbered densely.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Name(pub u32);

#[derive(Clone, Copy)]
pub(super) enum Kind {
    Number(i64),
    Constant(bool),
    Wildcard,
    Otherwise,
    Name(Name),
    Bit(Name, Expr),
    Call(Name, List),
    Set(List),
    /// `{first, second .. last}`.
    Progression(Expr, Expr, Expr),
    Measure(Measure, Expr),
    Unary(Unary, Expr),
    /// A bounded operator, its first and last step, and its operand.
    Bounded(Unary, Expr, Expr, Expr),
    Infix(Infix, Expr, Expr),
    /// Two or more operands of `&&`, or of `||`.
    Chain(Binary, List),
    /// A big operator, its ranges and its operand.
    Big(Infix, List, Expr),
}

/// An operator that gives a number.
#[derive(Clone, Copy)]
pub(super) enum Measure {
    Negative,
    Width,
    Size,
    Min,
    Max,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Infix {
    Arithmetic(Arithmetic),
    Set(SetOperator),
    Compare(Comparison),
    In,
    Logic(Binary),
    Matches,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Arithmetic {
    Plus,
    Minus,
    Times,
    Divide,
    Modulo,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum SetOperator {
    Union,
    Intersection,
    Difference,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Comparison {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Section {
    Initially,
    Preset,
    Require,
    Assume,
    Assert,
    Guarantee,
}

impl Section {
    pub const ALL: [Self; 6] =
        [Self::Initially, Self::Preset, Self::Require, Self::Assume, Self::Assert, Self::Guarantee];
}

/// What `SEMANTICS` says.
#[derive(Clone, Copy)]
pub(super) struct Info {
    pub first: Player,
    pub strict: bool,
    pub finite: bool,
}

/// A parameter, a constant or a function.
pub(super) struct Definition {
    pub name: Name,
    pub span: Span,
    pub is_parameter: bool,
    pub arguments: Vec<Name>,
    /// Guards and values. The cases without a guard, or with `otherwise`, come last.
    pub cases: Vec<(Option<Expr>, Expr)>,
}

pub(super) struct Enum {
    pub name: Name,
    pub span: Span,
    pub width: usize,
    /// The positions of its values in [`File::codes`].
    pub codes: std::ops::Range<usize>,
}

/// A value of an enum.
pub(super) struct Code<'a> {
    pub name: Name,
    pub span: Span,
    /// Words of `0`, `1` and `*`, from bit 0 on; there is at least one, and all have the enum's width.
    pub patterns: Vec<&'a str>,
}

pub(super) struct Signal {
    pub name: Name,
    pub span: Span,
    pub owner: Player,
    pub shape: Shape,
}

#[derive(Clone, Copy)]
pub(super) enum Shape {
    Single,
    Bus(Expr),
    Enum(Name, Span),
}

pub(super) struct File<'a> {
    pub text: &'a str,
    pub info: Info,
    /// The word `MAIN`.
    pub main: Span,
    pub definitions: Vec<Definition>,
    pub enums: Vec<Enum>,
    pub codes: Vec<Code<'a>>,
    pub signals: Vec<Signal>,
    pub statements: Vec<(Section, Expr)>,
    pub names: IndexSet<&'a str, FxBuildHasher>,
    expressions: Vec<(Kind, Span)>,
    lists: Vec<Expr>,
}

impl<'a> File<'a> {
    pub fn new(text: &'a str) -> Self {
        Self {
            text,
            info: Info { first: Player::Environment, strict: false, finite: false },
            main: Span::default(),
            definitions: Vec::new(),
            enums: Vec::new(),
            codes: Vec::new(),
            signals: Vec::new(),
            statements: Vec::new(),
            names: IndexSet::default(),
            expressions: Vec::new(),
            lists: Vec::new(),
        }
    }

    pub fn intern(&mut self, name: &'a str) -> Name {
        Name(self.names.insert_full(name).0 as u32)
    }

    pub fn add(&mut self, kind: Kind, span: Span) -> Result<Expr> {
        self.expressions.try_reserve(1).map_err(|_| limits::out_of_memory(span))?;
        self.expressions.push((kind, span));
        Ok(Expr(self.expressions.len() as u32 - 1))
    }

    pub fn add_list(&mut self, members: impl IntoIterator<Item = Expr>) -> List {
        let start = self.lists.len() as u32;
        self.lists.extend(members);
        List { start, end: self.lists.len() as u32 }
    }

    pub fn kind(&self, expr: Expr) -> Kind {
        self.expressions[expr.0 as usize].0
    }

    pub fn span(&self, expr: Expr) -> Span {
        self.expressions[expr.0 as usize].1
    }

    pub fn list(&self, list: List) -> &[Expr] {
        &self.lists[list.start as usize..list.end as usize]
    }

    pub fn name(&self, name: Name) -> &'a str {
        self.names[name.0 as usize]
    }

    pub fn cite(&self, expr: Expr) -> String {
        cited(&self.text[self.span(expr).range()])
    }
}
