//! Copies of LR(0) states, as IELR(1) and canonical LR(1) make them, and their final numbering.

use super::states::{Automaton, State, StateId};
use crate::base::ids::{Id, IdVec, define_id};
use crate::base::order::Order;
use crate::grammar::sets::TokenSet;
use crate::grammar::{END, Grammar};

define_id!(IsocoreId);

/// One copy of an LR(0) state.
pub struct Isocore {
    pub core: StateId,
    /// By kernel item.
    pub lookaheads: Vec<TokenSet>,
    /// In the order of the core's [`State::targets`].
    pub targets: Vec<IsocoreId>,
}

/// The start states come first.
pub type Split = IdVec<IsocoreId, Isocore>;

pub fn start_isocores(grammar: &Grammar) -> Split {
    let mut end = TokenSet::new(grammar.tokens.len());
    end.insert(END);
    let start = |index: usize| Isocore {
        core: StateId::new(index),
        lookaheads: vec![end.clone()],
        targets: Vec::new(),
    };
    (0..grammar.starts.len()).map(start).collect()
}

/// The copies that can be reached, as states in breadth-first order.
pub fn renumber(lr0: &Automaton, split: &Split, start_count: usize) -> IdVec<StateId, State> {
    let mut order: Vec<IsocoreId> = split.ids().take(start_count).collect();
    let mut numbers: IdVec<IsocoreId, Option<StateId>> = split.map(|_| None);
    order.iter().for_each(|&start| numbers[start] = Some(StateId(start.0)));
    let mut states = IdVec::default();
    while let Some(&next) = order.get(states.len()) {
        let isocore = &split[next];
        let mut fresh: Vec<IsocoreId> =
            isocore.targets.iter().copied().filter(|&t| numbers[t].is_none()).collect();
        fresh.order_by(|&target| split[target].core);
        for target in fresh {
            numbers[target] = Some(StateId::new(order.len()));
            order.push(target);
        }
        let mut state = lr0.states[isocore.core].clone();
        let slots = state
            .shifts
            .iter_mut()
            .map(|s| &mut s.1)
            .chain(state.gotos.iter_mut().map(|g| &mut g.1));
        for (slot, &target) in slots.zip(&isocore.targets) {
            *slot = numbers[target].expect("every target was just numbered");
        }
        states.push(state);
    }
    states
}
