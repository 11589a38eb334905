// A whole text as the source of tokens, and the line and column that its errors have.

use super::fast::FastLexer;
use super::filter::Filter;
use super::lexer::{Lexer, Snapshot, is_valid_in};
use crate::runtime::error::Refusal;
use crate::runtime::parse::{Parts, SoftTokenCache, Source, ValidTokens};
use crate::runtime::prelude::*;

/// Unless `IS_FAST` it has only the general scanner, and so adds little code to a program.
pub struct TextSource<'a, T: FastLexer, const IS_FAST: bool> {
    pub lexer: Lexer<'a, T>,
    /// The last token ends here. The fast lexer does not move the scanner's own offset along.
    pub at: usize,
}

impl<'a, T: FastLexer, const IS_FAST: bool> TextSource<'a, T, IS_FAST> {
    #[inline]
    pub fn new(tables: T, text: &'a Input) -> Self {
        Self { lexer: Lexer::new(tables, text, Snapshot::at_start()), at: 0 }
    }
}

impl<'a, T: FastLexer, const IS_FAST: bool> Source for TextSource<'a, T, IS_FAST> {
    type Payload = ();
    type Text = &'a Input;
    const NEEDS_SPANS: bool = false;

    #[inline(always)]
    fn next(&mut self, parser: &mut impl ValidTokens) -> ParseResult<Option<Token>> {
        let (tables, lexer) = (self.lexer.scanner.tables, &mut self.lexer);
        let soft_context = soft_context(tables, parser);
        // The fast lexer would run again through text that the general scanner has seen fail.
        let is_fast = IS_FAST && parser.is_parser() && lexer.scanner.failed.is_empty();
        let asks = T::HAS_SOFT_TOKENS && parser.is_parser();
        let ask = &mut |kind| parser.is_valid(kind);
        let mut token = if is_fast {
            lexer.read_fast(lexer.scanner.text.raw_bytes(), self.at, soft_context, true)
        } else {
            lexer.read(self.at, &mut |kind| asks && is_valid_in(tables, soft_context, kind, ask))
        };
        let may_be_undecided = IS_FAST && T::FIRST_UNDECIDED_CONTEXT < T::SOFT_CONTEXT_COUNT;
        if may_be_undecided && token.kind > tables.skip_kind() {
            token = lexer.decide(token, soft_context, ask);
        }
        self.at = token.end;
        Ok(Some(token))
    }

    #[inline(always)]
    fn text(&self) -> Option<&'a Input> {
        Some(self.lexer.scanner.text)
    }

    #[inline(always)]
    fn hard_reading(&mut self, token: Token, parser: &mut impl ValidTokens) -> Option<TokenKind> {
        hard_reading(&self.lexer, token, parser)
    }

    #[inline(always)]
    fn lexical_error(
        &mut self,
        refusal: &mut Refusal<'_, impl Tables, &'a Input>,
    ) -> Option<ParseError> {
        refusal.mode = self.lexer.scanner.modes.of_last(refusal.token);
        let error = self.lexer.filter.lexical_error(refusal);
        self.at = refusal.token.end;
        error
    }
}

/// While several parses are alive there is no one topmost state. The last soft context is used
/// then, which gives `ASK` for every soft token.
#[inline(always)]
fn soft_context<T: FastLexer>(tables: T, parser: &impl ValidTokens) -> usize {
    parser.state().map_or(T::SOFT_CONTEXT_COUNT - 1, |state| tables.soft_context(state))
}

/// This is `Source::hard_reading` for the lexer's last token.
#[inline(always)]
pub fn hard_reading<T: FastLexer>(
    lexer: &Lexer<'_, T>,
    token: Token,
    parser: &mut impl ValidTokens,
) -> Option<TokenKind> {
    let tables = lexer.scanner.tables;
    let verdict = || tables.soft_validity(soft_context(tables, parser), token.kind);
    (T::HAS_SOFT_TOKENS && token.kind < tables.invalid_kind() && verdict() == ASK).then_some(())?;
    let hard = tables.hard_reading(lexer.scanner.state_after(token), token.kind)?;
    parser.is_valid(hard).then_some(hard)
}

impl<T: FastLexer> SoftTokenCache<T> {
    /// Decides an undecided token for direct code, which keeps its two topmost states outside its
    /// stack, in `above`.
    #[inline(never)]
    pub fn decide(
        &mut self,
        lexer: &mut Lexer<'_, T>,
        token: Token,
        soft_context: usize,
        (below, above): Parts<'_>,
    ) -> Token {
        let tables = lexer.scanner.tables;
        lexer.decide(token, soft_context, &mut |kind| self.would_take(tables, (below, above), kind))
    }
}

impl ParseError {
    /// Returns the line where the span starts, from 1.
    #[must_use]
    pub fn line(&self) -> usize {
        self.0.line_and_column.0
    }

    /// Returns the column where the span starts, in characters from 1.
    #[must_use]
    pub fn column(&self) -> usize {
        self.0.line_and_column.1
    }
}
