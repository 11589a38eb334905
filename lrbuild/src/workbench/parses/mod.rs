//! Sentences, and what a parser does with them.

pub mod all;
pub mod errors;
pub mod sample;
pub mod trace;
