// Goes on after a syntax error: has a repair found, and applies it.

use ::core::fmt;
use ::core::ops::Range;

use super::alloc::{string::String, vec::Vec};
use super::driver::{Parser, Sink, Source, error_kind};
use super::error::{Details, ParseError};
use super::repair::{Budget, Edit, Step, Stuck};
use super::stack::{Move, Stack, next_move, state_in};
use super::token::{END, Token};
use super::{ERROR_TOKEN, State, goto, reduction, token_name};

/// One change to the input that let parsing go on. It shows as ``insert `)` `` or ``delete `;` ``.
#[derive(Clone, Debug)]
pub struct Repair {
    is_insertion: bool,
    span: Range<usize>,
    token: String,
}

impl Repair {
    /// Whether a token was made up. Otherwise one was passed over.
    #[must_use]
    pub fn is_insertion(&self) -> bool {
        self.is_insertion
    }

    /// The token that was passed over, or the empty range at which one was made up.
    #[must_use]
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }
}

impl fmt::Display for Repair {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", if self.is_insertion { "insert" } else { "delete" }, self.token)
    }
}

impl ParseError {
    /// How the input was changed so that parsing could go on.
    #[must_use]
    pub fn repairs(&self) -> &[Repair] {
        &self.0.repairs
    }
}

pub trait Repairable: Sink {
    /// The tokens that it can make up.
    fn insertable(index: usize) -> Option<usize>;
    fn insert(&mut self, context: &mut Self::Context, token: Token);
    fn delete(&mut self, token: Token);
    /// Drops the symbol that led to `state`.
    fn pop(&mut self, context: &mut Self::Context, state: usize);
    fn shift_error(&mut self, context: &mut Self::Context, token: Token, error: ParseError);
}

pub trait Scouted: Source {
    /// Gives the soft and the hard reading of the last token, at 0, and of those after it.
    fn scout(&mut self, last: Token) -> impl FnMut(usize) -> [usize; 2];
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
    text: &str,
    sink: S,
    context: &mut S::Context,
    source: &mut impl Scouted<Payload = S::Payload>,
) -> Outcome<S> {
    let mut parser =
        Parser::new(Stack::new(start), text, Tally { sink, read: 0, starts: Vec::new() });
    let (mut errors, mut budget) = (Vec::<ParseError>::new(), Budget::default());
    let failure = loop {
        let offending = match parser.run(context, source) {
            Ok(Some(token)) => token,
            outcome => break outcome.err(),
        };
        let mut error = parser.reject(offending);
        let edits = budget.repair(
            &mut Trial {
                places: parser.stack.places(),
                look: &mut source.scout(offending),
                insertable: S::insertable,
            },
            parser.sink.read,
        );
        let Some(edits) = edits else { break Some(error) };
        let outcome = parser.apply(context, source, &edits, offending, &mut error);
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
    fn apply(
        &mut self,
        context: &mut S::Context,
        source: &mut impl Source<Payload = S::Payload>,
        edits: &[Edit],
        offending: Token,
        error: &mut ParseError,
    ) -> Result<(), ParseError> {
        let mut held = Some(offending);
        // What `error` stands for.
        let mut dropped = offending.start..self.end;
        for &edit in edits {
            match (edit, ERROR_TOKEN) {
                (Edit::Keep(kind), _) => {
                    let token =
                        Token { kind, ..held.take().map_or_else(|| source.next(None), Ok)? };
                    self.advance(context, token)?;
                    self.sink.shift(context, token, source.payload())?;
                }
                (Edit::Delete, _) => {
                    let token = held.take().map_or_else(|| source.next(None), Ok)?;
                    let span = token.start..token.end;
                    error.0.repairs.push(Repair {
                        is_insertion: false,
                        span,
                        token: self.describe(token),
                    });
                    self.sink.sink.delete(token);
                    self.sink.read += 1;
                    dropped.end = token.end;
                }
                (Edit::Insert(kind), _) => {
                    let token = Token { kind, start: self.end, end: self.end };
                    let name = String::from(token_name(kind));
                    error.0.repairs.push(Repair {
                        is_insertion: true,
                        span: self.end..self.end,
                        token: name,
                    });
                    self.advance(context, token)?;
                    self.sink.note_start(0, token.start);
                    self.sink.sink.insert(context, token);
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
                    let Details { span, line_and_column, expected, message, repairs, .. } =
                        &*error.0;
                    let mut copy = ParseError::new(
                        error_kind(offending),
                        span.clone(),
                        *line_and_column,
                        message.clone(),
                    );
                    copy.0.expected.clone_from(expected);
                    copy.0.repairs.clone_from(repairs);
                    self.sink.note_start(0, token.start);
                    self.sink.sink.shift_error(context, token, copy);
                }
                (Edit::Pop | Edit::Error, None) => {}
            }
        }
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
