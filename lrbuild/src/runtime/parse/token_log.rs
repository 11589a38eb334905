// The caller's tokens, as direct code reads them.
//
// Direct code only notices an error, and such tokens cannot be read a second time to describe it. So
// the log keeps a checkpoint of the stack and the tokens since, which the tables then replay. It takes
// a new checkpoint once it has more tokens than the stack has states. So a token costs a fixed time,
// and memory follows the depth of the input and not its length.

use super::driver::{Stop, drive};
use super::engine::Engine;
use super::sink::Discard;
use super::source::{NoParser, Source, ValidTokens};
use super::stack::{Checkpoint, Spans, Stack};
use crate::runtime::error::Failure;
use crate::runtime::prelude::*;
use crate::runtime::values::out_of_step;

const FIRST_CAPACITY: usize = 250;

pub struct TokenLog<T, I> {
    pub source: I,
    pub tables: T,
    /// Until the first checkpoint is taken, the replay starts from a stack that has only this
    /// state.
    start: State,
    checkpoint: Checkpoint,
    pub kinds: Vec<u32>,
    /// Only a generalised parser logs each token's span, since its errors can lie before the last token.
    token_spans: Vec<Span>,
    /// No checkpoint is taken before the log has more tokens than this, as the parse is split till then.
    pub split_until: usize,
    pub last: Token,
    /// Direct code sets these for the tokens that an error may name.
    stack_spans: Spans,
    source_error: Option<ParseError>,
    replayed: usize,
}

impl<T: Tables, I: Source> TokenLog<T, I> {
    #[inline]
    pub fn new(tables: T, start: State, source: I) -> Self {
        Self {
            source,
            tables,
            start,
            checkpoint: Checkpoint::default(),
            kinds: Vec::with_capacity(FIRST_CAPACITY),
            token_spans: Vec::new(),
            split_until: 0,
            last: Token::empty(END, 0),
            stack_spans: Spans(Vec::new()),
            source_error: None,
            replayed: 0,
        }
    }

    /// Notes that the last token was shifted to this height.
    #[inline(always)]
    pub fn note_shift(&mut self, height: usize) {
        self.stack_spans.set(height, self.last.span());
    }

    /// Notes that an empty symbol before the last token was pushed to this height.
    #[inline(always)]
    pub fn note_empty_symbol(&mut self, height: usize) {
        self.stack_spans.set(height, Span::empty(self.last.start));
    }

    /// Returns the next token. The last one was shifted from the stack of `below[1..]` and `top`.
    /// `below` is empty if direct code has not pushed the state that shifted that token.
    #[inline(always)]
    pub fn read(&mut self, below: &[StoredState], top: StoredState) -> Token {
        if self.kinds.len() == self.kinds.capacity() {
            self.take_checkpoint(below, top);
        }
        self.last = match self.source.next(&mut NoParser) {
            Ok(Some(token)) => token,
            failure => {
                self.source_error = failure.err();
                return Token { kind: self.tables.invalid_kind(), ..self.last };
            }
        };
        self.kinds.push(self.last.kind.0 as u32);
        if self.tables.settings().is_generalised {
            self.token_spans.push(self.last.span());
        }
        self.last
    }

    #[cold]
    fn take_checkpoint(&mut self, below: &[StoredState], top: StoredState) {
        let count = self.kinds.len();
        if (1..count).contains(&below.len()) && count > self.split_until {
            let end = self.token_spans.get(count - 2).map_or(0, |span| span.end);
            self.checkpoint.save(&below[1..], &self.stack_spans.0, end);
            self.checkpoint.states.push(top);
            self.kinds.drain(..count - 1);
            self.token_spans.drain(..self.token_spans.len().saturating_sub(1));
            self.split_until = 0;
        }
    }

    /// Describes a failure of direct code. A syntax error comes before the error of an action that the
    /// refused token caused to run.
    #[cold]
    pub fn explain<E: Engine<Tables = T, Payload = ()>>(mut self, failure: Failure) -> ParseError {
        if self.checkpoint.states.is_empty() {
            self.checkpoint.states.push(self.start.0 as StoredState);
        }
        let mut engine = E::new(Stack::restore(self.tables, &self.checkpoint));
        let mut action_error =
            failure.map(|(error, _)| error).filter(|_| self.source_error.is_none());
        let stop = drive(&mut engine, &mut self, &mut Discard, |engine, log, _, _| {
            let is_past_failure = log.replayed >= log.kinds.len() && engine.state().is_some();
            action_error.take_if(|_| is_past_failure).map_or(Ok(()), Err)
        });
        if !self.tables.settings().is_generalised {
            ::core::mem::swap(&mut engine.stack_mut().spans, &mut self.stack_spans);
        }
        match stop {
            Ok(Stop::Refused(token)) => engine.final_error(token, &mut self),
            stop => stop.err().or(action_error).unwrap_or_else(|| out_of_step()),
        }
    }
}

/// As a source, the log replays its tokens and then goes on with the caller's.
impl<T, I: Source> Source for TokenLog<T, I> {
    type Payload = ();
    type Text = &'static str;

    fn next(&mut self, parser: &mut impl ValidTokens) -> ParseResult<Option<Token>> {
        let Some(&kind) = self.kinds.get(self.replayed) else {
            return self.source_error.take().map_or_else(|| self.source.next(parser), Err);
        };
        let Span { start, end } =
            self.token_spans.get(self.replayed).copied().unwrap_or(self.last.span());
        self.replayed += 1;
        Ok(Some(Token { kind: TokenKind(kind as usize), start, end }))
    }
}
