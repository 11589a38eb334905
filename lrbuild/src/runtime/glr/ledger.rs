// The caller's tokens for direct code under `%glr`. It is `journal`, but it can read ahead, and
// keeps whole tokens and all marks, since an ambiguity can span any of them.

use super::State;
use super::alloc::collections::VecDeque;
use super::alloc::vec::Vec;
use super::driver::{Marks, Source};
use super::error::{Failure, ParseError};
use super::general::{General, Live, Twinned};
use super::refusal::Witness;
use super::script::{Ahead, Script};
use super::stack::Stack;
use super::token::{INVALID, Token};
use super::values::broken;

const FIRST_ROOM: usize = 250;

/// A source with the tokens that were read ahead of the parser.
pub struct Queue<F: Source> {
    source: F,
    read: VecDeque<(Token, F::Payload)>,
    /// That of the parser's next token, if the source no longer holds it.
    payload: Option<F::Payload>,
    /// What the source failed with, after those.
    fault: Option<ParseError>,
}

impl<F: Source> Queue<F> {
    #[inline(always)]
    fn next(&mut self) -> Option<Token> {
        if let Some((token, payload)) = self.read.pop_front() {
            self.payload = Some(payload);
            return Some(token);
        }
        self.payload = None;
        self.source.next(None).map_err(|fault| self.fault = Some(fault)).ok()
    }

    #[inline(always)]
    pub fn payload(&mut self) -> F::Payload {
        self.payload.take().unwrap_or_else(|| self.source.payload())
    }
}

impl<F: Source> Ahead for Queue<F> {
    #[inline]
    fn read(&mut self, _: Live<'_>) -> Option<(Token, usize)> {
        let token = self.source.next(None).map_err(|fault| self.fault = Some(fault)).ok()?;
        self.read.push_back((token, self.source.payload()));
        Some((token, 0))
    }
}

pub struct Journal<F: Source> {
    pub feed: Queue<F>,
    script: Script,
    marks: Marks,
    last: Token,
    /// The parser before `tokens`, of which the first `doubtful` may be within a doubt.
    before: (Vec<State>, Marks, usize),
    tokens: Vec<Token>,
    doubtful: usize,
}

impl<F: Source> Journal<F> {
    #[inline]
    pub fn new(source: F, start: usize) -> Self {
        Self {
            feed: Queue { source, read: VecDeque::new(), payload: None, fault: None },
            script: Script::default(),
            marks: Marks::default(),
            last: Token::end_at(0),
            before: (Vec::from([start as State]), Marks::default(), 0),
            tokens: Vec::with_capacity(FIRST_ROOM),
            doubtful: 0,
        }
    }

    /// For the last token, which was shifted to this height.
    #[inline(always)]
    pub fn mark(&mut self, height: usize) {
        self.marks.set(height, (self.last.start, self.last.end));
    }

    /// For an empty symbol before the last token.
    #[inline(always)]
    pub fn mark_empty(&mut self, height: usize) {
        self.marks.set(height, (self.last.start, self.last.start));
    }

    /// As that of `journal`.
    #[inline(always)]
    pub fn read(&mut self, below: &[State], top: State) -> Token {
        if self.tokens.len() == self.tokens.capacity() {
            self.start_anew(below, top);
        }
        let Some(token) = self.feed.next() else { return Token { kind: INVALID, ..self.last } };
        self.last = token;
        self.tokens.push(token);
        token
    }

    #[cold]
    fn start_anew(&mut self, below: &[State], top: State) {
        let count = self.tokens.len();
        if (1..count).contains(&below.len()) && count > self.doubtful {
            let (stack, marks, end) = &mut self.before;
            stack.clear();
            stack.extend(below[1..].iter().chain([&top]));
            marks.0.clear();
            marks.0.extend(self.marks.0.iter().take(stack.len()));
            (*end, self.doubtful) = (self.tokens[count - 2].end, 0);
            self.tokens.drain(..count - 1);
        }
    }

    /// Which action to take at a conflict, from 1, or 0 to fail.
    #[inline(never)]
    pub fn decide(&mut self, below: &mut [State], above: [State; 2]) -> State {
        if self.script.is_over() {
            self.feed.payload = Some(self.feed.payload());
            self.script.write(below, &above, (self.last, 0), &mut self.feed, |_, _| {});
            self.doubtful = self.tokens.len() + self.feed.read.len();
        }
        self.script.next()
    }

    #[cold]
    pub fn explain(self, failure: Failure) -> ParseError {
        let (stack, marks, end) = self.before;
        let mut parser = General::new(Stack::of(stack), "", ());
        (parser.marks, parser.end) = (marks, end);
        let mut source = Replay { tokens: self.tokens.iter(), rest: self.feed };
        let is_far = |source: &Replay<'_, F>, _| {
            failure.is_some() && source.tokens.len() == 0 && source.rest.fault.is_none()
        };
        let first = parser.first_error(&mut source, is_far);
        first.or(failure.map(|failed| failed.0)).unwrap_or_else(|| broken())
    }
}

struct Replay<'a, F: Source> {
    tokens: ::core::slice::Iter<'a, Token>,
    rest: Queue<F>,
}

impl<F: Source> Source for Replay<'_, F> {
    type Payload = ();

    fn next(&mut self, _: Option<&mut Stack>) -> Result<Token, ParseError> {
        match self.tokens.next().copied().or_else(|| Some(self.rest.read.pop_front()?.0)) {
            Some(token) => Ok(token),
            None => self.rest.fault.take().map_or_else(|| self.rest.source.next(None), Err),
        }
    }

    fn payload(&mut self) {}
}

impl<F: Source> Twinned for Replay<'_, F> {
    type Memory = ();
}

impl<F: Source> Witness for Replay<'_, F> {}
