//! The direct back end: the automaton as branches and jumps, in one function for all start rules.
//!
//! After each shift, a table of first bytes gives the kind of the lookahead, often without scanning
//! it. So the parser's own branch is the only one that the processor can mispredict. On faulty
//! input this code just stops, and the tables then say what was wrong.

mod blocks;
mod comments;
mod output;
mod pushed_states;
mod similar_productions;
mod statement;

use crate::base::interner::Interner;
use crate::codegen::Job;
use crate::codegen::api::Kinds;
use crate::codegen::arrays::Array;
use crate::codegen::flow::{self, Code};
use crate::codegen::values::slots::Slots;
use crate::codegen::values::{Needs, Routines};
use crate::table::rows::Rows;
pub use blocks::{Lexing, is_small};
use comments::ParserComments;
use output::Output;
use pushed_states::PushedStates;
use statement::Statement;

/// Blocks are copied to do without the dispatcher only while the graph stays this small.
const MAX_COPIED_SIZE: usize = 400;

pub struct Direct {
    /// This is the body of the function that computes the user's values.
    pub values: Code<Statement>,
    /// Under `%tree`, this is the body of the function that builds a tree.
    pub tree: Option<Code<Statement>>,
    /// These are the tables of `Statement::LookUpState`.
    pub choices: Vec<Array>,
}

impl Direct {
    /// With no `lexing`, tokens come from the caller.
    pub fn new<'a>(
        job: Job<'_>,
        rows: &Rows<'_>,
        lexing: Option<Lexing<'_>>,
        slots: &Slots<'a>,
        routines: &mut Routines<'a>,
        kinds: Option<&Kinds>,
    ) -> Self {
        // GLR splits, undecided soft tokens and errors in the caller's tokens all run the tables on
        // this stack, so they need every state on it.
        let pushes_all =
            job.table.is_generalised || lexing.is_none_or(|lexing| lexing.contexts.has_undecided());
        let pushed = PushedStates::new(job.grammar, job.table, rows, pushes_all);
        let mut choices = Interner::default();
        let mut code = |output: Output<'_, 'a>| {
            let mut notes = Interner::default();
            let mut graph = blocks::build(job, rows, &pushed, lexing, output, &mut notes);
            flow::deduplicate(&mut graph);
            similar_productions::join_shifts(&mut graph, &mut choices);
            let comments =
                ParserComments { grammar: job.grammar, table: job.table, notes: &notes.items };
            flow::into_code(graph, MAX_COPIED_SIZE, &comments)
        };
        let values = code(Output::Values(slots, routines));
        let tree = kinds.map(|kinds| code(Output::tree(job.grammar, &kinds.of_nonterminal)));
        let array =
            |(index, states): (usize, Vec<usize>)| Array::new(&format!("CHOICE_{index}"), states);
        Self { values, tree, choices: choices.items.into_iter().enumerate().map(array).collect() }
    }

    pub fn needs(&self) -> Needs {
        let mut needs = Needs::default();
        for statement in self.values.statements() {
            match statement {
                Statement::Run(call) | Statement::RunAtEnd(call) => {
                    needs.routines.extend([call.index])
                }
                Statement::Save(layout) => needs.stacks.extend(layout.value),
                _ => {}
            }
        }
        needs
    }
}
