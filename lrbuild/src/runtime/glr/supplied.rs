// The caller's tokens under `%glr`, pulled from an iterator or pushed one at a time.

use ::core::mem;
use ::core::ops::Range;

use super::driver::Sink;
use super::error::ParseError;
use super::feed::{Classified, Feed, Item};
use super::general::{General, Stop, Twinned};
use super::refusal::Witness;
use super::stack::{Stack, Verdict};
use super::token::Token;
use super::values::broken;

impl<T: Classified, I: Iterator<Item = Item<T>>> Twinned for Feed<I, T> {
    type Memory = ();
}

impl<T: Classified, S: Sink<Payload = Option<T>>> General<'_, S> {
    /// Parses to the end, or to the first error.
    #[inline]
    pub fn parse(
        &mut self,
        context: &mut S::Context,
        source: &mut (impl Twinned<Payload = S::Payload, Memory = ()> + Witness),
    ) -> Result<(), ParseError> {
        match self.run(context, (source, &mut ()), |_, payload| payload)? {
            Stop::Accepted => self.ambiguities.pop().map_or(Ok(()), Err),
            Stop::Refused(token) => Err(self.refuse(token, source).error),
            Stop::Ambiguous => {
                let mut rest = General::new(mem::replace(&mut self.stack, Stack::new(0)), "", ());
                (rest.marks, rest.end) = (mem::take(&mut self.marks), self.end);
                rest.ambiguities = mem::take(&mut self.ambiguities);
                Err(rest.first_error(source, |_, _| false).unwrap_or_else(|| broken()))
            }
        }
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
        let end = Token::end_at(self.last().map_or(self.end, |last| last.1));
        while self.offer(context, end, None)? != Verdict::Accept {}
        Ok(())
    }

    fn offer(
        &mut self,
        context: &mut S::Context,
        token: Token,
        mut payload: Option<T>,
    ) -> Result<Verdict, ParseError> {
        let outcome = match self.take(context, (token, 0), &mut || payload.take()) {
            Ok(Verdict::Reject) => return Err(self.refuse(token, &mut ()).error),
            Ok(verdict) => self.ambiguities.pop().map_or(Ok(verdict), Err),
            failure => failure,
        };
        if outcome.is_err() {
            // The values no longer fit the states.
            self.refuse_all();
        }
        outcome
    }
}
