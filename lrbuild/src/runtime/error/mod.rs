//! The error types, and what an error says: the expected tokens, malformed tokens and the wording.

pub mod expectation;
pub mod malformed;
pub mod parse_error;
pub mod refusal;
pub mod repair;
pub mod unexpected;
pub mod wording;
pub use {expectation::*, parse_error::*, refusal::*, repair::*, wording::*};

#[cfg(test)]
pub mod public;
