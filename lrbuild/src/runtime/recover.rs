// Goes on after a syntax error: has a repair found, and applies it.

use super::alloc::{string::String, vec::Vec};
use super::diagnosis::MADE_UP;
use super::driver::{Parser, Sink, Source};
use super::error::ParseError;
use super::letters::Whole;
use super::refusal::{Generated, Refusal, Refuser, Witness, describe, error_kind};
use super::repair::{Budget, changes_nothing};
use super::repairs::Repair;
use super::search::{Edit, Step, Stuck};
use super::stack::{Move, Stack, next_move, state_in};
use super::tape::Tape;
use super::token::{END, Token};
use super::{ERROR_TOKEN, HAS_OPENERS, HAS_TEXT, Input, State, goto, reduction, token_name};

pub trait Repairable: Sink<Payload: Default> {
    /// The tokens that it can make up.
    fn insertable(index: usize) -> Option<usize>;
    fn insert(&mut self, context: &mut Self::Context, token: Token);
    fn delete(&mut self, token: Token);
    /// Drops the symbol that led to `state`.
    fn pop(&mut self, context: &mut Self::Context, state: usize);
    fn shift_error(&mut self, context: &mut Self::Context, token: Token, error: ParseError);
}

pub trait Scouted: Source + Witness {
    /// Gives the soft and the hard reading of the last token, at 0, and of those after it.
    fn scout(&mut self, last: Token) -> impl FnMut(usize) -> [usize; 2];

    /// Undoes what the last token, now deleted, did to the source. Says if it had done anything.
    fn forget(&mut self, _: Token) -> bool {
        false
    }
}

pub struct Outcome<S> {
    pub sink: S,
    pub reached_end: bool,
    /// Of the last token that was shifted.
    pub end: usize,
    pub errors: Vec<ParseError>,
}

pub fn recover<S: Repairable>(
    start: usize,
    text: &Input,
    sink: S,
    context: &mut S::Context,
    source: &mut impl Scouted<Payload = S::Payload>,
) -> Outcome<S> {
    let mut parser =
        Parser::new(Stack::new(start), text, Tally { sink, read: 0, starts: Vec::new() });
    let (mut errors, mut budget) = (Vec::<ParseError>::new(), Budget::default());
    let (mut refuser, mut tape) = (Refuser::default(), Tape::default());
    let failure = loop {
        // The caller's lexer may depend on the actions, so those cannot be held back.
        let run = if HAS_TEXT {
            tape.run(&mut parser, context, source)
        } else {
            parser.run(context, source)
        };
        let offending = match run {
            Ok(Some(token)) => token,
            outcome => break outcome.err(),
        };
        let Refusal { mut error, token: offending, hints } =
            refuser.refuse((&parser.stack, &parser.marks.0), text, offending, source);
        let fix = budget.repair(
            &mut Trial {
                places: parser.stack.places(),
                look: &mut source.scout(offending),
                insertable: S::insertable,
            },
            &Generated,
            &tape.past(text.raw(), offending, &hints),
            parser.sink.read + tape.len(),
        );
        let back = fix.as_ref().map_or(0, |fix| fix.back);
        let mut held = match tape.play_all_but(back, &mut parser, context) {
            Ok(taken_back) => taken_back,
            Err(failure) => break Some(failure),
        };
        let Some(fix) = fix else { break Some(error) };
        let edits = fix.spelled_out(held.iter().map(|token| token.kind));
        held.push(offending);
        held.reverse();
        let outcome = parser.apply(context, source, &edits, held, &mut error);
        errors.push(error);
        if outcome.is_err() {
            break outcome.err();
        }
    };
    let reached_end = failure.is_none();
    if let Some(failure) = failure {
        // An action's error starts where its alternative does, which may be before other errors.
        errors.insert(
            errors.partition_point(|error| error.0.span.start <= failure.0.span.start),
            failure,
        );
    }
    Outcome { sink: parser.sink.sink, reached_end, end: parser.end, errors }
}

/// Keeps, beside another sink, what recovery needs to know of the parse so far.
struct Tally<S> {
    sink: S,
    /// How many tokens of the input were shifted or deleted.
    read: usize,
    /// Where each symbol on the stack starts, if an `error` may come to stand for it.
    starts: Vec<usize>,
}

impl<S> Tally<S> {
    /// For a symbol that takes the place of `len` others.
    #[inline(always)]
    fn note_start(&mut self, len: usize, start: usize) {
        if ERROR_TOKEN.is_some() {
            self.starts.resize(self.starts.len() + 1 - len, start);
        }
    }
}

impl<S: Sink> Sink for Tally<S> {
    type Context = S::Context;
    type Payload = S::Payload;
    const IS_WHOLE: bool = S::IS_WHOLE;
    const IS_MARKED: bool = HAS_TEXT || HAS_OPENERS;

    #[inline(always)]
    fn shift(
        &mut self,
        context: &mut S::Context,
        token: Token,
        payload: S::Payload,
    ) -> Result<(), ParseError> {
        self.read += usize::from(token.kind != END);
        self.note_start(0, token.start);
        self.sink.shift(context, token, payload)
    }

    #[inline(always)]
    fn reduce(
        &mut self,
        context: &mut S::Context,
        entry: usize,
        start: usize,
        end: usize,
    ) -> Result<(), ParseError> {
        if ERROR_TOKEN.is_some() {
            self.note_start(reduction(entry).0, start);
        }
        self.sink.reduce(context, entry, start, end)
    }
}

impl<S: Repairable> Parser<'_, Tally<S>> {
    /// `held` are the tokens that were read and not taken, the offending one first.
    fn apply(
        &mut self,
        context: &mut S::Context,
        source: &mut impl Scouted<Payload = S::Payload>,
        edits: &[Edit],
        mut held: Vec<Token>,
        error: &mut ParseError,
    ) -> Result<(), ParseError> {
        let offending = held[0];
        // What `error` stands for.
        let mut dropped = offending.start..self.end;
        for (index, &edit) in edits.iter().enumerate() {
            match (edit, ERROR_TOKEN) {
                (Edit::Keep(kind), _) => {
                    let token = Token { kind, ..held.pop().map_or_else(|| source.next(None), Ok)? };
                    self.advance(context, token)?;
                    self.sink.shift(context, token, source.payload())?;
                }
                (Edit::Insert(kind), _) => self.make_up(context, kind, self.end, error)?,
                (Edit::Delete | Edit::Replace(_), _) => {
                    let token = held.pop().map_or_else(|| source.next(None), Ok)?;
                    if let Edit::Replace(kind) = edit {
                        self.make_up(context, kind, token.start, error)?;
                    }
                    let (span, words) = (token.start..token.end, describe(self.text, token));
                    error.0.repairs.push(Repair { is_insertion: false, span, token: words });
                    self.sink.sink.delete(token);
                    self.sink.read += 1;
                    dropped.end = token.end;
                    // What was read ahead may read otherwise without it.
                    if held.is_empty()
                        && changes_nothing(&edits[index + 1..])
                        && source.forget(token)
                    {
                        break;
                    }
                }
                (Edit::Pop, Some(_)) => {
                    self.sink.sink.pop(context, self.stack.pop());
                    dropped.start = self.sink.starts.pop().unwrap_or(dropped.start);
                }
                (Edit::Error, Some(kind)) => {
                    let token =
                        Token { kind, start: dropped.start.min(dropped.end), end: dropped.end };
                    self.end = self.end.min(token.start);
                    self.advance(context, token)?;
                    self.sink.note_start(0, token.start);
                    self.sink.sink.shift_error(
                        context,
                        token,
                        error.copy_as(error_kind(offending)),
                    );
                }
                (Edit::Pop | Edit::Error, None) => {}
            }
        }
        Ok(())
    }

    fn make_up(
        &mut self,
        context: &mut S::Context,
        kind: usize,
        at: usize,
        error: &mut ParseError,
    ) -> Result<(), ParseError> {
        let (token, name) = (Token { kind, start: at, end: at }, String::from(token_name(kind)));
        error.0.repairs.push(Repair { is_insertion: true, span: at..at, token: name });
        self.advance(context, token)?;
        self.marks.set(self.stack.height(), MADE_UP);
        self.sink.note_start(0, at);
        self.sink.sink.insert(context, token);
        Ok(())
    }
}

struct Trial<'a> {
    places: &'a [State],
    look: &'a mut dyn FnMut(usize) -> [usize; 2],
    insertable: fn(usize) -> Option<usize>,
}

impl Stuck for Trial<'_> {
    #[inline]
    fn step(&self, state: usize, token: usize) -> Step {
        match next_move(state, token) {
            Move::Shift(target) => Step::Shift(target),
            Move::Reduce { len, column, .. } => Step::Reduce { lhs: column, len },
            Move::Accept => Step::Accept,
            Move::Reject => Step::Reject,
        }
    }

    fn goto(&self, state: usize, lhs: usize) -> usize {
        goto(state, lhs)
    }

    fn height(&self) -> usize {
        self.places.len()
    }

    fn state_at(&self, index: usize) -> usize {
        state_in(self.places[index])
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
}
