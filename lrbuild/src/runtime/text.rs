// Text as the source of the table-driven parser, and errors that know their line and column.

use super::driver::Source;
use super::error::ParseError;
use super::letters::Whole;
use super::peek::{DOUBT, fits, peek, settle};
use super::scanner::Lexer;
use super::stack::Stack;
use super::token::Token;
use super::{Asker, CONTEXT, CONTEXT_COUNT, FIRST_ASKING, HAS_SOFT, Input, State};

/// Unless `IS_FAST` it has only the general scanner, and adds no code to a program.
pub struct Text<'input, const IS_FAST: bool> {
    pub lexer: Lexer<'input>,
    /// The fast lexer does not move the general one along.
    pub at: usize,
    asker: Asker,
}

impl<'input, const IS_FAST: bool> Text<'input, IS_FAST> {
    #[inline]
    pub fn new(text: &'input Input) -> Self {
        Self { lexer: Lexer::new(text), at: 0, asker: Asker::default() }
    }

    #[inline]
    fn scan_generally(&mut self, mut stack: Option<&mut Stack>) -> Token {
        self.lexer.seek(self.at);
        self.lexer.token(&mut |kind| match &mut stack {
            Some(stack) if HAS_SOFT => fits(context_of(stack), kind, &mut |kind| {
                self.asker.takes(stack.places_mut(), &[], kind)
            }),
            _ => false,
        })
    }

    #[inline(always)]
    fn scan_fast(&mut self, stack: &mut Stack) -> Token {
        let (bytes, context) = (self.lexer.text.raw(), context_of(stack));
        let token = peek(&mut self.lexer, bytes, self.at, context, true);
        if FIRST_ASKING == CONTEXT_COUNT || token.kind < DOUBT {
            return token;
        }
        let ask = &mut |kind| self.asker.takes(stack.places_mut(), &[], kind);
        settle(&mut self.lexer, token, context, ask)
    }
}

#[inline(always)]
fn context_of(stack: &Stack) -> usize {
    if HAS_SOFT { CONTEXT[stack.top()] as usize } else { 0 }
}

impl<const IS_FAST: bool> Source for Text<'_, IS_FAST> {
    type Payload = ();

    #[inline(always)]
    fn next(&mut self, stack: Option<&mut Stack>) -> Result<Token, ParseError> {
        let token = match stack {
            // The fast lexer would run again through the text that the general one has seen fail.
            Some(stack) if IS_FAST && self.lexer.doomed.is_empty() => self.scan_fast(stack),
            stack => self.scan_generally(stack),
        };
        self.at = token.end;
        Ok(token)
    }

    fn payload(&mut self) {}
}

/// Stands in for the asker where every state settles its soft tokens.
#[derive(Default)]
pub struct Unasked {}

impl Unasked {
    pub fn takes(&mut self, _: &mut [State], _: &[State], _: usize) -> bool {
        false
    }
}

impl ParseError {
    /// The line where the span starts, from 1.
    #[must_use]
    pub fn line(&self) -> usize {
        self.0.line_and_column.0
    }

    /// The column where the span starts, in characters from 1.
    #[must_use]
    pub fn column(&self) -> usize {
        self.0.line_and_column.1
    }
}
