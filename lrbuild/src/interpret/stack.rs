//! The interpreter's stack. It remembers the answers of long walks, which keeps the time linear
//! where the same token is refused again and again.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use crate::automaton::StateId;
use crate::grammar::{Grammar, ProductionId, TokenId};
use crate::runtime::token::Span;
use crate::table::{Action, Table};

/// A shorter walk is cheaper to repeat than to remember.
const LONG_WALK: usize = 16;

pub struct Stack<'a> {
    grammar: &'a Grammar,
    table: &'a Table,
    pub states: Vec<StateId>,
    /// For each state that a token led to, this has the span of that token.
    pub spans: Vec<Span>,
    /// For each state on the stack, this says how many pushes came before it. No number is used
    /// twice, so it identifies the whole stack up to that state.
    serials: Vec<usize>,
    pushed: usize,
    /// The key is a serial, a state right above that one, and a token.
    answers: RefCell<FxHashMap<(usize, StateId, TokenId), bool>>,
}

impl<'a> Stack<'a> {
    pub fn new(grammar: &'a Grammar, table: &'a Table, start: StateId) -> Self {
        let (states, spans, answers) = (vec![start], vec![Span::default()], RefCell::default());
        Self { grammar, table, states, spans, serials: vec![0], pushed: 1, answers }
    }

    pub fn top(&self) -> StateId {
        self.states[self.states.len() - 1]
    }

    pub fn push(&mut self, state: StateId, span: Span) {
        self.states.push(state);
        self.spans.push(span);
        self.serials.push(self.pushed);
        self.pushed += 1;
    }

    pub fn reduce(&mut self, production: ProductionId) {
        let production = &self.grammar.productions[production];
        self.states.truncate(self.states.len() - production.rhs.len());
        self.spans.truncate(self.states.len());
        self.serials.truncate(self.states.len());
        self.push(self.table.goto(self.top(), production.lhs), Span::default());
    }

    /// Says whether `token` would be shifted or accepted, after any reductions.
    pub fn would_take(&self, token: TokenId) -> bool {
        let (mut kept, mut pushed) = (self.states.as_slice(), Vec::new());
        let top =
            |kept: &[StateId], pushed: &[StateId]| *pushed.last().unwrap_or(&kept[kept.len() - 1]);
        let (mut answers, mut passed) = (self.answers.borrow_mut(), Vec::new());
        let answer = loop {
            let production = match self.table.action(top(kept, &pushed), token) {
                Some(Action::Shift(_) | Action::Accept) => break true,
                None | Some(Action::Forbidden) => break false,
                Some(Action::Reduce(production)) => &self.grammar.productions[production],
            };
            kept = &kept[..kept.len() - production.rhs.len().saturating_sub(pushed.len())];
            pushed.truncate(pushed.len().saturating_sub(production.rhs.len()));
            pushed.push(self.table.goto(top(kept, &pushed), production.lhs));
            if let [only] = pushed[..] {
                let question = (self.serials[kept.len() - 1], only, token);
                match answers.get(&question) {
                    Some(&known) => break known,
                    None => passed.push(question),
                }
            }
        };
        answers.extend(passed.into_iter().skip(LONG_WALK).map(|question| (question, answer)));
        answer
    }
}
