// The way into the fast lexer, which is generated code for the common cases, and the way out of it.
//
// Each mode and soft context has a variant of the DFA, without the soft tokens that the context rules
// out. Whatever needs backing up, a `%scan` function or a whole Unicode character goes to the general
// scanner, which starts that lexeme again. Generated code passes kinds of token as plain numbers.

use super::filter::Filter;
use super::modes::Modes;
use super::scanner::Scanner;
use crate::runtime::prelude::*;

/// This is the kind of a lexeme and the offset at which it ends.
pub type Scanned = (usize, usize);

/// This is the code that is generated for a grammar's lexer.
pub trait FastLexer: Tables + 'static {
    type Filter: Filter;
    const MODE_COUNT: usize;
    const SOFT_CONTEXT_COUNT: usize;
    /// The soft contexts from this one on must ask the stack about some token.
    const FIRST_UNDECIDED_CONTEXT: usize;
    /// `scan` can return a skip, as it does for one that is longer than a byte.
    const SCANS_SKIPS: bool;

    /// Returns the kind of the lexeme, if its first byte decides that. A number greater than the
    /// kind of a skip is a state of the DFA, which must be passed to `scan`.
    fn first_byte(mode: usize, soft_context: usize, byte: u8) -> usize;
    fn scan(
        scanner: &mut Scanner<'_, Self>,
        bytes: &[u8],
        start: usize,
        first: usize,
        soft_context: usize,
    ) -> Scanned;
    /// Finds the end of a token whose first byte has decided its kind.
    fn scan_rest(scanner: &mut Scanner<'_, Self>, bytes: &[u8], at: usize, kind: usize) -> Scanned;
    fn soft_token_changes_mode(kind: TokenKind) -> bool;
}

/// Returns the kind for an undecided token: one that is `soft` if the stack takes that, and else `hard`.
/// Where either is 0, the general scanner must find it. All such kinds lie above those of `Tables`.
#[inline(always)]
pub fn undecided(tables: impl Tables, soft: usize, hard: usize) -> usize {
    tables.skip_kind().0 + 1 + soft + hard * tables.settings().token_count
}

/// Returns the next token from `at`, or with `KEEPS_SKIPS` the next token or skip. Unless `finds_end`,
/// a token whose first byte decides its kind is not scanned, and seems to be one byte long.
#[inline(always)]
pub fn read<T: FastLexer, const KEEPS_SKIPS: bool>(
    scanner: &mut Scanner<'_, T>,
    bytes: &[u8],
    mut at: usize,
    soft_context: usize,
    finds_end: bool,
) -> Token {
    let (soft_context, skip) =
        (if T::HAS_SOFT_TOKENS { soft_context } else { 0 }, scanner.tables.skip_kind().0);
    loop {
        let Some(&byte) = bytes.get(at) else {
            return if T::HAS_MODES { scanner.token_at_end() } else { Token::empty(END, at) };
        };
        let first = T::first_byte(scanner.modes.number(), soft_context, byte);
        if first < skip {
            let (kind, end) =
                if finds_end { T::scan_rest(scanner, bytes, at, first) } else { (first, at + 1) };
            return Token { kind: TokenKind(kind), start: at, end };
        }
        if first == skip {
            if KEEPS_SKIPS {
                return Token { kind: TokenKind(skip), start: at, end: at + 1 };
            }
            at += 1;
            continue;
        }
        match T::scan(scanner, bytes, at, first, soft_context) {
            (kind, end) if T::SCANS_SKIPS && !KEEPS_SKIPS && kind == skip => at = end,
            (kind, end) => return Token { kind: TokenKind(kind), start: at, end },
        }
    }
}

/// The fast lexer calls this when it gives up on the lexeme at `start`. The general scanner then
/// reads that in the soft context `context`, unless the stack must be asked first.
#[cold]
#[inline(never)]
pub fn rescan<T: FastLexer>(scanner: &mut Scanner<'_, T>, start: usize, context: usize) -> Scanned {
    let tables = scanner.tables;
    if T::HAS_SOFT_TOKENS && context >= T::FIRST_UNDECIDED_CONTEXT {
        return (undecided(tables, 0, 0), start);
    }
    scanner.seek(start);
    let is_valid = &mut |kind| T::HAS_SOFT_TOKENS && tables.soft_validity(context, kind) == ALWAYS;
    (scanner.lexeme(is_valid).0, scanner.at)
}

/// The fast lexer calls this when it gives up on a token whose first byte has decided its kind.
#[inline(always)]
pub fn rescan_rest<T: FastLexer>(scanner: &mut Scanner<'_, T>, at: usize, kind: usize) -> Scanned {
    #[cold]
    fn rescan_as<T: FastLexer>(scanner: &mut Scanner<'_, T>, start: usize, kind: usize) -> Scanned {
        // The scanner may have passed this offset while it decided a soft token, and cannot go back.
        let mut fresh =
            Scanner::new(scanner.tables, scanner.text, 0, Modes::new(scanner.modes.current));
        let scanner = if start < scanner.at { &mut fresh } else { scanner };
        scanner.seek(start);
        (scanner.lexeme(&mut |other| other.0 == kind).0, scanner.at)
    }
    if T::HAS_SOFT_TOKENS { rescan_as(scanner, at, kind) } else { rescan(scanner, at, 0) }
}

/// Returns the byte at `at`, or 256 at the end of the input.
#[inline(always)]
pub fn byte_at(bytes: &[u8], at: usize) -> usize {
    if at < bytes.len() { bytes[at] as usize } else { 256 }
}

/// Returns a word that has this value in each of its eight bytes.
#[inline(always)]
pub const fn each(byte: u64) -> u64 {
    byte * (u64::MAX / 255)
}
