// The live parses, as a lexer asks them about soft tokens. A soft token is valid if any of them takes it.

use super::base::Base;
use super::forest::Forest;
use crate::runtime::parse::{SoftTokenCache, ValidTokens, load};
use crate::runtime::prelude::*;

pub struct LiveParses<'a, T: Tables> {
    pub tables: T,
    /// These are the two parts of the ordinary stack, as `Base::new` takes them.
    pub below: &'a mut [StoredState],
    pub above: &'a [StoredState],
    pub cache: &'a mut SoftTokenCache<T>,
    /// The forest means nothing unless the parse is split.
    pub forest: &'a mut Forest,
    pub is_split: bool,
}

impl<T: Tables> LiveParses<'_, T> {
    #[inline(always)]
    pub fn base(&self) -> Base<'_, T> {
        Base::new(self.tables, self.below, self.above)
    }
}

impl<T: Tables> ValidTokens for LiveParses<'_, T> {
    #[inline(always)]
    fn state(&self) -> Option<State> {
        let top = self.above.last().or(self.below.last()).filter(|_| !self.is_split)?;
        Some(load::<T>(*top))
    }

    fn is_valid(&mut self, soft: TokenKind) -> bool {
        // The cached walk is trusted only when it refuses, since it also answers yes when it merely
        // comes to a conflict.
        if !self.is_split && !self.cache.would_take(self.tables, (self.below, self.above), soft) {
            return false;
        }
        let (tables, base, forest) =
            (self.tables, Base::new(self.tables, self.below, self.above), &mut *self.forest);
        if !self.is_split {
            forest.reset(base.height());
        }
        let may_take = |top| {
            tables.soft_validity(tables.soft_context(forest.state(&base, top)), soft) != NEVER
        };
        forest.tops.clone().any(may_take) && forest.would_take(&base, soft)
    }
}
