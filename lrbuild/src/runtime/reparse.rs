// Describes the error in a text by parsing it again, with the tables and without the actions. So
// the first parse need only notice that there is one, and notes nothing for the message.

use super::broken::{Patterns, Scene, find, unclosed};
use super::diagnosis::{Diagnosis, Mark};
use super::driver::Parser;
use super::error::{Failure, ParseError};
use super::refusal::{Generated, Refuser, Witness};
use super::scanner::class_of;
use super::stack::Stack;
use super::text::Text;
use super::token::{END, INVALID, Token, UNCLOSED};
use super::values::broken;
use super::{HAS_MODES, HAS_SCANS, MODE_START, PATTERN_RECORD, SYNTAX_FIRST};
use super::{HAS_NAMED_MODES, TOKEN_COUNT, lexer_step, token_name};

#[cold]
#[inline(never)]
pub fn explain(failure: Failure, start: usize, text: &str) -> ParseError {
    match failure {
        // A syntax error may come before the error of an action that it caused to run.
        Some((error, next)) if SYNTAX_FIRST => first_error(start, text, next).unwrap_or(error),
        Some((error, _)) => error,
        None => first_error(start, text, usize::MAX).unwrap_or_else(|| broken()),
    }
}

/// `None` if there is none at a token that starts by `latest`.
#[inline]
fn first_error(start: usize, text: &str, latest: usize) -> Option<ParseError> {
    let mut parser = Parser::new(Stack::new(start), text, ());
    let mut source = Text::<false>::new(text);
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

    fn broken(
        &mut self,
        refuser: &mut Refuser,
        token: &mut Token,
        last: Option<Mark>,
        expected: &[&str],
    ) -> Option<Diagnosis> {
        let (text, span) = (self.lexer.text, token.start..token.end);
        if (HAS_MODES || HAS_SCANS) && token.kind == UNCLOSED {
            return Some(unclosed(text, span));
        }
        let scene = Scene {
            text,
            first_state: MODE_START[self.lexer.mode_of(*token)] as usize,
            token: span,
            is_invalid: token.kind == INVALID,
            touching: last.filter(|&last| last.1 == token.start).map(|last| last.0),
            expected,
        };
        let found =
            (token.kind != END).then(|| find(&Generated, &scene, &mut refuser.scanned))??;
        (token.kind, token.end) = (INVALID, token.end.max(found.end));
        self.at = token.end;
        Some(found.diagnose(&Generated, text, &mut refuser.locator))
    }
}
