//! Knuth's canonical LR(1): a copy of an LR(0) state for every set of lookaheads that reaches it.

use rustc_hash::FxHashMap;

use super::inheritance::Inheritance;
use super::lalr::Relations;
use super::lr0::ENTRIES_PER_STATE;
use super::split::{Isocore, IsocoreId, Split, start_isocores};
use super::states::{Automaton, StateId};
use crate::base::ids::Id;
use crate::grammar::Grammar;
use crate::grammar::sets::TokenSet;

/// Returns `None` past `most` states.
pub fn split(
    grammar: &Grammar,
    lr0: &Automaton,
    relations: &Relations,
    most: usize,
) -> Option<Split> {
    let mut inheritance = Inheritance::new(grammar, lr0, relations);
    let mut split = start_isocores(grammar);
    let mut known: FxHashMap<(StateId, Vec<TokenSet>), IsocoreId> = FxHashMap::default();
    let mut entries = 0;
    let mut id = IsocoreId(0);
    while id.index() < split.len() {
        let (core, lookaheads) = (split[id].core, std::mem::take(&mut split[id].lookaheads));
        for target in lr0.states[core].targets() {
            let carried = inheritance.carry(core, &lookaheads, target);
            entries += carried.len();
            let copy = *known.entry((target, carried)).or_insert_with_key(|(_, carried)| {
                split.push(Isocore {
                    core: target,
                    lookaheads: carried.clone(),
                    targets: Vec::new(),
                })
            });
            split[id].targets.push(copy);
        }
        if split.len().max(entries / ENTRIES_PER_STATE) > most {
            return None;
        }
        id.0 += 1;
    }
    Some(split)
}
