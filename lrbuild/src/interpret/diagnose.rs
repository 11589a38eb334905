//! Words the interpreter's errors, with the code that generated parsers hold.

use super::{Kind, Machine, Parser, Shown, SyntaxError, Token};
use crate::automaton::StateId;
use crate::base::ids::Id;
use crate::grammar::{END, Grammar, NonterminalId, TokenId};
use crate::lexer::LexerStateId;
use crate::runtime::broken::{self, Patterns, Scene};
use crate::runtime::diagnosis::{Diagnosis, Standstill};
use crate::runtime::glr::parses;
use crate::runtime::message;
use crate::runtime::mismatch::Mismatch;
use crate::runtime::need::{Guide, Hint};

impl Guide for Machine<'_> {
    fn number(&self, index: usize) -> usize {
        self.wording.numbers[index]
    }

    fn record(&self, state: usize) -> usize {
        self.wording.records[StateId::new(state)]
    }

    fn goto(&self, state: usize, column: usize) -> usize {
        self.table.goto(StateId::new(state), NonterminalId::new(column)).index()
    }

    fn name(&self, index: usize) -> &str {
        &self.wording.names[index]
    }
}

impl Patterns for Machine<'_> {
    fn step(&self, state: usize, character: char) -> usize {
        let next = self.lexer.step(LexerStateId::new(state - 1), character);
        next.map_or(0, |next| next.index() + 1)
    }

    fn pattern_record(&self, state: usize) -> usize {
        self.wording.pattern_records[state]
    }
}

impl Parser<'_> {
    /// Reports that `token` cannot come. If it is part of one that broke off, it becomes all of that.
    pub(super) fn refuse(&mut self, token: &mut Token) -> Vec<Hint> {
        let (grammar, text) = (self.machine.grammar, self.input.text());
        let expected: Vec<TokenId> = grammar
            .input_tokens()
            .filter(|&kind| self.doubts.would_take(&self.stack, kind))
            .collect();
        let names = display_names(grammar, &expected);
        let broken = text.and_then(|text| self.broken(text, token, &names));
        let shown = self.shown(*token);
        let diagnosis = broken.unwrap_or_else(|| {
            let modes = &grammar.mode_names;
            let mismatch = Mismatch {
                expected: &names,
                found: &describe(grammar, text, &shown),
                is_end: shown.kind == Kind::Token(END),
                is_worded: self.machine.wording.is_worded,
                opened_at: None,
                mode: text.filter(|_| modes.len() > 1).map(|_| &*modes[token.mode.index()]),
            };
            let states = self.stack.states();
            let standstill = Standstill {
                state_at: &|at| states[at].index(),
                height: states.len() - 1,
                marks: &self.stack.marks,
                text: text.map(|text| Shown(grammar, text)),
                locator: &mut self.locator,
            };
            let (guide, span) = (&self.machine, shown.start..shown.end);
            match guide.table.is_general {
                true => parses::diagnose(
                    standstill,
                    &self.doubts.parses(&self.stack),
                    guide,
                    span,
                    mismatch,
                ),
                false => standstill.diagnose(guide, span, mismatch),
            }
        });
        let Diagnosis { words, span, opener, hints, slot, state } = diagnosis;
        let message = match token.kind {
            Kind::NeedsRust => plain_message(grammar, text, token, &expected),
            _ => words,
        };
        let (at, state) = (token.index, state.map(StateId::new));
        let repairs = Vec::new();
        self.run.errors.push(SyntaxError {
            at,
            span,
            opener,
            expected,
            message,
            repairs,
            slot,
            state,
            is_ambiguity: false,
        });
        hints
    }

    /// As in `runtime/lines.rs`.
    fn shown(&mut self, token: Token) -> Token {
        let (grammar, len) = (self.machine.grammar, self.input.text().map(str::len));
        let Some((indentation, layout)) = grammar.indentation.as_ref().zip(self.input.layout())
        else {
            return token;
        };
        match if token.kind == Kind::Token(indentation.tokens[2]) {
            layout.line.first
        } else {
            token.start
        } {
            _ if token.start < token.end => token,
            at if Some(at) == len => Token::new(Kind::Token(END), token.index, at, at),
            at => Token { start: at, end: at, ..token },
        }
    }

    fn broken(&mut self, text: &str, token: &mut Token, expected: &[&str]) -> Option<Diagnosis> {
        let (grammar, text) = (self.machine.grammar, Shown(self.machine.grammar, text));
        let is_indent = grammar
            .indentation
            .as_ref()
            .is_some_and(|own| token.kind == Kind::Token(own.tokens[1]));
        if let Some(words) = self
            .input
            .layout()
            .and_then(|layout| layout.refuse(is_indent, token.kind == Kind::Invalid))
        {
            return Some(Diagnosis::plain(words.to_owned(), token.start..token.end));
        }
        match token.kind {
            _ if token.start == token.end => return None,
            Kind::Unclosed => return Some(broken::unclosed(text, token.start..token.end)),
            Kind::Token(END) | Kind::NeedsRust => return None,
            _ => {}
        }
        let last = self.doubts.last().or(self.stack.marks[1..].last().copied());
        let scene = Scene {
            text,
            first_state: self.machine.lexer.starts[token.mode].index() + 1,
            token: token.start..token.end,
            is_invalid: token.kind == Kind::Invalid,
            touching: last
                .filter(|last| last.0 < last.1 && last.1 == token.start)
                .map(|last| last.0),
            expected,
        };
        let found = broken::find(&self.machine, &scene, &mut self.scanned)?;
        (token.kind, token.soft, token.end) = (Kind::Invalid, None, token.end.max(found.end));
        self.input.seek(token.end);
        Some(found.diagnose(&self.machine, text, &mut self.locator))
    }
}

fn display_names<'a>(grammar: &'a Grammar, tokens: &[TokenId]) -> Vec<&'a str> {
    tokens.iter().map(|&kind| grammar.tokens[kind].display.as_str()).collect()
}

/// The message of a parser that has no LR stack. `text` is what was scanned, if anything was.
pub fn plain_message(
    grammar: &Grammar,
    text: Option<&str>,
    token: &Token,
    expected: &[TokenId],
) -> String {
    let (found, mut words) = (describe(grammar, text, token), String::new());
    match (token.kind, text) {
        (Kind::NeedsRust, _) => format!(
            "{found} hands over to Rust with `%scan`, so only the compiled parser can read on"
        ),
        (Kind::Unclosed, Some(text)) => {
            broken::unclosed(Shown(grammar, text), token.start..token.end).words
        }
        _ => {
            message::add_list(&mut words, &display_names(grammar, expected));
            message::add_found(&mut words, &found);
            words
        }
    }
}

pub fn describe(grammar: &Grammar, text: Option<&str>, token: &Token) -> String {
    match text
        .filter(|_| token.kind.token().is_none_or(|kind| kind != END && !grammar.is_made(kind)))
    {
        Some(text) => message::excerpt(Shown(grammar, text), token.start..token.end),
        None => grammar.tokens[token.kind.token().unwrap_or(END)].display.clone(),
    }
}
