//! LR(0) items as indices: an item's successor is the next index, so moving a dot is adding one.

use crate::base::ids::{Id, IdVec, define_id};
use crate::grammar::sets::{self, Nullable, is_nullable};
use crate::grammar::{Grammar, ProductionId, Symbol};

define_id!(ItemId);

impl ItemId {
    #[inline(always)]
    pub fn advanced(self) -> Self {
        Self(self.0 + 1)
    }

    pub fn retreated(self) -> Self {
        Self(self.0 - 1)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Item {
    pub production: ProductionId,
    pub dot: usize,
    /// The symbol after the dot.
    pub next: Option<Symbol>,
    /// All that follows the dot can be empty.
    pub rest_is_nullable: bool,
}

#[derive(Clone, Debug)]
pub struct Items {
    pub all: IdVec<ItemId, Item>,
    /// The item with the dot at the start.
    pub initial: IdVec<ProductionId, ItemId>,
    pub nullable: Nullable,
}

impl Items {
    pub fn new(grammar: &Grammar) -> Self {
        let nullable = sets::nullable(grammar);
        let (mut all, mut initial) = (IdVec::default(), IdVec::default());
        for (production, rule) in grammar.productions.entries() {
            initial.push(all.next_id());
            let solid_len =
                rule.rhs.iter().rposition(|&s| !is_nullable(s, &nullable)).map_or(0, |at| at + 1);
            for dot in 0..=rule.rhs.len() {
                all.push(Item {
                    production,
                    dot,
                    next: rule.rhs.get(dot).copied(),
                    rest_is_nullable: dot >= solid_len,
                });
            }
        }
        Self { all, initial, nullable }
    }

    /// The symbol before the dot.
    pub fn previous(&self, item: ItemId) -> Option<Symbol> {
        (self.all[item].dot > 0).then(|| self.all[item.retreated()].next).flatten()
    }

    pub fn complete(&self, grammar: &Grammar, production: ProductionId) -> ItemId {
        ItemId::new(self.initial[production].index() + grammar.productions[production].rhs.len())
    }

    /// CLOSURE: appends the items that those in `set` predict. `predicted` holds `stamp` for the
    /// nonterminals already done, so that it never needs clearing.
    pub fn close(
        &self,
        grammar: &Grammar,
        set: &mut Vec<ItemId>,
        predicted: &mut [usize],
        stamp: usize,
    ) {
        let mut at = 0;
        while at < set.len() {
            if let Some(Symbol::Nonterminal(next)) = self.all[set.as_slice()[at]].next
                && predicted[next.index()] != stamp
            {
                predicted[next.index()] = stamp;
                for &production in &grammar.nonterminals[next].productions {
                    set.push(self.initial[production]);
                }
            }
            at += 1;
        }
    }
}
