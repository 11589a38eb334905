// A token filter stands between the scanner and the parser, and may add, drop or change tokens.

use crate::runtime::error::Refusal;
use crate::runtime::prelude::*;

/// A stream cannot go on for now. A filter that meets this must be able to resume at its next call.
pub struct Paused;

pub type OrPause<T> = Result<T, Paused>;

/// This is what a filter reads: the scanner of a whole text, of a stream or of the interpreter.
pub trait LexemeSource {
    /// Returns the byte at an offset, or `None` at the end of the input. The filter will not go back
    /// further than the byte before it.
    fn byte(&mut self, at: usize) -> OrPause<Option<u8>>;
    /// Passes over the skip at an offset and returns its end, if there is one.
    fn skip(&mut self, at: usize) -> OrPause<Option<usize>>;
    fn is_in_default_mode(&self) -> bool;
    /// Returns a scanner in the same state that can read ahead, and the text that it reads.
    fn fork(&self) -> (impl LexemeSource, &Input);
    /// Returns the next token from an offset. No parser is asked, so a soft token is taken only
    /// where nothing else matches.
    fn token(&mut self, at: usize) -> OrPause<Token>;
}

/// This is a start state, and a function that says whether a text has a syntax error from there.
pub type ErrorCheck = (State, fn(State, &Input) -> bool);

/// The default methods are those of a filter that changes nothing. A filter's whole state must be
/// in the value itself, since the lexer's snapshot is a clone of it.
pub trait Filter: Clone + Default {
    /// Returns the token that follows the offset `at`. `read` gives the scanner's next token.
    #[inline(always)]
    fn next<L: LexemeSource>(
        &mut self,
        tables: impl Tables,
        lexemes: &mut L,
        at: usize,
        mut read: impl FnMut(&mut L, usize) -> OrPause<Token>,
    ) -> OrPause<Token> {
        read(lexemes, at)
    }

    /// Gives the filter the kind of the last token, which was an undecided soft token when it passed.
    #[inline(always)]
    fn note_decided(&mut self, tables: impl Tables, kind: TokenKind) {}

    /// Says that the text has errors, or may have if `check` confirms it. The filter may then read the
    /// text in a way that gives better messages.
    #[inline(always)]
    fn expect_errors(&mut self, check: Option<ErrorCheck>) {}

    /// Returns an offset that a later token or message may point at, which a stream must remember.
    fn pinned(&self) -> Option<usize> {
        None
    }

    /// This is `Source::lexical_error` for the filter's last token.
    #[inline(always)]
    fn lexical_error(
        &mut self,
        refusal: &mut Refusal<'_, impl Tables, impl Text>,
    ) -> Option<ParseError> {
        refusal.malformed_token()
    }
}

#[derive(Clone, Default)]
pub struct NoFilter;

impl Filter for NoFilter {}
