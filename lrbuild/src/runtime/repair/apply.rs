// Applies the edits of a repair, under either engine and in the interpreter too.

use super::edit::{Edit, RepairSink, RepairSource};
use super::trial::RepairEngine;
use crate::runtime::error::{Repair, describe, error_kind};
use crate::runtime::parse::{NoParser, OneToken, Sink};
use crate::runtime::prelude::*;

/// This says where a token came from. It is the payload under repair, because a generalised parser may
/// shift a token long after it got it.
#[derive(Default)]
pub enum Origin<P> {
    Input(P),
    #[default]
    Inserted,
    ErrorToken(ParseError),
}

impl<P> From<P> for Origin<P> {
    #[inline(always)]
    fn from(payload: P) -> Self {
        Self::Input(payload)
    }
}

/// This hands each token to the method of a `RepairSink` that its origin calls for.
pub struct ByOrigin<'a, S>(pub &'a mut S);

impl<P, S: RepairSink<P>> Sink<Origin<P>> for ByOrigin<'_, S> {
    const SEES_EVERY_REDUCTION: bool = S::SEES_EVERY_REDUCTION;
    const NEEDS_SPANS: bool = true;
    const OUTLIVES_ERRORS: bool = true;

    #[inline(always)]
    fn shift(&mut self, token: Token, origin: Origin<P>) -> ParseResult {
        match origin {
            Origin::Input(payload) => return self.0.shift(token, payload),
            Origin::Inserted => self.0.insert(token),
            Origin::ErrorToken(error) => self.0.shift_error(token, error),
        }
        Ok(())
    }

    #[inline(always)]
    fn reduce(&mut self, production: Production, start: usize, end: usize) -> ParseResult {
        self.0.reduce(production, start, end)
    }
}

/// Makes the edits, and notes each change in `error`. `unshifted` has the tokens that were read and not
/// shifted, from the refused one backwards. It returns how many tokens of the input were used up.
pub fn apply<P: Default, E: RepairEngine<Payload = Origin<P>>, S: RepairSink<P>>(
    edits: &[Edit],
    mut unshifted: Vec<(Token, P)>,
    error: &mut Details,
    engine: &mut E,
    source: &mut impl RepairSource<Payload = P>,
    sink: &mut S,
) -> ParseResult<usize> {
    let (tables, text, refused) = (engine.stack().tables, source.text(), unshifted[0].0);
    let (sink, mut used) = (&mut ByOrigin(sink), 0);
    let take = |engine: &mut E, sink: &mut ByOrigin<'_, S>, token, payload: Origin<P>| {
        engine.take(token, &mut OneToken { token: None, payload, text }, sink)
    };
    // An `error` token stands for this part of the input.
    let mut dropped = refused.start..engine.last_end();
    for (index, &edit) in edits.iter().enumerate() {
        let uses_token = matches!(edit, Edit::Keep(_) | Edit::Delete | Edit::Replace(_));
        let (token, payload) = match unshifted.pop_if(|_| uses_token) {
            None if !uses_token => (Token::empty(END, engine.last_end()), P::default()),
            None => (source.next(&mut NoParser)?.unwrap_or(refused), source.payload()),
            Some(read) => read,
        };
        used += usize::from(uses_token);
        match (edit, tables.settings().error_token) {
            (Edit::Keep(kind), _) => {
                take(engine, sink, Token { kind, ..token }, Origin::Input(payload))?;
                continue;
            }
            (Edit::Insert(kind) | Edit::Replace(kind), _) => {
                let (at, name) = (token.start, tables.name(kind.0).into());
                error.repairs.push(Repair { is_insertion: true, span: at..at, token: name });
                take(engine, sink, Token::empty(kind, at), Origin::Inserted)?;
                if engine.last_waiting().is_none() {
                    let stack = engine.stack_mut();
                    stack.spans.set(stack.height(), Span { start: at, end: Span::INSERTED });
                }
            }
            (Edit::Pop, Some(_)) => {
                engine.keep_one_parse(text, sink)?;
                let stack = engine.stack_mut();
                dropped.start = stack.spans.0[stack.height()].start;
                sink.0.pop(stack.pop());
            }
            (Edit::ShiftError, Some(kind)) => {
                let token = Token { kind, start: dropped.start.min(dropped.end), end: dropped.end };
                engine.stack_mut().end = engine.stack().end.min(token.start);
                let copy = error.copy_as(error_kind(tables, refused));
                take(engine, sink, token, Origin::ErrorToken(copy))?;
            }
            _ => {}
        }
        if matches!(edit, Edit::Delete | Edit::Replace(_)) {
            let (span, words) = (token.span().range(), describe(tables, text, token));
            error.repairs.push(Repair { is_insertion: false, span, token: words });
            sink.0.delete(token, payload);
            dropped.end = token.end;
            // Deleting this token may undo a change of mode, and the later tokens may then read
            // differently. So the remaining `Keep` edits are left to the driver.
            let is_last_change =
                edits[index + 1..].iter().all(|edit| matches!(edit, Edit::Keep(_)));
            if unshifted.is_empty() && is_last_change && source.undo_mode_change(token) {
                break;
            }
        }
    }
    Ok(used)
}

impl ParseError {
    /// Returns how the input was changed so that parsing could go on.
    #[must_use]
    pub fn repairs(&self) -> &[Repair] {
        &self.0.repairs
    }
}
