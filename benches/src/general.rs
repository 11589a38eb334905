//! `%glr`: what it costs where the parse does not split, how fast a split is, and how both grow.

use std::ffi::{CString, c_char};

use anyhow::{Result, ensure};
use lrbuild_tests::Random;
use lrbuild_tests::lua::DEBIAN_FOLDERS;

use crate::lua::{ours, sources, time_all};
use crate::measure::{Target, race, race_for, row, time};
use crate::memory::bytes_allocated;

crate::generated!(lua = "lua_general.rs", declarations = "declarations.rs", splits = "splits.rs");

unsafe extern "C" {
    fn bison_declarations(text: *const c_char) -> u64;
}

/// In each, `N` stands for a name and `E` for an expression. Those that start with `N (` or `N *`
/// split the parse.
const PLAIN: [&str; 6] =
    ["N = E;", "N N = E;", "int N = E;", "return E;", "N N;", "while (E) { N = E; }"];
const SPLITTING: [&str; 4] = ["N(E, E);", "N *N = E;", "N(N);", "N *N;"];

fn program(forms: &[&str], size: usize) -> String {
    let (mut random, mut text) = (Random(18), String::new());
    while text.len() < size {
        let mut pending: Vec<char> = forms[random.below(forms.len())].chars().rev().collect();
        while let Some(next) = pending.pop() {
            let choices: &[&str] = match next {
                'N' => &["x", "count", "buffer_size", "node", "next_item", "i"],
                'E' => &["N", "N", "N", "42", "7", "N + E", "N * E", "N(E)", "(E) < N"],
                _ => {
                    text.push(next);
                    continue;
                }
            };
            pending.extend(choices[random.below(choices.len())].chars().rev());
        }
        text.push('\n');
    }
    text
}

fn beside_bison(workload: &str, forms: &[&str], target: Target) -> Result<()> {
    let text = program(forms, 5_000_000);
    let c_text = CString::new(text.as_str())?;
    // SAFETY: it reads only up to the NUL that ends the string.
    let bison = || unsafe { bison_declarations(c_text.as_ptr()) };
    ensure!(declarations::parse_block(&text)? == bison(), "the parsers disagree");
    let [ours, bison] = race([&|| time(|| declarations::parse_block(&text)), &|| time(bison)]);
    row(workload, "Bison's GLR parser ÷ lrbuild", bison / ours, target);
    Ok(())
}

fn ten_times(
    workload: &str,
    make: impl Fn(usize) -> String,
    accepts: fn(&str) -> bool,
) -> Result<()> {
    let [short, long] = [400_000, 4_000_000].map(make);
    ensure!(accepts(&short) && accepts(&long), "{workload}: it is refused");
    let [short, long] = race([&|| time(|| accepts(&short)), &|| time(|| accepts(&long))]);
    row(workload, "ten times the input ÷ once", long / short, Target::AtMost(11.0));
    Ok(())
}

fn first_ambiguity(
    workload: &str,
    parse: impl Fn() -> Result<(), splits::ParseError>,
) -> Result<()> {
    let (outcome, bytes) = bytes_allocated(&parse);
    let is_first = |error: splits::ParseError| {
        matches!(error.kind(), splits::ErrorKind::Ambiguous) && error.span().start == 0
    };
    ensure!(outcome.is_err_and(is_first), "{workload}: the first ambiguity is not reported");
    let [seconds] = race_for(3, [&|| time(&parse)]);
    row(workload, "seconds to report the first", seconds, Target::AtMost(1.0));
    row(workload, "MB allocated in all", bytes as f64 / 1e6, Target::AtMost(200.0));
    Ok(())
}

pub fn run() -> Result<()> {
    let texts = sources(&DEBIAN_FOLDERS)?;
    ensure!(
        texts.iter().all(|text| lua::parse_chunk(text).ok() == ours::parse_chunk(text).ok()),
        "`%glr` gives another tree"
    );
    let [plain, general] =
        race([&|| time_all(&texts, ours::parse_chunk), &|| time_all(&texts, lua::parse_chunk)]);
    row("Lua with `(x) => … end`", "with `%glr` ÷ plain Lua", general / plain, Target::AtMost(1.1));

    let mixed = [&PLAIN[..], &SPLITTING].concat();
    beside_bison("Declarations, 4 statements of 10 split", &mixed, Target::AtLeast(2.0))?;
    beside_bison("Declarations, all split", &SPLITTING, Target::None)?;
    ten_times(
        "Short splits",
        |size| program(&mixed, size),
        |text| declarations::parse_block(text).is_ok(),
    )?;
    ten_times(
        "One split to the end",
        |size| format!("^a{}?", ",a".repeat(size / 2)),
        |text| splits::parse_late(text).is_ok(),
    )?;

    let (pairs, sums) = ("a".repeat(500), "a+a+a;".repeat(1000));
    first_ambiguity("`E -> E E \\| \"a\"`, 500 tokens", || splits::parse_pairs(&pairs))?;
    first_ambiguity("A thousand ambiguities", || splits::parse_sums(&sums))
}
