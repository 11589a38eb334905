// Describes the error in a text by parsing it again, with the tables and without the actions. So
// the first parse need only notice that there is one, and notes nothing for the message.

use super::broken::{Patterns, Scene, find, unclosed};
use super::diagnosis::{Diagnosis, Mark};
use super::driver::Parser;
use super::error::{Failure, ParseError};
use super::letters::Letters;
use super::refusal::{Generated, Refuser, Witness};
use super::scanner::class_of;
use super::stack::Stack;
use super::text::Text;
use super::token::{END, INVALID, Token, UNCLOSED};
use super::values::broken;
use super::{HAS_MODES, HAS_SCANS, Input, MODE_START, PATTERN_RECORD, SYNTAX_FIRST};
use super::{HAS_NAMED_MODES, TOKEN_COUNT, lexer_step, token_name};

#[cold]
#[inline(never)]
pub fn explain(failure: Failure, start: usize, text: &Input) -> ParseError {
    // %indent {
    if let Some(error) =
        failure.is_none().then(|| first_error(start, Text::wary(text, None), usize::MAX)).flatten()
    {
        return error;
    }
    // }
    let first = |latest: usize| first_error(start, Text::new(text), latest);
    match failure {
        // A syntax error may come before the error of an action that it caused to run.
        Some((error, next)) if SYNTAX_FIRST => first(next).unwrap_or(error),
        Some((error, _)) => error,
        None => first(usize::MAX).unwrap_or_else(|| broken()),
    }
}

/// `None` if there is none at a token that starts by `latest`.
#[inline]
pub fn first_error(start: usize, mut source: Text<'_, false>, latest: usize) -> Option<ParseError> {
    let text = source.lexer.text;
    let mut parser = Parser::new(Stack::new(start), text, ());
    match parser.run(&mut (), &mut source) {
        Ok(token) => token.filter(|token| token.start <= latest).map(|token| {
            let stack = (&parser.stack, parser.marks.0.as_slice());
            Refuser::default().refuse(stack, text, token, &mut source).error
        }),
        Err(error) => (error.0.span.start <= latest).then_some(error),
    }
}

impl Patterns for Generated {
    #[inline(never)]
    fn step(&self, state: usize, character: char) -> usize {
        lexer_step(state, class_of(character))
    }

    #[inline(never)]
    fn pattern_record(&self, state: usize) -> usize {
        PATTERN_RECORD[state] as usize
    }
}

impl<const IS_FAST: bool> Witness for Text<'_, IS_FAST> {
    fn mode(&self, token: Token) -> Option<&'static str> {
        HAS_NAMED_MODES.then(|| token_name(TOKEN_COUNT + self.lexer.mode_of(token)))
    }

    // %indent {
    fn shown(&self, token: Token) -> Token {
        super::lines::shown(&self.lexer.layout, token, self.lexer.text.len())
    }

    // }
    fn broken(
        &mut self,
        refuser: &mut Refuser,
        token: &mut Token,
        last: Option<Mark>,
        expected: &[&str],
    ) -> Option<Diagnosis> {
        // %indent {
        if let Some(verdict) = super::lines::refuse(&mut self.lexer.layout, *token) {
            return verdict;
        }
        // }
        let mode = self.lexer.mode_of(*token);
        let diagnosis = find_break((self.lexer.text, mode), refuser, token, last, expected)?;
        self.at = token.end;
        Some(diagnosis)
    }
}

/// As [`Witness::broken`], for a text and the mode in which the token was read.
#[inline]
pub fn find_break(
    (text, mode): (impl Letters + Copy, usize),
    refuser: &mut Refuser,
    token: &mut Token,
    last: Option<Mark>,
    expected: &[&str],
) -> Option<Diagnosis> {
    let span = token.start..token.end;
    if (HAS_MODES || HAS_SCANS) && token.kind == UNCLOSED {
        return Some(unclosed(text, span));
    }
    let scene = Scene {
        text,
        first_state: MODE_START[mode] as usize,
        token: span,
        is_invalid: token.kind == INVALID,
        touching: last.filter(|&last| last.1 == token.start).map(|last| last.0),
        expected,
    };
    let found = (token.kind != END).then(|| find(&Generated, &scene, &mut refuser.scanned))??;
    (token.kind, token.end) = (INVALID, token.end.max(found.end));
    Some(found.diagnose(&Generated, text, &mut refuser.locator))
}
