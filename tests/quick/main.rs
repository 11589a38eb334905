//! The tests that compile no generated code. They call the library and the `lrbuild` command.

#[path = "../support.rs"]
mod support;

mod build_api;
mod command_line;
mod constructions;
mod explanations;
mod fast_paths;
mod features;
mod files;
mod formatting;
mod fuzzing;
mod general;
mod imports;
mod language_server;
mod limits;
mod messages;
mod output;
mod pieces;
mod readers;
mod snapshots;
mod syntax_tree;
mod textbook;
mod tidy;
mod workbench;
