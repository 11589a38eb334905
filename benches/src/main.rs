//! `cargo run --release --manifest-path benches/Cargo.toml -- [--corpus FOLDER] [SECTION]...`
//!
//! Builds the peers, checks that all give the same result, interleaves their runs, and prints a
//! Markdown table of ratios. With no section named it runs them all.

mod builds;
mod editor;
mod expressions;
mod general;
mod generator;
mod grmtools;
mod hostile;
mod imports;
mod json;
mod lua;
mod lua_lexer;
mod lua_paths;
mod measure;
mod memory;
mod messages;
mod python;
mod repair;
mod small;
mod sql;
mod stream;
mod toml;
mod typed;
mod yacc;

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use demo_lua::{ast, literals};

/// Takes in a generated file, whose lints are its generator's business.
macro_rules! generated {
    ($($name:ident = $file:literal),* $(,)?) => {
        $(#[allow(clippy::all, unused)] pub mod $name { include!(concat!(env!("OUT_DIR"), "/", $file)); })*
    };
}
use generated;

generated!(json_actions = "json_actions.rs");

fn main() -> Result<()> {
    let mut wanted: Vec<String> = std::env::args().skip(1).collect();
    let corpus = wanted
        .iter()
        .position(|word| word == "--corpus")
        .and_then(|at| wanted.drain(at..wanted.len().min(at + 2)).nth(1));
    let corpus = || {
        corpus
            .as_ref()
            .map(PathBuf::from)
            .context("this section needs `--corpus FOLDER`; see docs/performance.md")
    };
    let sections: [(&str, &dyn Fn() -> Result<()>); 21] = [
        ("expressions", &expressions::run),
        ("json", &json::run),
        ("lua", &lua::run),
        ("declarations", &lua_paths::run),
        ("typed", &typed::run),
        ("glr", &general::run),
        ("python", &python::run),
        ("stream", &stream::run),
        ("toml", &toml::run),
        ("small", &small::run),
        ("sql", &|| sql::run(&corpus()?)),
        ("memory", &memory::run),
        ("repair", &repair::run),
        ("messages", &messages::run),
        ("hostile", &hostile::run),
        ("builds", &builds::run),
        ("imports", &imports::run),
        ("editor", &|| editor::run(&corpus()?)),
        ("generator", &|| generator::beside_bison(&corpus()?)),
        ("scale", &|| generator::scale(&corpus()?)),
        ("conflicts", &|| generator::conflicts(&corpus()?)),
    ];
    let names = sections.map(|section| section.0);
    ensure!(
        wanted.iter().all(|word| names.contains(&word.as_str())),
        "the sections are {}",
        names.join(", ")
    );
    println!("| workload | measure | figure | target |\n|---|---|---|---|");
    sections
        .iter()
        .filter(|section| wanted.is_empty() || wanted.iter().any(|word| word == section.0))
        .try_for_each(|section| section.1())
}
