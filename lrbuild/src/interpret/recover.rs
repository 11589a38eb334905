//! Applies repairs in the interpreter. The search for them is the one that generated parsers hold.

use super::diagnose::describe;
use super::{Event, Input, Kind, Machine, Parser, Run, Stack, Token};
use crate::automaton::StateId;
use crate::base::ids::Id;
use crate::grammar::{END, NonterminalId, TokenId};
use crate::runtime::diagnosis::Mark;
use crate::runtime::glr::trials::Rivals;
use crate::runtime::hindsight::{Past, ends_stretch};
use crate::runtime::repair::{Budget, changes_nothing};
use crate::runtime::search::{Edit, Step, Stuck};
use crate::table::Action;
use crate::table::rows::Rows;

/// Repairs each error, and goes on.
pub fn recover(machine: Machine<'_>, start: usize, input: Input<'_>) -> Run {
    run(machine, start, input, &machine.grammar.insertable_tokens().collect::<Vec<_>>())
}

/// A tree holds no values, so a repair can make up any token for it.
pub fn recover_tree(machine: Machine<'_>, start: usize, input: Input<'_>) -> Run {
    run(
        machine,
        start,
        input,
        &machine.grammar.input_tokens().filter(|&token| token != END).collect::<Vec<_>>(),
    )
}

fn run(machine: Machine<'_>, start: usize, input: Input<'_>, insertable: &[TokenId]) -> Run {
    let is_faulty = || !super::parse_as_it_is(machine, start, input.clone()).reached_end;
    let input = if machine.grammar.is_wary() && is_faulty() { input.wary() } else { input };
    let (mut parser, mut budget, mut rows) =
        (Parser::new(machine, start, input), Budget::default(), None);
    if machine.table.is_general {
        let rows = Rows::new(machine.grammar, machine.table);
        parser.doubts.wants_all_ambiguities = true;
        while parser
            .run_generally()
            .is_some_and(|token| parser.repair(token, &[], &rows, insertable, &mut budget))
        {
        }
        return parser.finish_generally();
    }
    let mut stretches = vec![parser.stretch()];
    while !parser.run.reached_end {
        let token = parser.next();
        let Some(kind) = token.kind.token().filter(|&kind| parser.stack.would_take(kind)) else {
            // The search has default reductions, so that it spends what a generated one does.
            let rows = rows.get_or_insert_with(|| Rows::new(machine.grammar, machine.table));
            if !parser.repair(token, &stretches, rows, insertable, &mut budget) {
                break;
            }
            stretches = vec![parser.stretch()];
            continue;
        };
        if !parser.take(kind, token, false) {
            break;
        }
        let newest = stretches.len() - 1;
        if parser.input.text().is_some() {
            stretches[newest].tokens.push(token);
        }
        if kind == END {
            stretches = vec![parser.stretch()];
        } else if ends_stretch(stretches[newest].tokens.len(), parser.stack.states().len() - 1) {
            stretches.drain(..newest);
            stretches.push(parser.stretch());
        }
    }
    parser.run
}

/// Tokens that a repair can still change, as in `runtime/tape.rs`, and the parser before them.
struct Stretch {
    tokens: Vec<Token>,
    places: Vec<(StateId, usize, Mark)>,
    events: usize,
    end: usize,
}

impl Parser<'_> {
    fn stretch(&self) -> Stretch {
        let Stack { starts, marks, .. } = &self.stack;
        let states = self.stack.states().iter().enumerate();
        let places = states.map(|(at, &state)| (state, starts[at], marks[at])).collect();
        Stretch { tokens: Vec::new(), places, events: self.run.events.len(), end: self.end }
    }

    fn take(&mut self, kind: TokenId, token: Token, is_inserted: bool) -> bool {
        match self.machine.table.is_general {
            true => {
                self.take_generally(
                    Token { kind: Kind::Token(kind), twin: None, ..token },
                    is_inserted,
                ) == Some(true)
            }
            false => self.take_plainly(kind, token, is_inserted),
        }
    }

    /// Returns whether parsing goes on.
    fn repair(
        &mut self,
        mut offending: Token,
        stretches: &[Stretch],
        rows: &Rows<'_>,
        insertable: &[TokenId],
        budget: &mut Budget,
    ) -> bool {
        let hints = self.refuse(&mut offending);
        if offending.kind == Kind::NeedsRust {
            return false;
        }
        let kind = |token: &Token| token.kind.token().unwrap_or(END);
        let mut tokens: Vec<Token> = stretches.iter().flat_map(|one| one.tokens.clone()).collect();
        let past = Past {
            base: stretches
                .iter()
                .take(1)
                .flat_map(|first| &first.places)
                .map(|place| place.0.index())
                .collect(),
            tokens: tokens
                .iter()
                .map(|token| (kind(token).index(), token.start..token.end))
                .collect(),
            offending: offending.start..offending.end,
            text: self.input.text().unwrap_or_default().as_bytes(),
            hints: &hints,
        };
        let state_at = |at: usize| self.stack.states()[at].index();
        let mut trial = Trial {
            stack: &self.stack,
            live: self
                .machine
                .table
                .is_general
                .then(|| Rivals::new(&self.doubts.parses(&self.stack), &state_at)),
            rows,
            ahead: self.input.clone(),
            window: vec![offending],
            insertable,
        };
        let Some(fix) = budget.repair(&mut trial, &self.machine, &past, offending.index) else {
            return false;
        };
        let mut held = tokens.split_off(tokens.len() - fix.back);
        if fix.back > 0 {
            let Stretch { places, events, end, .. } = &stretches[0];
            self.stack.pop(self.stack.states().len() - 1);
            places[1..]
                .iter()
                .for_each(|&(state, start, mark)| self.stack.push(state, start, mark));
            self.run.events.truncate(*events);
            self.end = *end;
            tokens.iter().for_each(|token| _ = self.take(kind(token), *token, false));
        }
        let edits = fix.spelled_out(held.iter().map(|token| kind(token).index()));
        held.push(offending);
        held.reverse();
        self.apply(&edits, held)
    }

    /// As in `runtime/recover.rs`.
    fn apply(&mut self, edits: &[Edit], mut held: Vec<Token>) -> bool {
        let (grammar, offending, reported) =
            (self.machine.grammar, held[0], self.run.errors.len() - 1);
        let mut dropped = offending.start..self.end;
        let make_up = |parser: &mut Self, kind: usize, at: usize| {
            let words = format!("insert {}", grammar.tokens[TokenId::new(kind)].display);
            parser.run.errors[reported].repairs.push(words);
            parser.take(TokenId::new(kind), Token { start: at, end: at, ..offending }, true)
        };
        for (index, &edit) in edits.iter().enumerate() {
            let mut next = || held.pop().unwrap_or_else(|| self.input.next(&|_| false));
            let goes_on = match edit {
                Edit::Keep(kind) => {
                    let token = next();
                    self.take(TokenId::new(kind), token, false)
                }
                Edit::Insert(kind) => make_up(self, kind, self.end),
                Edit::Delete | Edit::Replace(_) => {
                    let token = next();
                    if matches!(edit, Edit::Replace(kind) if !make_up(self, kind, token.start)) {
                        return false;
                    }
                    let words = format!("delete {}", describe(grammar, self.input.text(), &token));
                    self.run.errors[reported].repairs.push(words);
                    self.run.events.push(Event::Delete(token));
                    dropped.end = token.end;
                    let is_last = held.is_empty() && changes_nothing(&edits[index + 1..]);
                    if is_last && self.input.forget(&token) {
                        break;
                    }
                    true
                }
                Edit::Pop if !self.commit() => false,
                Edit::Pop => {
                    dropped.start = self.stack.starts[self.stack.starts.len() - 1];
                    self.run.events.push(Event::Pop);
                    self.stack.pop(1);
                    true
                }
                Edit::Error => {
                    let (start, end) = (dropped.start.min(dropped.end), dropped.end);
                    let token = Token { start, end, ..offending };
                    self.end = self.end.min(start);
                    grammar.error_token.is_some_and(|error| self.take(error, token, true))
                }
            };
            if !goes_on {
                return false;
            }
        }
        true
    }
}

struct Trial<'a> {
    stack: &'a Stack<'a>,
    /// Under `%glr`, the other parses and the states of the first.
    live: Option<(Rivals, Vec<usize>)>,
    rows: &'a Rows<'a>,
    ahead: Input<'a>,
    window: Vec<Token>,
    insertable: &'a [TokenId],
}

impl Trial<'_> {
    fn step_of(&self, action: Option<Action>) -> Step {
        match action {
            Some(Action::Shift(target)) => Step::Shift(target.index()),
            Some(Action::Reduce(production)) => {
                let rule = &self.stack.grammar.productions[production];
                Step::Reduce { lhs: rule.lhs.index(), len: rule.rhs.len() }
            }
            Some(Action::Accept) => Step::Accept,
            Some(Action::Forbidden) | None => Step::Reject,
        }
    }

    fn kind(&self, token: usize) -> Option<TokenId> {
        (token < self.stack.grammar.tokens.len()).then(|| TokenId::new(token))
    }
}

impl Stuck for Trial<'_> {
    fn step(&self, state: usize, token: usize) -> Step {
        let action =
            self.kind(token).and_then(|token| self.stack.table.action(StateId::new(state), token));
        self.step_of(action.or(self.rows.default(StateId::new(state)).map(Action::Reduce)))
    }

    fn fork(&self, state: usize, token: usize, index: usize) -> Option<Step> {
        let all = self.stack.table.fork(StateId::new(state), self.kind(token)?)?;
        all.get(index).map(|&action| self.step_of(Some(action)))
    }

    fn rivals(&mut self) -> Option<&mut Rivals> {
        self.live.as_mut().map(|live| &mut live.0)
    }

    fn goto(&self, state: usize, lhs: usize) -> usize {
        self.stack.table.goto(StateId::new(state), NonterminalId::new(lhs)).index()
    }

    fn height(&self) -> usize {
        self.live.as_ref().map_or(self.stack.states().len(), |live| live.1.len())
    }

    fn state_at(&self, index: usize) -> usize {
        self.live.as_ref().map_or_else(|| self.stack.states()[index].index(), |live| live.1[index])
    }

    fn insertable(&self, index: usize) -> Option<usize> {
        self.insertable.get(index).map(|token| token.index())
    }

    fn error_token(&self) -> Option<usize> {
        self.stack.grammar.error_token.map(Id::index)
    }

    fn look(&mut self, index: usize) -> [usize; 2] {
        while self.window.len() <= index {
            self.window.push(self.ahead.next(&|_| false));
        }
        match self.window[index] {
            Token { kind: Kind::Token(hard), soft, .. } => {
                [soft.unwrap_or(hard).index(), hard.index()]
            }
            _ => [usize::MAX; 2],
        }
    }
}
