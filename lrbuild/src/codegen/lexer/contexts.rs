//! Settles soft tokens when the parser is built: for each state that a shift leads to, whether
//! the parser would go on to shift each of them.

use crate::automaton::StateId;
use crate::base::ids::{Id, IdVec};
use crate::base::interner::Interner;
use crate::grammar::{Grammar, TokenId};
use crate::table::Table;
pub use crate::table::prospects::Verdict;
use crate::table::prospects::{reads, sources, verdicts};

pub struct Contexts {
    pub of_state: IdVec<StateId, usize>,
    /// By context, and then by token. A hard token is `Always`.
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
        let (mut of_state, mut known, mut first_asking) =
            (states.map(|_| 0), Interner::default(), 0);
        for asks in [false, true] {
            first_asking = known.items.len();
            for id in states.ids().filter(|&id| reads(table, id)) {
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
