// The source of tokens that the caller supplies through an iterator.

use ::core::iter::Fuse;
use ::core::ops::Range;

use super::source::{Source, ValidTokens};
use crate::runtime::error::action_error;
use crate::runtime::prelude::*;

/// Generated code implements this for the caller's type of token. The method's name must not clash
/// with one of the user's own.
pub trait CallerToken {
    fn lrbuild_kind(&self) -> TokenKind;
}

type Item<P> = Result<(P, Range<usize>), UserError>;

pub struct CallerTokens<I, P> {
    items: Fuse<I>,
    last: Option<P>,
    end: usize,
}

impl<I: Iterator, P> CallerTokens<I, P> {
    pub fn new(items: I) -> Self {
        Self { items: items.fuse(), last: None, end: 0 }
    }
}

impl<P: CallerToken, I: Iterator<Item = Item<P>>> Source for CallerTokens<I, P> {
    type Payload = Option<P>;
    type Text = &'static str;

    #[inline(always)]
    fn next(&mut self, _: &mut impl ValidTokens) -> ParseResult<Option<Token>> {
        self.last = None;
        match self.items.next() {
            None => Ok(Some(Token::empty(END, self.end))),
            Some(Err(error)) => Err(action_error(error, self.end..self.end, "")),
            Some(Ok((token, span))) => {
                let kind = token.lrbuild_kind();
                (self.last, self.end) = (Some(token), span.end);
                Ok(Some(Token { kind, start: span.start, end: span.end }))
            }
        }
    }

    #[inline(always)]
    fn payload(&mut self) -> Option<P> {
        self.last.take()
    }
}

impl ParseError {
    /// Returns the line and the column, both from 1, if spans are offsets in the bytes of `text`.
    #[must_use]
    pub fn locate(&self, text: &str) -> (usize, usize) {
        text.line_and_column(self.0.span.start, &mut Locator::default())
    }

    /// Returns what [`Self::locate`] would for each of `errors`, but reads `text` only once.
    #[must_use]
    pub fn locate_all(errors: &[Self], text: &str) -> Vec<(usize, usize)> {
        let mut locator = Locator::default();
        errors.iter().map(|error| text.line_and_column(error.0.span.start, &mut locator)).collect()
    }
}
