//! Formula text for other tools: fully bracketed, since their precedences differ, and in the operators they have.

use symsynth_logic::{Anchor, Formula, Formulas, MAX_TEXT_BYTES, Node, PrintError, Quantifier};

use super::Language;
use Piece::{Sub, Text};

#[derive(Clone, Copy)]
enum Piece<'a> {
    Text(&'a str),
    Sub(Formula),
    /// A formula that stands outside all quantifiers, in a language that has them.
    Outer(Formula),
}

pub(super) struct Printer<'a> {
    pub formulas: &'a Formulas,
    pub language: Language,
    /// The text of each atom.
    pub atoms: &'a [String],
}

impl<'a> Printer<'a> {
    /// `root` as a line of text, under `quantifier` if there is one.
    pub fn line(&self, quantifier: Option<Quantifier>, root: Formula) -> Result<String, String> {
        let mut pending = match quantifier {
            Some(quantifier) => self.quantified(quantifier, root),
            None if self.language.anchor().is_some() => vec![Piece::Outer(root)],
            None => vec![Sub(root)],
        };
        pending.reverse();
        let mut line = String::new();
        while let Some(piece) = pending.pop() {
            match piece {
                Text(text) => line.push_str(text),
                Sub(f) => pending.extend(self.inner(f).into_iter().rev()),
                Piece::Outer(f) => pending.extend(self.outer(f).into_iter().rev()),
            }
            if line.len() > MAX_TEXT_BYTES {
                return Err(PrintError::TooLarge.to_string());
            }
        }
        Ok(line + "\n")
    }

    fn outer(&self, f: Formula) -> Vec<Piece<'a>> {
        match self.formulas.node(f) {
            Node::Quantified(quantifier, _, body) => self.quantified(quantifier, body),
            node if self.formulas.traits(f).quantified => connective(&node, Piece::Outer),
            // What is left is propositional, and speaks of the first step.
            _ if self.language.anchor() == Some(Anchor::End) => vec![Text("(E (start & "), Sub(f), Text("))")],
            _ => self.quantified(Quantifier::Guarantee, f),
        }
    }

    fn quantified(&self, quantifier: Quantifier, body: Formula) -> Vec<Piece<'a>> {
        let opening = match quantifier {
            Quantifier::Safety => "(A ",
            Quantifier::Guarantee => "(E ",
            Quantifier::Recurrence => "(AE ",
            Quantifier::Persistence => "(EA ",
        };
        match self.formulas.node(body) {
            Node::Constant(_) | Node::Literal(..) => vec![Text(opening), Text("("), Sub(body), Text("))")],
            _ => vec![Text(opening), Sub(body), Text(")")],
        }
    }

    fn inner(&self, f: Formula) -> Vec<Piece<'a>> {
        let lydia_ltlf = self.language == Language::LtlfPlus;
        let unary = |opening, a| vec![Text(opening), Sub(a), Text(")")];
        let binary = |a, operator, b| vec![Text("("), Sub(a), Text(operator), Sub(b), Text(")")];
        let swapped =
            |a, outer, b, inner| [&[Text("("), Sub(b), Text(outer)], &*binary(a, inner, b), &[Text(")")]].concat();
        match self.formulas.node(f) {
            Node::Constant(value) => vec![Text(self.language.constant(value))],
            Node::Literal(atom, value) => vec![Text(if value { "" } else { "!" }), Text(&self.atoms[atom.index()])],
            Node::Next(a) if self.language != Language::Ltl => unary("(X[!] ", a),
            Node::Next(a) | Node::WeakNext(a) => unary("(X ", a),
            Node::Until(Formula::TRUE, b) => unary("(F ", b),
            Node::Until(a, b) => binary(a, " U ", b),
            Node::Release(Formula::FALSE, b) => unary("(G ", b),
            Node::Release(a, b) => binary(a, " R ", b),
            Node::WeakUntil(a, b) if lydia_ltlf => swapped(a, " R ", b, " | "),
            Node::WeakUntil(a, b) => binary(a, " W ", b),
            Node::StrongRelease(a, b) if lydia_ltlf => swapped(a, " U ", b, " & "),
            Node::StrongRelease(a, b) => binary(a, " M ", b),
            Node::Yesterday(a) => unary("(Y ", a),
            Node::WeakYesterday(a) => unary("(WY ", a),
            Node::Since(Formula::TRUE, b) => unary("(O ", b),
            Node::Since(a, b) => binary(a, " S ", b),
            Node::Trigger(Formula::FALSE, b) => unary("(H ", b),
            Node::Trigger(..) => unary("(!", !f),
            Node::Quantified(quantifier, _, body) => self.quantified(quantifier, body),
            node @ (Node::And(_) | Node::Or(_) | Node::Iff(..)) => connective(&node, Sub),
        }
    }
}

/// A conjunction, disjunction or equivalence.
fn connective<'a>(node: &Node<'_>, operand: fn(Formula) -> Piece<'a>) -> Vec<Piece<'a>> {
    let operator = match node {
        Node::And(_) => " & ",
        Node::Or(_) => " | ",
        _ => " <-> ",
    };
    let separated = node.operands().into_iter().flat_map(|f| [Text(operator), operand(f)]).skip(1);
    [Text("(")].into_iter().chain(separated).chain([Text(")")]).collect()
}
