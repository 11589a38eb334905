//! Settles soft tokens when the parser is built: for each state that a shift leads to, whether
//! the parser would go on to shift each of them.
//!
//! A reduction is followed to every state that it can lead to, whatever lies below. So `Always`
//! and `Never` hold for every stack, and what is left is asked of the stack at run time.

use crate::automaton::StateId;
use crate::base::ids::{Id, IdVec};
use crate::base::interner::Interner;
use crate::base::order::Order;
use crate::grammar::{Grammar, ProductionId, Symbol, TokenId};
use crate::table::{Action, Table};

/// In the order of their numbers in `runtime/peek.rs`. A hard token is `Always`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Verdict {
    Always,
    Never,
    Ask,
}

pub struct Contexts {
    pub of_state: IdVec<StateId, usize>,
    /// By context, and then by token.
    pub verdicts: Vec<Vec<Verdict>>,
    /// The contexts that hold an `Ask` come last.
    pub first_asking: usize,
}

impl Contexts {
    /// Soft tokens that `may_settle` refuses are asked about everywhere.
    pub fn new(grammar: &Grammar, table: &Table, may_settle: &dyn Fn(TokenId) -> bool) -> Self {
        let states = &table.automaton.states;
        let soft: Vec<TokenId> =
            grammar.tokens.ids().filter(|&id| grammar.tokens[id].soft).collect();
        let sources = if soft.is_empty() { IdVec::default() } else { sources(grammar, table) };
        let mut rows: IdVec<StateId, Vec<Verdict>> = states.map(|_| Vec::new());
        for &token in &soft {
            let all = may_settle(token).then(|| verdicts(table, &sources, token));
            for id in states.ids() {
                rows[id].push(all.as_ref().map_or(Verdict::Ask, |all| all[id]));
            }
        }
        let reads = |id: &StateId| {
            !matches!(table.automaton.accessing_symbol(*id), Some(Symbol::Nonterminal(_)))
        };
        let (mut of_state, mut known, mut first_asking) =
            (states.map(|_| 0), Interner::default(), 0);
        for asks in [false, true] {
            first_asking = known.items.len();
            for id in states.ids().filter(reads) {
                if rows[id].contains(&Verdict::Ask) == asks {
                    of_state[id] = known.number(rows[id].clone());
                }
            }
        }
        let by_token = |row: &Vec<Verdict>| {
            let mut all = vec![Verdict::Always; grammar.tokens.len()];
            soft.iter().zip(row).for_each(|(token, &verdict)| all[token.index()] = verdict);
            all
        };
        Self { of_state, verdicts: known.items.iter().map(by_token).collect(), first_asking }
    }

    pub fn asks_in(&self, state: StateId) -> bool {
        self.of_state[state] >= self.first_asking
    }

    pub fn asks(&self) -> bool {
        self.first_asking < self.verdicts.len()
    }
}

/// For each state, the reductions that can lead to it.
type Sources = IdVec<StateId, Vec<(StateId, ProductionId)>>;

fn sources(grammar: &Grammar, table: &Table) -> Sources {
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

fn verdicts(table: &Table, sources: &Sources, token: TokenId) -> IdVec<StateId, Verdict> {
    let actions: IdVec<StateId, _> = sources.ids().map(|id| table.action(id, token)).collect();
    let leading_to = |is_end: fn(&Option<Action>) -> bool| {
        let mut found = actions.map(is_end);
        let mut pending: Vec<StateId> = found.ids().filter(|&id| found[id]).collect();
        while let Some(state) = pending.pop() {
            for &(source, rule) in &sources[state] {
                if !found[source] && actions[source] == Some(Action::Reduce(rule)) {
                    found[source] = true;
                    pending.push(source);
                }
            }
        }
        found
    };
    let may_take = leading_to(|action| matches!(action, Some(Action::Shift(_))));
    let may_refuse = leading_to(|action| matches!(action, None | Some(Action::Forbidden)));
    let verdict = |id: StateId| match (may_take[id], may_refuse[id]) {
        (true, false) => Verdict::Always,
        (true, true) => Verdict::Ask,
        (false, _) => Verdict::Never,
    };
    actions.ids().map(verdict).collect()
}
