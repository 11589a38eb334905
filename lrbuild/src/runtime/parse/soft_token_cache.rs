// Asks the stack about a soft token, where the topmost state alone cannot tell.
//
// A token that is refused pops nothing, so the same long walk down the stack could be repeated for
// every token of the input. A long walk therefore leaves its answer at each height that it passed, and
// sets `CACHE_BIT` in the state there. The parser clears that bit at no cost, whenever it writes a new
// state at that height.

use super::walk::would_take;
use crate::runtime::feature_vec::FeatureVec;
use crate::runtime::prelude::*;

/// A shorter walk is cheaper to repeat than to remember.
const LONG_WALK: usize = 12;

/// This is a stack in two parts, the lower one first. The upper part has the topmost states, which
/// direct code keeps outside its stack.
pub type Parts<'a> = (&'a mut [StoredState], &'a [StoredState]);

pub struct SoftTokenCache<T: Tables> {
    /// These two are scratch buffers, kept so that a walk need not allocate.
    above: FeatureVec<StoredState, T>,
    passed: FeatureVec<(usize, State), T>,
    /// For each height, these say whether a token is taken while a certain state lies right above it.
    answers: FeatureVec<Vec<(State, TokenKind, bool)>, T>,
}

impl<T: Tables> SoftTokenCache<T> {
    #[inline]
    pub fn new() -> Self {
        Self { above: FeatureVec::new(), passed: FeatureVec::new(), answers: FeatureVec::new() }
    }

    /// Says whether the stack of `below` and then `above` would take `token`.
    pub fn would_take(&mut self, tables: T, (below, above): Parts<'_>, token: TokenKind) -> bool {
        if T::CACHE_BIT == 0 {
            return false;
        }
        self.above.clear();
        self.above.extend_from_slice(above);
        let mut steps = 0;
        let answer = would_take(tables, (below, &mut self.above), token, |height, state| {
            if below[height] & T::CACHE_BIT != 0 {
                let mut known = self.answers[height].iter();
                if let Some(known) = known.find(|known| (known.0, known.1) == (state, token)) {
                    return Some(known.2);
                }
            }
            steps += 1;
            self.passed.extend((steps > LONG_WALK).then_some((height, state)));
            None
        });
        if !self.passed.is_empty() {
            self.remember(below, token, answer);
        }
        answer
    }

    #[cold]
    fn remember(&mut self, below: &mut [StoredState], token: TokenKind, answer: bool) {
        let len = self.answers.len().max(below.len());
        self.answers.resize_with(len, Vec::new);
        for (height, state) in self.passed.drain(..) {
            if below[height] & T::CACHE_BIT == 0 {
                below[height] |= T::CACHE_BIT;
                self.answers[height].clear();
            }
            self.answers[height].push((state, token, answer));
        }
    }
}
