// The error of a parse, and how the run time makes one. Its public methods are in `public`.
//
// A user may add methods of any name to `ParseError`, so the private ones belong to `Details`.

use ::core::fmt;
use ::core::ops::Range;

use super::wording::too_deep_message;
use crate::runtime::alloc::{boxed::Box, format, string::String, string::ToString, vec::Vec};
use crate::runtime::locator::Locator;
use crate::runtime::tables::State;
use crate::runtime::text::Text;
use crate::runtime::token::{Token, TokenKind};
use crate::runtime::types::{ErrorKind, Repairs, UserError};

/// Why some input could not be parsed, and where.
pub struct ParseError(pub(in crate::runtime) Box<Details>);

pub type ParseResult<T = ()> = Result<T, ParseError>;

/// This is how direct code fails. `None` is a syntax error that is not yet described. An action's
/// error comes with the start of the token that the parser had read last.
pub type Failure = Option<(ParseError, usize)>;

pub struct Details {
    pub kind: ErrorKind,
    pub span: Range<usize>,
    pub line_and_column: (usize, usize),
    pub opener: Option<Range<usize>>,
    pub expected: Vec<TokenKind>,
    pub message: String,
    pub repairs: Repairs,
    pub site: Option<Site>,
    /// This many tokens come before the refused one. Only the interpreter counts them.
    pub token_index: usize,
}

/// This says where in the tables a `%message` for an error is stored.
#[derive(Clone, Copy, Debug)]
pub enum Site {
    /// The parser needed more input in this state.
    State(State),
    /// A token was malformed, and this field of a DFA state's record holds the message for that.
    RecordField(usize),
}

impl Details {
    pub fn of(error: ParseError) -> Self {
        *error.0
    }

    /// The copy needs a kind of its own, since the error of an action may not be `Clone`.
    pub fn copy_as(&self, kind: ErrorKind) -> ParseError {
        let ParseError(mut copy) =
            fatal_error(kind, self.span.clone(), self.message.clone(), None::<&str>);
        (copy.line_and_column, copy.opener) = (self.line_and_column, self.opener.clone());
        copy.expected.clone_from(&self.expected);
        copy.repairs.clone_from(&self.repairs);
        ParseError(copy)
    }
}

/// Returns a new error. The errors of one input share a locator, so that they read its text only once.
#[cold]
#[inline(never)]
pub fn new_error(
    kind: ErrorKind,
    span: Range<usize>,
    message: String,
    text: Option<impl Text>,
    locator: &mut Locator,
) -> ParseError {
    let line_and_column = text.map_or((1, 1), |text| text.line_and_column(span.start, locator));
    ParseError(Box::new(Details {
        kind,
        span,
        line_and_column,
        opener: None,
        expected: Vec::new(),
        message,
        repairs: Repairs::default(),
        site: None,
        token_index: 0,
    }))
}

/// Returns an error that ends the parse.
#[cold]
#[inline(never)]
pub fn fatal_error(
    kind: ErrorKind,
    span: Range<usize>,
    message: String,
    text: Option<impl Text>,
) -> ParseError {
    new_error(kind, span, message, text, &mut Locator::default())
}

#[cold]
pub fn too_deep(limit: usize, token: Token, text: Option<impl Text>) -> ParseError {
    fatal_error(ErrorKind::TooDeep, token.span().range(), too_deep_message(limit), text)
}

#[cold]
pub fn action_error(error: UserError, span: Range<usize>, text: impl Text) -> ParseError {
    let message = Shown(&error).message();
    fatal_error(ErrorKind::Action(error), span, message, Some(text))
}

/// This shows an error by `Display`, or by `Debug` if it lacks that. Rust prefers an inherent method
/// to a trait's, but only where the inherent one's bounds hold.
struct Shown<'a, E>(&'a E);

impl<E: fmt::Display> Shown<'_, E> {
    fn message(&self) -> String {
        ToString::to_string(self.0)
    }
}

trait ShownByDebug {
    fn message(&self) -> String;
}

impl<E: fmt::Debug> ShownByDebug for Shown<'_, E> {
    fn message(&self) -> String {
        format!("{:?}", self.0)
    }
}
