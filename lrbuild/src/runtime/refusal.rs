// Makes the error for a token that the table-driven parser has refused.

use super::alloc::{string::String, vec::Vec};
use super::diagnosis::{Diagnosis, Mark, Standstill};
use super::error::{ErrorKind, ParseError};
use super::letters::Letters;
use super::message::{self, Locator};
use super::mismatch::Mismatch;
use super::need::{Guide, Hint};
use super::stack::{Stack, state_in};
use super::token::{END, INVALID, Token, UNCLOSED};
use super::{GUIDE, GUIDE_RECORD, HAS_TEXT, IS_WORDED, goto, token_name};

/// The grammar's tables.
pub struct Generated;

impl Guide for Generated {
    const HAS_MODES: bool = super::HAS_NAMED_MODES;

    #[inline(never)]
    fn number(&self, index: usize) -> usize {
        GUIDE[index] as usize
    }

    #[inline(never)]
    fn record(&self, state: usize) -> usize {
        // The state that refuses everything has the empty record.
        GUIDE_RECORD.get(state).map_or(0, |&record| record as usize)
    }

    fn goto(&self, state: usize, column: usize) -> usize {
        goto(state, column)
    }

    #[inline(never)]
    fn name(&self, index: usize) -> &str {
        token_name(index)
    }
}

/// It lives as long as one input, whose text it then reads only once.
#[derive(Default)]
pub struct Refuser {
    pub locator: Locator,
    /// Up to here no token breaks off.
    pub scanned: usize,
}

pub struct Refusal {
    pub error: ParseError,
    /// It stands for all of a token that broke off.
    pub token: Token,
    pub hints: Vec<Hint>,
}

/// What a source knows of the token that it gave last.
pub trait Witness {
    /// The name of the mode in which it was read, if there are several.
    fn mode(&self, _: Token) -> Option<&'static str> {
        None
    }

    /// The token as a message speaks of it.
    fn shown(&self, token: Token) -> Token {
        token
    }

    /// If it is part of a token that broke off, the error. It then covers all of that token.
    fn broken(
        &mut self,
        _: &mut Refuser,
        _: &mut Token,
        _: Option<Mark>,
        _: &[&str],
    ) -> Option<Diagnosis> {
        None
    }
}

/// For the caller's tokens.
impl Witness for () {}

impl Refuser {
    #[cold]
    #[inline(never)]
    pub fn refuse(
        &mut self,
        (stack, marks): (&Stack, &[Mark]),
        text: impl Letters + Copy,
        mut token: Token,
        witness: &mut impl Witness,
    ) -> Refusal {
        let (expected, height) = (stack.expected(), stack.height());
        let last = marks.get(height).copied().filter(|_| height > 0);
        let diagnosis = witness.broken(self, &mut token, last, &expected);
        let shown = witness.shown(token);
        let diagnosis = diagnosis.unwrap_or_else(|| {
            let mismatch = Mismatch {
                expected: &expected,
                found: &describe(text, shown),
                is_end: shown.kind == END,
                is_worded: IS_WORDED,
                opened_at: None,
                mode: witness.mode(token),
            };
            let (state_at, text) = (&|at| state_in(stack.places()[at]), HAS_TEXT.then_some(text));
            let standstill =
                Standstill { state_at, height, marks, text, locator: &mut self.locator };
            standstill.diagnose(&Generated, shown.start..shown.end, mismatch)
        });
        let Diagnosis { words, span, opener, hints, .. } = diagnosis;
        let place = self.locator.locate(text, span.start);
        let mut error = ParseError::new(error_kind(shown), span, place, words);
        (error.0.expected, error.0.opener) = (expected, opener);
        Refusal { error, token, hints }
    }
}

pub fn describe(text: impl Letters, token: Token) -> String {
    match token.kind {
        // %indent {
        kind if super::lines::is_made(kind) => String::from(token_name(kind)),
        // }
        kind if HAS_TEXT && kind != END => message::excerpt(text, token.start..token.end),
        INVALID => String::from("a token that the grammar lacks"),
        kind => String::from(token_name(kind)),
    }
}

pub fn error_kind(token: Token) -> ErrorKind {
    match token.kind {
        END => ErrorKind::UnexpectedEnd,
        INVALID | UNCLOSED => ErrorKind::InvalidToken,
        _ => ErrorKind::UnexpectedToken,
    }
}
