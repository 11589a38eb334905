// The facts about a token that the parser has refused, from which its error is worded.

use ::core::ops::Range;

use super::{expectation::Hint, parse_error::new_error, wording::add, wording::excerpt};
use crate::runtime::prelude::*;

/// This lasts for all the errors of one input, so that they read its text only once between them.
#[derive(Default)]
pub struct Reporter {
    pub locator: Locator,
    /// The text before this offset has been searched for malformed tokens.
    pub searched_until: usize,
    /// These are the hints of the last error, whose tokens a repair tries first.
    pub hints: Vec<Hint>,
}

pub struct Refusal<'a, T, X> {
    pub tables: T,
    /// There is no text if the caller supplies the tokens.
    pub text: Option<X>,
    pub reporter: &'a mut Reporter,
    /// These are the display names of all tokens that could have come.
    pub expected: &'a [&'a str],
    /// If the token turns out to be part of a malformed one, it grows to cover all of that.
    pub token: Token,
    /// This is the token as the message speaks of it. A dedent, for one, is shown on the next line.
    pub shown: Token,
    pub previous: Option<Span>,
    /// The lexer was in this mode when it read the token.
    pub mode: usize,
    pub token_index: usize,
}

impl<T, X: Text> Refusal<'_, T, X> {
    #[inline]
    pub fn error(&mut self, kind: ErrorKind, span: Range<usize>, message: String) -> ParseError {
        new_error(kind, span, message, self.text, &mut self.reporter.locator)
    }
}

/// Returns the words for a token, which are its text if it has any and else its name.
pub fn describe(tables: impl Tables, text: Option<impl Text>, token: Token) -> String {
    let is_layout = tables.settings().indentation.is_some_and(|kinds| kinds.contains(&token.kind));
    let name = match text {
        Some(text) if token.kind != END && !is_layout => {
            return excerpt(text, token.span().range());
        }
        None if token.kind >= tables.invalid_kind() => "a token that the grammar lacks",
        _ => tables.name(token.kind.0),
    };
    let mut words = String::new();
    add(&mut words, &[name]);
    words
}

pub fn error_kind(tables: impl Tables, token: Token) -> ErrorKind {
    match token.kind {
        END => ErrorKind::UnexpectedEnd,
        kind if kind >= tables.invalid_kind() => ErrorKind::InvalidToken,
        _ => ErrorKind::UnexpectedToken,
    }
}

/// Tokens may share a display name, so messages compare names and not kinds.
#[inline(never)]
pub fn has_name(names: &[&str], name: &str) -> bool {
    names.contains(&name)
}
