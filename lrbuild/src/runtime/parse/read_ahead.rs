// Lets a repair, or direct code at a conflict, look at the caller's tokens before the parser gets them.

use super::source::{NoParser, Source, ValidTokens};
use crate::runtime::alloc::collections::VecDeque;
use crate::runtime::prelude::*;

pub struct ReadAhead<I: Source> {
    source: I,
    pub queue: VecDeque<(Token, I::Payload)>,
    /// The source failed with this error, after the tokens in the queue.
    error: Option<ParseError>,
    /// This is the payload of the parser's last token, once the source has moved past that.
    payload: Option<I::Payload>,
}

impl<I: Source> ReadAhead<I> {
    #[inline]
    pub fn new(source: I) -> Self {
        Self { source, queue: VecDeque::new(), error: None, payload: None }
    }

    /// Adds a token to the queue and returns it. Nothing is read past an error.
    #[inline]
    pub fn read_one(&mut self) -> Option<Token> {
        self.payload = Some(self.payload());
        self.error.is_none().then_some(())?;
        let token =
            self.source.next(&mut NoParser).map_err(|error| self.error = Some(error)).ok()??;
        self.queue.push_back((token, self.source.payload()));
        Some(token)
    }
}

impl<I: Source> Source for ReadAhead<I> {
    type Payload = I::Payload;
    type Text = I::Text;

    #[inline(always)]
    fn next(&mut self, parser: &mut impl ValidTokens) -> ParseResult<Option<Token>> {
        let token;
        (token, self.payload) = self.queue.pop_front().unzip();
        match self.error.take_if(|_| token.is_none()) {
            Some(error) => Err(error),
            None if token.is_some() => Ok(token),
            None => self.source.next(parser),
        }
    }

    #[inline(always)]
    fn payload(&mut self) -> I::Payload {
        self.payload.take().unwrap_or_else(|| self.source.payload())
    }
}
