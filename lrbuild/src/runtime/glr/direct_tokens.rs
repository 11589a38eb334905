// What direct code calls at a conflict, when it parses the caller's tokens under `%glr`.

use super::decisions::Decisions;
use super::forest::Forest;
use super::live::LiveParses;
use crate::runtime::parse::{Parts, ReadAhead, SoftTokenCache, Source, TokenLog};
use crate::runtime::prelude::*;

#[derive(Default)]
pub struct TokenSplits {
    forest: Forest,
    decisions: Decisions,
}

impl TokenSplits {
    /// Returns which action to take at a conflict, from 1, or 0 to fail.
    #[inline(never)]
    pub fn choose(
        &mut self,
        log: &mut TokenLog<impl Tables, ReadAhead<impl Source>>,
        (below, above): Parts<'_>,
    ) -> StoredState {
        if self.decisions.choices.is_empty() {
            let (tables, cache, forest) =
                (log.tables, &mut SoftTokenCache::new(), &mut self.forest);
            let live = &mut LiveParses { tables, below, above, cache, forest, is_split: true };
            let (first, source) = ((log.last, None), &mut log.source);
            self.decisions.make(live, first, |_| Some((source.read_one()?, None)), |_, _| {});
            log.split_until = log.kinds.len() + log.source.queue.len();
        }
        self.decisions.choices.pop().unwrap_or(0)
    }
}
