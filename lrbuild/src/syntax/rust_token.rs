//! A token as rustc would read it. The surface tree keeps those of a wrapped grammar.

use crate::base::diagnostic::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    /// Holds how many tokens later the matching bracket stands.
    Open(usize),
    Close,
    Word,
    /// A string, plain or raw.
    String,
    /// Any other literal.
    Literal,
    Lifetime,
    Punctuation,
    DocComment,
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: TokenKind,
    pub span: Span,
}

impl Token {
    /// How many tokens the tree that starts here holds.
    pub fn tree_len(self) -> usize {
        match self.kind {
            TokenKind::Open(distance) => distance + 1,
            _ => 1,
        }
    }
}
