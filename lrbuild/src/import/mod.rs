//! Other notations to `.lr`.
//!
//! Yacc and textbook grammars are read by `syntax`, and only printed here. LALRPOP's and grmtools'
//! hold Rust, and are translated: the result is what every command then works on.

mod code;
mod context;
pub mod grmtools;
pub mod lalrpop;
pub mod notation;
mod output;
mod patterns;
pub mod plain;
mod steps;
mod ties;

use crate::base::source::Source;

pub struct Translation {
    /// It knows its origin, so its faults are shown there.
    pub source: Source,
    /// Whether some text is now read in another way.
    pub differs: bool,
    /// What the user must change around the grammar.
    pub steps: String,
}

/// The module that held the generated parser, as a path from `crate`.
fn module_path(module: Option<&str>) -> Vec<&str> {
    let segments =
        module.unwrap_or_default().split("::").filter(|name| !matches!(*name, "" | "crate"));
    ["crate"].into_iter().chain(segments).collect()
}
