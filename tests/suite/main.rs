//! The test suite. It needs nothing but Rust, with Clippy.

mod support;

mod build_api;
mod byte_runs;
mod command_line;
mod compiled;
mod constructions;
mod explanations;
mod fast_paths;
mod faulty_crates;
mod files;
mod formatting;
mod fuzzing;
mod general;
mod imports;
mod includes;
mod indentation;
mod keywords;
mod language;
mod language_server;
mod limits;
mod manual;
mod messages;
mod names;
mod pieces;
mod places;
mod random_parsers;
mod readable_output;
mod readers;
mod released;
mod snapshots;
mod textbook;
mod typed;
mod workbench;

// What the test grammars name.
use language::{arena, clashing, drops, external, raw_string_end};
