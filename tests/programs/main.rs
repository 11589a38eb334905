//! The tests that generate a parser while they run, and compile a program around it with rustc or
//! Clippy.

#[path = "../support.rs"]
mod support;

mod byte_runs;
mod command_line;
mod faulty_crates;
mod files;
mod general;
mod includes;
mod keywords;
mod manual;
mod names;
mod random_parsers;
mod readable_output;
mod released;
mod typed;
