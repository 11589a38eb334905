//! The tables that only `%glr` needs: the actions of each conflict, `%dprec`, and the names of symbols.

use askama::Template;

use crate::automaton::StateId;
use crate::base::ids::Id;
use crate::base::interner::Interner;
use crate::base::order::Order;
use crate::codegen::Job;
use crate::codegen::arrays::Array;
use crate::grammar::{Production, ProductionId};
use crate::table::rows::Rows;
use crate::table::{Action, Table};

#[derive(Template)]
#[template(path = "parser/conflicts.rs.txt")]
pub struct Conflicts {
    /// The cells of ACTION from this number on stand for conflicts.
    pub first: usize,
    arrays: Vec<Array>,
    symbols: Vec<String>,
    /// Each has a state of the DFA, a soft token that ends there, and the hard token with the same text.
    hard_readings: Vec<(usize, usize, usize)>,
}

/// Returns each distinct list of a conflict's cells, in ascending order, and the number of the first
/// conflict, which follows all other cells.
pub fn lists(
    table: &Table,
    rows: &Rows<'_>,
    cell: &mut dyn FnMut(StateId, Action) -> usize,
) -> (Vec<Vec<usize>>, usize) {
    let (mut lists, mut last) = (Vec::new(), table.state_count() + 1);
    for state in table.automaton.states.ids().filter(|_| table.is_generalised) {
        last = rows.cells(state).into_iter().fold(last, |last, one| last.max(cell(state, one.1)));
        for (_, actions) in rows.forks(state) {
            lists.push(actions.into_iter().map(|action| cell(state, action)).collect::<Vec<_>>());
        }
    }
    lists.sort_unstable();
    lists.dedup();
    let first = lists.iter().flatten().fold(last, |last, &cell| last.max(cell)) + 1;
    (lists, first)
}

impl Conflicts {
    pub fn new(
        Job { grammar, table, lexer, .. }: Job<'_>,
        lists: &[Vec<usize>],
        productions: &[Option<ProductionId>],
    ) -> Self {
        let ranks = |production: &Option<ProductionId>| {
            let ranks =
                production.iter().flat_map(|&id| Production::ranks(&grammar.productions[id]));
            ranks.flatten().collect::<Vec<_>>()
        };
        let ranks: Vec<Vec<usize>> = productions.iter().map(ranks).collect();
        let mut symbols = Interner::default();
        let accessing_symbols = table.automaton.states.ids().map(|state| {
            symbols.number(
                table.automaton.accessing_symbol(state).map_or("", |symbol| grammar.spell(symbol)),
            )
        });
        let arrays = vec![
            Array::new("CONFLICT_BOUNDS", bounds(lists)),
            Array::new("CONFLICT_CELLS", lists.concat()),
            Array::new("DPREC_BOUNDS", bounds(&ranks)),
            Array::new("DPRECS", ranks.concat()),
            Array::new(
                "HAS_PRECEDENCE",
                grammar.tokens.iter().map(|token| usize::from(token.precedence.is_some())),
            ),
            Array::new("ACCESSING_SYMBOL", accessing_symbols),
        ];
        let mut hard_readings = Vec::new();
        for (id, state) in lexer.states.entries() {
            let pair = |&lexeme| {
                Some((grammar.lexemes[lexeme].token?, state.hard_reading(grammar, lexeme)?))
            };
            hard_readings.extend(
                state
                    .matches
                    .iter()
                    .filter_map(pair)
                    .map(|(soft, hard)| (id.index() + 1, soft.index(), hard.index())),
            );
        }
        hard_readings.order_by(|reading| (reading.0, reading.1));
        Self {
            first: productions.len() - lists.len(),
            arrays,
            symbols: symbols.items.iter().map(|name| format!("{name:?}")).collect(),
            hard_readings,
        }
    }
}

fn bounds(lists: &[Vec<usize>]) -> Vec<usize> {
    lists.iter().fold(vec![0], |mut bounds, list| {
        bounds.push(bounds[bounds.len() - 1] + list.len());
        bounds
    })
}
