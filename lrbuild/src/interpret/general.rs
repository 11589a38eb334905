//! The interpreter under `%glr`. It moves the forest that generated parsers hold, and notes each
//! turn of it for a trace.

use std::cell::RefCell;
use std::ops::Range;

use super::{Event, Kind, Parser, Run, Shown, Stack, SyntaxError, Token};
use crate::automaton::StateId;
use crate::base::ids::Id;
use crate::base::order::Order;
use crate::grammar::{END, NonterminalId, ProductionId, TokenId};
use crate::runtime::diagnosis::{MADE_UP, Mark};
use crate::runtime::glr::ambiguity::Scene;
use crate::runtime::glr::forest::{self, Action, Forest, Ground, Taken};
use crate::runtime::glr::parses::{MOST_PARSES, Parse};
use crate::table;

/// A run notes no more turns than this, and no more of a stack than the second.
pub const MOST_TURNS: usize = 10_000;
const MOST_STATES: usize = 41;

/// What the parses did between a conflict and the point where one was left, or none.
#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "a build only runs `%message`"))]
#[derive(Debug, Default)]
pub struct Doubt {
    pub turns: Vec<Turn>,
    /// Where it stands among the run's events, and those that replay the parse that was left.
    pub events: Range<usize>,
    pub is_settled: bool,
}

#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "a build only runs `%message`"))]
#[derive(Debug)]
pub struct Turn {
    /// The top of one parse's stack.
    pub states: Vec<StateId>,
    pub token: Token,
    pub happening: Happening,
}

#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "a build only runs `%message`"))]
#[derive(Debug)]
pub enum Happening {
    /// On this reading of the token. With `is_joined`, another parse has reached its state before.
    Acts { kind: Option<TokenId>, is_joined: bool },
    /// Another parse has made its topmost symbol from the same text.
    Meets,
}

#[derive(Default)]
pub struct Doubts {
    forest: RefCell<Forest>,
    /// Each with whether a repair made it up.
    held: Vec<(Token, bool)>,
    /// Of the last token before those.
    end: usize,
    turns: RefCell<Vec<Turn>>,
    noted: usize,
    ambiguities: Vec<SyntaxError>,
    pub wants_all_ambiguities: bool,
}

struct Tables<'a> {
    stack: &'a Stack<'a>,
    /// Where to note turns, for which token, and how many are there before it stops.
    log: Option<(&'a RefCell<Vec<Turn>>, Token, usize)>,
}

impl Tables<'_> {
    fn note(&self, forest: &Forest, mut edge: forest::Id, happening: Happening) {
        let Some((turns, token, _)) = self.log.filter(|log| log.0.borrow().len() < log.2) else {
            return;
        };
        let mut states = vec![StateId::new(forest.state(self, forest.upper(edge)))];
        while edge > 0 && states.len() < MOST_STATES {
            states.push(StateId::new(forest.state(self, forest.lower(edge))));
            edge = forest.first_edge(forest.lower(edge));
        }
        states.reverse();
        turns.borrow_mut().push(Turn { states, token, happening });
    }

    fn kind(&self, token: usize) -> Option<TokenId> {
        (token < self.stack.grammar.tokens.len()).then(|| TokenId::new(token))
    }
}

impl Ground for Tables<'_> {
    fn action(&self, state: usize, token: usize, index: usize) -> (Action, bool) {
        let all =
            self.kind(token).map(|token| self.stack.table.actions(StateId::new(state), token));
        let mut rest = all.into_iter().flatten().skip(index);
        let action = match rest.next() {
            Some(table::Action::Shift(target)) => Action::Shift(target.index()),
            Some(table::Action::Reduce(rule)) => Action::Reduce(rule.index()),
            Some(table::Action::Accept) => Action::Accept,
            Some(table::Action::Forbidden) | None => Action::Reject,
        };
        (action, rest.next().is_some())
    }

    fn reduction(&self, entry: usize) -> (usize, usize) {
        let rule = &self.stack.grammar.productions[ProductionId::new(entry)];
        (rule.rhs.len(), rule.lhs.index())
    }

    fn goto(&self, state: usize, column: usize) -> usize {
        self.stack.table.goto(StateId::new(state), NonterminalId::new(column)).index()
    }

    fn has_precedence(&self, token: usize) -> bool {
        self.stack.grammar.tokens[TokenId::new(token)].precedence.is_some()
    }

    fn rank(&self, entry: usize, index: usize) -> Option<[usize; 3]> {
        self.stack.grammar.productions[ProductionId::new(entry)].ranks().nth(index)
    }

    fn symbol(&self, state: usize) -> &str {
        let symbol = self.stack.table.automaton.accessing_symbol(StateId::new(state));
        symbol.map_or("", |symbol| self.stack.grammar.spell(symbol))
    }

    fn state_at(&self, height: usize) -> usize {
        self.stack.states()[height].index()
    }

    fn mark_at(&self, height: usize) -> Mark {
        match self.stack.marks[height] {
            MADE_UP => (self.stack.starts[height], self.stack.starts[height]),
            mark => mark,
        }
    }

    fn note_turn(&self, forest: &Forest, node: forest::Id, edge: forest::Id, token: usize) {
        let is_joined = edge != forest.first_edge(node);
        self.note(forest, edge, Happening::Acts { kind: self.kind(token), is_joined });
    }

    fn note_rival(&self, forest: &Forest, edge: forest::Id) {
        self.note(forest, edge, Happening::Meets);
    }
}

/// Stops at the first syntax error. An ambiguity stands only if there is none.
pub(super) fn parse(mut parser: Parser<'_>) -> Run {
    if let Some(mut token) = parser.run_generally() {
        parser.refuse(&mut token);
    }
    parser.doubts.ambiguities.retain(|_| parser.run.errors.is_empty());
    parser.run.reached_end &= parser.doubts.ambiguities.is_empty();
    parser.finish_generally()
}

impl Doubts {
    pub fn is_open(&self) -> bool {
        !self.held.is_empty()
    }

    /// Of the last token in doubt.
    pub fn last(&self) -> Option<Mark> {
        self.held.last().map(|(token, _)| (token.start, token.end))
    }

    fn ask<T>(&self, stack: &Stack<'_>, question: impl FnOnce(&mut Forest, &Tables<'_>) -> T) -> T {
        let mut forest = self.forest.borrow_mut();
        if !self.is_open() {
            forest.open(stack.states().len() - 1);
        }
        question(&mut forest, &Tables { stack, log: None })
    }

    /// Whether any live parse would shift or accept `token`.
    pub fn would_take(&self, stack: &Stack<'_>, token: TokenId) -> bool {
        let known = if self.is_open() { None } else { stack.prospect(token) };
        known.unwrap_or_else(|| {
            self.ask(stack, |forest, tables| forest.would_take(tables, token.index()))
        })
    }

    pub fn parses(&self, stack: &Stack<'_>) -> Vec<Parse> {
        self.ask(stack, |forest, tables| forest.parses(tables, MOST_PARSES))
    }
}

impl Parser<'_> {
    /// Parses to the end, or as deep as it may, or returns the token that no parse takes.
    pub(super) fn run_generally(&mut self) -> Option<Token> {
        while !self.run.reached_end {
            let token = self.next();
            let twin = token.twin.filter(|&twin| self.doubts.would_take(&self.stack, twin));
            match self.take_generally(Token { twin, ..token }, false) {
                None => return Some(token),
                Some(goes_on) => goes_on.then_some(())?,
            }
        }
        None
    }

    /// `None` if the token is refused, and else whether the depth allows it.
    pub(super) fn take_generally(&mut self, token: Token, is_inserted: bool) -> Option<bool> {
        let (kind, Doubts { forest, held, end, turns, noted, .. }) =
            (token.kind.token(), &mut self.doubts);
        if held.is_empty() {
            match kind
                .filter(|_| token.twin.is_none())
                .map(|kind| (kind, self.stack.prospect(kind)))
            {
                Some((kind, Some(true))) => {
                    return Some(self.take_plainly(kind, token, is_inserted));
                }
                Some((_, Some(false))) => return None,
                _ if kind.is_none() => return None,
                _ => forest.get_mut().open(self.stack.states().len() - 1),
            }
            *end = self.end;
        }
        let tables = Tables { stack: &self.stack, log: Some((turns, token, MOST_TURNS - *noted)) };
        let (forest, twin) = (forest.get_mut(), token.twin.map_or(0, Id::index));
        let taken = forest.take(
            &tables,
            kind.map_or(usize::MAX, Id::index),
            twin,
            (token.start, token.end),
        );
        let top = match taken {
            Taken::Refused => {
                self.close_doubt(self.run.events.len(), false);
                return None;
            }
            Taken::Accepted(top) => Some(top),
            Taken::Shifted if forest.deepest() > self.stack.most_depth() => {
                return Some(self.too_deep(token));
            }
            Taken::Shifted => forest.is_settled().then_some(forest.tops.start),
        };
        held.push((token, is_inserted));
        self.end = if kind == Some(END) { self.end } else { token.end };
        let goes_on = top.is_none_or(|top| self.settle(top));
        self.run.reached_end = goes_on && taken != Taken::Shifted;
        Some(goes_on)
    }

    /// Keeps the first of the live parses alone, and says whether the depth allows it.
    #[cfg(feature = "cli")]
    pub(super) fn commit(&mut self) -> bool {
        let top = self.doubts.forest.get_mut().tops.start;
        !self.doubts.is_open() || self.settle(top)
    }

    fn settle(&mut self, top: forest::Id) -> bool {
        let doubts = &mut self.doubts;
        let (forest, ground) = (doubts.forest.get_mut(), &Tables { stack: &self.stack, log: None });
        let mut steps = Vec::new();
        let ambiguity = forest.read_back(ground, top, |step| steps.push(step));
        if let Some(ambiguity) =
            ambiguity.filter(|_| doubts.wants_all_ambiguities || doubts.ambiguities.is_empty())
        {
            let (span, message) = Scene {
                forest,
                ground,
                text: self.input.text().map(|text| Shown(self.stack.grammar, text)),
                end: doubts.end,
            }
            .describe(ambiguity);
            doubts.ambiguities.push(SyntaxError {
                span,
                message,
                is_ambiguity: true,
                ..SyntaxError::default()
            });
        }
        let (held, first, mut level) = (std::mem::take(&mut doubts.held), self.run.events.len(), 0);
        let goes_on = steps.into_iter().rev().all(|step| {
            let ((token, is_inserted), kind) = (held[level], TokenId::new(step.number));
            let action = match step.is_shift {
                true => table::Action::Shift(StateId::new(step.to)),
                false => table::Action::Reduce(ProductionId::new(step.number)),
            };
            level += usize::from(step.is_shift);
            self.act(action, Token { kind: Kind::Token(kind), ..token }, is_inserted);
            self.stack.states().len() - 1 <= self.stack.most_depth() || self.too_deep(token)
        });
        self.close_doubt(first, true);
        goes_on
    }

    fn close_doubt(&mut self, first: usize, is_settled: bool) {
        let turns = self.doubts.turns.take();
        self.doubts.noted += turns.len();
        self.run.doubts.push(Doubt { turns, events: first..self.run.events.len(), is_settled });
    }

    /// Puts the ambiguities among the errors.
    pub(super) fn finish_generally(mut self) -> Run {
        let starts = self.run.events.iter().filter_map(|event| match event {
            Event::Shift(token) | Event::Delete(token) => Some((token.start, token.index)),
            _ => None,
        });
        let mut starts: Vec<(usize, usize)> = starts.collect();
        starts.order_distinct();
        for ambiguity in self.doubts.ambiguities {
            let at = starts.partition_point(|start| start.0 < ambiguity.span.start);
            self.run.errors.push(SyntaxError { at, ..ambiguity });
        }
        self.run.errors.order_by(|error| error.span.start);
        self.run
    }
}
