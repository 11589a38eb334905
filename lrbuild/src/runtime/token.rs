// A token as the parser sees it, and the kinds that follow the grammar's own.

use super::TOKEN_COUNT;

pub const END: usize = 0;
/// Text that no token matches, or a token of the caller's that the grammar lacks.
pub const INVALID: usize = TOKEN_COUNT;
pub const UNCLOSED: usize = INVALID + 1;
/// The parser never sees this kind, nor any above it.
pub const SKIP: usize = INVALID + 2;

#[derive(Clone, Copy)]
pub struct Token {
    pub kind: usize,
    pub start: usize,
    pub end: usize,
}

impl Token {
    #[inline(always)]
    pub fn end_at(at: usize) -> Self {
        Self { kind: END, start: at, end: at }
    }
}
