// The push interface, through which the caller hands over one token at a time.

use ::core::ops::Range;

use super::caller_tokens::CallerToken;
use super::driver::parse;
use super::engine::Engine;
use super::sink::Sink;
use super::source::OneToken;
use crate::runtime::prelude::*;
use ErrorKind::{InvalidToken, UnexpectedEnd, UnexpectedToken};

pub trait Push<P: CallerToken, S: Sink<Option<P>>>: Engine<Payload = Option<P>> {
    #[inline]
    fn push(&mut self, payload: P, span: Range<usize>, sink: &mut S) -> ParseResult {
        let token = Token { kind: payload.lrbuild_kind(), start: span.start, end: span.end };
        self.offer(token, Some(payload), sink).map(drop)
    }

    fn finish(&mut self, sink: &mut S) -> ParseResult {
        let end = self.last_end();
        // A rule that names the end of input shifts it, and it is still there afterwards.
        while !self.offer(Token::empty(END, end), None, sink)? {}
        Ok(())
    }

    /// Says whether the input is accepted with this token.
    fn offer(&mut self, token: Token, payload: Option<P>, sink: &mut S) -> ParseResult<bool> {
        let mut source = OneToken { token: Some(token), payload, text: None::<&str> };
        parse(self, &mut source, sink).inspect_err(|error| {
            // A refused token has changed nothing. After other errors the values do not fit the states.
            if !matches!(error.0.kind, UnexpectedToken | UnexpectedEnd | InvalidToken) {
                self.halt();
            }
        })
    }
}

impl<P: CallerToken, S: Sink<Option<P>>, E: Engine<Payload = Option<P>>> Push<P, S> for E {}
