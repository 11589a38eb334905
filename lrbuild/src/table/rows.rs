//! ACTION, state by state, with a default reduction in place of each row's commonest one.

use crate::automaton::StateId;
use crate::base::ids::IdVec;
use crate::grammar::{END, Grammar, ProductionId, TokenId};
use crate::table::loops::reductions_can_loop;
use crate::table::{Action, Table};

pub struct Rows<'a> {
    table: &'a Table,
    defaults: IdVec<StateId, Option<ProductionId>>,
}

impl<'a> Rows<'a> {
    pub fn new(grammar: &Grammar, table: &'a Table) -> Self {
        // A reduction that the table does not call for could start a loop that it avoids.
        let may_default = !reductions_can_loop(grammar, &table.automaton.items.nullable);
        let commonest = |id: StateId| {
            let state = &table.automaton.states[id];
            let counts = state.reductions.iter().map(|reduction| {
                // Only recovery sees `error`, and it works from the tables.
                let unseen = grammar.error_token.is_some_and(|error| {
                    table
                        .actions(id, error)
                        .any(|action| action == Action::Reduce(reduction.production))
                });
                (table.wins(id, reduction) - usize::from(unseen), reduction.production)
            });
            counts
                .rev()
                .filter(|(count, _)| *count > 0)
                .max_by_key(|(count, _)| *count)
                .map(|(_, production)| production)
        };
        let defaults =
            table.automaton.states.ids().map(|id| may_default.then(|| commonest(id)).flatten());
        Self { table, defaults: defaults.collect() }
    }

    pub fn default(&self, state: StateId) -> Option<ProductionId> {
        self.defaults[state]
    }

    /// Under `%glr`, the cells in conflict, in ascending order.
    pub fn forks(&self, state: StateId) -> impl Iterator<Item = (TokenId, Vec<Action>)> {
        let tokens = self.table.contests_in(state).iter().map(|contest| contest.token);
        tokens.filter_map(move |token| Some((token, self.table.fork(state, token)?)))
    }

    /// The other cells that the default does not give, in ascending order.
    pub fn cells(&self, id: StateId) -> Vec<(TokenId, Action)> {
        let (state, contests) = (&self.table.automaton.states[id], self.table.contests_in(id));
        let others = state
            .reductions
            .iter()
            .filter(|reduction| Some(reduction.production) != self.defaults[id]);
        let mut cells = Vec::with_capacity(state.shifts.len());
        cells.extend(state.accepts.then_some((END, Action::Accept)));
        for &(token, target) in &state.shifts {
            cells.push((token, Action::Shift(target)));
        }
        if others.clone().next().is_none() && contests.is_empty() && !state.accepts {
            return cells;
        }
        for reduction in others {
            cells.extend(
                reduction
                    .lookahead
                    .iter()
                    .map(|token| (token, Action::Reduce(reduction.production))),
            );
        }
        cells.sort_by_key(|cell| cell.0);
        cells.dedup_by_key(|cell| cell.0);
        for contest in contests {
            if let (Ok(at), Some(action)) = (
                cells.binary_search_by_key(&contest.token, |cell| cell.0),
                self.table.action(id, contest.token),
            ) {
                cells[at].1 = action;
            }
        }
        let default = self.defaults[id].map_or(Action::Forbidden, Action::Reduce);
        cells.retain(|cell| cell.1 != default && self.table.fork(id, cell.0).is_none());
        cells
    }
}
