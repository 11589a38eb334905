//! `compare-luac [MUTANTS_PER_FILE] [FOLDER]...`
//!
//! Compares the parser of `grammars/lua.lr` with `luac5.4 -p`, on real files and on seeded
//! one-token mutations of them.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, bail};
use demo_lua::{parse_chunk, source_text};
use lrbuild_tests::{Random, lua};

/// How luac words the checks that are not syntax.
const OTHER_CHECKS: [&str; 9] = [
    "break outside",
    "no visible label",
    "jumps into the scope",
    "already defined",
    "outside a vararg function",
    "assign to const variable",
    "unknown attribute",
    "multiple to-be-closed",
    "limit is",
];

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let mutants_per_file: usize = arguments.first().map_or(Ok(10), |count| count.parse())?;
    let folders: Vec<&str> = arguments.iter().skip(1).map(String::as_str).collect();
    let scratch = tempfile::NamedTempFile::new()?;
    let (mut random, mut files, mut accepted, mut rejected, mut not_syntax) =
        (Random(1), 0, 0, 0, 0);
    for path in lua::files(if folders.is_empty() { &lua::DEBIAN_FOLDERS } else { &folders })? {
        if let Some(complaint) = luac(&path)? {
            println!("left out, since luac refuses it: {}", complaint.trim());
            continue;
        }
        let text = source_text(&std::fs::read(&path)?);
        parse_chunk(&text).with_context(|| path.display().to_string())?;
        files += 1;
        let tokens = lua::tokens(&text);
        for _ in (0..mutants_per_file).filter(|_| !tokens.is_empty()) {
            let mutant = lua::mutate(&mut random, &text, &tokens, 1);
            std::fs::write(&scratch, &mutant)?;
            match (parse_chunk(&mutant), luac(scratch.path())?) {
                (Ok(_), None) => accepted += 1,
                (Err(_), Some(_)) => rejected += 1,
                (Ok(_), Some(complaint))
                    if OTHER_CHECKS.iter().any(|check| complaint.contains(check)) =>
                {
                    not_syntax += 1
                }
                (ours, theirs) => bail!(
                    "a mutant of {}: we say {:?}, and luac says {theirs:?}",
                    path.display(),
                    ours.err().map(|e| e.to_string())
                ),
            }
        }
    }
    println!(
        "{files} files accepted. Mutants: {accepted} accepted by both, {rejected} rejected by both, {not_syntax} fail only luac's other checks"
    );
    Ok(())
}

/// Its complaint, if it has one.
fn luac(path: &Path) -> Result<Option<String>> {
    let output = Command::new("luac5.4")
        .arg("-p")
        .arg(path)
        .output()
        .context("cannot run `luac5.4`; install Debian's lua5.4")?;
    Ok((!output.status.success()).then(|| String::from_utf8_lossy(&output.stderr).into_owned()))
}
