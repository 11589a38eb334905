//! The tests of parsers that a build script has generated: those of `tests/grammars`, on both back
//! ends, and those of the examples.

#[macro_use]
mod parsers;

mod examples;
mod fast_paths;
mod general;
mod indentation;
mod language;
mod lua;
mod messages;
mod pieces;
mod places;
mod typed;

// The test grammars name these.
use language::{arena, clashing, drops, external, raw_string_end};
