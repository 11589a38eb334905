//! ACTION and GOTO as packed arrays.
//!
//! An ACTION cell is 0 for the state's default, 1 for an error, 2 to accept, then a shift to each
//! state, then a reduction by each rule. A GOTO cell is 0 for the nonterminal's commonest target.

use rustc_hash::FxHashMap;

use crate::automaton::StateId;
use crate::base::ids::{Id, IdVec};
use crate::codegen::arrays::{Array, Matrix, narrowest};
use crate::grammar::{Grammar, NonterminalId};
use crate::table::rows::Rows;
use crate::table::{Action, Table};

const FIRST_SHIFT: usize = 3;
/// After the grammar's tokens come unmatched and unclosed text, which no state takes.
const FAULTY_KINDS: usize = 2;

pub struct Tables {
    pub state_type: &'static str,
    pub token_count: usize,
    pub first_reduction: usize,
    pub action: Matrix,
    pub goto: Matrix,
    pub arrays: Vec<Array>,
    /// Every token's display name in one string, which needs no pointers and no relocations.
    pub token_names: String,
    pub error_token: Option<usize>,
    pub max_depth: Option<usize>,
}

impl Tables {
    pub fn new(grammar: &Grammar, table: &Table, rows: &Rows<'_>) -> Self {
        let states = &table.automaton.states;
        let first_reduction = FIRST_SHIFT + states.len();
        let encode = |action: Action| match action {
            Action::Forbidden => 1,
            Action::Accept => 2,
            Action::Shift(target) => FIRST_SHIFT + target.index(),
            Action::Reduce(production) => first_reduction + production.index(),
        };
        let action_rows = (0..states.len()).map(|state| {
            let mut row = Vec::new();
            for (token, action) in rows.cells(StateId::new(state)) {
                row.push((token.index(), encode(action)));
            }
            row
        });
        let usual = commonest_targets(grammar, table);
        let goto_rows = states.iter().map(|state| {
            let unusual = state.gotos.iter().filter(|&&(on, target)| usual[on] != target);
            unusual.map(|(on, target)| (on.index(), target.index())).collect()
        });
        let defaults = states
            .ids()
            .map(|state| encode(rows.default(state).map_or(Action::Forbidden, Action::Reduce)));
        let name_ends = grammar.tokens.iter().scan(0, |end, token| {
            *end += token.display.len();
            Some(*end)
        });
        let mut arrays = vec![
            Array::new("DEFAULT_ACTION", defaults),
            Array::new("DEFAULT_GOTO", usual.iter().map(|target| target.index())),
            Array::new("RULE_LHS", grammar.productions.iter().map(|rule| rule.lhs.index())),
            Array::new("RULE_LEN", grammar.productions.iter().map(|rule| rule.rhs.len())),
            Array::new("TOKEN_NAME_BOUNDS", [0].into_iter().chain(name_ends)),
        ];
        if grammar.settings.recover.is_some() {
            arrays.push(Array::new("INSERTABLE", grammar.insertable_tokens().map(Id::index)));
        }
        Self {
            state_type: narrowest(states.len()),
            token_count: grammar.tokens.len(),
            first_reduction,
            action: Matrix::new("action_cell", grammar.tokens.len() + FAULTY_KINDS, action_rows),
            goto: Matrix::new("goto_cell", grammar.nonterminals.len(), goto_rows),
            arrays,
            token_names: format!(
                "{:?}",
                grammar.tokens.iter().map(|token| token.display.as_str()).collect::<String>()
            ),
            error_token: grammar.error_token.map(Id::index),
            max_depth: grammar.settings.max_depth.as_ref().map(|limit| limit.value),
        }
    }
}

fn commonest_targets(grammar: &Grammar, table: &Table) -> IdVec<NonterminalId, StateId> {
    let mut counts: FxHashMap<StateId, usize> = FxHashMap::default();
    let mut best = grammar.nonterminals.map(|_| (0, StateId(0)));
    for &(on, target) in table.automaton.states.iter().flat_map(|state| &state.gotos) {
        let count = counts.entry(target).or_default();
        *count += 1;
        best[on] = best[on].max((*count, target));
    }
    best.map(|(_, target)| *target)
}
