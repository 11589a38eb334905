//! The numbers by which a generated lexer reports what it matched.

use crate::base::ids::Id;
use crate::grammar::{Grammar, Lexeme};

/// Returns the kind of skipped text. It follows the grammar's tokens, the kind of unmatched text
/// and the kind of unclosed text.
pub fn skip_kind(grammar: &Grammar) -> usize {
    grammar.tokens.len() + 2
}

pub fn kind_of(grammar: &Grammar, lexeme: &Lexeme) -> usize {
    lexeme.token.map_or(skip_kind(grammar), Id::index)
}
