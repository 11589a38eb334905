//! Runs the run time's driver on the interpreter's tables, for generalised parsing and for repair, and
//! records what it does.

use std::cell::{Cell, OnceCell, RefCell};

use super::input::Input;
use super::run::{Event, MOST_TURNS, Run, Split, Token, Turn, TurnKind};
use super::source::InputSource;
use super::tables::{Machine, Unpacked};
use crate::automaton::StateId;
use crate::base::ids::Id;
use crate::grammar::{ProductionId, TokenId};
use crate::runtime::error::{ParseError, ParseResult, Reporter};
use crate::runtime::glr::Glr;
use crate::runtime::parse::{Engine, Sink, Stack, Stop, drive, go_on};
use crate::runtime::tables::{Production, State, Trace};
use crate::runtime::token;
#[cfg(feature = "cli")]
use crate::runtime::{parse::Lr, repair, repair::RepairSink, token::TokenKind};
use crate::table::rows::Rows;

/// A turn, which is one step of one parse in a split, records at most this many states of its
/// stack.
const MOST_STATES: usize = 41;

/// Parses to the first syntax error. An ambiguity stands only if there is none.
pub fn parse_generalised(machine: Machine<'_>, start: usize, input: Input<'_>) -> Run {
    record(machine, start, input, |stack, source, recorder| {
        let mut engine = Glr::new(stack);
        let error = match drive(&mut engine, source, &mut Recording(recorder, &[]), go_on) {
            Ok(Stop::Refused(at)) => {
                Some(engine.syntax_error(at, source, &mut Reporter::default()).0)
            }
            stop => stop.err().or(engine.ambiguities.into_iter().next()),
        };
        (error.is_none(), Vec::from_iter(error))
    })
}

/// A repair can insert the tokens in `kinds`.
#[cfg(feature = "cli")]
pub fn recover(machine: Machine<'_>, start: usize, input: Input<'_>, kinds: &[TokenId]) -> Run {
    record(machine, start, input, |stack, source, recorder| {
        let sink = &mut Recording(recorder, kinds);
        let outcome = match machine.table.is_generalised {
            true => repair::recover(Glr::new(stack), source, sink),
            false => repair::recover(Lr::new(stack), source, sink),
        };
        (outcome.reached_end, outcome.errors)
    })
}

/// `parse` says whether it has reached the end, and gives its errors.
fn record(
    machine: Machine<'_>,
    start: usize,
    input: Input<'_>,
    parse: impl FnOnce(
        Stack<Unpacked<'_>>,
        &mut InputSource<'_>,
        &Recorder<'_>,
    ) -> (bool, Vec<ParseError>),
) -> Run {
    let (mut tables, rows) = (Unpacked::new(machine), OnceCell::new());
    let (last, run, turns, turn_count) = Default::default();
    let recorder = Recorder { tables, last, run, turns, turn_count };
    let default_reduction =
        |state| rows.get_or_init(|| Rows::new(machine.grammar, machine.table)).default(state);
    let tracer = |step: Trace<'_>| recorder.trace(step);
    (tables.defaults, tables.tracer) = (&default_reduction, &tracer);
    let mut source = InputSource::new(input, tables, &recorder.last);
    let (reached_end, errors) = parse(Stack::new(tables, State(start)), &mut source, &recorder);
    let (errors, mut run) =
        (errors.into_iter().map(|error| source.convert(error)).collect(), recorder.run.take());
    // The depth limit may have cut the replay of the last split short.
    let count = run.events.len();
    run.splits.iter_mut().for_each(|split| split.events.end = split.events.end.min(count));
    Run { errors, reached_end, ..run }
}

struct Recorder<'a> {
    tables: Unpacked<'a>,
    last: Cell<Token>,
    run: RefCell<Run>,
    /// These are the turns of the split that is open, and the number of all turns so far.
    turns: RefCell<Vec<Turn>>,
    turn_count: Cell<usize>,
}

impl Recorder<'_> {
    fn note(&self, event: Event) {
        self.run.borrow_mut().events.push(event);
    }

    /// A token without a payload takes its other fields from the token that was read last, since it
    /// was made up there.
    fn token(&self, token: token::Token, payload: Option<Token>) -> Token {
        payload.unwrap_or(self.last.get()).changed_to(token, self.tables)
    }

    fn trace(&self, step: Trace<'_>) {
        let (states, token, happening) = match step {
            Trace::Turn { states, token, is_joined } => {
                (states, token, TurnKind::Acts { kind: self.tables.token(token.kind), is_joined })
            }
            Trace::Merge { states, token } => (states, token, TurnKind::Merges),
            Trace::Resolved(steps) => return self.end_split(Some(steps)),
            Trace::Refused => return self.end_split(None),
        };
        if self.turn_count.replace(self.turn_count.get() + 1) < MOST_TURNS {
            let mut states: Vec<StateId> =
                states.take(MOST_STATES).map(|state| StateId::new(state.0)).collect();
            states.reverse();
            let token = self.token(token, None);
            self.turns.borrow_mut().push(Turn { states, token, happening });
        }
    }

    fn end_split(&self, steps: Option<usize>) {
        let run = &mut *self.run.borrow_mut();
        let events = run.events.len()..run.events.len() + steps.unwrap_or(0);
        run.splits.push(Split { turns: self.turns.take(), events, is_resolved: steps.is_some() });
    }
}

/// This is the sink, with the tokens that a repair can insert.
#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "a build never repairs"))]
struct Recording<'a>(&'a Recorder<'a>, &'a [TokenId]);

impl Sink<Option<Token>> for Recording<'_> {
    const OUTLIVES_ERRORS: bool = true;

    fn shift(&mut self, token: token::Token, payload: Option<Token>) -> ParseResult {
        self.0.note(Event::Shift(self.0.token(token, payload)));
        Ok(())
    }

    fn reduce(&mut self, production: Production, _: usize, _: usize) -> ParseResult {
        self.0.note(Event::Reduce(ProductionId::new(production.0)));
        Ok(())
    }
}

#[cfg(feature = "cli")]
impl RepairSink<Option<Token>> for Recording<'_> {
    fn insertable(&self) -> Vec<TokenKind> {
        self.1.iter().map(|token| TokenKind(token.index())).collect()
    }

    fn insert(&mut self, token: token::Token) {
        self.0.note(Event::Insert(Token { end: token.start, ..self.0.token(token, None) }));
    }

    fn delete(&mut self, token: token::Token, payload: Option<Token>) {
        self.0.note(Event::Delete(self.0.token(token, payload)));
    }

    fn pop(&mut self, _: State) {
        self.0.note(Event::Pop);
    }

    fn shift_error(&mut self, token: token::Token, _: ParseError) {
        self.insert(token);
    }
}
