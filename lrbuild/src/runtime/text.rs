// What a parser reads. It is UTF-8, or under `%bytes` any bytes, each of which is one character.

use ::core::fmt;

use crate::runtime::locator::Locator;

/// This is all that a message needs of the input, of which a stream keeps only parts.
pub trait Text: Copy {
    /// Returns the character that starts at an offset, with its length.
    fn char_at(self, at: usize) -> Option<(char, usize)>;
    fn is_bytes(self) -> bool;
    fn line_and_column(self, at: usize, locator: &mut Locator) -> (usize, usize);
}

impl Text for &str {
    #[inline(never)]
    fn char_at(self, at: usize) -> Option<(char, usize)> {
        self.get(at..)?.chars().next().map(|character| (character, character.len_utf8()))
    }

    fn is_bytes(self) -> bool {
        false
    }

    fn line_and_column(self, at: usize, locator: &mut Locator) -> (usize, usize) {
        locator.line_and_column(self.as_bytes(), true, at)
    }
}

impl Text for &[u8] {
    #[inline]
    fn char_at(self, at: usize) -> Option<(char, usize)> {
        self.get(at).map(|&byte| (char::from(byte), 1))
    }

    fn is_bytes(self) -> bool {
        true
    }

    fn line_and_column(self, at: usize, locator: &mut Locator) -> (usize, usize) {
        locator.line_and_column(self, false, at)
    }
}

/// These are the methods that `str` and `[u8]` both have, under different names.
pub trait InputSlice {
    fn raw_bytes(&self) -> &[u8];
    fn can_cut_at(&self, at: usize) -> bool;
    fn trimmed(&self) -> &Self;
    fn write_quoted(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result;
}

impl InputSlice for str {
    #[inline(always)]
    fn raw_bytes(&self) -> &[u8] {
        self.as_bytes()
    }

    #[inline]
    fn can_cut_at(&self, at: usize) -> bool {
        self.is_char_boundary(at)
    }

    fn trimmed(&self) -> &Self {
        self.trim()
    }

    fn write_quoted(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self:?}")
    }
}

impl InputSlice for [u8] {
    #[inline(always)]
    fn raw_bytes(&self) -> &[u8] {
        self
    }

    #[inline]
    fn can_cut_at(&self, at: usize) -> bool {
        at <= self.len()
    }

    fn trimmed(&self) -> &Self {
        self.trim_ascii()
    }

    fn write_quoted(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\"{}\"", self.escape_ascii())
    }
}
