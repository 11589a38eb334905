//! ACTION and GOTO as packed arrays. `decode`, in the template, says what a cell of ACTION means.

mod conflicts;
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
use conflicts::Conflicts;

/// After the grammar's tokens come unmatched and unclosed text, which no state takes.
const FAULTY_KINDS: usize = 2;

#[derive(Template)]
#[template(path = "parser/tables.rs.txt")]
pub struct Tables {
    /// This has the production that each number in the tables stands for. The first numbers are the states'
    /// own, for their default reductions. The next two refuse and accept, and the last are conflicts.
    pub productions: Vec<Option<ProductionId>>,
    pub state_type: &'static str,
    state_count: usize,
    /// This is the run time's `Settings`, as a Rust expression.
    pub settings: String,
    /// A stored state needs a bit to spare, for the cache of soft tokens.
    pub has_cache_bit: bool,
    /// Trees and generalised parsers need gotos that pass over no unit reduction.
    pub has_exact_gotos: bool,
    action: Matrix,
    arrays: Vec<Array>,
    /// All the names of the wording are one string, which needs no pointers and no relocations.
    names: String,
    conflicts: Option<Conflicts>,
}

impl Tables {
    /// `is_idle` says whether reducing a production moves no value.
    pub fn new(
        job: Job<'_>,
        rows: &Rows<'_>,
        has_cache_bit: bool,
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
        let (lists, first_conflict) = conflicts::lists(table, rows, &mut cell);
        // A goto can pass over a state whose only action is a unit reduction that moves no value.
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
                    first_conflict + lists.binary_search(&list).unwrap_or_default(),
                ));
                row.order_by(|cell| cell.0);
            }
            passed_over[id] = rows.default(id).filter(|&rule| {
                row.is_empty() && grammar.productions[rule].rhs.len() == 1 && is_idle(rule)
            });
            row
        });
        let action = Matrix::new("action_cell", grammar.tokens.len() + FAULTY_KINDS, action_rows);
        let mut productions: Vec<_> = states.ids().map(|state| rows.default(state)).collect();
        productions.extend([None, None].into_iter().chain(explicit.items.into_iter().map(Some)));

        productions.extend(lists.iter().map(|_| None));
        let conflicts = table.is_generalised.then(|| Conflicts::new(job, &lists, &productions));

        let has_exact_gotos = grammar.settings.tree.is_some() || table.is_generalised;
        let mut columns = grammar.nonterminals.map(|_| Vec::new());
        for (id, state) in states.entries() {
            for &(on, exact) in &state.gotos {
                let mut target = exact;
                while let Some(rule) = passed_over[target] {
                    target = table.goto(id, grammar.productions[rule].lhs);
                }
                let exact = if has_exact_gotos { exact.index() } else { 0 };
                columns[on].push((id.index(), [target.index(), exact]));
            }
        }
        let gotos = gotos::pack(columns, count);
        let rules = productions.iter().map(|rule| rule.map(|rule| &grammar.productions[rule]));
        let name_ends = wording.names.iter().scan(0, |end, name| {
            *end += name.len();
            Some(*end)
        });
        let mut arrays = vec![
            Array::new("LENGTH", rules.clone().map(|rule| rule.map_or(0, |rule| rule.rhs.len()))),
            Array::new("COLUMN", rules.map(|rule| rule.map_or(0, |rule| gotos.columns[rule.lhs]))),
            Array::new("FAST_GOTO", gotos.cells.iter().map(|cell| cell[0])),
            Array::new("NAME_BOUNDS", [0].into_iter().chain(name_ends)),
            Array::new("RECORD_FIELDS", wording.fields_with(&|rule| gotos.columns[rule])),
            Array::new("STATE_RECORD", wording.state_records.iter().copied()),
            Array::new("DFA_RECORD", wording.dfa_records.iter().copied()),
        ];
        if has_exact_gotos {
            arrays.push(Array::new("GOTO", gotos.cells.iter().map(|cell| cell[1])));
        }
        if grammar.settings.stream.is_some() {
            // An empty production starts where the next token does, so it must wait for that.
            let has_only_reduction = |id| {
                rows.cells(id).is_empty()
                    && rows
                        .default(id)
                        .is_some_and(|rule| !grammar.productions[rule].rhs.is_empty())
            };
            arrays.push(Array::new(
                "HAS_ONLY_REDUCTION",
                states.ids().map(|id| usize::from(has_only_reduction(id))),
            ));
        }
        if grammar.settings.recover.is_some() {
            arrays.push(Array::new("INSERTABLE", grammar.insertable_tokens().map(Id::index)));
        }
        Self {
            state_type: narrowest(productions.len().max(if has_cache_bit {
                2 * count + 1
            } else {
                0
            })),
            productions,
            state_count: count,
            settings: format!("{:?}", wording.settings(grammar, table)),
            conflicts,
            has_cache_bit,
            has_exact_gotos,
            action,
            arrays,
            names: format!("{:?}", wording.names.concat()),
        }
    }
}
