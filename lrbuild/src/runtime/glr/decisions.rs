// Resolves a split by reading ahead, before direct code parses that part of the input. Direct code
// then parses it deterministically, and asks at each conflict which action to take.

use super::base::Base;
use super::decision_cache::{DecisionCache, MOST_QUESTIONS, Next, ROOT};
use super::forest::{ForestVerdict, index_of};
use super::live::LiveParses;
use crate::runtime::prelude::*;

/// This is a token and, if it is soft, the kind of a hard token that has the same text.
pub type Lookahead = (Token, Option<TokenKind>);

#[derive(Default)]
pub struct Decisions {
    /// Each is the index of an action at a conflict, plus 1. They are popped, so the choice for the
    /// next conflict comes last.
    pub choices: Vec<StoredState>,
    /// Whether a token is read as soft depends on the live parses, so grammars that have soft
    /// tokens do not use this cache.
    cache: DecisionCache,
    /// These tokens were read while the cache was searched.
    read: Vec<Token>,
    /// These are the questions that this split has asked, with their answers.
    path: Vec<(Next, usize)>,
}

impl Decisions {
    /// Fills `choices` for the split that starts at the token `first`, and says whether it has just
    /// one reading. `read` gives the later tokens, or `None` if the source fails. `note` gets the
    /// start and the kind of each token that the surviving parse shifts, the last one first.
    #[inline]
    pub fn make<T: Tables>(
        &mut self,
        live: &mut LiveParses<'_, T>,
        first: Lookahead,
        mut read: impl FnMut(&mut LiveParses<'_, T>) -> Option<Lookahead>,
        note: impl FnMut(usize, TokenKind),
    ) -> bool {
        self.read.clear();
        let known = if T::HAS_SOFT_TOKENS { None } else { self.recall(live, first.0, &mut read) };
        known.unwrap_or_else(|| self.work_out(live, first, read, note))
    }

    /// Looks the split up in the cache. It reads no token that the forest would not.
    #[inline(always)]
    fn recall<T: Tables>(
        &mut self,
        live: &mut LiveParses<'_, T>,
        first: Token,
        read: &mut impl FnMut(&mut LiveParses<'_, T>) -> Option<Lookahead>,
    ) -> Option<bool> {
        let (tables, height) = (live.tables, live.base().height());
        let (mut slot, mut answer, mut lowest) = (ROOT, first.kind.0, height + 1);
        loop {
            let next;
            (slot, next) = self.cache.follow(slot, answer);
            answer = match next {
                Next::Unknown => return None,
                Next::Token => {
                    let Some((token, _)) = read(live) else { return Some(false) };
                    self.read.push(token);
                    token.kind.0
                }
                Next::State => {
                    lowest -= 1;
                    live.base().state_at(lowest).0
                }
                Next::Outcome { rise, .. } if is_too_deep(tables, height + rise as usize) => {
                    return None;
                }
                Next::Outcome { start, len, .. } => {
                    // There are too few choices for a call of `memcpy` to be faster.
                    for &choice in &self.cache.choices[start as usize..][..len.into()] {
                        self.choices.push(choice);
                    }
                    return Some(true);
                }
            };
        }
    }

    #[inline(never)]
    fn work_out<T: Tables>(
        &mut self,
        live: &mut LiveParses<'_, T>,
        (mut token, mut hard): Lookahead,
        mut read: impl FnMut(&mut LiveParses<'_, T>) -> Option<Lookahead>,
        mut note: impl FnMut(usize, TokenKind),
    ) -> bool {
        self.path.clear();
        let (tables, path, mut already_read, height) =
            (live.tables, &mut self.path, self.read.iter(), live.base().height());
        let (mut lowest, mut deepest) = (height + 1, height);
        let mut record = |kind: Option<TokenKind>, base: &Base<'_, T>| {
            if T::HAS_SOFT_TOKENS || path.len() > MOST_QUESTIONS {
                return;
            }
            path.extend(kind.map(|kind| (Next::Token, kind.0)));
            while lowest > base.lowest.get() && path.len() <= MOST_QUESTIONS {
                lowest -= 1;
                path.push((Next::State, base.state_at(lowest).0));
            }
        };
        live.forest.reset(height);
        let (top, mut level) = loop {
            let (base, forest) = (Base::new(tables, live.below, live.above), &mut *live.forest);
            let outcome = forest.take(&base, token, hard);
            record(Some(token.kind), &base);
            if tables.settings().max_depth.is_some() && outcome == ForestVerdict::Shifted {
                deepest = deepest.max(forest.deepest());
            }
            match outcome {
                ForestVerdict::Accepted(top) => break (top, forest.spans.len() - 1),
                _ if outcome == ForestVerdict::Refused || is_too_deep(tables, deepest) => {
                    return false;
                }
                _ if forest.is_resolved() => break (forest.tops.start, forest.spans.len()),
                _ => {}
            }
            let Some(next) = already_read.next().map(|&token| (token, None)).or_else(|| read(live))
            else {
                return false;
            };
            (token, hard) = next;
        };
        let (base, forest) = (Base::new(tables, live.below, live.above), &mut *live.forest);
        let (spans, mut kind) = (::core::mem::take(&mut forest.spans), END);
        let mut choose = |state: State, kind: TokenKind, action: Action| {
            if matches!(tables.action(state, kind), Action::Conflict) {
                let index = index_of(tables, state, kind, action);
                self.choices.push(index.map_or(0, |index| index as StoredState + 1));
            }
        };
        if level < spans.len() {
            choose(forest.state(&base, top), END, Action::Accept);
        }
        let ambiguity = forest.read_back(&base, top, |step| {
            if let Some(shifted) = step.shifted {
                (kind, level) = (shifted, level - 1);
                note(spans[level].start, kind);
            }
            choose(step.from, kind, step.reduced.map_or(Action::Shift(step.to), Action::Reduce));
        });
        forest.spans = spans;
        record(None, &base);
        if ambiguity.is_some() {
            self.choices.clear();
        } else if !T::HAS_SOFT_TOKENS && self.path.len() <= MOST_QUESTIONS {
            self.cache.learn(&self.path, &self.choices, deepest - height);
        }
        ambiguity.is_none()
    }
}

#[inline(always)]
fn is_too_deep(tables: impl Tables, height: usize) -> bool {
    tables.settings().max_depth.is_some_and(|limit| height > limit)
}
