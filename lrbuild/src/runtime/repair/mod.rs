//! Goes on after a syntax error: searches for the cheapest repair, and applies it.

pub mod apply;
pub mod deferred_actions;
pub mod edit;
pub mod first_edit;
pub mod recover;
pub mod search;
pub mod trial;
pub use {edit::*, recover::*, trial::*};

#[cfg(test)]
pub mod caller_tokens;
#[cfg(test)]
pub mod text;
#[cfg(test)]
pub use text::*;
