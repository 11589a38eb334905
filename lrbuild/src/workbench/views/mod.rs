//! Views of the automaton and of its table.

pub mod classify;
#[cfg(feature = "cli")]
pub mod graph;
#[cfg(feature = "cli")]
pub mod nfa;
#[cfg(feature = "cli")]
pub mod sheets;
pub mod states;
pub mod tables;
