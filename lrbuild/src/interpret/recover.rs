//! Applies repairs in the interpreter. The search for them is the one that generated parsers hold.

use super::{Event, Input, Kind, Parser, Stack, Token};
use crate::automaton::StateId;
use crate::base::ids::Id;
use crate::grammar::{NonterminalId, TokenId};
use crate::runtime::repair::{Edit, Step, Stuck};
use crate::table::Action;
use crate::table::rows::Rows;

impl Parser<'_> {
    /// Returns whether parsing goes on.
    pub(super) fn recover(&mut self, offending: Token) -> bool {
        let grammar = self.stack.grammar;
        let insertable = grammar.insertable_tokens().collect();
        let mut trial = Trial {
            stack: &self.stack,
            rows: self.rows.get_or_insert_with(|| Rows::new(grammar, self.stack.table)),
            ahead: self.input.clone(),
            window: vec![offending],
            insertable,
        };
        let Some(edits) = self.budget.repair(&mut trial, offending.index) else { return false };
        let reported = self.run.errors.len() - 1;
        let mut held = Some(offending);
        let mut after = offending.start;
        for edit in edits {
            let made_up = Token { start: after, end: after, ..offending };
            let mut next = || held.take().unwrap_or_else(|| self.input.next(&|_| false));
            let goes_on = match edit {
                Edit::Keep(kind) => {
                    let token = next();
                    after = token.end;
                    self.take(TokenId::new(kind), token, false)
                }
                Edit::Delete => {
                    let token = next();
                    let words =
                        format!("delete {}", super::describe(grammar, self.input.text(), &token));
                    self.run.errors[reported].repairs.push(words);
                    self.run.events.push(Event::Delete(token));
                    true
                }
                Edit::Insert(kind) => {
                    let words = format!("insert {}", grammar.tokens[TokenId::new(kind)].display);
                    self.run.errors[reported].repairs.push(words);
                    self.take(TokenId::new(kind), made_up, true)
                }
                Edit::Pop => {
                    self.run.events.push(Event::Pop);
                    self.stack.pop(1);
                    true
                }
                Edit::Error => {
                    grammar.error_token.is_some_and(|error| self.take(error, made_up, true))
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
    rows: &'a Rows<'a>,
    ahead: Input<'a>,
    window: Vec<Token>,
    insertable: Vec<TokenId>,
}

impl Stuck for Trial<'_> {
    fn step(&self, state: usize, token: usize) -> Step {
        let is_token = token < self.stack.grammar.tokens.len();
        match is_token
            .then(|| self.stack.table.action(StateId::new(state), TokenId::new(token)))
            .flatten()
            .or(self.rows.default(StateId::new(state)).map(Action::Reduce))
        {
            Some(Action::Shift(target)) => Step::Shift(target.index()),
            Some(Action::Reduce(production)) => {
                let rule = &self.stack.grammar.productions[production];
                Step::Reduce { lhs: rule.lhs.index(), len: rule.rhs.len() }
            }
            Some(Action::Accept) => Step::Accept,
            Some(Action::Forbidden) | None => Step::Reject,
        }
    }

    fn goto(&self, state: usize, lhs: usize) -> usize {
        self.stack.table.goto(StateId::new(state), NonterminalId::new(lhs)).index()
    }

    fn height(&self) -> usize {
        self.stack.states().len()
    }

    fn state_at(&self, index: usize) -> usize {
        self.stack.states()[index].index()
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
