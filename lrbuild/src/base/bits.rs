//! Fixed-width bit sets. Loops are `while` loops, which cost a fifth of an iterator unoptimised.

use std::marker::PhantomData;

use super::ids::Id;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct BitSet<I> {
    words: Box<[u64]>,
    member: PhantomData<I>,
}

macro_rules! for_each_word {
    ($ours:expr, $theirs:expr, |$our:ident, $their:ident| $body:expr) => {{
        let mut at = 0;
        while at < $ours.len() {
            let ($our, $their) = (&mut $ours[at], $theirs[at]);
            $body;
            at += 1;
        }
    }};
}

impl<I: Id> BitSet<I> {
    /// An empty set that can hold the indices below `width`.
    pub fn new(width: usize) -> Self {
        Self { words: vec![0; width.div_ceil(64)].into(), member: PhantomData }
    }

    #[inline(always)]
    pub fn contains(&self, id: I) -> bool {
        self.words[id.index() / 64] >> (id.index() % 64) & 1 != 0
    }

    /// Returns whether `id` is new.
    #[inline(always)]
    pub fn insert(&mut self, id: I) -> bool {
        let new = !self.contains(id);
        self.words[id.index() / 64] |= 1 << (id.index() % 64);
        new
    }

    /// Returns whether the set grew.
    pub fn union_with(&mut self, other: &Self) -> bool {
        let mut added = 0;
        for_each_word!(self.words, other.words, |our, their| {
            added |= their & !*our;
            *our |= their;
        });
        added != 0
    }

    pub fn intersect_with(&mut self, other: &Self) {
        for_each_word!(self.words, other.words, |our, their| *our &= their);
    }

    pub fn intersects(&self, other: &Self) -> bool {
        let mut at = 0;
        while at < self.words.len() && self.words[at] & other.words[at] == 0 {
            at += 1;
        }
        at < self.words.len()
    }

    pub fn clear(&mut self) {
        self.words.fill(0);
    }

    pub fn count(&self) -> usize {
        self.words.iter().map(|word| word.count_ones() as usize).sum()
    }

    pub fn iter(&self) -> Members<'_, I> {
        Members { words: &self.words, next_word: 0, rest: 0, member: PhantomData }
    }
}

/// The members of a set, in ascending order.
pub struct Members<'a, I> {
    words: &'a [u64],
    next_word: usize,
    rest: u64,
    member: PhantomData<I>,
}

impl<I: Id> Iterator for Members<'_, I> {
    type Item = I;

    #[inline(always)]
    fn next(&mut self) -> Option<I> {
        while self.rest == 0 {
            if self.next_word == self.words.len() {
                return None;
            }
            self.rest = self.words[self.next_word];
            self.next_word += 1;
        }
        let bit = self.rest.trailing_zeros() as usize;
        self.rest &= self.rest - 1;
        Some(I::new((self.next_word - 1) * 64 + bit))
    }
}
