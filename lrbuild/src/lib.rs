//! An LR parser generator for build scripts. The parsers that it writes need no crate at run time.
//!
//! Write a grammar, such as `grammars/sum.lr`:
//!
//! ```text
//! grammar! {
//!     %skip r"\s+";
//!     %token DIGIT: u32 = text:r"[0-9]" => { u32::from(text.as_bytes()[0] - b'0') };
//!
//!     pub Sum: u32 -> sum:Sum "+" digit:DIGIT => { sum + digit } | DIGIT;
//! }
//! ```
//!
//! Compile it in `build.rs`:
//!
//! ```no_run
//! fn main() -> anyhow::Result<()> {
//!     lrbuild::compile("grammars")
//! }
//! ```
//!
//! Then take it into the crate, and call `sum::parse_sum("1 + 2")`:
//!
//! ```text
//! mod sum { include!(concat!(env!("OUT_DIR"), "/sum.rs")); }
//! ```
//!
//! The manual is in the repository's `docs` folder. Two features add to the crate: `cli` builds the
//! `lrbuild` command, and `report` lets [`Config`] write HTML reports.

#![cfg_attr(not(feature = "internals"), warn(missing_docs))]

// In the order of the pipeline. A module uses only those above it.
mod base;

mod syntax;

#[cfg(feature = "cli")]
mod format;

mod grammar;
mod lower;

mod automaton;
mod lexer;

mod table;

mod runtime;
mod wording;

mod codegen;
mod explain;
mod interpret;

mod pipeline;

#[cfg(feature = "cli")]
mod import;

#[cfg(feature = "report")]
mod workbench;

mod build;
#[cfg(feature = "cli")]
mod lsp;

#[cfg(feature = "cli")]
mod cli;

pub use base::limits::Limit;
pub use build::{Config, compile};
pub use codegen::Backend;
pub use syntax::tree::Algorithm;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::main as run_command_line;

/// The stages, for this repository's tests and benchmarks. Any release may change them.
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals {
    macro_rules! open {
        ($($stage:ident)*) => { $(pub mod $stage { pub use crate::$stage::*; })* };
    }
    open!(automaton base explain format grammar import interpret pipeline syntax table wording workbench);
}
