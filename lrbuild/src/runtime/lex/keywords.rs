// The fast lexer's table of keywords. It scans a word as a name, and then looks it up by a perfect
// hash, with no branch on its letters.

use super::fast::{each, undecided};
use crate::runtime::prelude::*;

pub struct Keywords {
    pub no_case: bool,
    /// Some keyword is longer than eight bytes.
    pub has_long: bool,
    pub multiplier: u64,
    /// With many keywords, each bucket of them has a number that moves it to free slots.
    pub displacements: &'static [u16],
    /// A slot has sixteen bytes as two little-endian numbers, the length and the kind. The number of
    /// slots is a power of two.
    pub slots: &'static [(u64, u64, u32, u32)],
}

impl Keywords {
    /// Returns the kind of the keyword that is spelled at `start..end`, or else the kind `name`.
    #[inline(always)]
    pub fn find<T: Tables>(
        &self,
        tables: T,
        bytes: &[u8],
        start: usize,
        end: usize,
        name: usize,
        soft_context: usize,
    ) -> usize {
        let low = self.word(bytes, start, end);
        let high =
            if self.has_long && end - start > 8 { self.word(bytes, start + 8, end) } else { 0 };
        let hash = low.wrapping_add(high.rotate_left(29)).wrapping_mul(self.multiplier);
        let bits = self.slots.len().ilog2();
        let displacement = match self.displacements.len() {
            0 => 0,
            count => self.displacements[((hash << bits) >> (64 - count.ilog2())) as usize] as usize,
        };
        let slot = self.slots[(hash >> (64 - bits)) as usize ^ displacement];
        let high_difference = if self.has_long { slot.1 ^ high } else { 0 };
        let difference =
            (slot.0 ^ low) | high_difference | (u64::from(slot.2) ^ (end - start) as u64);
        let kind = slot.3 as usize;
        if !T::HAS_SOFT_TOKENS {
            return if difference == 0 { kind } else { name };
        }
        let verdict = tables.soft_validity(soft_context, TokenKind(kind));
        let kind = if verdict == ASK { undecided(tables, kind, name) } else { kind };
        if difference | u64::from(verdict == NEVER) == 0 { kind } else { name }
    }

    /// Returns up to eight bytes from `start..end`, which is not empty, in lower case if case is ignored.
    #[inline(always)]
    fn word(&self, bytes: &[u8], start: usize, end: usize) -> u64 {
        let append = |word: u64, &byte: &u8| (word << 8) | u64::from(byte);
        let mask = u64::MAX >> (64 - 8 * (end - start).min(8));
        let word = match bytes.get(start..).and_then(<[u8]>::first_chunk) {
            Some(chunk) => u64::from_le_bytes(*chunk) & mask,
            None => bytes[start..end].iter().rev().fold(0, append),
        };
        if !self.no_case {
            return word;
        }
        // Each sum sets the high bit of the bytes that are at or above one bound.
        let (from_a, past_z) =
            ((word & each(127)) + each(128 - 65), (word & each(127)) + each(128 - 91));
        word | (((from_a ^ past_z) & !word & each(128)) >> 2)
    }
}
