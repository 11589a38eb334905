// The lexer's stack of modes.
//
// A text may be nested as deeply as it has errors or conflicts, and each of those reads ahead. So a copy
// of this stack takes a fixed time: it borrows the outer modes, and takes one only when it returns to it.

use crate::runtime::feature_vec::FeatureVec;
use crate::runtime::prelude::*;

#[derive(Clone, Copy, Default)]
pub struct Mode {
    pub number: usize,
    /// Skipped text, such as a comment, first entered this mode or one around it at this offset.
    pub skipped_from: Option<usize>,
}

pub struct Modes<'a, T: Tables> {
    pub current: Mode,
    /// This is the offset of the last change, and the number of the mode before it.
    pub last_change: (usize, usize),
    last_entry: usize,
    pub outer: FeatureVec<Mode, T>,
    /// In a copy, these are the modes below `outer` that are borrowed from the original stack, and
    /// that stack itself, which may have borrowed further ones.
    borrowed: Option<(&'a [Mode], &'a Self)>,
}

impl<T: Tables> Modes<'_, T> {
    #[inline(always)]
    pub fn new(current: Mode) -> Self {
        let outer = FeatureVec::new();
        Self { current, last_change: (0, 0), last_entry: 0, outer, borrowed: None }
    }

    #[inline]
    pub fn fork(&self) -> Modes<'_, T> {
        Modes { borrowed: T::HAS_MODES.then_some((&self.outer, self)), ..Modes::new(self.current) }
    }

    /// This is for a stack that is no copy, and so borrows nothing.
    pub fn into_owned(self) -> Modes<'static, T> {
        debug_assert!(self.borrowed.is_none());
        let Self { current, last_change, last_entry, outer, .. } = self;
        Modes { current, last_change, last_entry, outer, borrowed: None }
    }

    #[inline(always)]
    pub fn number(&self) -> usize {
        if T::HAS_MODES { self.current.number } else { 0 }
    }

    #[inline]
    pub fn enter(&mut self, number: usize, skipped_from: Option<usize>, at: usize) {
        (self.last_change, self.last_entry) = ((at, self.current.number), at);
        self.outer.push(self.current);
        self.current = Mode { number, skipped_from: self.current.skipped_from.or(skipped_from) };
    }

    #[inline]
    pub fn leave(&mut self, at: usize) {
        self.last_change = (at, self.current.number);
        self.current = self.outer.pop().or_else(|| self.pop_borrowed()).unwrap_or_default();
    }

    #[cold]
    fn pop_borrowed(&mut self) -> Option<Mode> {
        loop {
            let (modes, owner) = self.borrowed.as_mut()?;
            match modes.split_off_last() {
                Some(&mode) => return Some(mode),
                None => self.borrowed = owner.borrowed,
            }
        }
    }

    /// Returns the number of the mode in which the last token was read.
    pub fn of_last(&self, token: Token) -> usize {
        let (at, before) = self.last_change;
        if T::HAS_MODES && at == token.end { before } else { self.number() }
    }

    /// If the last token entered the very mode that it stood in, this undoes that and returns true.
    pub fn undo_reentry(&mut self, token: Token) -> bool {
        let is_same_mode = self.last_change.1 == self.current.number;
        let has_reentered = T::HAS_MODES && self.last_entry == token.end && is_same_mode;
        if has_reentered {
            self.leave(token.end);
        }
        has_reentered
    }
}
