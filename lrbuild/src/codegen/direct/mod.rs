//! The direct back end: the automaton and the lexer as branches and jumps.
//!
//! After each shift a table of first bytes gives the next token, often without scanning it, so the
//! parser's own branch is the only one that the processor can get wrong. On faulty input this code
//! just stops, and the tables say what was wrong.

mod parser;
mod pushes;
mod siblings;
mod statement;

use crate::base::graph::reachable;
use crate::base::ids::Id;
use crate::base::interner::Interner;
use crate::codegen::Job;
use crate::codegen::arrays::Array;
use crate::codegen::flow::Code;
use crate::codegen::lexer::fast::FastLexer;
use crate::codegen::values::slots::Slots;
use crate::codegen::values::{Needs, Routines};
use crate::grammar::Grammar;
use crate::table::Table;
use crate::table::rows::Rows;

/// With more states than this, a copy of `peek` at every shift costs more than the calls.
const MOST_STATES_TO_INLINE: usize = 80;

pub struct Direct {
    pub lexer: FastLexer,
    /// By start rule.
    pub parsers: Vec<Code<statement::Statement>>,
    pub choices: Vec<Array>,
    pub is_small: bool,
}

/// The states that each start rule can reach, added up until they pass `most`.
pub fn size(grammar: &Grammar, table: &Table, most: usize) -> usize {
    if table.state_count() > most {
        return table.state_count();
    }
    let successors =
        table.automaton.states.map(|state| state.targets().map(Id::index).collect()).into_vec();
    (0..grammar.starts.len())
        .map(|start| reachable(&successors, [start]).into_iter().filter(|&is| is).count())
        .sum()
}

impl Direct {
    pub fn new(
        job: Job<'_>,
        rows: &Rows<'_>,
        slots: &Slots<'_>,
        routines: &mut Routines<'_>,
    ) -> Self {
        let lexer = FastLexer::new(job);
        let mut choices = Interner::default();
        let parser = |start: usize| {
            let mut flow = parser::build(job, start, rows, slots, &lexer.ends, routines);
            flow.share_blocks();
            siblings::join_shifts(&mut flow, &mut choices);
            flow.into_code()
        };
        let parsers = (0..job.grammar.starts.len()).map(parser).collect();
        let array =
            |(index, states): (usize, Vec<usize>)| Array::new(&format!("CHOICE_{index}"), states);
        let choices = choices.items.into_iter().enumerate().map(array).collect();
        Self { parsers, choices, lexer, is_small: job.table.state_count() <= MOST_STATES_TO_INLINE }
    }

    pub fn needs(&self) -> Needs {
        let mut needs = Needs::default();
        for statement in self.parsers.iter().flat_map(Code::statements) {
            match statement {
                statement::Statement::Run(call) => needs.routines.extend([call.index]),
                statement::Statement::Save(layout) => needs.stacks.extend(layout.value),
                _ => {}
            }
        }
        needs
    }
}
