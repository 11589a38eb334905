//! Runs Bison, and reads the report in which it prints its automaton.

use std::collections::BTreeMap;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    /// A shift or a goto.
    Move(usize),
    Reduce(usize),
    Forbidden,
}

#[derive(Default)]
pub struct State {
    /// By symbol, as the report spells it.
    pub actions: BTreeMap<String, Action>,
    /// The tokens of the conflicts for which Bison found an ambiguous sentence.
    pub ambiguous_on: Vec<String>,
}

#[derive(Default)]
pub struct Report {
    /// The right sides of the useful rules, from rule 0.
    pub rules: Vec<Vec<String>>,
    pub states: Vec<State>,
    pub shift_reduce: usize,
    pub reduce_reduce: usize,
    pub examples: usize,
    pub ambiguous_examples: usize,
}

/// Bison 3.8 fails an assertion on some grammars under IELR(1).
#[derive(Debug)]
pub struct Crash(String);

impl std::fmt::Display for Crash {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Bison crashed: {}", self.0)
    }
}

impl std::error::Error for Crash {}

/// `parts` is the value of `--report`.
pub fn run(grammar: &Path, construction: &str, parts: &str) -> Result<Report> {
    let folder = tempfile::tempdir()?;
    let report = folder.path().join("report");
    let output = Command::new("bison")
        .env("LC_ALL", "C")
        .args([
            "-Wnone",
            "-Flr.default-reduction=accepting",
            &format!("-Flr.type={construction}"),
            &format!("--report={parts}"),
        ])
        .args([
            "--report-file".as_ref(),
            report.as_os_str(),
            "-o".as_ref(),
            folder.path().join("parser.c").as_os_str(),
        ])
        .arg(grammar)
        .output()
        .context("cannot run `bison`; install it, as with `apt-get install bison`")?;
    if output.status.code().is_none() {
        return Err(Crash(String::from_utf8_lossy(&output.stderr).trim().to_owned()).into());
    }
    // A count that misses `%expect` fails the run, but the report is still written.
    let text = std::fs::read(report).with_context(|| {
        format!("Bison wrote no report:\n{}", String::from_utf8_lossy(&output.stderr))
    })?;
    Ok(read(&String::from_utf8_lossy(&text)))
}

fn read(text: &str) -> Report {
    let mut report = Report::default();
    let (mut section, mut conflict_tokens) = ("", Vec::new());
    for line in text.lines().filter(|line| !line.is_empty()) {
        let words = words(line);
        let number = |word: &str| word.parse::<usize>().unwrap_or_default();
        match (&words[..], report.states.last_mut()) {
            (["State", _, "conflicts:", counts @ ..], _) => {
                for pair in counts.chunks(2) {
                    *(if pair[1].starts_with("shift") {
                        &mut report.shift_reduce
                    } else {
                        &mut report.reduce_reduce
                    }) += number(pair[0]);
                }
            }
            (["State", _], _) if line.starts_with('S') => report.states.push(State::default()),
            ([first, ..], _) if !line.starts_with(' ') => section = first,
            ([_, _, symbols @ ..], None) if section == "Grammar" => {
                report.rules.push(
                    symbols
                        .iter()
                        .filter(|symbol| **symbol != "%empty")
                        .map(|&symbol| symbol.to_owned())
                        .collect(),
                );
            }
            ([symbol, "shift,", .., to] | [symbol, "go", "to", "state", to], Some(state)) => {
                state.actions.insert((*symbol).into(), Action::Move(number(to)));
            }
            ([symbol, "reduce", "using", "rule", rule, _], Some(state)) => {
                state.actions.insert((*symbol).into(), Action::Reduce(number(rule)));
            }
            ([symbol, "error", "(nonassociative)"], Some(state)) => {
                state.actions.insert((*symbol).into(), Action::Forbidden);
            }
            ([_, "conflict", "on", _, tokens @ ..], Some(_)) => {
                report.examples += 1;
                conflict_tokens = tokens
                    .iter()
                    .filter(|word| !matches!(**word, "," | ":"))
                    .map(|word| word.strip_suffix([',', ':']).unwrap_or(word).to_owned())
                    .collect();
            }
            (["Example:", ..], Some(state)) if !conflict_tokens.is_empty() => {
                report.ambiguous_examples += 1;
                state.ambiguous_on.append(&mut conflict_tokens);
            }
            _ => {}
        }
    }
    report
}

/// Splits at spaces that are not in quotes.
fn words(line: &str) -> Vec<&str> {
    let (mut quote, mut is_escaped) = (None, false);
    let parts = line.split(|character: char| {
        match quote {
            _ if std::mem::take(&mut is_escaped) => {}
            Some(open) => {
                (is_escaped, quote) =
                    (character == '\\', Some(open).filter(|&open| open != character))
            }
            None => quote = Some(character).filter(|c| matches!(c, '"' | '\'')),
        }
        character == ' ' && quote.is_none()
    });
    parts.filter(|word| !word.is_empty()).collect()
}
