// Tokens from the caller, pulled from an iterator or pushed one at a time.

use ::core::iter::Fuse;
use ::core::ops::Range;

use super::alloc::vec::Vec;
use super::driver::{Marks, Parser, Sink, Source};
use super::error::ParseError;
use super::refusal::{Refuser, Witness};
use super::stack::{Stack, Verdict};
use super::token::Token;
use super::{UserError, message};

pub type Item<T> = Result<(T, Range<usize>), UserError>;

pub trait Classified {
    fn lrbuild_kind(&self) -> usize;
}

pub struct Feed<I, T> {
    /// It is never asked again once it has ended.
    pub items: I,
    held: Option<T>,
    end: usize,
}

impl<I: Iterator, T> Feed<Fuse<I>, T> {
    pub fn fused(items: I) -> Self {
        Self::new(items.fuse())
    }
}

impl<I, T> Feed<I, T> {
    pub fn new(items: I) -> Self {
        Self { items, held: None, end: 0 }
    }
}

impl<T: Classified, I: Iterator<Item = Item<T>>> Source for Feed<I, T> {
    type Payload = Option<T>;

    #[inline(always)]
    fn next(&mut self, _: Option<&mut Stack>) -> Result<Token, ParseError> {
        self.held = None;
        match self.items.next() {
            None => Ok(Token::end_at(self.end)),
            Some(Err(error)) => Err(ParseError::of_action(error, self.end..self.end, "")),
            Some(Ok((token, span))) => {
                let kind = token.lrbuild_kind();
                (self.held, self.end) = (Some(token), span.end);
                Ok(Token { kind, start: span.start, end: span.end })
            }
        }
    }

    #[inline(always)]
    fn payload(&mut self) -> Option<T> {
        self.held.take()
    }
}

impl<T: Classified, S: Sink<Payload = Option<T>>> Parser<'_, S> {
    /// Parses to the end, or to the first error.
    #[inline]
    pub fn parse(
        &mut self,
        context: &mut S::Context,
        source: &mut impl Source<Payload = S::Payload>,
    ) -> Result<(), ParseError> {
        self.run(context, source)?
            .map_or(Ok(()), |token| Err(refuse(&self.stack, &self.marks, token)))
    }

    #[inline]
    pub fn push(
        &mut self,
        context: &mut S::Context,
        token: T,
        span: Range<usize>,
    ) -> Result<(), ParseError> {
        let placed = Token { kind: token.lrbuild_kind(), start: span.start, end: span.end };
        self.offer(context, placed, Some(token)).map(drop)
    }

    pub fn finish(&mut self, context: &mut S::Context) -> Result<(), ParseError> {
        while self.offer(context, Token::end_at(self.end), None)? != Verdict::Accept {}
        Ok(())
    }

    fn offer(
        &mut self,
        context: &mut S::Context,
        token: Token,
        payload: Option<T>,
    ) -> Result<Verdict, ParseError> {
        let outcome = match self.advance(context, token) {
            Ok(Verdict::Reject) => return Err(refuse(&self.stack, &self.marks, token)),
            Ok(Verdict::Shift) => self.sink.shift(context, token, payload).map(|()| Verdict::Shift),
            other => other,
        };
        if outcome.is_err() {
            // The values no longer fit the states.
            self.stack.refuse_all();
        }
        outcome
    }
}

pub fn refuse(stack: &Stack, marks: &Marks, token: Token) -> ParseError {
    Refuser::default().refuse((stack, &marks.0), "", token, &mut ()).error
}

impl<I, T> Witness for Feed<I, T> {}

impl ParseError {
    /// The line and the column, both from 1, if spans are offsets in the bytes of `text`.
    #[must_use]
    pub fn locate(&self, text: &str) -> (usize, usize) {
        message::Locator::default().locate(text, self.0.span.start)
    }

    /// As [`Self::locate`] for each of `errors`, in one reading of `text`.
    #[must_use]
    pub fn locate_all(errors: &[Self], text: &str) -> Vec<(usize, usize)> {
        let mut locator = message::Locator::default();
        errors.iter().map(|error| locator.locate(text, error.0.span.start)).collect()
    }
}
