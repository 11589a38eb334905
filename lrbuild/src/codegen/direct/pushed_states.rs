//! Decides which states go on the stack. Only those that a later goto must tell apart do.
//!
//! A reduction pops a fixed number of states, so the states that can stand at one depth below it
//! are all pushed or all left out.

use rustc_hash::FxHashMap;

use crate::automaton::StateId;
use crate::base::graph::reachable;
use crate::base::ids::{Id, IdVec};
use crate::base::order::Order;
use crate::grammar::{Grammar, ProductionId, TokenId};
use crate::table::rows::Rows;
use crate::table::{Action, Table};

pub struct PushedStates {
    /// These are the states that some input reaches from a start state.
    pub states: Vec<StateId>,
    pub is_pushed: IdVec<StateId, bool>,
    /// For each reduction, these are the states that can lie zero, one, two and more symbols below
    /// the reducing state.
    below: FxHashMap<(StateId, ProductionId), Vec<Vec<StateId>>>,
}

/// Returns the state's actions by token, without those on `error`, which direct code never meets.
pub fn cells(grammar: &Grammar, rows: &Rows<'_>, state: StateId) -> Vec<(usize, Action)> {
    let real = rows.cells(state).into_iter().filter(|cell| Some(cell.0) != grammar.error_token);
    real.map(|(token, action)| (token.index(), action)).collect()
}

/// Returns the state's conflicts under `%glr`, without those on `error`.
pub fn forks(grammar: &Grammar, rows: &Rows<'_>, state: StateId) -> Vec<(TokenId, Vec<Action>)> {
    rows.forks(state).filter(|fork| Some(fork.0) != grammar.error_token).collect()
}

impl PushedStates {
    pub fn new(grammar: &Grammar, table: &Table, rows: &Rows<'_>, pushes_all: bool) -> Self {
        let all = &table.automaton.states;
        let mut successors = Vec::new();
        let mut reductions = Vec::new();
        for (id, state) in all.entries() {
            let mut targets: Vec<usize> = state.gotos.iter().map(|goto| goto.1.index()).collect();
            reductions.extend(rows.default(id).map(|production| (id, production)));
            let forked = forks(grammar, rows, id).into_iter().flat_map(|fork| fork.1);
            for action in cells(grammar, rows, id).into_iter().map(|cell| cell.1).chain(forked) {
                match action {
                    Action::Shift(target) => targets.push(target.index()),
                    Action::Reduce(production) => reductions.push((id, production)),
                    Action::Accept | Action::Forbidden => {}
                }
            }
            successors.push(targets);
        }
        let is_live = reachable(&successors, 0..grammar.starts.len());
        successors
            .iter_mut()
            .zip(&is_live)
            .filter(|(_, live)| !**live)
            .for_each(|(targets, _)| targets.clear());
        let predecessors = crate::base::graph::reversed(&successors);

        let mut below = FxHashMap::default();
        let mut same_depth = vec![Vec::new(); all.len()];
        let mut told_apart = Vec::new();
        for (id, production) in reductions.into_iter().filter(|(id, _)| is_live[id.index()]) {
            let rule = &grammar.productions[production];
            below.entry((id, production)).or_insert_with(|| {
                let mut layers: Vec<Vec<StateId>> = vec![vec![id]];
                for depth in 0..rule.rhs.len() {
                    let earlier =
                        layers[depth].iter().flat_map(|state| &predecessors[state.index()]);
                    let mut layer: Vec<StateId> =
                        earlier.map(|&state| StateId::new(state)).collect();
                    layer.order_distinct();
                    for pair in layer.windows(2) {
                        same_depth[pair[0].index()].push(pair[1].index());
                        same_depth[pair[1].index()].push(pair[0].index());
                    }
                    layers.push(layer);
                }
                let origins = &layers[rule.rhs.len()];
                if origins
                    .iter()
                    .any(|&origin| table.goto(origin, rule.lhs) != table.goto(origins[0], rule.lhs))
                {
                    told_apart.push(origins[0].index());
                }
                layers
            });
        }
        Self {
            states: all.ids().filter(|id| is_live[id.index()]).collect(),
            is_pushed: if pushes_all {
                all.map(|_| true)
            } else {
                reachable(&same_depth, told_apart).into()
            },
            below,
        }
    }

    /// Returns the states that can lie right below `state` when it reduces, if they are pushed and
    /// the reduction pops them.
    pub fn right_below(&self, state: StateId, production: ProductionId) -> Option<&[StateId]> {
        let layers = &self.below[&(state, production)];
        (layers.len() > 2 && self.is_pushed[layers[1][0]]).then(|| layers[1].as_slice())
    }

    /// Returns how many states the reduction pops, and the states that it can uncover. The state
    /// that reduces is not on the stack.
    pub fn popped(&self, state: StateId, production: ProductionId) -> (usize, &[StateId]) {
        let layers = &self.below[&(state, production)];
        let within = layers.iter().take(layers.len() - 1).skip(1);
        (within.filter(|layer| self.is_pushed[layer[0]]).count(), &layers[layers.len() - 1])
    }
}
