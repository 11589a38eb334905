// The error of a parse.

use ::core::fmt;
use ::core::ops::Range;

use super::alloc::boxed::Box;
use super::alloc::string::{String, ToString};
use super::alloc::vec::Vec;
use super::letters::Letters;
use super::{HAS_TEXT, Repairs, UserError, message};

/// Why some input could not be parsed, and where.
#[derive(Debug)]
pub struct ParseError(pub(super) Box<Details>);

#[derive(Debug)]
pub(super) struct Details {
    pub kind: ErrorKind,
    pub span: Range<usize>,
    pub line_and_column: (usize, usize),
    pub opener: Option<Range<usize>>,
    pub expected: Vec<&'static str>,
    pub message: String,
    pub repairs: Repairs,
}

/// A fast parse only notices a syntax error, which is `None`. An action's error comes with where
/// the next token starts.
pub(super) type Failure = Option<(ParseError, usize)>;

/// What a [`ParseError`] is about.
#[derive(Debug)]
#[allow(clippy::manual_non_exhaustive)]
pub enum ErrorKind {
    /// A token that cannot come here.
    UnexpectedToken,
    /// The input ends too early.
    UnexpectedEnd,
    /// Input that is no token of the grammar.
    InvalidToken,
    /// The input is nested more deeply than `%max_depth` allows.
    TooDeep,
    /// An action failed with this error, or the caller's iterator of tokens did.
    Action(UserError),
    // %glr {
    /// The text has two readings, and no `%dprec` chooses. The message shows both.
    Ambiguous,
    // }
    // %stream {
    /// In a stream, a token is longer than its limit.
    TooLong,
    // }
    /// More kinds may come, so a `match` needs a `_` arm.
    #[doc(hidden)]
    Other,
}

impl ParseError {
    /// What the error is about.
    #[must_use]
    pub fn kind(&self) -> &ErrorKind {
        &self.0.kind
    }

    /// As [`Self::kind`], so that an action's own error can be taken out.
    #[must_use]
    pub fn into_kind(self) -> ErrorKind {
        self.0.kind
    }

    /// The offending token, the character at which a token broke off, or the alternative whose
    /// action failed.
    #[must_use]
    pub fn span(&self) -> Range<usize> {
        self.0.span.clone()
    }

    /// The token that began what is still open, if the message asks for its end. For a token that
    /// broke off, its first character.
    #[must_use]
    pub fn opener(&self) -> Option<Range<usize>> {
        self.0.opener.clone()
    }

    /// The display names of exactly those tokens that could have come here.
    #[must_use]
    pub fn expected(&self) -> impl ExactSizeIterator<Item = &'static str> + Clone + '_ {
        self.0.expected.iter().copied()
    }

    /// What went wrong, without the place.
    #[must_use]
    pub fn message(&self) -> &str {
        &self.0.message
    }

    #[inline(never)]
    pub(super) fn new(
        kind: ErrorKind,
        span: Range<usize>,
        line_and_column: (usize, usize),
        message: String,
    ) -> Self {
        let (opener, expected, repairs) = (None, Vec::new(), Repairs::default());
        Self(Box::new(Details { kind, span, line_and_column, opener, expected, message, repairs }))
    }

    pub(super) fn copy_as(&self, kind: ErrorKind) -> Self {
        let Details { span, line_and_column, opener, expected, message, repairs, .. } = &*self.0;
        let mut copy = Self::new(kind, span.clone(), *line_and_column, message.clone());
        copy.0.opener.clone_from(opener);
        copy.0.expected.clone_from(expected);
        copy.0.repairs.clone_from(repairs);
        copy
    }

    #[cold]
    pub(super) fn of_action(error: UserError, span: Range<usize>, text: impl Letters) -> Self {
        let (place, words) =
            (message::Locator::default().locate(text, span.start), Shown(&error).words());
        Self::new(ErrorKind::Action(error), span, place, words)
    }
}

/// A method of its own comes before one of a trait, so `Debug` serves only where `Display` is lacking.
struct Shown<'a, E>(&'a E);

impl<E: fmt::Display> Shown<'_, E> {
    fn words(&self) -> String {
        ToString::to_string(self.0)
    }
}

trait ShownForDebugging {
    fn words(&self) -> String;
}

impl<E: fmt::Debug> ShownForDebugging for Shown<'_, E> {
    fn words(&self) -> String {
        super::alloc::format!("{:?}", self.0)
    }
}

impl fmt::Display for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details { span, line_and_column: (line, column), message, .. } = &*self.0;
        if HAS_TEXT {
            write!(f, "{line}:{column}: {message}")
        } else {
            write!(f, "at {}: {message}", span.start)
        }
    }
}

impl ::core::error::Error for ParseError {}
