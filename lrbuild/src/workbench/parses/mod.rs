//! Sentences, and what a parser does with them.

pub mod all;
pub mod errors;
pub mod excerpts;
pub mod sample;
mod splits;
pub mod trace;
