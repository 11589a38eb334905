//! Translates other notations to `.lr`.
//!
//! Each importer builds a `tree::File`, and `printer` writes that through the formatter. `syntax`
//! reads Yacc and textbook grammars itself, so `plain` only has to write them down. LALRPOP's and
//! grmtools' files hold Rust, which is rewritten. Their translation is what every command then
//! works on, and it remembers its origin, so that messages point into the original file.

pub mod names;
pub mod printer;
pub mod tokens;
pub mod tree;

mod builder;
mod code;
mod context;
mod patterns;
mod steps;
mod ties;

pub mod grmtools;
pub mod lalrpop;
pub mod plain;
