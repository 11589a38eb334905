// The edits of which a repair consists, and what a source and a sink must do to take part in one.

use crate::runtime::parse::{Sink, Source};
use crate::runtime::prelude::*;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Edit {
    Insert(TokenKind),
    Delete,
    /// This inserts and deletes at the cost of one edit.
    Replace(TokenKind),
    /// This shifts the next token, which it reads as this kind.
    Keep(TokenKind),
    /// This drops the symbol on top of the stack.
    Pop,
    /// This shifts Yacc's `error`, in place of what was just popped and deleted.
    ShiftError,
}

/// The edits of one repair. They use up at least one token, or lead to acceptance.
pub struct RepairPlan {
    /// The first edit is made this many tokens before the refused one. The other edits start at
    /// the refused token.
    pub back: usize,
    pub edits: Vec<Edit>,
}

/// These are the kinds that a token still to come may have: with every soft token taken, and with none.
#[derive(Clone, Copy)]
pub struct TokenKinds {
    pub soft: TokenKind,
    pub hard: TokenKind,
}

pub trait RepairSource: Source {
    /// Returns a function that gives the `refused` token at 0, and then those after it.
    fn lookahead(&mut self, refused: Token) -> impl FnMut(usize) -> TokenKinds;

    /// Returns all of a text, from which a repair guesses at misspellings and indentation.
    fn bytes(text: &Self::Text) -> &[u8] {
        &[]
    }

    /// Undoes what the last token did to the lexer, now that it is deleted, and says whether there
    /// was anything to undo.
    fn undo_mode_change(&mut self, deleted: Token) -> bool {
        false
    }

    /// Says whether the tokens after the last one can be read. The interpreter cannot read past a
    /// token whose end only a `%scan` function can find.
    fn can_read_on(&self) -> bool {
        true
    }
}

pub trait RepairSink<P>: Sink<P> {
    /// Returns the tokens for which it can make up a value.
    fn insertable(&self) -> Vec<TokenKind>;
    fn insert(&mut self, token: Token);
    fn delete(&mut self, token: Token, payload: P) {}
    /// Drops the symbol that led to `state`.
    fn pop(&mut self, state: State);
    fn shift_error(&mut self, token: Token, error: ParseError);
}
