//! Runs the lexer's DFA. Places from which no match follows are remembered, which keeps the time
//! linear (Reps, "Maximal-munch tokenization in linear time", 1998).

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::{Kind, Token};
use crate::grammar::{END, Grammar, Lexeme, ModeChange, ModeId, TokenId};
use crate::lexer::{Lexer, LexerStateId, is_soft};

#[derive(Clone)]
pub struct Scanner<'a> {
    grammar: &'a Grammar,
    lexer: &'a Lexer,
    pub text: &'a str,
    at: usize,
    /// Each mode that was entered, and where, if skipped text entered it.
    modes: Vec<(ModeId, Option<usize>)>,
    hopeless: Rc<RefCell<FxHashSet<(LexerStateId, usize)>>>,
}

impl<'a> Scanner<'a> {
    pub fn new(grammar: &'a Grammar, lexer: &'a Lexer, text: &'a str) -> Self {
        Self { grammar, lexer, text, at: 0, modes: Vec::new(), hopeless: Rc::default() }
    }

    pub fn next(&mut self, takes: &dyn Fn(TokenId) -> bool) -> Token {
        let token =
            |kind: Kind, start: usize, end: usize| Token { kind, soft: None, index: 0, start, end };
        while self.at < self.text.len() {
            let start = self.at;
            let candidates = self.candidates(start);
            let fits =
                |lexeme: &Lexeme| !is_soft(self.grammar, lexeme) || lexeme.token.is_some_and(takes);
            let Some(&(lexeme, end)) =
                candidates.iter().find(|(lexeme, _)| fits(lexeme)).or(candidates.first())
            else {
                let later = self.text[start..].char_indices().map(|(offset, _)| start + offset);
                self.at = later
                    .skip(1)
                    .find(|&at| !self.candidates(at).is_empty())
                    .unwrap_or(self.text.len());
                return token(Kind::Invalid, start, self.at);
            };
            if lexeme.scan.is_some() {
                self.at = self.text.len();
                return token(Kind::NeedsRust, start, end);
            }
            self.at = end;
            match lexeme.mode_change {
                Some(ModeChange::Push(mode)) => {
                    self.modes.push((mode, lexeme.token.is_none().then_some(start)))
                }
                Some(ModeChange::Pop) => drop(self.modes.pop()),
                None => {}
            }
            if let Some(kind) = lexeme.token {
                let soft =
                    candidates.iter().find(|other| other.1 == end).and_then(|other| other.0.token);
                return Token { soft, ..token(Kind::Token(kind), start, end) };
            }
        }
        match self.modes.drain(..).find_map(|(_, skipped_from)| skipped_from) {
            Some(start) => token(Kind::Unclosed, start, self.at),
            None => token(Kind::Token(END), self.at, self.at),
        }
    }

    /// Every match from `start`, with its end, the best first.
    fn candidates(&self, start: usize) -> Vec<(&'a Lexeme, usize)> {
        let mut hopeless = self.hopeless.borrow_mut();
        let mut state = self.lexer.starts[self.modes.last().map_or(ModeId(0), |entered| entered.0)];
        let (mut found, mut since_match) = (Vec::new(), Vec::new());
        for (offset, character) in self.text[start..].char_indices() {
            let Some(next) = self.lexer.step(state, character) else { break };
            let end = start + offset + character.len_utf8();
            state = next;
            match self.lexer.states[state].matches.as_slice() {
                [] if hopeless.contains(&(state, end)) => break,
                [] => since_match.push((state, end)),
                matches => {
                    found.extend(matches.iter().rev().map(|&id| (&self.grammar.lexemes[id], end)));
                    since_match.clear();
                }
            }
        }
        hopeless.extend(since_match);
        found.reverse();
        found
    }
}
