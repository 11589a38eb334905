// Parses a whole input, and goes on after each syntax error: it runs the driver, finds a repair, applies
// it, and runs the driver again.

use super::apply::{ByOrigin, Origin, apply};
use super::deferred_actions::DeferredActions;
use super::edit::{Edit, RepairPlan, RepairSink, RepairSource};
use super::first_edit::History;
use super::trial::{RepairEngine, Trial};
use crate::runtime::error::Reporter;
use crate::runtime::parse::{Stop, drive};
use crate::runtime::prelude::*;

pub struct Outcome {
    pub reached_end: bool,
    /// The last token that was shifted ends here.
    pub end: usize,
    pub errors: Vec<ParseError>,
}

pub fn recover<P: Default, I: RepairSource<Payload = P>>(
    mut engine: impl RepairEngine<Payload = Origin<P>>,
    source: &mut I,
    sink: &mut impl RepairSink<P>,
) -> Outcome {
    let mut errors = Vec::new();
    let failure = run(&mut engine, source, sink, &mut errors).err();
    let reached_end = failure.is_none();
    if let Some(failure) = failure {
        // An action's error starts where its alternative does, which may be before other errors.
        let at = errors.partition_point(|error| error.0.span.start <= failure.0.span.start);
        errors.insert(at, failure);
    }
    engine.add_own_errors(&mut errors);
    Outcome { reached_end, end: engine.stack().end, errors }
}

/// Adds each error that it repairs to `errors`, and returns the one that stops it.
fn run<P: Default, I: RepairSource<Payload = P>, E: RepairEngine<Payload = Origin<P>>>(
    engine: &mut E,
    source: &mut I,
    sink: &mut impl RepairSink<P>,
    errors: &mut Vec<ParseError>,
) -> ParseResult {
    let (tables, text) = (engine.stack().tables, source.text());
    let (mut deferred, mut reporter) = (DeferredActions::new(sink), Reporter::default());
    let (mut read, mut steps_spent) = (0, 0);
    loop {
        let mut count = |token: Token| read += usize::from(token.kind != END);
        // The caller's lexer may depend on the actions, and a checkpoint cannot hold several parses.
        let stop = if text.is_none() || tables.settings().is_generalised {
            drive(engine, source, &mut ByOrigin(deferred.sink), |_, _, _, token| {
                count(token);
                Ok(())
            })
        } else {
            deferred.run(engine, source, count)
        };
        let (mut error, refused) = match stop {
            Ok(Stop::Refused(token)) => engine.syntax_error(token, source, &mut reporter),
            stop => return deferred.play().and(stop.map(drop)),
        };
        let mut unshifted = vec![(refused, source.payload())];
        let (text, (states, tokens)) = (text.as_ref(), deferred.history::<E::Tables>());
        let (text, hints) = (text.map_or([].as_slice(), I::bytes), &reporter.hints);
        let history = History { states, tokens, refused, text, hints };
        let fix = source.can_read_on().then(|| {
            let (mut lookahead, insertable) =
                (source.lookahead(refused), deferred.sink.insertable());
            let mut trial = Trial::new(tables, &mut lookahead, &insertable);
            engine.start_trial(&mut trial);
            trial.find_fix(&history, read, &mut steps_spent)
        });
        let Some(Some(RepairPlan { back, mut edits })) = fix else {
            // If the last repair only led back to its own error, that error is reported once.
            errors.pop_if(|last| {
                (&last.0.span, &last.0.message) == (&error.0.span, &error.0.message)
            });
            return deferred.play().and(Err(error));
        };
        if back > 0 {
            deferred.take_back(back, engine.stack_mut(), &mut unshifted);
            // The tokens between the first edit and the refused one are shifted again as they were.
            let changed = usize::from(!matches!(edits[0], Edit::Insert(_)));
            let between = unshifted[1..].iter().rev().skip(changed);
            edits.splice(1..1, between.map(|(token, _)| Edit::Keep(token.kind)));
        }
        deferred.play()?;
        let used = apply(&edits, unshifted, &mut error.0, engine, source, deferred.sink);
        errors.push(error);
        read = read + used? - back;
    }
}
