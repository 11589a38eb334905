//! The pieces into which pest splits a textbook grammar, and small helpers for reading them.

use crate::base::diagnostic::{Span, Spanned};
use crate::syntax::tree::{self, Expression, Form, Name};

#[derive(pest_derive::Parser)]
#[grammar = "syntax/textbook/textbook.pest"]
pub struct TextbookParser;

#[derive(Clone, Copy)]
pub struct Piece<'a> {
    pub kind: Rule,
    pub text: &'a str,
    pub span: Span,
}

/// A left side, and all that follows its arrow.
pub struct Group<'a> {
    pub head: Name,
    pub arrow: Span,
    /// The arrow is `=`, so brackets are surely notation.
    pub is_iso: bool,
    pub body: Vec<Piece<'a>>,
}

/// An alternative with nothing in it is shown by the arrow or the bar before it.
pub fn sequence_at(span: Span) -> tree::Sequence {
    tree::Sequence { span, items: Vec::new(), bindings: Vec::new(), precedence: None }
}

pub fn extend(sequence: &mut tree::Sequence, symbols: Vec<Expression>, span: Span) {
    sequence.span = if sequence.items.is_empty() { span } else { sequence.span.to(span) };
    sequence.items.extend(symbols);
}

/// Without its angle brackets, and with one kind of prime.
pub fn plain_name(text: &str) -> String {
    text.replace(['<', '>', '⟨', '⟩'], "")
        .replace(['′', '’'], "'")
        .replace('″', "''")
        .replace(' ', "_")
}

pub fn literal(text: &str, span: Span) -> Expression {
    Spanned { value: Form::Literal(text.to_owned()), span }
}
