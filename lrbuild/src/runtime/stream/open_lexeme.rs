// A lexeme that reaches the end of what a stream has been fed. The DFA's state is kept here, and goes
// on with each piece until the lexeme can grow no more. So no piece makes it start again.

use super::window::View;
use crate::runtime::lex::{HAS_TRANSITIONS, MAY_BE_TOKEN};
use crate::runtime::prelude::*;

pub struct OpenLexeme {
    start: usize,
    state: DfaState,
    at: usize,
    /// Once the lexeme can no longer become a token, this is the skip that it last matched. That
    /// match ends at `kept_from`.
    skip: Option<Lexeme>,
    kept_from: usize,
    /// These are the bits of `Tables::dfa_flags` for all states on the way.
    pub flags: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Ending {
    /// More text may belong to the lexeme.
    Open,
    /// The lexeme is all there, and the lexer can read it from its start.
    Complete,
    /// It is this skip and ends at this offset. Its start may have left the window.
    Skipped(Lexeme, usize),
    TooLong,
}

impl OpenLexeme {
    pub fn new(start: usize, state: DfaState) -> Self {
        Self { start, state, at: start, skip: None, kept_from: start, flags: 0 }
    }

    /// The text before the returned offset is never read again, so a skip may be of any length.
    pub fn needed_from(&self, limit: usize) -> usize {
        if self.at - self.kept_from > limit { self.at } else { self.kept_from }
    }

    pub fn read_on(
        &mut self,
        tables: impl Tables,
        view: View<'_>,
        limit: usize,
        is_last: bool,
    ) -> Ending {
        while tables.dfa_flags(self.state) & HAS_TRANSITIONS != 0 {
            let Some((character, len)) = view.char_at(self.at) else {
                if is_last {
                    break;
                }
                return Ending::Open;
            };
            let state = tables.dfa_step(self.state, tables.char_class(character));
            if state.0 == 0 {
                break;
            }
            (self.state, self.at) = (state, self.at + len);
            self.flags |= tables.dfa_flags(state);
            match (tables.dfa_flags(state) & MAY_BE_TOKEN, tables.hard_match(state)) {
                (0, Lexeme(0)) => {}
                (0, skip) => (self.skip, self.kept_from) = (Some(skip), self.at),
                _ if self.at - self.start > limit => return Ending::TooLong,
                _ => {}
            }
        }
        match self.skip {
            _ if self.at - self.kept_from > limit => Ending::TooLong,
            None => Ending::Complete,
            Some(skip) => Ending::Skipped(skip, self.kept_from),
        }
    }
}
