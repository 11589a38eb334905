// Describes the error in a text by parsing it again, with the tables and without the actions. So the
// first parse need only notice that there is an error, and keeps nothing for the message.

use super::fast::FastLexer;
use super::filter::Filter;
use super::text_source::TextSource;
use crate::runtime::error::Failure;
use crate::runtime::parse::{Discard, Engine, Stack, Stop, drive};
use crate::runtime::prelude::*;
use crate::runtime::values::out_of_step;

/// Returns the error for a failed parse of `text`. An action may fail in a reduction that was made
/// for a token which is then refused. With `SYNTAX_FIRST`, the syntax error is reported then, and
/// not the action's.
#[cold]
#[inline(never)]
pub fn explain<E: Engine<Payload = (), Tables: FastLexer>, const SYNTAX_FIRST: bool>(
    tables: E::Tables,
    start: State,
    text: &Input,
    failure: Failure,
) -> ParseError {
    let mut source = TextSource::new(tables, text);
    match failure {
        Some((error, _)) if !SYNTAX_FIRST => return error,
        None if tables.settings().ends_unclosed_brackets => {
            source.lexer.filter.expect_errors(None);
            if let Some(error) = first_error::<E, SYNTAX_FIRST>(start, source, None) {
                return error;
            }
            source = TextSource::new(tables, text);
        }
        _ => {}
    }
    first_error::<E, SYNTAX_FIRST>(start, source, failure).unwrap_or_else(|| out_of_step())
}

/// Returns the first error in the text. With `SYNTAX_FIRST`, an action's `failure` is returned once
/// the token that was the lookahead at the time has been shifted.
#[inline]
pub fn first_error<E: Engine<Payload = (), Tables: FastLexer>, const SYNTAX_FIRST: bool>(
    start: State,
    mut source: TextSource<'_, E::Tables, false>,
    mut failure: Failure,
) -> Option<ParseError> {
    let mut engine = E::new(Stack::new(source.lexer.scanner.tables, start));
    let stop = drive(&mut engine, &mut source, &mut Discard, |engine, _, _, token| {
        let is_due = |start| SYNTAX_FIRST && token.start >= start && engine.state().is_some();
        failure.take_if(|(_, start)| is_due(*start)).map_or(Ok(()), |(error, _)| Err(error))
    });
    match stop {
        Ok(Stop::Refused(token)) => Some(engine.final_error(token, &mut source)),
        stop => stop.err().or(failure.map(|(error, _)| error)),
    }
}
