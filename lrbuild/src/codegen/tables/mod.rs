//! ACTION and GOTO as packed arrays. `runtime/stack.rs` says what a cell and an entry are.

mod forks;
mod gotos;

use askama::Template;

use crate::automaton::StateId;
use crate::base::ids::Id;
use crate::base::interner::Interner;
use crate::base::order::Order;
use crate::codegen::Job;
use crate::codegen::arrays::{Array, Matrix, narrowest};
use crate::grammar::ProductionId;
use crate::table::Action;
use crate::table::rows::Rows;
use forks::Forks;

/// After the grammar's tokens come unmatched and unclosed text, which no state takes.
const FAULTY_KINDS: usize = 2;

#[derive(Template)]
#[template(path = "parser/tables.rs.txt")]
pub struct Tables {
    /// The rule that each entry reduces.
    pub entries: Vec<Option<ProductionId>>,
    state_type: &'static str,
    state_count: usize,
    pub token_count: usize,
    /// A place of the stack needs a bit to spare.
    has_notes: bool,
    has_whole_gotos: bool,
    action: Matrix,
    arrays: Vec<Array>,
    is_worded: bool,
    has_openers: bool,
    /// Every name that a message can hold in one string, which needs no pointers and no relocations.
    token_names: String,
    error_token: Option<usize>,
    max_depth: Option<usize>,
    forks: Option<Forks>,
}

impl Tables {
    /// `is_idle` says whether reducing a rule moves no value.
    pub fn new(
        job: Job<'_>,
        rows: &Rows<'_>,
        has_notes: bool,
        is_idle: &dyn Fn(ProductionId) -> bool,
    ) -> Self {
        let Job { grammar, table, wording, .. } = job;
        let (states, count) = (&table.automaton.states, table.state_count());
        let mut explicit = Interner::default();
        let mut cell = |state: StateId, action: Action| match action {
            Action::Shift(target) => target.index(),
            Action::Forbidden => count,
            Action::Accept => count + 1,
            Action::Reduce(rule) if rows.default(state) == Some(rule) => 0,
            Action::Reduce(rule) => count + 2 + explicit.number(rule),
        };
        let (lists, first_fork) = forks::lists(table, rows, &mut cell);
        // For each state that does nothing but reduce one symbol, and that for nothing, the rule.
        let mut passed_over = states.map(|_| None);
        // One more row is for the state that refuses everything.
        let action_rows = (0..count + 1).map(|state| {
            let (id, mut row) = (StateId::new(state), Vec::new());
            if state == count {
                return row;
            }
            row.extend(
                rows.cells(id).into_iter().map(|(token, action)| (token.index(), cell(id, action))),
            );
            for (token, actions) in rows.forks(id) {
                let list: Vec<usize> = actions.into_iter().map(|action| cell(id, action)).collect();
                row.push((
                    token.index(),
                    first_fork + lists.binary_search(&list).unwrap_or_default(),
                ));
                row.order_by(|cell| cell.0);
            }
            passed_over[id] = rows.default(id).filter(|&rule| {
                row.is_empty() && grammar.productions[rule].rhs.len() == 1 && is_idle(rule)
            });
            row
        });
        let action = Matrix::new("action_cell", grammar.tokens.len() + FAULTY_KINDS, action_rows);
        let mut entries: Vec<_> = states.ids().map(|state| rows.default(state)).collect();
        entries.extend([None, None].into_iter().chain(explicit.items.into_iter().map(Some)));

        entries.extend(lists.iter().map(|_| None));
        let forks = table.is_general.then(|| Forks::new(job, &lists, &entries));

        let has_whole_gotos = grammar.settings.tree.is_some() || table.is_general;
        let mut columns = grammar.nonterminals.map(|_| Vec::new());
        for (id, state) in states.entries() {
            for &(on, whole) in &state.gotos {
                let mut target = whole;
                while let Some(rule) = passed_over[target] {
                    target = table.goto(id, grammar.productions[rule].lhs);
                }
                let whole = if has_whole_gotos { whole.index() } else { 0 };
                columns[on].push((id.index(), [target.index(), whole]));
            }
        }
        let gotos = gotos::pack(columns, count);
        let rules = entries.iter().map(|rule| rule.map(|rule| &grammar.productions[rule]));
        let name_ends = wording.names.iter().scan(0, |end, name| {
            *end += name.len();
            Some(*end)
        });
        let mut arrays = vec![
            Array::new("LENGTH", rules.clone().map(|rule| rule.map_or(0, |rule| rule.rhs.len()))),
            Array::new("COLUMN", rules.map(|rule| rule.map_or(0, |rule| gotos.columns[rule.lhs]))),
            Array::new("GOTO", gotos.cells.iter().map(|cell| cell[0])),
            Array::new("TOKEN_NAME_BOUNDS", [0].into_iter().chain(name_ends)),
            Array::new("GUIDE", wording.numbers_with(&|rule| gotos.columns[rule])),
            Array::new("GUIDE_RECORD", wording.records.iter().copied()),
            Array::new("PATTERN_RECORD", wording.pattern_records.iter().copied()),
        ];
        if has_whole_gotos {
            arrays.push(Array::new("WHOLE_GOTO", gotos.cells.iter().map(|cell| cell[1])));
        }
        if grammar.settings.stream.is_some() {
            // An empty rule starts where the next token does, so it must wait for that.
            let is_sure = |id| {
                rows.cells(id).is_empty()
                    && rows
                        .default(id)
                        .is_some_and(|rule| !grammar.productions[rule].rhs.is_empty())
            };
            arrays.push(Array::new("IS_SURE", states.ids().map(|id| usize::from(is_sure(id)))));
        }
        if grammar.settings.recover.is_some() {
            arrays.push(Array::new("INSERTABLE", grammar.insertable_tokens().map(Id::index)));
        }
        Self {
            state_type: narrowest(entries.len().max(if has_notes { 2 * count + 1 } else { 0 })),
            entries,
            state_count: count,
            token_count: grammar.tokens.len(),
            forks,
            has_notes,
            has_whole_gotos,
            action,
            arrays,
            token_names: format!("{:?}", wording.names.concat()),
            is_worded: wording.is_worded,
            has_openers: wording.opens.iter().any(|&opens| opens),
            error_token: grammar.error_token.map(Id::index),
            max_depth: grammar.settings.max_depth.as_ref().map(|limit| limit.value),
        }
    }
}
