// The lexer of a whole text, which is a scanner with a token filter behind it, and its snapshot.

use super::fast::{self, FastLexer, undecided};
use super::filter::{Filter, LexemeSource, OrPause};
use super::modes::{Mode, Modes};
use super::scanner::{IsValid, MAY_BE_TOKEN, MAY_SKIP, Scanner};
use crate::runtime::prelude::*;

/// This is the lexer's whole state between two tokens. With the text, it decides all later tokens.
pub struct Snapshot<'a, T: FastLexer> {
    pub at: usize,
    pub modes: Modes<'a, T>,
    pub filter: T::Filter,
}

impl<T: FastLexer> Snapshot<'_, T> {
    #[inline(always)]
    pub fn at_start() -> Self {
        Self { at: 0, modes: Modes::new(Mode::default()), filter: T::Filter::default() }
    }
}

pub struct Lexer<'a, T: FastLexer> {
    pub scanner: Scanner<'a, T>,
    pub filter: T::Filter,
}

impl<'a, T: FastLexer> Lexer<'a, T> {
    #[inline]
    pub fn new(tables: T, text: &'a Input, snapshot: Snapshot<'a, T>) -> Self {
        let Snapshot { at, modes, filter } = snapshot;
        Self { scanner: Scanner::new(tables, text, at, modes), filter }
    }

    /// Returns a lexer in the same state, which can read ahead without changing this one.
    #[inline]
    pub fn fork(&self) -> Lexer<'_, T> {
        Lexer { scanner: self.scanner.fork(), filter: self.filter.clone() }
    }

    /// Returns the token after `at`, from the general scanner.
    #[inline]
    pub fn read(&mut self, at: usize, is_valid: IsValid<'_>) -> Token {
        let read = |scanner: &mut Scanner<'_, T>, at| Ok(scanner.token(at, is_valid));
        never_paused(self.filter.next(self.scanner.tables, &mut self.scanner, at, read))
    }

    /// Returns the token after `at`, from the fast lexer in this soft context. It may be undecided.
    #[inline(always)]
    pub fn read_fast(&mut self, bytes: &[u8], at: usize, context: usize, finds_end: bool) -> Token {
        never_paused(self.filter.next(
            self.scanner.tables,
            &mut self.scanner,
            at,
            #[inline(always)]
            |scanner, at| Ok(fast::read::<T, false>(scanner, bytes, at, context, finds_end)),
        ))
    }

    /// Decides an undecided token. `ask` consults the stack, at most once about each kind.
    #[inline]
    pub fn decide(&mut self, token: Token, soft_context: usize, ask: IsValid<'_>) -> Token {
        let tables = self.scanner.tables;
        let (both, count) = (token.kind.0 - undecided(tables, 0, 0), tables.settings().token_count);
        let (soft, hard) = (TokenKind(both % count), TokenKind(both / count));
        let is_soft = soft != END && ask(soft);
        let kind = if is_soft { soft } else { hard };
        // Only the general scanner can change the mode for a soft token.
        if kind != END && !(is_soft && T::soft_token_changes_mode(soft)) {
            self.filter.note_decided(tables, kind);
            return Token { kind, ..token };
        }
        self.read(token.start, &mut |kind| {
            if kind == soft { is_soft } else { is_valid_in(tables, soft_context, kind, ask) }
        })
    }
}

/// Says whether the parser takes a soft token. It asks the stack only if the soft context cannot tell.
pub fn is_valid_in(tables: impl Tables, context: usize, kind: TokenKind, ask: IsValid<'_>) -> bool {
    match tables.soft_validity(context, kind) {
        ASK => ask(kind),
        verdict => verdict == ALWAYS,
    }
}

#[inline(always)]
fn never_paused(token: OrPause<Token>) -> Token {
    token.unwrap_or(Token::empty(END, 0))
}

impl<T: FastLexer> LexemeSource for Scanner<'_, T> {
    #[inline(always)]
    fn byte(&mut self, at: usize) -> OrPause<Option<u8>> {
        Ok(self.text.raw_bytes().get(at).copied())
    }

    #[inline(always)]
    fn skip(&mut self, at: usize) -> OrPause<Option<usize>> {
        Ok(if self.flags_at(at) & MAY_SKIP == 0 { None } else { try_skip(self, at) })
    }

    #[inline(always)]
    fn is_in_default_mode(&self) -> bool {
        self.modes.number() == 0
    }

    fn fork(&self) -> (impl LexemeSource, &Input) {
        (Scanner::fork(self), self.text)
    }

    fn token(&mut self, at: usize) -> OrPause<Token> {
        Ok(Scanner::token(self, at, &mut |_| false))
    }
}

/// Passes over the skip at `at`, if there is one. A token there must not change the scanner's mode
/// before the parser asks for it, so a fork reads the lexeme first.
#[inline(never)]
fn try_skip<T: FastLexer>(scanner: &mut Scanner<'_, T>, at: usize) -> Option<usize> {
    let is_no_token = scanner.flags_at(at) & MAY_BE_TOKEN == 0;
    let (bytes, skip) = (scanner.text.raw_bytes(), scanner.tables.skip_kind());
    let read = |scanner: &mut Scanner<'_, T>| {
        let fast = is_no_token.then(|| fast::read::<T, true>(scanner, bytes, at, 0, true));
        fast.filter(|token| token.kind <= skip).unwrap_or_else(|| {
            scanner.seek(at);
            scanner.token_or_skip(&mut |_| false)
        })
    };
    let mut fork = scanner.fork();
    let end = Some(read(&mut fork)).filter(|token| token.kind == skip)?.end;
    let has_changed = fork.modes.last_change.0 == end || !fork.failed.is_empty();
    drop(fork);
    if has_changed {
        read(scanner);
    }
    Some(end)
}
