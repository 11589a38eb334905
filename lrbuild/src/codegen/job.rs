//! What code generation is given.

use crate::base::source::Source;
use crate::grammar::Grammar;
use crate::lexer::Lexer;
use crate::table::Table;
use crate::wording::Wording;

/// What form the generated parser takes. Both forms have one API and give the same results.
///
/// ```
/// lrbuild::Config::new().backend(lrbuild::Backend::Tables);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Backend {
    /// Direct code, unless there would be so much of it that it compiles slowly.
    #[default]
    Auto,
    /// A branch of code for each state: the fastest to run.
    Direct,
    /// Packed tables: the smallest, and the fastest to compile.
    Tables,
}

#[derive(Clone, Copy)]
pub struct Job<'a> {
    pub source: &'a Source,
    pub grammar: &'a Grammar,
    pub lexer: &'a Lexer,
    pub table: &'a Table,
    pub wording: &'a Wording,
    pub backend: Backend,
    /// For each file, this is the argument of the `include!` that reads it. A file without one has its
    /// actions copied.
    pub include_paths: &'a [Option<String>],
}
