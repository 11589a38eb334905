//! Phase 2 of IELR(1): carries each contested cell of the LALR(1) table back along the paths
//! that lead to it, noting in each state which kernel lookaheads decide the cell.
//!
//! A path is dropped where the outcome no longer depends on any lookahead (the paper's
//! *split-stable dominant contribution*), which in real grammars is within a few states.

use rustc_hash::FxHashSet;

use super::inheritance::Inheritance;
use super::items::ItemId;
use super::lalr::Lookaheads;
use super::precedence::{Outcome, contenders, contested, settle};
use super::states::StateId;
use crate::base::ids::IdVec;
use crate::base::order::Order;
use crate::grammar::{Grammar, ProductionId, TokenId};

/// What one state has to do with one contested cell further on.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Annotation {
    pub token: TokenId,
    shift: bool,
    /// The reductions that can compete when the parser comes through this state, ascending.
    pub reductions: Vec<(ProductionId, Condition)>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Condition {
    Always,
    /// If one of the kernel items at these positions has the token as a lookahead.
    Kernel(Vec<usize>),
}

impl Annotation {
    /// The cell's outcome, if `holds` says which conditional reductions compete.
    pub fn outcome(
        &self,
        grammar: &Grammar,
        holds: impl Fn(ProductionId, &[usize]) -> bool,
    ) -> Outcome {
        let competing = self.reductions.iter().filter(|(production, condition)| match condition {
            Condition::Always => true,
            Condition::Kernel(positions) => holds(*production, positions),
        });
        let reductions: Vec<ProductionId> = competing.map(|(production, _)| *production).collect();
        settle(grammar, self.token, self.shift, &reductions).outcome()
    }

    /// Sets with one outcome have it in union too, so single reductions are all that need trying.
    fn is_stable(&self, grammar: &Grammar) -> bool {
        let without_any = self.outcome(grammar, |_, _| false);
        self.reductions.iter().all(|(tried, condition)| {
            *condition == Condition::Always
                || self.outcome(grammar, |p, _| p == *tried) == without_any
        })
    }
}

pub fn annotate(
    inheritance: &mut Inheritance<'_>,
    lalr: &Lookaheads,
) -> IdVec<StateId, Vec<Annotation>> {
    let (grammar, automaton) = (inheritance.grammar, inheritance.automaton);
    let mut pending: Vec<(StateId, Annotation)> = Vec::new();
    for (id, state) in automaton.states.entries() {
        for token in contested(grammar, state) {
            let (shift, productions) = contenders(state, token);
            let reductions = productions.into_iter().filter_map(|production| {
                let complete = [automaton.items.complete(grammar, production)];
                Some((production, condition(inheritance, lalr, id, complete.into_iter(), token)?))
            });
            pending.push((id, Annotation { token, shift, reductions: reductions.collect() }));
        }
    }
    let mut annotations: IdVec<StateId, Vec<Annotation>> = automaton.states.map(|_| Vec::new());
    let predecessors = if pending.is_empty() { IdVec::default() } else { automaton.predecessors() };
    let mut seen = FxHashSet::default();
    while let Some((id, annotation)) = pending.pop() {
        if annotation.is_stable(grammar) || !seen.insert((id, annotation.clone())) {
            continue;
        }
        let kernel = &automaton.states[id].kernel;
        for &earlier in &predecessors[id] {
            let mut reductions = Vec::new();
            for (production, here) in &annotation.reductions {
                let there = match here {
                    Condition::Always => Some(Condition::Always),
                    Condition::Kernel(positions) => {
                        let items = positions.iter().map(|&at| kernel[at].retreated());
                        condition(inheritance, lalr, earlier, items, annotation.token)
                    }
                };
                reductions.extend(there.map(|there| (*production, there)));
            }
            if reductions.iter().any(|(_, condition)| *condition != Condition::Always) {
                pending.push((earlier, Annotation { reductions, ..annotation }));
            }
        }
        annotations[id].push(annotation);
    }
    annotations
}

/// When one of the `items` of `state` has `token` as a lookahead: `None` for never.
fn condition(
    inheritance: &mut Inheritance<'_>,
    lalr: &Lookaheads,
    state: StateId,
    items: impl Iterator<Item = ItemId>,
    token: TokenId,
) -> Option<Condition> {
    let relations = inheritance.relations;
    let mut positions = Vec::new();
    for item in items {
        let sources = inheritance.sources(state, item);
        if sources.always.contains(token) {
            return Some(Condition::Always);
        }
        for &at in &sources.from_kernel {
            if lalr[relations.item_node(state, at)].contains(token) {
                positions.push(at);
            }
        }
    }
    if positions.is_empty() {
        return None;
    }
    positions.order_distinct();
    Some(Condition::Kernel(positions))
}
