//! IELR(1): Denny and Malloy, "The IELR(1) algorithm for generating minimal LR(1) parser tables
//! for non-LR(1) grammars with conflict resolution" (2010). This is phase 3.
//!
//! The automaton is walked as canonical LR(1) would walk it, but a path joins an existing copy of
//! a state unless that would change how some contested cell comes out. Invariant: for each
//! annotation of a copy, every path into the copy gives one outcome, or none.

use std::collections::VecDeque;

use super::annotate::{Annotation, Condition, annotate};
use super::inheritance::Inheritance;
use super::lalr::{Lookaheads, Relations};
use super::precedence::Outcome;
use super::split::{Isocore, IsocoreId, Split, start_isocores};
use super::states::{Automaton, StateId};
use crate::base::ids::{Id, IdVec};
use crate::grammar::Grammar;
use crate::grammar::sets::TokenSet;

/// Returns `None` past `most` states, and no copies if no cell depends on the path taken.
pub fn split(
    grammar: &Grammar,
    lalr: &Automaton,
    relations: &Relations,
    lookaheads: &Lookaheads,
    most: usize,
) -> Option<Split> {
    let mut inheritance = Inheritance::new(grammar, lalr, relations);
    let annotations = annotate(&mut inheritance, lookaheads);
    if annotations.iter().all(Vec::is_empty) {
        return Some(Split::default());
    }
    let filters: IdVec<StateId, _> = lalr
        .states
        .entries()
        .map(|(id, state)| filter(grammar, state.kernel.len(), &annotations[id]))
        .collect();
    let mut split = start_isocores(grammar);
    let mut copies: IdVec<StateId, Vec<IsocoreId>> = lalr.states.map(|_| Vec::new());
    let mut pending: VecDeque<IsocoreId> = split.ids().collect();
    let mut is_pending: IdVec<IsocoreId, bool> = split.map(|_| true);
    while let Some(id) = pending.pop_front() {
        is_pending[id] = false;
        let core = split[id].core;
        let mut targets = Vec::new();
        for target in lalr.states[core].targets() {
            if let ([only], []) = (copies[target].as_slice(), filters[target].as_slice()) {
                targets.push(*only);
                continue;
            }
            let mut carried = inheritance.carry(core, &split[id].lookaheads, target);
            carried.truncate(filters[target].len());
            carried
                .iter_mut()
                .zip(&filters[target])
                .for_each(|(set, filter)| set.intersect_with(filter));
            // The present target comes first, so that a path moves only when it must.
            let mut candidates =
                split[id].targets.get(targets.len()).into_iter().chain(&copies[target]).copied();
            let fits = |&copy: &IsocoreId| {
                agree(grammar, &annotations[target], &split[copy].lookaheads, &carried)
            };
            let (copy, changed) = match candidates.find(fits) {
                Some(copy) => {
                    let sets = split[copy].lookaheads.iter_mut().zip(&carried);
                    (copy, sets.fold(false, |grew, (set, more)| set.union_with(more) | grew))
                }
                None => {
                    copies[target].push(is_pending.push(false));
                    (
                        split.push(Isocore {
                            core: target,
                            lookaheads: carried,
                            targets: Vec::new(),
                        }),
                        true,
                    )
                }
            };
            if changed && !std::mem::replace(&mut is_pending[copy], true) {
                pending.push_back(copy);
            }
            targets.push(copy);
        }
        split[id].targets = targets;
        if split.next_id().index() > most {
            return None;
        }
    }
    Some(split)
}

/// For each kernel item, the lookaheads that some annotation asks about. Empty if there is none.
fn filter(grammar: &Grammar, kernel_len: usize, annotations: &[Annotation]) -> Vec<TokenSet> {
    let len = if annotations.is_empty() { 0 } else { kernel_len };
    let mut sets = vec![TokenSet::new(grammar.tokens.len()); len];
    for annotation in annotations {
        for (_, condition) in &annotation.reductions {
            if let Condition::Kernel(positions) = condition {
                positions.iter().for_each(|&at| _ = sets[at].insert(annotation.token));
            }
        }
    }
    sets
}

fn agree(
    grammar: &Grammar,
    annotations: &[Annotation],
    ours: &[TokenSet],
    theirs: &[TokenSet],
) -> bool {
    ours == theirs
        || annotations.iter().all(|annotation| {
            let outcome = |sets: &[TokenSet]| {
                annotation.outcome(grammar, |_, positions| {
                    positions.iter().any(|&at| sets[at].contains(annotation.token))
                })
            };
            let (ours, theirs) = (outcome(ours), outcome(theirs));
            ours == theirs || ours == Outcome::None || theirs == Outcome::None
        })
}
