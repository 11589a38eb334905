//! What every part of `explain` is given: a table, and what it was built from.

use crate::base::limits::Limits;
use crate::grammar::{Algorithm, Format, Grammar};
use crate::table::{ConflictCounts, Table};

#[derive(Clone, Copy)]
pub struct Subject<'a> {
    pub grammar: &'a Grammar,
    pub table: &'a Table,
    pub algorithm: Algorithm,
    pub limits: &'a Limits,
    /// Ends the searches early, with results that are not to be shown.
    pub is_unwanted: &'a dyn Fn() -> bool,
}

/// Counts the conflicts as the grammar's own notation does for `%expect`.
pub fn counts(subject: Subject<'_>) -> ConflictCounts {
    match subject.grammar.format {
        Format::Lr => subject.table.core_conflict_counts(),
        _ => subject.table.conflict_counts(),
    }
}
