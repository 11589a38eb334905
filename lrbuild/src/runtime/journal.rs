// The caller's tokens, for direct code. They cannot be read a second time to describe an error, so
// this keeps a copy of the stack and the kinds of the tokens since, which the tables then replay.
//
// A new copy is made once there are as many kinds as states. So a token costs a fixed time, and
// memory follows the depth of the input and not its length.

use super::State;
use super::alloc::vec::Vec;
use super::driver::{Marks, Parser, Source};
use super::error::{Failure, ParseError};
use super::feed::refuse;
use super::stack::Stack;
use super::token::{END, INVALID, Token};

const FIRST_ROOM: usize = 250;

pub struct Journal<F> {
    pub feed: F,
    start: usize,
    /// Empty at the start.
    stack: Vec<State>,
    kinds: Vec<u32>,
    last: Token,
    /// Only those of the tokens that can open something.
    marks: Marks,
    /// What the caller's iterator failed with.
    fault: Option<ParseError>,
}

impl<F: Source> Journal<F> {
    #[inline]
    pub fn new(feed: F, start: usize) -> Self {
        let (kinds, marks) = (Vec::with_capacity(FIRST_ROOM), Marks::default());
        Self { feed, start, stack: Vec::new(), kinds, last: Token::end_at(0), marks, fault: None }
    }

    /// For the last token, which was shifted to this height.
    #[inline(always)]
    pub fn mark(&mut self, height: usize) {
        self.marks.set(height, (self.last.start, self.last.end));
    }

    /// The next token. The last one was shifted from `top`, which lies on `below` but for its
    /// first place. `below` is empty where direct code has not pushed all of those.
    #[inline(always)]
    pub fn read(&mut self, below: &[State], top: State) -> Token {
        if self.kinds.len() == self.kinds.capacity() {
            self.start_anew(below, top);
        }
        let token = self.feed.next(None).unwrap_or_else(|fault| {
            self.fault = Some(fault);
            Token { kind: INVALID, ..self.last }
        });
        self.last = token;
        self.kinds.push(token.kind as u32);
        token
    }

    #[cold]
    fn start_anew(&mut self, below: &[State], top: State) {
        if (1..self.kinds.len()).contains(&below.len()) {
            self.stack.clear();
            self.stack.extend(below[1..].iter().chain([&top]));
            self.kinds.drain(..self.kinds.len() - 1);
        }
    }

    /// A syntax error comes before the error of an action that it caused to run.
    #[cold]
    pub fn explain(self, failure: Failure) -> ParseError {
        let Self { start, stack, kinds, last, marks, fault, .. } = self;
        let stack = if stack.is_empty() { Stack::new(start) } else { Stack::of(stack) };
        fault.unwrap_or_else(|| replay(stack, &marks, &kinds, last, failure))
    }
}

fn replay(stack: Stack, marks: &Marks, kinds: &[u32], last: Token, failure: Failure) -> ParseError {
    let mut source = Replay { kinds: kinds.iter(), last, failure: failure.map(|failed| failed.0) };
    let mut parser = Parser::new(stack, "", ());
    match (parser.run(&mut (), &mut source), source.failure) {
        (Err(error), _) | (Ok(None), Some(error)) => error,
        (Ok(token), _) => refuse(&parser.stack, marks, token.unwrap_or(last)),
    }
}

struct Replay<'a> {
    kinds: ::core::slice::Iter<'a, u32>,
    /// Only it can be refused, so all have its span.
    last: Token,
    failure: Option<ParseError>,
}

impl Source for Replay<'_> {
    type Payload = ();

    fn next(&mut self, _: Option<&mut Stack>) -> Result<Token, ParseError> {
        match self.kinds.next() {
            Some(&kind) => Ok(Token { kind: kind as usize, ..self.last }),
            None => self.failure.take().map_or(Ok(Token { kind: END, ..self.last }), Err),
        }
    }

    fn payload(&mut self) {}
}
