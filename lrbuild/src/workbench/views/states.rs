//! The canonical collection as a course draws it: each state's items, lookaheads and a way in.

use crate::automaton::items::ItemId;
use crate::automaton::lalr::{Lookaheads, Relations};
use crate::automaton::{Automaton, StateId};
use crate::base::ids::IdVec;
use crate::grammar::sets::TokenSet;
use crate::grammar::{Algorithm, Grammar};
use crate::pipeline::Analysis;
use crate::workbench::rule_text;

pub struct Collection<'a> {
    pub grammar: &'a Grammar,
    pub automaton: &'a Automaton,
    algorithm: Algorithm,
    lookaheads: Option<(Relations, Lookaheads)>,
    /// The state before each on a shortest path from a start.
    pub previous: IdVec<StateId, Option<StateId>>,
}

impl<'a> Collection<'a> {
    pub fn new(Analysis { grammar, table, algorithm, .. }: &'a Analysis) -> Self {
        let automaton = &table.automaton;
        let lookaheads = (*algorithm >= Algorithm::Lalr).then(|| {
            let relations = Relations::new(grammar, automaton);
            let sets = relations.lookaheads(grammar);
            (relations, sets)
        });
        // States are numbered breadth first, so the lowest predecessor is on a shortest path.
        let previous = automaton.predecessors().map(|states| states.first().copied());
        Self { grammar, automaton, algorithm: *algorithm, lookaheads, previous }
    }

    /// LR(0) has none, and SLR(1) has them only on complete items.
    pub fn lookahead(&self, state: StateId, item: ItemId) -> Option<&TokenSet> {
        if let Some((relations, sets)) = &self.lookaheads {
            return Some(&sets[relations.node_of(self.grammar, self.automaton, state, item)]);
        }
        let item = self.automaton.items.all[item];
        let reduction = self.automaton.states[state]
            .reductions
            .iter()
            .find(|reduction| reduction.production == item.production);
        reduction
            .filter(|_| item.next.is_none() && self.algorithm == Algorithm::Slr)
            .map(|reduction| &reduction.lookahead)
    }

    /// It holds a complete item beside another item, so LR(0) cannot tell what to do.
    pub fn is_inadequate(&self, state: StateId) -> bool {
        let state = &self.automaton.states[state];
        let complete = state.reductions.len() + usize::from(state.accepts);
        complete > 1 || complete == 1 && state.targets().next().is_some()
    }

    pub fn item_text(&self, item: ItemId) -> String {
        let item = self.automaton.items.all[item];
        rule_text(self.grammar, item.production, Some(item.dot))
    }
}
