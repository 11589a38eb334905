//! What a state alone says of a token: whether the parser would go on to shift it.
//!
//! A reduction is followed to every state that it can lead to, whatever lies below. So `Always`
//! and `Never` hold for every stack.

use super::{Action, Table};
use crate::automaton::StateId;
use crate::base::ids::IdVec;
use crate::base::order::Order;
use crate::grammar::{Grammar, ProductionId, Symbol, TokenId};

/// In the order of their numbers in `runtime/tables.rs`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Verdict {
    Always,
    Never,
    Ask,
}

/// Whether the next token is read in this state.
pub fn reads(table: &Table, state: StateId) -> bool {
    !matches!(table.automaton.accessing_symbol(state), Some(Symbol::Nonterminal(_)))
}

/// For each state, the reductions that can lead to it.
pub type Sources = IdVec<StateId, Vec<(StateId, ProductionId)>>;

pub fn sources(grammar: &Grammar, table: &Table) -> Sources {
    let predecessors = table.automaton.predecessors();
    let mut sources: Sources = predecessors.map(|_| Vec::new());
    for (id, state) in table.automaton.states.entries() {
        for reduction in &state.reductions {
            let (rule, mut layer) = (&grammar.productions[reduction.production], vec![id]);
            for _ in &rule.rhs {
                layer = layer.iter().flat_map(|&state| &predecessors[state]).copied().collect();
                layer.order_distinct();
            }
            for origin in layer {
                let known = &mut sources[table.goto(origin, rule.lhs)];
                if known.last() != Some(&(id, reduction.production)) {
                    known.push((id, reduction.production));
                }
            }
        }
    }
    sources
}

pub fn verdicts(table: &Table, sources: &Sources, token: TokenId) -> IdVec<StateId, Verdict> {
    let actions: IdVec<StateId, _> = sources.ids().map(|id| table.action(id, token)).collect();
    let reduces = |state: StateId, rule: ProductionId| {
        actions[state] == Some(Action::Reduce(rule))
            || table.fork(state, token).is_some_and(|all| all.contains(&Action::Reduce(rule)))
    };
    let leading_to = |is_end: &dyn Fn(StateId) -> bool| {
        let mut found: IdVec<StateId, bool> = actions.ids().map(is_end).collect();
        let mut pending: Vec<StateId> = found.ids().filter(|&id| found[id]).collect();
        while let Some(state) = pending.pop() {
            for &(source, rule) in &sources[state] {
                if !found[source] && reduces(source, rule) {
                    found[source] = true;
                    pending.push(source);
                }
            }
        }
        found
    };
    let may_take = leading_to(&|id| matches!(actions[id], Some(Action::Shift(_))));
    let may_refuse = leading_to(&|id| matches!(actions[id], None | Some(Action::Forbidden)));
    let verdict = |id: StateId| match (may_take[id], may_refuse[id]) {
        (true, false) => Verdict::Always,
        (true, true) => Verdict::Ask,
        (false, _) => Verdict::Never,
    };
    actions.ids().map(verdict).collect()
}
