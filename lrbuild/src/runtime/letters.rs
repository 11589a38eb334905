// What a parser reads: UTF-8, or under `%bytes` any bytes, each of which is then one letter.

use ::core::fmt;

use super::message::Locator;

/// All that a message needs of the input.
pub trait Letters {
    /// The one that starts at an offset, with its length.
    fn letter(&self, at: usize) -> Option<(char, usize)>;
    fn is_bytes(&self) -> bool;
    fn place_of(&self, at: usize, locator: &mut Locator) -> (usize, usize);
}

/// An input that is all there.
pub trait Whole: Letters {
    fn raw(&self) -> &[u8];
    fn can_cut_at(&self, at: usize) -> bool;
    fn trimmed(&self) -> &Self;
    /// In quotes, with escapes.
    fn show(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result;
}

impl Letters for str {
    #[inline(never)]
    fn letter(&self, at: usize) -> Option<(char, usize)> {
        self.get(at..)?.chars().next().map(|letter| (letter, letter.len_utf8()))
    }

    fn is_bytes(&self) -> bool {
        false
    }

    fn place_of(&self, at: usize, locator: &mut Locator) -> (usize, usize) {
        locator.count(self.as_bytes(), false, at)
    }
}

impl Whole for str {
    #[inline(always)]
    fn raw(&self) -> &[u8] {
        self.as_bytes()
    }

    #[inline]
    fn can_cut_at(&self, at: usize) -> bool {
        self.is_char_boundary(at)
    }

    fn trimmed(&self) -> &Self {
        self.trim()
    }

    fn show(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self:?}")
    }
}

impl Letters for [u8] {
    #[inline]
    fn letter(&self, at: usize) -> Option<(char, usize)> {
        self.get(at).map(|&byte| (char::from(byte), 1))
    }

    fn is_bytes(&self) -> bool {
        true
    }

    fn place_of(&self, at: usize, locator: &mut Locator) -> (usize, usize) {
        locator.count(self, true, at)
    }
}

impl Whole for [u8] {
    #[inline(always)]
    fn raw(&self) -> &[u8] {
        self
    }

    #[inline]
    fn can_cut_at(&self, at: usize) -> bool {
        at <= self.len()
    }

    fn trimmed(&self) -> &Self {
        self.trim_ascii()
    }

    fn show(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\"{}\"", self.escape_ascii())
    }
}

impl<T: Letters + ?Sized> Letters for &T {
    fn letter(&self, at: usize) -> Option<(char, usize)> {
        T::letter(self, at)
    }

    fn is_bytes(&self) -> bool {
        T::is_bytes(self)
    }

    fn place_of(&self, at: usize, locator: &mut Locator) -> (usize, usize) {
        T::place_of(self, at, locator)
    }
}
