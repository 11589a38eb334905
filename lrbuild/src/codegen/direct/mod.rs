//! The direct back end: the automaton as branches and jumps, in one function for all start rules.
//!
//! After each shift a table of first bytes gives the next token, often without scanning it, so the
//! parser's own branch is the only one that the processor can get wrong. On faulty input this code
//! just stops, and the tables say what was wrong.

mod parser;
mod product;
mod pushes;
mod siblings;
mod statement;

use crate::base::interner::Interner;
use crate::codegen::Job;
use crate::codegen::api::Kinds;
use crate::codegen::arrays::Array;
use crate::codegen::flow::Code;
use crate::codegen::values::slots::Slots;
use crate::codegen::values::{Needs, Routines};
use crate::table::rows::Rows;
pub use parser::{Lexing, is_small};
use product::Product;
use pushes::Pushes;
use statement::Statement;

/// The size up to which copies of blocks take the place of the dispatcher.
const MOST_IF_COPIED: usize = 400;

pub struct Direct {
    pub values: Code<Statement>,
    pub tree: Option<Code<Statement>>,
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
        // The tables can run on the stack only if every state is on it.
        let pushes_all = job.table.is_general || lexing.is_none_or(|lexing| lexing.contexts.asks());
        let pushes = Pushes::new(job.grammar, job.table, rows, pushes_all);
        let mut choices = Interner::default();
        let mut code = |product: Product<'_, 'a>| {
            let mut flow = parser::build(job, rows, &pushes, lexing, product);
            flow.share_blocks();
            siblings::join_shifts(&mut flow, &mut choices);
            flow.into_code(MOST_IF_COPIED)
        };
        let values = code(Product::Values(slots, routines));
        let tree = kinds.map(|kinds| code(Product::tree(job.grammar, &kinds.of_nonterminal)));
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
