//! The run time: all that runs in a generated parser and does not depend on the grammar.
//!
//! `codegen` copies the files that a grammar needs into the generated parser, as they are but for
//! the path `crate::runtime`. A grammar supplies its data through [`tables::Tables`], and the few
//! types that public items must name through `types` and `generated`. The interpreter runs some of
//! these files on its own tables. The others are compiled here only to be linted and tested.
//!
//! Each folder re-exports the items of its files, and `prelude` has the types that all files use.
//!
//! The code needs only `core` and `alloc`, and must compile in edition 2021. A file begins with a
//! plain comment, since an inner doc comment cannot stand in a file that `include!` reads.

#![warn(clippy::pedantic)]
// Generated parsers allow the same lints.
#![allow(clippy::cast_lossless, clippy::cast_possible_truncation, clippy::inline_always)]
#![allow(clippy::trivially_copy_pass_by_ref, clippy::unnecessary_wraps, clippy::unused_self)]
#![allow(clippy::absurd_extreme_comparisons, clippy::single_match_else, unused_variables)]
#![allow(dead_code, reason = "generated code is what calls much of it")]
#![cfg_attr(not(test), allow(unused_imports))]

extern crate alloc;

// A module uses only those above it, apart from the aliases in `types` and `generated`.
pub mod locator;
pub mod tables;
pub mod text;
pub mod token;
pub mod types;

pub mod error;
mod prelude;

pub mod feature_vec;
pub mod lex;
pub mod parse;

pub mod glr;
#[cfg(any(feature = "cli", test))]
pub mod repair;

#[cfg(test)]
mod direct;
#[cfg(test)]
mod stream;
#[cfg(test)]
mod tree;
#[cfg(test)]
mod values;

#[cfg(test)]
mod tests;
#[cfg(test)]
use tests::generated;
