// Goes on after a syntax error under `%glr`, as `recover` does. The edits go to all live parses,
// and wait with the other tokens in doubt. None is made before the offending token.

use super::alloc::{string::String, vec::Vec};
use super::driver::Sink;
use super::error::ParseError;
use super::forest::{Action, Ground};
use super::general::{General, Stop, Twinned};
use super::hindsight::Past;
use super::letters::Whole;
use super::packed::{Packed, is_fork};
use super::recover::{Outcome, Repairable, Scouted};
use super::refusal::{Generated, Refusal, describe, error_kind};
use super::repair::{Budget, changes_nothing};
use super::repairs::Repair;
use super::search::{Edit, Step, Stuck};
use super::stack::{Stack, state_in};
use super::token::{END, Token};
use super::trials::Rivals;
use super::{ERROR_TOKEN, Input, goto, reduction, token_name};

enum Piece<P> {
    Read(P),
    MadeUp,
    Error(Option<ParseError>),
}

/// Gives another sink the tokens that a repair makes up, when their turn comes.
struct Mending<S>(S);

impl<S: Repairable> Sink for Mending<S> {
    type Context = S::Context;
    type Payload = Piece<S::Payload>;
    const IS_WHOLE: bool = S::IS_WHOLE;
    const IS_MARKED: bool = true;

    #[inline(always)]
    fn shift(
        &mut self,
        context: &mut S::Context,
        token: Token,
        piece: Self::Payload,
    ) -> Result<(), ParseError> {
        match piece {
            Piece::Read(payload) => return self.0.shift(context, token, payload),
            Piece::Error(Some(error)) => self.0.shift_error(context, token, error),
            _ => self.0.insert(context, token),
        }
        Ok(())
    }

    #[inline(always)]
    fn reduce(
        &mut self,
        context: &mut S::Context,
        entry: usize,
        start: usize,
        end: usize,
    ) -> Result<(), ParseError> {
        self.0.reduce(context, entry, start, end)
    }
}

struct Mender<'text, S: Repairable> {
    parser: General<'text, Mending<S>>,
    /// How many tokens of the input were taken or deleted.
    read: usize,
    deleted: Vec<Token>,
}

pub fn recover<S: Repairable, T: Scouted<Payload = S::Payload> + Twinned>(
    start: usize,
    text: &Input,
    sink: S,
    context: &mut S::Context,
    source: &mut T,
) -> Outcome<S> {
    let parser = General::new(Stack::new(start), text, Mending(sink));
    let mut mender = Mender { parser, read: 0, deleted: Vec::new() };
    let (mut errors, mut budget, mut memory) =
        (Vec::new(), Budget::default(), T::Memory::default());
    mender.parser.is_lenient = true;
    let failure = loop {
        let Mender { parser, read, .. } = &mut mender;
        let wrap = |token: Token, payload| {
            *read += usize::from(token.kind != END);
            Piece::Read(payload)
        };
        let offending = match parser.run(context, (source, &mut memory), wrap) {
            Ok(Stop::Refused(token)) => token,
            outcome => break outcome.err(),
        };
        let Refusal { mut error, token, hints } = parser.refuse(offending, source);
        let (rivals, places) =
            Rivals::new(&parser.parses(), &|at| state_in(parser.stack.places()[at]));
        let (base, tokens, offending) = (Vec::new(), Vec::new(), token.start..token.end);
        let past = Past { base, tokens, offending, text: text.raw(), hints: &hints };
        let fix = budget.repair(
            &mut Trial {
                places,
                rivals,
                look: &mut source.scout(token),
                insertable: S::insertable,
            },
            &Generated,
            &past,
            *read,
        );
        let Some(fix) = fix else { break Some(error) };
        let outcome = mender.apply(context, source, &fix.edits, token, &mut error);
        errors.push(error);
        if outcome.is_err() {
            break outcome.err();
        }
    };
    let (General { sink: Mending(mut sink), end, ambiguities, .. }, reached_end) =
        (mender.parser, failure.is_none());
    // Where the parse stopped short, the caller deals with all that follows it.
    mender
        .deleted
        .into_iter()
        .filter(|token| reached_end || token.start < end)
        .for_each(|token| sink.delete(token));
    errors.extend(failure.into_iter().chain(ambiguities));
    errors.sort_by_key(|error| error.0.span.start);
    Outcome { sink, reached_end, end, errors }
}

impl<S: Repairable> Mender<'_, S> {
    fn apply(
        &mut self,
        context: &mut S::Context,
        source: &mut impl Scouted<Payload = S::Payload>,
        edits: &[Edit],
        offending: Token,
        error: &mut ParseError,
    ) -> Result<(), ParseError> {
        let (mut held, parser) = (Some(offending), &mut self.parser);
        let end = |parser: &General<'_, _>| {
            parser.last().filter(|_| parser.is_in_doubt()).map_or(parser.end, |last| last.1)
        };
        // What `error` stands for.
        let mut dropped = offending.start..end(parser);
        for (index, &edit) in edits.iter().enumerate() {
            let token = match edit {
                Edit::Keep(_) | Edit::Delete | Edit::Replace(_) => {
                    held.take().map_or_else(|| source.next(None), Ok)?
                }
                _ => Token::end_at(end(parser)),
            };
            match (edit, ERROR_TOKEN) {
                (Edit::Keep(kind), _) => {
                    self.read += 1;
                    parser.take(context, (Token { kind, ..token }, 0), &mut || {
                        Piece::Read(source.payload())
                    })?;
                }
                (Edit::Insert(kind) | Edit::Replace(kind), _) => {
                    let (at, name) = (token.start, String::from(token_name(kind)));
                    error.0.repairs.push(Repair { is_insertion: true, span: at..at, token: name });
                    parser.take(context, (Token { kind, start: at, end: at }, 0), &mut || {
                        Piece::MadeUp
                    })?;
                }
                (Edit::Pop, Some(_)) => {
                    parser.commit(context)?;
                    dropped.start = parser.marks.0[parser.stack.height()].0;
                    parser.sink.0.pop(context, parser.stack.pop());
                }
                (Edit::Error, Some(kind)) => {
                    let token =
                        Token { kind, start: dropped.start.min(dropped.end), end: dropped.end };
                    let mut copy = Some(error.copy_as(error_kind(offending)));
                    parser.end = parser.end.min(token.start);
                    parser.take(context, (token, 0), &mut || Piece::Error(copy.take()))?;
                }
                _ => {}
            }
            if matches!(edit, Edit::Delete | Edit::Replace(_)) {
                let (span, words) = (token.start..token.end, describe(parser.text, token));
                error.0.repairs.push(Repair { is_insertion: false, span, token: words });
                self.deleted.push(token);
                (self.read, dropped.end) = (self.read + 1, token.end);
                // What was read ahead may read otherwise without it.
                if changes_nothing(&edits[index + 1..]) && source.forget(token) {
                    break;
                }
            }
        }
        Ok(())
    }
}

struct Trial<'a> {
    places: Vec<usize>,
    rivals: Rivals,
    look: &'a mut dyn FnMut(usize) -> [usize; 2],
    insertable: fn(usize) -> Option<usize>,
}

impl Stuck for Trial<'_> {
    fn step(&self, state: usize, token: usize) -> Step {
        step_of(Packed::new(&[], &[]).action(state, token, 0).0)
    }

    fn goto(&self, state: usize, lhs: usize) -> usize {
        goto(state, lhs)
    }

    fn height(&self) -> usize {
        self.places.len()
    }

    fn state_at(&self, index: usize) -> usize {
        self.places[index]
    }

    fn insertable(&self, index: usize) -> Option<usize> {
        (self.insertable)(index)
    }

    fn error_token(&self) -> Option<usize> {
        ERROR_TOKEN
    }

    fn look(&mut self, index: usize) -> [usize; 2] {
        (self.look)(index)
    }

    fn rivals(&mut self) -> Option<&mut Rivals> {
        Some(&mut self.rivals)
    }

    fn fork(&self, state: usize, token: usize, index: usize) -> Option<Step> {
        let action = |index| Packed::new(&[], &[]).action(state, token, index);
        (is_fork(state, token) && (index == 0 || action(index - 1).1))
            .then(|| step_of(action(index).0))
    }
}

fn step_of(action: Action) -> Step {
    match action {
        Action::Shift(target) => Step::Shift(target),
        Action::Reduce(entry) => Step::Reduce { lhs: reduction(entry).1, len: reduction(entry).0 },
        Action::Accept => Step::Accept,
        Action::Reject => Step::Reject,
    }
}
