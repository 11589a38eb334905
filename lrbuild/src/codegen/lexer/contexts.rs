//! Decides soft tokens when the parser is built, as far as the state alone allows.
//!
//! In each state that reads a token, the parser would go on to shift a soft token always, never, or
//! depending on the stack. States with the same verdicts share a *context*.

use rustc_hash::FxHashMap;

use crate::automaton::StateId;
use crate::base::ids::{Id, IdVec};
use crate::base::interner::Interner;
use crate::base::order::Order;
use crate::codegen::Job;
use crate::grammar::TokenId;
pub use crate::table::prospects::Verdict;
use crate::table::prospects::{reads, sources, verdicts};

pub struct Contexts {
    pub of_state: IdVec<StateId, usize>,
    /// The verdicts are indexed by context and then by token. That of a hard token is `Always`.
    pub verdicts: Vec<Vec<Verdict>>,
    /// The contexts that hold an `Ask` come last.
    pub first_undecided: usize,
}

impl Contexts {
    /// A soft token for which `may_decide` is false stays undecided in every state.
    pub fn new(
        Job { grammar, table, lexer, .. }: Job<'_>,
        may_decide: &dyn Fn(TokenId) -> bool,
    ) -> Self {
        let states = &table.automaton.states;
        let soft: Vec<TokenId> =
            grammar.tokens.ids().filter(|&id| grammar.tokens[id].soft).collect();
        let sources = if soft.is_empty() { IdVec::default() } else { sources(grammar, table) };
        let mut rows: IdVec<StateId, Vec<Verdict>> = states.map(|_| Vec::new());
        let mut hard = FxHashMap::default();
        for &token in &soft {
            let mut all = may_decide(token).then(|| verdicts(table, &sources, token));
            // Under `%glr` the token is also undecided wherever its text could be a hard token.
            let is_own = |&lexeme| grammar.lexemes[lexeme].token == Some(token);
            let shared = lexer
                .states
                .iter()
                .filter(|state| table.is_generalised && state.matches.iter().any(is_own));
            let mut rivals: Vec<TokenId> = shared
                .flat_map(|state| {
                    state.matches.iter().filter_map(|&id| state.hard_reading(grammar, id))
                })
                .collect();
            rivals.order_distinct();
            for rival in rivals {
                let hard = hard.entry(rival).or_insert_with(|| verdicts(table, &sources, rival));
                for (own, hard) in all.iter_mut().flat_map(|all| all.iter_mut()).zip(hard.iter()) {
                    if *own == Verdict::Always && *hard != Verdict::Never {
                        *own = Verdict::Ask;
                    }
                }
            }
            for id in states.ids() {
                rows[id].push(all.as_ref().map_or(Verdict::Ask, |all| all[id]));
            }
        }
        let (mut of_state, mut known, mut first_undecided) =
            (states.map(|_| 0), Interner::default(), 0);
        for is_undecided in [false, true] {
            first_undecided = known.items.len();
            for id in states.ids().filter(|&id| reads(table, id)) {
                if rows[id].contains(&Verdict::Ask) == is_undecided {
                    of_state[id] = known.number(rows[id].clone());
                }
            }
        }
        // During a GLR split, every soft token is undecided.
        if table.is_generalised && !soft.is_empty() {
            known.items.push(vec![Verdict::Ask; soft.len()]);
        }
        let by_token = |row: &Vec<Verdict>| {
            let mut all = vec![Verdict::Always; grammar.tokens.len()];
            soft.iter().zip(row).for_each(|(token, &verdict)| all[token.index()] = verdict);
            all
        };
        Self { of_state, verdicts: known.items.iter().map(by_token).collect(), first_undecided }
    }

    /// Says whether a soft token can be undecided in `state`.
    pub fn has_undecided_in(&self, state: StateId) -> bool {
        self.of_state[state] >= self.first_undecided
    }

    /// Says whether a soft token can be undecided in any state.
    pub fn has_undecided(&self) -> bool {
        self.first_undecided < self.verdicts.len()
    }
}
