//! Recognising the manifests of real crates, with soft tokens, beside `toml_parser`.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use toml_parser::decoder::Encoding;
use toml_parser::parser::{EventReceiver, parse_document};
use toml_parser::{ErrorSink, ParseError, Source, Span};

use crate::measure::{Target, race, row, run as run_command, time};

crate::generated!(ours = "toml.rs");

#[derive(Debug, Default, PartialEq)]
pub struct Counts {
    pub keys: usize,
    pub scalars: usize,
    pub arrays: usize,
}

impl EventReceiver for Counts {
    fn simple_key(&mut self, _: Span, _: Option<Encoding>, _: &mut dyn ErrorSink) {
        self.keys += 1;
    }

    fn scalar(&mut self, _: Span, _: Option<Encoding>, _: &mut dyn ErrorSink) {
        self.scalars += 1;
    }

    fn array_close(&mut self, _: Span, _: &mut dyn ErrorSink) {
        self.arrays += 1;
    }
}

fn by_lrbuild(text: &str) -> Option<Counts> {
    let mut counts = Counts::default();
    ours::parse_document(&mut counts, text).ok().map(|()| counts)
}

/// It decodes nothing, and so checks less than the grammar's patterns do.
fn by_hand(text: &str) -> Option<Counts> {
    let (mut counts, mut error) = (Counts::default(), None::<ParseError>);
    parse_document(&Source::new(text).lex().into_vec(), &mut counts, &mut error);
    error.is_none().then_some(counts)
}

/// Those of the crates that the benchmarks depend on: as written, as published, and the lock file.
fn manifests() -> Result<Vec<String>> {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.current_dir(env!("CARGO_MANIFEST_DIR")).args(["metadata", "--format-version=1"]);
    let metadata: serde_json::Value = serde_json::from_str(&run_command(&mut cargo)?)?;
    let mut texts = Vec::new();
    for package in metadata["packages"].as_array().context("Cargo lists no packages")? {
        let path = Path::new(package["manifest_path"].as_str().context("a path is missing")?);
        let names = ["Cargo.toml.orig", "Cargo.toml", "Cargo.lock"];
        texts.extend(
            names.iter().flat_map(|name| std::fs::read_to_string(path.with_file_name(name))),
        );
    }
    Ok(texts)
}

pub fn run() -> Result<()> {
    let texts = manifests()?;
    for text in &texts {
        let counts = by_lrbuild(text);
        ensure!(counts.is_some() && counts == by_hand(text), "the parsers differ on:\n{text}");
    }
    let time_all = |parse: fn(&str) -> Option<Counts>| {
        time(|| {
            texts.iter().filter_map(|text| parse(text)).map(|counts| counts.keys).sum::<usize>()
        })
    };
    let [ours, theirs] = race([&|| time_all(by_lrbuild), &|| time_all(by_hand)]);
    let workload = format!("TOML with soft tokens, {} manifests and lock files", texts.len());
    row(&workload, "lrbuild ÷ toml_parser", ours / theirs, Target::AtMost(0.6));
    Ok(())
}
