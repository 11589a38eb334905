//! The tables that only `%glr` needs. `runtime/glr/packed.rs` reads them.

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
#[template(path = "parser/forks.rs.txt")]
pub struct Forks {
    first: usize,
    arrays: Vec<Array>,
    symbols: Vec<String>,
    /// With the built-in lexer: a state of the DFA, a soft kind, and its hard twin there.
    twins: Option<Vec<(usize, usize, usize)>>,
}

/// The cells of each conflict, in ascending order, and the entry of the first, which follows all others.
pub fn lists(
    table: &Table,
    rows: &Rows<'_>,
    cell: &mut dyn FnMut(StateId, Action) -> usize,
) -> (Vec<Vec<usize>>, usize) {
    let (mut lists, mut last) = (Vec::new(), table.state_count() + 1);
    for state in table.automaton.states.ids().filter(|_| table.is_general) {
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

impl Forks {
    pub fn new(
        Job { grammar, table, lexer, .. }: Job<'_>,
        lists: &[Vec<usize>],
        entries: &[Option<ProductionId>],
    ) -> Self {
        let ranks = |rule: &Option<ProductionId>| {
            let ranks = rule.iter().flat_map(|&rule| Production::ranks(&grammar.productions[rule]));
            ranks.flatten().collect::<Vec<_>>()
        };
        let ranks: Vec<Vec<usize>> = entries.iter().map(ranks).collect();
        let mut symbols = Interner::default();
        let accessed_by = table.automaton.states.ids().map(|state| {
            symbols.number(
                table.automaton.accessing_symbol(state).map_or("", |symbol| grammar.spell(symbol)),
            )
        });
        let arrays = vec![
            Array::new("FORK_BOUNDS", bounds(lists)),
            Array::new("FORKS", lists.concat()),
            Array::new("RANK_BOUNDS", bounds(&ranks)),
            Array::new("RANKS", ranks.concat()),
            Array::new(
                "HAS_PRECEDENCE",
                grammar.tokens.iter().map(|token| usize::from(token.precedence.is_some())),
            ),
            Array::new("ACCESSED_BY", accessed_by),
        ];
        let mut twins = Vec::new();
        for (id, state) in lexer.states.entries() {
            let pair =
                |&lexeme| Some((grammar.lexemes[lexeme].token?, state.twin_of(grammar, lexeme)?));
            twins.extend(
                state
                    .matches
                    .iter()
                    .filter_map(pair)
                    .map(|(soft, hard)| (id.index() + 1, soft.index(), hard.index())),
            );
        }
        twins.order_by(|twin| (twin.0, twin.1));
        Self {
            first: entries.len() - lists.len(),
            arrays,
            symbols: symbols.items.iter().map(|name| format!("{name:?}")).collect(),
            twins: (!grammar.is_external).then_some(twins),
        }
    }
}

fn bounds(lists: &[Vec<usize>]) -> Vec<usize> {
    lists.iter().fold(vec![0], |mut bounds, list| {
        bounds.push(bounds[bounds.len() - 1] + list.len());
        bounds
    })
}
