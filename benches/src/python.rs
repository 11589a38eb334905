//! `examples/python` beside Ruff's hand-written parser and RustPython's, on CPython's library.

#[path = "../../examples/python/tests/suite/oracle.rs"]
mod oracle;

use anyhow::{Result, ensure};
use demo_python::{Bump, source};
use rustpython_parser::Mode;

use crate::lua::time_all;
use crate::measure::{Target, race, row};

/// A new arena for each file, so that the tree's memory is paid for as the peers pay for theirs.
fn ours(text: &str) -> (Option<usize>, Bump) {
    let arena = Bump::new();
    let fault = demo_python::parse(&arena, text).err().map(|fault| fault.span.start);
    (fault, arena)
}

fn rustpython(text: &str) -> Option<rustpython_parser::ast::Mod> {
    rustpython_parser::parse(text, Mode::Module, "").ok()
}

pub fn run() -> Result<()> {
    let folder = oracle::folder();
    let sound = oracle::trees(&folder).into_iter().filter(|file| file.1 != "refused");
    let mut texts = Vec::new();
    for (path, _) in sound {
        texts.push(source::decode(&std::fs::read(path)?).map_err(anyhow::Error::msg)?);
    }
    let is_taken =
        |text: &String| ours(text).0.is_none() && ruff_python_parser::parse_module(text).is_ok();
    ensure!(texts.iter().all(is_taken), "a sound file is refused");
    let megabytes = texts.iter().map(String::len).sum::<usize>() as f64 / 1e6;
    let workload = format!("Python, {} files, {megabytes:.1} MB", texts.len());
    let [own, ruff] =
        race([&|| time_all(&texts, ours), &|| time_all(&texts, ruff_python_parser::parse_module)]);
    row(&workload, "lrbuild ÷ Ruff", own / ruff, Target::AtMost(1.0));
    row(&workload, "MB a second", megabytes / own, Target::None);

    // It knows the language only up to 3.11.
    texts.retain(|text| rustpython(text).is_some());
    let [own, peer] = race([&|| time_all(&texts, ours), &|| time_all(&texts, rustpython)]);
    row(
        &format!("Python, the {} that it takes", texts.len()),
        "rustpython-parser ÷ lrbuild",
        peer / own,
        Target::AtLeast(2.5),
    );

    let mut copies = oracle::copies(&folder, 10_000);
    copies.retain(|copy| copy.line > 0);
    let share = |first_error: &dyn Fn(&str) -> Option<usize>| {
        let is_on_line = |copy: &&oracle::Copy| {
            first_error(&copy.text)
                .is_some_and(|at| copy.text[..at].split('\n').count() == copy.line)
        };
        100.0 * copies.iter().filter(is_on_line).count() as f64 / copies.len() as f64
    };
    let ruff = share(&|text| {
        ruff_python_parser::parse_module(text).err().map(|error| error.location.start().to_usize())
    });
    let workload = format!("Python, {} faulty copies", copies.len());
    row(&workload, "Ruff's first error is on CPython's line, %", ruff, Target::None);
    row(
        &workload,
        "lrbuild's is, %",
        share(&|text| ours(text).0),
        Target::AtLeast((ruff * 100.0).round() / 100.0),
    );
    Ok(())
}
