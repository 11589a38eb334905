//! How an item's lookahead depends on those of its state's kernel. Denny and Malloy call the two
//! parts `always_follows` and `follow_kernel_items`.

use rustc_hash::FxHashSet;

use super::items::ItemId;
use super::lalr::Relations;
use super::states::{Automaton, StateId};
use crate::grammar::Grammar;
use crate::grammar::sets::TokenSet;

/// An item's lookahead is `always`, with the lookaheads of the kernel items at `from_kernel`.
#[derive(Clone)]
pub struct Sources {
    pub always: TokenSet,
    pub from_kernel: Vec<usize>,
}

/// Works out each node when it is first asked for, since IELR(1) asks for few.
pub struct Inheritance<'a> {
    pub grammar: &'a Grammar,
    pub automaton: &'a Automaton,
    pub relations: &'a Relations,
    known: Vec<Option<Sources>>,
}

impl<'a> Inheritance<'a> {
    pub fn new(grammar: &'a Grammar, automaton: &'a Automaton, relations: &'a Relations) -> Self {
        Self { grammar, automaton, relations, known: vec![None; relations.inherits.len()] }
    }

    /// `item` is in the closure of `state`.
    pub fn sources(&mut self, state: StateId, item: ItemId) -> &Sources {
        let (grammar, relations) = (self.grammar, self.relations);
        let node = relations.node_of(grammar, self.automaton, state, item);
        self.known[node].get_or_insert_with(|| {
            let mut sources =
                Sources { always: TokenSet::new(grammar.tokens.len()), from_kernel: Vec::new() };
            let (mut pending, mut seen) = (vec![node], FxHashSet::from_iter([node]));
            while let Some(next) = pending.pop() {
                match relations.read.get(next) {
                    Some(read) => {
                        sources.always.union_with(read);
                        pending
                            .extend(relations.inherits[next].iter().filter(|&&n| seen.insert(n)));
                    }
                    None => sources.from_kernel.push(next - relations.item_node(state, 0)),
                }
            }
            sources
        })
    }

    /// The lookaheads of the kernel of `target`, entered from a copy of `state` whose kernel has
    /// `lookaheads`. An empty list there means that none matters.
    pub fn carry(
        &mut self,
        state: StateId,
        lookaheads: &[TokenSet],
        target: StateId,
    ) -> Vec<TokenSet> {
        let kernel = &self.automaton.states[target].kernel;
        let carry_one = |item: &ItemId| {
            let sources = self.sources(state, item.retreated());
            let mut set = sources.always.clone();
            for inherited in sources.from_kernel.iter().filter_map(|&at| lookaheads.get(at)) {
                set.union_with(inherited);
            }
            set
        };
        kernel.iter().map(carry_one).collect()
    }
}
