// The driver: the one loop that reads tokens and hands them to an engine. Every parse on tables runs
// it, whether of a text, a stream or pushed tokens, and with or without repair.

use super::engine::Engine;
use super::sink::Sink;
use super::source::SourceOf;
use super::stack::Verdict;
use crate::runtime::prelude::*;

/// Why the driver has stopped, unless that was for an error of the source, the sink or the depth.
pub enum Stop {
    Accepted(Token),
    NeedsInput,
    Refused(Token),
}

/// Parses as far as it can. `after_shift` runs once the engine has taken each token.
#[inline(always)]
pub fn drive<E: Engine, I: SourceOf<E::Payload>, S: Sink<E::Payload>>(
    engine: &mut E,
    source: &mut I,
    sink: &mut S,
    mut after_shift: impl FnMut(&mut E, &mut I, &mut S, Token) -> ParseResult,
) -> ParseResult<Stop> {
    while let Some(token) = source.next(engine)? {
        match engine.take(token, source, sink)? {
            Verdict::Shifted => after_shift(engine, source, sink, token)?,
            Verdict::Accepted => return Ok(Stop::Accepted(token)),
            _ => return Ok(Stop::Refused(token)),
        }
    }
    Ok(Stop::NeedsInput)
}

/// This is the `after_shift` that does nothing.
#[inline(always)]
pub fn go_on<E, I, S>(_: &mut E, _: &mut I, _: &mut S, _: Token) -> ParseResult {
    Ok(())
}

/// Parses to the first error, and says whether the input was accepted and not merely used up.
#[inline(always)]
pub fn parse<E: Engine>(
    engine: &mut E,
    source: &mut impl SourceOf<E::Payload>,
    sink: &mut impl Sink<E::Payload>,
) -> ParseResult<bool> {
    match drive(engine, source, sink, go_on)? {
        Stop::Refused(token) => Err(engine.final_error(token, source)),
        stop => Ok(matches!(stop, Stop::Accepted(_))),
    }
}
