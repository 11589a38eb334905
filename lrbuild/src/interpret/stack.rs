//! The interpreter's stack. It remembers the answers of long walks, which keeps the time linear
//! where the same token is refused again and again.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use crate::automaton::StateId;
use crate::grammar::{Grammar, ProductionId, TokenId};
use crate::runtime::diagnosis::{MADE_UP, Mark};
use crate::table::{Action, Table};

const LONG_WALK: usize = 16;

pub struct Stack<'a> {
    pub grammar: &'a Grammar,
    pub table: &'a Table,
    states: Vec<StateId>,
    /// For each state, where its symbol starts, and its span if it is a token of the input.
    pub starts: Vec<usize>,
    pub marks: Vec<Mark>,
    /// For each state, how many were pushed before it. That names it with all below it.
    serials: Vec<usize>,
    pushed: usize,
    /// By a serial, a state above that one, and a token.
    answers: RefCell<FxHashMap<(usize, StateId, TokenId), Option<bool>>>,
}

impl<'a> Stack<'a> {
    pub fn new(grammar: &'a Grammar, table: &'a Table, start: StateId) -> Self {
        Self {
            grammar,
            table,
            states: vec![start],
            starts: vec![0],
            marks: vec![MADE_UP],
            serials: vec![0],
            pushed: 1,
            answers: RefCell::default(),
        }
    }

    pub fn states(&self) -> &[StateId] {
        &self.states
    }

    pub fn most_depth(&self) -> usize {
        self.grammar.settings.max_depth.as_ref().map_or(usize::MAX, |limit| limit.value)
    }

    pub fn top(&self) -> StateId {
        self.states[self.states.len() - 1]
    }

    pub fn push(&mut self, state: StateId, start: usize, mark: Mark) {
        self.states.push(state);
        self.starts.push(start);
        self.marks.push(mark);
        self.serials.push(self.pushed);
        self.pushed += 1;
    }

    pub fn pop(&mut self, count: usize) {
        self.states.truncate(self.states.len() - count);
        self.starts.truncate(self.states.len());
        self.marks.truncate(self.states.len());
        self.serials.truncate(self.states.len());
    }

    /// The next token starts at `next`.
    pub fn reduce(&mut self, production: ProductionId, next: usize) {
        let rule = &self.grammar.productions[production];
        let start = self.starts.get(self.states.len() - rule.rhs.len()).copied().unwrap_or(next);
        self.pop(rule.rhs.len());
        self.push(self.table.goto(self.top(), rule.lhs), start, MADE_UP);
    }

    /// Whether `token` would be shifted or accepted, after any reductions.
    pub fn would_take(&self, token: TokenId) -> bool {
        self.prospect(token) == Some(true)
    }

    /// The same, or `None` if a conflict comes first that is tried both ways.
    pub fn prospect(&self, token: TokenId) -> Option<bool> {
        let (mut kept, mut pushed) = (self.states.as_slice(), Vec::new());
        let top =
            |kept: &[StateId], pushed: &[StateId]| *pushed.last().unwrap_or(&kept[kept.len() - 1]);
        let (mut answers, mut passed) = (self.answers.borrow_mut(), Vec::new());
        let answer = loop {
            let rule = match self.table.action(top(kept, &pushed), token) {
                _ if self.table.fork(top(kept, &pushed), token).is_some() => break None,
                Some(Action::Shift(_) | Action::Accept) => break Some(true),
                None | Some(Action::Forbidden) => break Some(false),
                Some(Action::Reduce(production)) => &self.grammar.productions[production],
            };
            kept = &kept[..kept.len() - rule.rhs.len().saturating_sub(pushed.len())];
            pushed.truncate(pushed.len().saturating_sub(rule.rhs.len()));
            pushed.push(self.table.goto(top(kept, &pushed), rule.lhs));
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
