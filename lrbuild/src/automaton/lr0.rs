//! The canonical collection of LR(0) item sets, by CLOSURE and GOTO.

use rustc_hash::FxHashMap;

use super::items::{ItemId, Items};
use super::states::{Automaton, Reduction, State, StateId};
use crate::base::bits::BitSet;
use crate::base::ids::{Id, IdVec};
use crate::grammar::sets::TokenSet;
use crate::grammar::{Grammar, NonterminalId, Symbol, TokenId};

/// Memory follows items and transitions, so a state that is full of them counts as several.
pub const ENTRIES_PER_STATE: usize = 256;

/// Returns `None` past `most` states. Lookaheads are left empty.
pub fn collection(grammar: &Grammar, most: usize) -> Option<Automaton> {
    let items = Items::new(grammar);
    let mut known = Kernels {
        single: items.all.map(|_| None),
        several: FxHashMap::default(),
        states: IdVec::default(),
        as_derived: IdVec::default(),
    };
    for start in grammar.productions.ids().take(grammar.starts.len()) {
        known.state_for(&[items.initial[start]]);
    }
    let token_count = grammar.tokens.len();
    let mut predicted = vec![usize::MAX; grammar.nonterminals.len()];
    // By symbol, tokens first: the kernel that GOTO gives, and its state.
    let mut moved: Vec<(Vec<ItemId>, StateId)> =
        vec![Default::default(); token_count + predicted.len()];
    let moved = moved.as_mut_slice();
    let mut entries = 0;
    let mut id = StateId(0);
    while id.index() < known.states.len() {
        let mut set = std::mem::take(&mut known.as_derived[id]);
        items.close(grammar, &mut set, &mut predicted, id.index());
        let mut tokens: BitSet<TokenId> = BitSet::new(token_count);
        let mut nonterminals: BitSet<NonterminalId> = BitSet::new(predicted.len());
        let (mut order, mut complete) = (Vec::new(), Vec::new());
        for &item in &set {
            let (is_new, slot) = match items.all[item].next {
                Some(Symbol::Token(token)) => (tokens.insert(token), token.index()),
                Some(Symbol::Nonterminal(inner)) => {
                    (nonterminals.insert(inner), token_count + inner.index())
                }
                None => {
                    complete.push(items.all[item].production);
                    continue;
                }
            };
            if is_new {
                order.push(slot);
                moved[slot].0.clear();
            }
            moved[slot].0.push(item.advanced());
        }
        for slot in order {
            moved[slot].1 = known.state_for(&moved[slot].0);
        }
        complete.sort_unstable();
        let state = &mut known.states[id];
        state.shifts = tokens.iter().map(|token| (token, moved[token.index()].1)).collect();
        state.gotos = nonterminals
            .iter()
            .map(|inner| (inner, moved[token_count + inner.index()].1))
            .collect();
        for production in complete {
            match grammar.is_start(production) {
                true => state.accepts = true,
                false => {
                    state.reductions.push(Reduction { production, lookahead: TokenSet::default() })
                }
            }
        }
        entries += set.len();
        if known.states.len().max(entries / ENTRIES_PER_STATE) > most {
            return None;
        }
        id.0 += 1;
    }
    Some(Automaton { items, states: known.states })
}

/// The states so far, found by their kernels.
struct Kernels {
    /// Most kernels are one item, and need no hashing.
    single: IdVec<ItemId, Option<StateId>>,
    several: FxHashMap<Vec<ItemId>, StateId>,
    states: IdVec<StateId, State>,
    /// Each kernel in the order of the set that it came from, which decides the numbering.
    as_derived: IdVec<StateId, Vec<ItemId>>,
}

impl Kernels {
    fn state_for(&mut self, kernel: &[ItemId]) -> StateId {
        if let [only] = kernel
            && let Some(known) = self.single[*only]
        {
            return known;
        }
        let mut sorted = kernel.to_vec();
        sorted.sort_unstable();
        let core = self.states.next_id();
        if let [only] = kernel {
            self.single[*only] = Some(core);
        } else if let Some(&known) = self.several.get(&sorted) {
            return known;
        } else {
            self.several.insert(sorted.clone(), core);
        }
        self.as_derived.push(kernel.to_vec());
        self.states.push(State { core, kernel: sorted, ..State::default() })
    }
}
