// The table-driven parser. A token's actions run once the stack has taken it, so none runs for a
// token that is refused.

use super::alloc::string::String;
use super::error::{ErrorKind, ParseError};
use super::stack::{Stack, Verdict};
use super::token::{END, INVALID, Token, UNCLOSED};
use super::{HAS_TEXT, MAX_DEPTH, message, token_name};

/// Where tokens come from.
pub trait Source {
    type Payload;
    /// With no stack to ask, a soft token is taken only for want of another.
    fn next(&mut self, stack: Option<&mut Stack>) -> Result<Token, ParseError>;
    /// That of the last token.
    fn payload(&mut self) -> Self::Payload;
}

/// What is built from the shifts and the reductions.
pub trait Sink {
    type Context: ?Sized;
    type Payload;
    /// Whether it must also see the reductions that move no value.
    const IS_WHOLE: bool = false;

    fn shift(
        &mut self,
        context: &mut Self::Context,
        token: Token,
        payload: Self::Payload,
    ) -> Result<(), ParseError>;

    /// The next token starts at `start`, and the last one ended at `end`.
    fn reduce(
        &mut self,
        context: &mut Self::Context,
        entry: usize,
        start: usize,
        end: usize,
    ) -> Result<(), ParseError>;
}

/// Builds nothing.
impl Sink for () {
    type Context = ();
    type Payload = ();

    fn shift(&mut self, (): &mut (), _: Token, (): ()) -> Result<(), ParseError> {
        Ok(())
    }

    fn reduce(&mut self, (): &mut (), _: usize, _: usize, _: usize) -> Result<(), ParseError> {
        Ok(())
    }
}

pub struct Parser<'text, S> {
    pub stack: Stack,
    pub sink: S,
    /// Of the last token that was shifted.
    pub end: usize,
    text: &'text str,
    locator: message::Locator,
}

impl<'text, S: Sink> Parser<'text, S> {
    #[inline]
    pub fn new(stack: Stack, text: &'text str, sink: S) -> Self {
        Self { stack, sink, end: 0, text, locator: message::Locator::default() }
    }

    /// Parses to the end, or to the first error.
    #[inline]
    pub fn parse(
        &mut self,
        context: &mut S::Context,
        source: &mut impl Source<Payload = S::Payload>,
    ) -> Result<(), ParseError> {
        self.run(context, source)?.map_or(Ok(()), |token| Err(self.reject(token)))
    }

    /// Parses to the end, or returns the token that it cannot take.
    pub fn run(
        &mut self,
        context: &mut S::Context,
        source: &mut impl Source<Payload = S::Payload>,
    ) -> Result<Option<Token>, ParseError> {
        loop {
            let token = source.next(Some(&mut self.stack))?;
            match self.advance_inline(context, token)? {
                Verdict::Shift => self.sink.shift(context, token, source.payload())?,
                Verdict::Accept => return Ok(None),
                _ => return Ok(Some(token)),
            }
        }
    }

    /// Makes the reductions and the shift that `token` calls for, but for the sink's part of the shift.
    pub fn advance(
        &mut self,
        context: &mut S::Context,
        token: Token,
    ) -> Result<Verdict, ParseError> {
        self.advance_inline(context, token)
    }

    #[inline(always)]
    fn advance_inline(
        &mut self,
        context: &mut S::Context,
        token: Token,
    ) -> Result<Verdict, ParseError> {
        let verdict = self.stack.take(token.kind, S::IS_WHOLE);
        match (verdict, MAX_DEPTH) {
            (Verdict::Reject, _) => return Ok(verdict),
            (Verdict::TooDeep, Some(limit)) => {
                return Err(self.error(ErrorKind::TooDeep, token, message::too_deep(limit)));
            }
            _ => {}
        }
        for &(entry, _) in &self.stack.reductions {
            self.sink.reduce(context, entry as usize, token.start, self.end)?;
        }
        if token.kind != END {
            self.end = token.end;
        }
        Ok(verdict)
    }

    #[cold]
    pub fn reject(&mut self, token: Token) -> ParseError {
        let (expected, found) = (self.stack.expected(), self.describe(token));
        let words = match token.kind {
            UNCLOSED => message::unclosed(&found),
            _ => message::mismatch(&expected, &found),
        };
        let mut error = self.error(error_kind(token), token, words);
        error.0.expected = expected;
        error
    }

    pub fn describe(&self, token: Token) -> String {
        match token.kind {
            kind if HAS_TEXT && kind != END => message::excerpt(&self.text[token.start..token.end]),
            INVALID => String::from("a token that the grammar lacks"),
            kind => String::from(token_name(kind)),
        }
    }

    #[cold]
    #[inline(never)]
    fn error(&mut self, kind: ErrorKind, token: Token, words: String) -> ParseError {
        let place = self.locator.locate(self.text, token.start);
        ParseError::new(kind, token.start..token.end, place, words)
    }
}

pub fn error_kind(token: Token) -> ErrorKind {
    match token.kind {
        END => ErrorKind::UnexpectedEnd,
        INVALID | UNCLOSED => ErrorKind::InvalidToken,
        _ => ErrorKind::UnexpectedToken,
    }
}
