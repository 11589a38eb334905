// The methods and traits that `ParseError` has in every parser.

use ::core::fmt;
use ::core::ops::Range;

use crate::runtime::generated::{Grammar, HAS_TEXT};
use crate::runtime::prelude::*;

impl ParseError {
    /// Returns what the error is about.
    #[must_use]
    pub fn kind(&self) -> &ErrorKind {
        &self.0.kind
    }

    /// Returns the kind by value, so that an action's own error can be taken out.
    #[must_use]
    pub fn into_kind(self) -> ErrorKind {
        self.0.kind
    }

    /// Returns the span of the refused token, of the character that a malformed token cannot hold,
    /// or of the alternative whose action failed.
    #[must_use]
    pub fn span(&self) -> Range<usize> {
        self.0.span.clone()
    }

    /// Returns the token that began what is still open, if the message asks for its end. For a
    /// malformed token it is the first character of that token.
    #[must_use]
    pub fn opener(&self) -> Option<Range<usize>> {
        self.0.opener.clone()
    }

    /// Returns the display names of exactly those tokens that could have come here.
    #[must_use]
    pub fn expected(&self) -> impl ExactSizeIterator<Item = &'static str> + Clone + '_ {
        self.0.expected.iter().map(|kind| Grammar.name(kind.0))
    }

    /// Returns what went wrong, without the place.
    #[must_use]
    pub fn message(&self) -> &str {
        &self.0.message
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

impl fmt::Debug for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("ParseError").field(&self.0).finish()
    }
}

#[allow(clippy::missing_fields_in_debug, reason = "the others are of no use to a caller")]
impl fmt::Debug for Details {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let expected: Vec<&str> = self.expected.iter().map(|kind| Grammar.name(kind.0)).collect();
        f.debug_struct("Details")
            .field("kind", &self.kind)
            .field("span", &self.span)
            .field("line_and_column", &self.line_and_column)
            .field("opener", &self.opener)
            .field("expected", &expected)
            .field("message", &self.message)
            .field("repairs", &self.repairs)
            .finish()
    }
}

impl ::core::error::Error for ParseError {}
