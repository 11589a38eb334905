// The way into the fast lexer, which is code of its own for each grammar, and the way out of it.
//
// A context is what a state of the parser knows of the soft tokens. Each mode and context has a
// variant of the DFA in which the tokens that it rules out do not exist. Whatever needs backing
// up, a `%scan` or a whole Unicode character goes to the general scanner, which starts again.

use super::scanner::{Lexer, Takes};
use super::token::{END, SKIP, Token};
use super::{CONTEXT_COUNT, FIRST_ASKING, FIRST_BYTE, HAS_MODES, HAS_SOFT, TOKEN_COUNT, VARIANT};
use super::{SCANS_SKIPS, changes_mode, scan, scan_late, soft_verdict};

// What a context says of a token.
pub const ALWAYS: usize = 0;
pub const NEVER: usize = 1;
pub const ASK: usize = 2;

/// A token of this kind or above must be settled by asking the stack.
pub const DOUBT: usize = SKIP + 1;

/// The kind of a `soft` token that may have to be read as `hard`. Where either is `END`, the
/// general scanner finds it.
#[inline(always)]
pub const fn doubt(soft: usize, hard: usize) -> usize {
    DOUBT + soft + hard * TOKEN_COUNT
}

/// The next token from `at`. Unless `is_whole`, one whose first byte tells its kind is not scanned.
#[inline(always)]
pub fn peek(
    lexer: &mut Lexer<'_>,
    bytes: &[u8],
    at: usize,
    context: usize,
    is_whole: bool,
) -> Token {
    // %indent {
    if super::HAS_INDENT {
        return lexer.peek_in_lines(bytes, at, context, is_whole);
    }
    // }
    peek_on::<false>(lexer, bytes, at, context, is_whole)
}

/// With `STOPS` it also returns each skip.
#[inline(always)]
pub fn peek_on<const STOPS: bool>(
    lexer: &mut Lexer<'_>,
    bytes: &[u8],
    mut at: usize,
    context: usize,
    is_whole: bool,
) -> Token {
    let context = if HAS_SOFT { context } else { 0 };
    loop {
        let Some(&byte) = bytes.get(at) else {
            return if HAS_MODES { lexer.last_token() } else { Token::end_at(at) };
        };
        let mode = if HAS_MODES { lexer.mode.number } else { 0 };
        let has_variants = FIRST_BYTE.len() > 256;
        let variant =
            if has_variants { VARIANT[mode * CONTEXT_COUNT + context] as usize } else { 0 };
        // A kind, or else the state of the DFA to go on from.
        let first = FIRST_BYTE[256 * variant + byte as usize] as usize;
        if first < SKIP {
            let (kind, end) =
                if is_whole { scan_late(lexer, bytes, at, first) } else { (first, at + 1) };
            return Token { kind, start: at, end };
        }
        if first == SKIP {
            if STOPS {
                return Token { kind: SKIP, start: at, end: at + 1 };
            }
            at += 1;
            continue;
        }
        match scan(lexer, bytes, at, first, context) {
            (SKIP, end) if SCANS_SKIPS && !STOPS => at = end,
            (kind, end) => return Token { kind, start: at, end },
        }
    }
}

#[cold]
#[inline(never)]
pub fn rescan(lexer: &mut Lexer<'_>, start: usize, context: usize) -> (usize, usize) {
    if HAS_SOFT && context >= FIRST_ASKING {
        return (DOUBT, start);
    }
    lexer.seek(start);
    (lexer.lexeme(&mut |kind| HAS_SOFT && soft_verdict(context, kind) == ALWAYS), lexer.at)
}

/// For a token that can only be of one `kind`.
#[inline(always)]
pub fn rescan_late(lexer: &mut Lexer<'_>, start: usize, kind: usize) -> (usize, usize) {
    if HAS_SOFT { rescan_as(lexer, start, kind) } else { rescan(lexer, start, 0) }
}

#[cold]
fn rescan_as(lexer: &mut Lexer<'_>, start: usize, kind: usize) -> (usize, usize) {
    // In settling a doubt, the general scanner may have passed it already.
    let mut fresh = Lexer::new(lexer.text);
    fresh.mode = lexer.mode;
    let lexer = if start < lexer.at { &mut fresh } else { lexer };
    lexer.seek(start);
    (lexer.lexeme(&mut |other| other == kind), lexer.at)
}

/// Reads a token that is in doubt. `ask` consults the stack, at most once about each token.
#[inline]
pub fn settle(lexer: &mut Lexer<'_>, token: Token, context: usize, ask: Takes<'_>) -> Token {
    let (soft, hard) = ((token.kind - DOUBT) % TOKEN_COUNT, (token.kind - DOUBT) / TOKEN_COUNT);
    let is_taken = soft != END && ask(soft);
    // Only the general scanner can change the mode for it.
    let kind = if is_taken { if changes_mode(soft) { END } else { soft } } else { hard };
    if kind != END {
        // %indent {
        lexer.layout.count(super::lines::role(kind));
        // }
        return Token { kind, ..token };
    }
    lexer.seek(token.start);
    lexer.token(&mut |kind| if kind == soft { is_taken } else { fits(context, kind, ask) })
}

pub fn fits(context: usize, kind: usize, ask: Takes<'_>) -> bool {
    match soft_verdict(context, kind) {
        ASK => ask(kind),
        verdict => verdict == ALWAYS,
    }
}

/// 256 at the end.
#[inline(always)]
pub fn byte_at(bytes: &[u8], at: usize) -> usize {
    if at < bytes.len() { bytes[at] as usize } else { 256 }
}

/// A word of eight such bytes.
#[inline(always)]
pub const fn each(byte: u64) -> u64 {
    byte * (u64::MAX / 255)
}
