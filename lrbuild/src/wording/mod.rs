//! Builds the records from which a parser words its syntax errors: one for each state of the parser, and
//! one for each state of the lexer. `runtime/error/expectation.rs` and `runtime/error/malformed.rs` give
//! their layout, and read them.

mod pairs;
mod records;
mod rule_facts;

mod hints;
mod malformed;

use crate::grammar::Grammar;
use crate::lexer::Lexer;
use crate::table::Table;
pub use records::Wording;

pub fn build(grammar: &Grammar, table: &Table, lexer: &Lexer) -> Wording {
    let mut wording = Wording::new(grammar);
    hints::add(grammar, table, &mut wording);
    malformed::add(grammar, lexer, &mut wording);
    wording
}
