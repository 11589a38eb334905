// All that is said of one syntax error. Generated parsers and the interpreter both ask here.

use ::core::ops::Range;

use super::alloc::{string::String, vec::Vec};
use super::letters::Letters;
use super::message::Locator;
use super::mismatch::{Mismatch, holds};
use super::need::{Guide, Hint, need};

/// The span of the token at one place of the stack.
pub type Mark = (usize, usize);

/// That of a token that a repair made up.
pub const MADE_UP: Mark = (usize::MAX, usize::MAX);

/// Only rules that derive themselves can need more reductions in a row that shorten nothing.
const MOST_UNIT_STEPS: usize = 256;

pub struct Diagnosis {
    pub words: String,
    pub span: Range<usize>,
    pub opener: Option<Range<usize>>,
    /// What a repair should try first.
    pub hints: Vec<Hint>,
    /// Where the number of the author's message for it is, or 0 if it can have none.
    pub slot: usize,
    /// The state that needs more, unless a token broke off.
    pub state: Option<usize>,
}

impl Diagnosis {
    /// For an error that has no more to it than its words.
    pub fn plain(words: String, span: Range<usize>) -> Self {
        Self { words, span, opener: None, hints: Vec::new(), slot: 0, state: None }
    }
}

/// The parser's stack when it refused a token.
pub struct Standstill<'a, T> {
    pub state_at: &'a dyn Fn(usize) -> usize,
    pub height: usize,
    /// By height. Those where no token lies mean nothing.
    pub marks: &'a [Mark],
    pub text: Option<T>,
    pub locator: &'a mut Locator,
}

impl<T: Letters> Standstill<'_, T> {
    pub fn diagnose(
        self,
        guide: &impl Guide,
        span: Range<usize>,
        mut mismatch: Mismatch<'_>,
    ) -> Diagnosis {
        let steps = (self.height + 1).saturating_mul(MOST_UNIT_STEPS);
        let need = need(guide, self.state_at, self.height, steps);
        let opener = need
            .closer
            .filter(|closer| holds(mismatch.expected, guide.name(closer.token)))
            .and_then(|closer| self.marks.get(closer.depth))
            .filter(|&&mark| mark != MADE_UP)
            .map(|mark| mark.0..mark.1);
        if let Some(opener) = &opener {
            let locate = |text: T| self.locator.locate(text, opener.start);
            mismatch.opened_at = Some(self.text.map_or((0, 0), locate));
        }
        let (words, slot) = (mismatch.words(guide, &need), guide.record(need.state) + 2);
        Diagnosis { words, span, opener, hints: need.hints, slot, state: Some(need.state) }
    }
}
