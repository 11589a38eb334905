// Keywords that have left the DFA. A word is scanned as a name and then looked up by a perfect
// hash, with no branch on its letters.

use super::peek::{ASK, NEVER, doubt, each};
use super::{HAS_SOFT, soft_verdict};

pub struct Keywords {
    pub no_case: bool,
    /// Whether any is longer than eight bytes.
    pub has_long: bool,
    pub multiplier: u64,
    /// Where there are many, each bucket has a turn that moves its words to free slots.
    pub turns: &'static [u16],
    /// Sixteen bytes as little-endian numbers, the length and the kind. The count is a power of two.
    pub slots: &'static [(u64, u64, u32, u32)],
}

impl Keywords {
    /// The keyword that is spelled at `start..end`, or else `name`.
    #[inline(always)]
    pub fn find(
        &self,
        bytes: &[u8],
        start: usize,
        end: usize,
        name: usize,
        context: usize,
    ) -> usize {
        let low = self.word(bytes, start, end);
        let high =
            if self.has_long && end - start > 8 { self.word(bytes, start + 8, end) } else { 0 };
        let hash = low.wrapping_add(high.rotate_left(29)).wrapping_mul(self.multiplier);
        let bits = self.slots.len().ilog2();
        let turn = match self.turns.len() {
            0 => 0,
            count => self.turns[((hash << bits) >> (64 - count.ilog2())) as usize] as usize,
        };
        let slot = self.slots[(hash >> (64 - bits)) as usize ^ turn];
        let high_difference = if self.has_long { slot.1 ^ high } else { 0 };
        let difference =
            (slot.0 ^ low) | high_difference | (u64::from(slot.2) ^ (end - start) as u64);
        let kind = slot.3 as usize;
        if !HAS_SOFT {
            return if difference == 0 { kind } else { name };
        }
        let verdict = soft_verdict(context, kind);
        let kind = if verdict == ASK { doubt(kind, name) } else { kind };
        if difference | u64::from(verdict == NEVER) == 0 { kind } else { name }
    }

    /// The first eight bytes of `start..end`, which is not empty.
    #[inline(always)]
    fn word(&self, bytes: &[u8], start: usize, end: usize) -> u64 {
        let word = match bytes.get(start..).and_then(<[u8]>::first_chunk) {
            Some(chunk) => {
                u64::from_le_bytes(*chunk) & (u64::MAX >> (64 - 8 * (end - start).min(8)))
            }
            None => {
                bytes[start..end].iter().rev().fold(0, |word, &byte| (word << 8) | u64::from(byte))
            }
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
