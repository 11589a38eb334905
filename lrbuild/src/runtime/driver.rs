// The table-driven parser. A token's actions run once the stack has taken it, so none runs for a
// token that is refused.

use super::alloc::vec::Vec;
use super::diagnosis::Mark;
use super::error::{ErrorKind, ParseError};
use super::letters::Letters;
use super::stack::{Stack, Verdict};
use super::token::{END, Token};
use super::{HAS_OPENERS, HAS_TEXT, Input, MAX_DEPTH, message};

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
    /// Whether the parser notes where the tokens on its stack are. A text can be read again for that.
    const IS_MARKED: bool = !HAS_TEXT && HAS_OPENERS;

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
    const IS_MARKED: bool = true;

    fn shift(&mut self, (): &mut (), _: Token, (): ()) -> Result<(), ParseError> {
        Ok(())
    }

    fn reduce(&mut self, (): &mut (), _: usize, _: usize, _: usize) -> Result<(), ParseError> {
        Ok(())
    }
}

/// By height, the span of the token that was last shifted there.
#[derive(Clone, Default)]
pub struct Marks(pub Vec<Mark>);

impl Marks {
    #[inline(always)]
    pub fn set(&mut self, height: usize, mark: Mark) {
        match self.0.get_mut(height) {
            Some(place) => *place = mark,
            None => self.set_above_all(height, mark),
        }
    }

    /// For a reduction from `height`, before a token that starts at `next`. Returns the new height.
    #[inline(always)]
    pub fn reduce(&mut self, height: usize, len: usize, next: usize) -> usize {
        if len == 0 {
            self.set(height + 1, (next, next));
        }
        height + 1 - len
    }

    #[cold]
    fn set_above_all(&mut self, height: usize, mark: Mark) {
        if !HAS_TEXT {
            // Every parse of the caller's tokens comes here, and a short one must allocate only once.
            self.0.resize(2 * height + 30, mark);
        }
        while self.0.len() < 2 * height + 16 {
            self.0.push(mark);
        }
    }
}

pub struct Parser<'text, S> {
    pub stack: Stack,
    pub sink: S,
    /// Of the last token that was shifted.
    pub end: usize,
    pub marks: Marks,
    pub text: &'text Input,
}

impl<'text, S: Sink> Parser<'text, S> {
    #[inline]
    pub fn new(stack: Stack, text: &'text Input, sink: S) -> Self {
        Self { stack, sink, end: 0, marks: Marks::default(), text }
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
            (Verdict::TooDeep, Some(_)) => return Err(too_deep(self.text, token)),
            _ if S::IS_MARKED => self.marks.set(self.stack.height(), (token.start, token.end)),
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
}

#[cold]
#[inline(never)]
pub fn too_deep(text: impl Letters, token: Token) -> ParseError {
    let place = message::Locator::default().locate(text, token.start);
    let words = message::too_deep(MAX_DEPTH.unwrap_or(0));
    ParseError::new(ErrorKind::TooDeep, token.start..token.end, place, words)
}
