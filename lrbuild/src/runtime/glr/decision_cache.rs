// Remembers how earlier splits came out. What the forest does follows from the kinds of the tokens that
// it reads and from the states that it looks at, and a language's splits have few common shapes. So those
// questions and their answers are kept as a decision tree, and most splits only walk down it.

use crate::runtime::prelude::*;

const FIRST_SLOTS: usize = 1 << 6;
const MOST_SLOTS: usize = 1 << 14;
/// A split that asks more questions than this is seldom met again.
pub const MOST_QUESTIONS: usize = 32;
pub const ROOT: u32 = u32::MAX;

/// This is what follows some answers: another question, or the outcome.
#[derive(Clone, Copy, PartialEq)]
pub enum Next {
    Unknown,
    /// The question is the kind of the next token.
    Token,
    /// The question is the topmost state of the stack that has not yet been asked for.
    State,
    /// The split is decided. Its choices are the `len` from `start` in `DecisionCache::choices`,
    /// and its deepest parse was `rise` symbols higher than the stack.
    Outcome {
        start: u32,
        len: u16,
        rise: u16,
    },
}

/// This is a hash table of the tree's nodes. The key of each is its parent's slot and an answer.
#[derive(Default)]
pub struct DecisionCache {
    slots: Vec<(u32, u32, Next)>,
    used: usize,
    pub choices: Vec<StoredState>,
}

impl DecisionCache {
    /// Returns the slot that an answer leads to, and what is known there.
    #[inline(always)]
    pub fn follow(&self, parent: u32, answer: usize) -> (u32, Next) {
        let key = (parent, answer as u32);
        let mut at = ((parent << 10 ^ key.1).wrapping_mul(0x9E37_79B9) >> 16) as usize;
        loop {
            at &= self.slots.len().wrapping_sub(1);
            match self.slots.get(at) {
                Some(slot) if (slot.0, slot.1) == key || slot.2 == Next::Unknown => {
                    return (at as u32, slot.2);
                }
                Some(_) => at += 1,
                None => return (ROOT, Next::Unknown),
            }
        }
    }

    /// Records a split, whose `path` has each question with its answer. A full table is replaced by
    /// a larger, empty one, up to a limit.
    #[inline(never)]
    pub fn learn(&mut self, path: &[(Next, usize)], choices: &[StoredState], rise: usize) {
        let (Ok(len), Ok(rise)) = (u16::try_from(choices.len()), u16::try_from(rise)) else {
            return;
        };
        if 2 * (self.used + path.len()) > self.slots.len() {
            if self.slots.len() == MOST_SLOTS {
                return;
            }
            let slots = vec![(0, 0, Next::Unknown); FIRST_SLOTS.max(4 * self.slots.len())];
            *self = Self { slots, ..Self::default() };
        }
        let (mut parent, start) = (ROOT, self.choices.len() as u32);
        for (index, &(_, answer)) in path.iter().enumerate() {
            let (slot, known) = self.follow(parent, answer);
            let next =
                path.get(index + 1).map_or(Next::Outcome { start, len, rise }, |next| next.0);
            self.slots[slot as usize] = (parent, answer as u32, next);
            self.used += usize::from(known == Next::Unknown);
            parent = slot;
        }
        self.choices.extend(choices);
    }
}
