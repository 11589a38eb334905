//! Sentences, and what a parser does with them.

pub mod all;
mod doubts;
pub mod errors;
pub mod excerpts;
pub mod sample;
pub mod trace;
