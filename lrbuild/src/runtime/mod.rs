//! What runs in a generated parser, wherever it does not depend on the grammar.
//!
//! `codegen` copies each file that a parser needs into a module of its own, beside the tables and
//! the constants that it renders. A file reaches those through `super`. Here they are those of
//! `fixture`, so that every line is compiled, linted and tested whatever a grammar chooses.
//! A constant that is false, such as `HAS_SOFT`, takes its code out of the optimised parser.
//!
//! The lines from `// %glr {` to `// }` are copied only under `%glr`, and so for other declarations.
//!
//! The code needs only `core` and `alloc`, and must compile in edition 2021.

#![warn(clippy::pedantic)]
// Generated parsers allow the same.
#![allow(clippy::cast_lossless, clippy::cast_possible_truncation, clippy::inline_always)]
#![allow(clippy::trivially_copy_pass_by_ref, clippy::unnecessary_wraps, clippy::unused_self)]
#![allow(clippy::absurd_extreme_comparisons, clippy::single_match_else)]
#![cfg_attr(test, allow(dead_code, reason = "generated code is what calls it"))]

extern crate alloc;

// The interpreter runs these as well, and repairs for the command line.
pub mod broken;
pub mod diagnosis;
pub mod glr;
#[cfg(any(feature = "cli", test))]
pub mod hindsight;
pub mod layout;
#[cfg_attr(not(test), allow(dead_code, reason = "the interpreter has letters of its own"))]
pub mod letters;
pub mod message;
pub mod mismatch;
pub mod need;
#[cfg(any(feature = "cli", test))]
pub mod repair;
#[cfg(any(feature = "cli", test))]
pub mod search;

#[cfg(test)]
mod asker;
#[cfg(test)]
mod direct;
#[cfg(test)]
mod driver;
#[cfg(test)]
mod error;
#[cfg(test)]
mod feed;
#[cfg(test)]
mod feed_scout;
#[cfg(test)]
mod journal;
#[cfg(test)]
mod keywords;
#[cfg(test)]
mod lines;
#[cfg(test)]
mod linker;
#[cfg(test)]
mod navigate;
#[cfg(test)]
mod peek;
#[cfg(test)]
mod pieces;
#[cfg(test)]
mod recover;
#[cfg(test)]
mod refusal;
#[cfg(test)]
mod repairs;
#[cfg(test)]
mod reparse;
#[cfg(test)]
mod scanner;
#[cfg(test)]
mod spare;
#[cfg(test)]
mod stack;
#[cfg(test)]
mod stream;
#[cfg(test)]
mod tail;
#[cfg(test)]
mod tape;
#[cfg(test)]
mod text;
#[cfg(test)]
mod text_scout;
#[cfg(test)]
mod token;
#[cfg(test)]
mod tree;
#[cfg(test)]
mod tree_builder;
#[cfg(test)]
#[allow(unused_imports, reason = "under `%glr` it has another `recover`")]
mod tree_sink;
#[cfg(test)]
mod typed;
#[cfg(test)]
mod values;
#[cfg(test)]
mod window;

#[cfg(test)]
mod fixture;
#[cfg(test)]
#[allow(clippy::wildcard_imports)]
use fixture::*;
#[cfg(test)]
mod tests;
