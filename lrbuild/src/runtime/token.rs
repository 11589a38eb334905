// A token as the parser sees it.

use ::core::ops::Range;

/// The number of one of the grammar's tokens. `Tables` names three more kinds that follow those.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd)]
pub struct TokenKind(pub usize);

/// The end of input.
pub const END: TokenKind = TokenKind(0);

#[derive(Clone, Copy)]
pub struct Token {
    pub kind: TokenKind,
    pub start: usize,
    pub end: usize,
}

impl Token {
    #[inline(always)]
    pub fn empty(kind: TokenKind, at: usize) -> Self {
        Self { kind, start: at, end: at }
    }

    #[inline(always)]
    pub fn span(self) -> Span {
        Span { start: self.start, end: self.end }
    }
}

/// A range of offsets that is `Copy`.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    /// The span of a token that a repair has inserted ends here, so that no message points at it.
    pub const INSERTED: usize = usize::MAX;

    #[inline(always)]
    pub fn empty(at: usize) -> Self {
        Self { start: at, end: at }
    }

    #[inline(always)]
    pub fn range(self) -> Range<usize> {
        self.start..self.end
    }
}
