//! `compare-bison [--random COUNT] [--seed N] [FOLDER]...`
//!
//! Compares lrbuild's tables with Bison's on every `.y` file in the folders, and on random
//! grammars. A folder's `expected.tsv` and `inputs.tsv` are checked too, if it has them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use lrbuild::Algorithm;
use lrbuild::internals::pipeline::Analysis;
use lrbuild_tests::bison::report::Crash;
use lrbuild_tests::bison::{CONSTRUCTIONS, compare};
use lrbuild_tests::random::RandomGrammar;
use lrbuild_tests::{Random, analyse, loops, parse_tokens, token_named};

/// Above this many LALR(1) states, Bison takes minutes over canonical LR(1).
const MOST_STATES_FOR_CANONICAL: usize = 700;

fn main() -> Result<()> {
    let (mut count, mut seed, mut folders) = (0, 0, Vec::new());
    let mut arguments = std::env::args().skip(1);
    while let Some(argument) = arguments.next() {
        match argument.as_str() {
            "--random" => count = arguments.next().context("--random needs a count")?.parse()?,
            "--seed" => seed = arguments.next().context("--seed needs a number")?.parse()?,
            _ => folders.push(PathBuf::from(argument)),
        }
    }
    ensure!(
        count > 0 || !folders.is_empty(),
        "usage: compare-bison [--random COUNT] [--seed N] [FOLDER]..."
    );
    for folder in folders {
        compare_folder(&folder)?;
        for (file, check) in [
            ("expected.tsv", check_counts as fn(&Row, &Analysis) -> Result<()>),
            ("inputs.tsv", check_input),
        ] {
            check_rows(&folder, file, check)?;
        }
    }
    let scratch = tempfile::tempdir()?;
    let mut cells = 0;
    for seed in seed..seed + count {
        let (path, text) = (
            scratch.path().join("random.y"),
            RandomGrammar::new(&mut Random(seed), 5, 6, seed % 3 > 0).yacc(),
        );
        let text = without_unused_rules(&text)?;
        std::fs::write(&path, &text)?;
        cells += compare_file(&path).with_context(|| format!("seed {seed}:\n{text}"))?.0;
    }
    println!("{count} random grammars: {cells} cells agree");
    Ok(())
}

/// With unused rules, Bison 3.8 can lose lookaheads under IELR(1) and canonical LR(1).
/// `text` has one rule on each line.
fn without_unused_rules(text: &str) -> Result<String> {
    let grammar = analyse("random.y", text, None)?.grammar;
    let unused = grammar.nonterminals.iter().filter(|rule| rule.productions.is_empty());
    let heads: Vec<String> = unused.map(|rule| format!("{}:", rule.name)).collect();
    let is_used = |line: &&str| !heads.iter().any(|head| line.starts_with(head));
    Ok(text.split_inclusive('\n').filter(is_used).collect())
}

fn compare_folder(folder: &Path) -> Result<()> {
    let entries =
        std::fs::read_dir(folder).with_context(|| format!("cannot read {}", folder.display()))?;
    let mut paths = entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<PathBuf>>>()?;
    paths.retain(|path| {
        path.extension().is_some_and(|extension| extension == "y" || extension == "yy")
    });
    paths.sort();
    ensure!(!paths.is_empty(), "{} holds no Yacc file", folder.display());
    for path in paths {
        let (cells, has_canonical) =
            compare_file(&path).with_context(|| path.display().to_string())?;
        println!(
            "{}: {cells} cells agree{}",
            path.display(),
            if has_canonical { "" } else { " (too large for canonical LR(1))" }
        );
    }
    Ok(())
}

fn compare_file(path: &Path) -> Result<(usize, bool)> {
    let text = std::fs::read(path)?;
    let ours = |algorithm: Algorithm| analyse(&path.to_string_lossy(), &text, Some(algorithm));
    let has_canonical = ours(Algorithm::Lalr)?.table.state_count() <= MOST_STATES_FOR_CANONICAL;
    let mut cells = 0;
    for (algorithm, construction) in
        CONSTRUCTIONS.into_iter().chain([(Algorithm::Ielr, "canonical-lr")])
    {
        if has_canonical || construction != "canonical-lr" {
            match compare(path, &ours(algorithm)?, construction) {
                // The last comparison checks our IELR(1) even so.
                Err(error) if error.is::<Crash>() && construction == "ielr" && has_canonical => {
                    println!("{error}")
                }
                outcome => {
                    cells += outcome
                        .with_context(|| format!("{algorithm:?} against Bison's {construction}"))?
                }
            }
        }
    }
    Ok((cells, has_canonical))
}

type Row = BTreeMap<String, String>;

fn check_rows(folder: &Path, file: &str, check: fn(&Row, &Analysis) -> Result<()>) -> Result<()> {
    let path = folder.join(file);
    let Ok(text) = std::fs::read_to_string(&path) else {
        println!("{}: there is none", path.display());
        return Ok(());
    };
    let mut lines = text.lines().map(|line| line.split('\t').map(String::from));
    let header = lines.next().context("the table is empty")?;
    let rows: Vec<Row> = lines.map(|cells| header.clone().zip(cells).collect()).collect();
    for row in &rows {
        let algorithm = CONSTRUCTIONS
            .iter()
            .find(|known| known.1 == row["construction"])
            .context("unknown construction")?
            .0;
        let analysis = analyse(
            "row.y",
            std::fs::read(folder.join(format!("{}.y", row["name"])))?,
            Some(algorithm),
        )?;
        // Any input that loops makes the whole table one that is refused.
        let is_same_table = |other: &&Row| {
            other["name"] == row["name"] && other["construction"] == row["construction"]
        };
        let can_loop = rows
            .iter()
            .filter(is_same_table)
            .any(|other| other.get("outcome").is_some_and(|outcome| outcome.starts_with("loop")));
        ensure!(
            !row.contains_key("outcome") || loops(&analysis) == can_loop,
            "{row:?}: refusing this table should be {can_loop}"
        );
        if !can_loop {
            check(row, &analysis).with_context(|| format!("{row:?}"))?;
        }
    }
    println!("{}: {} rows hold", path.display(), rows.len());
    Ok(())
}

fn check_counts(row: &Row, Analysis { grammar, table, algorithm, .. }: &Analysis) -> Result<()> {
    let counts = table.conflict_counts();
    let reachable = table.reachable.iter().filter(|&&is| is).count();
    let figures = [
        ("rules", grammar.live_productions().count() - 1),
        ("states", reachable + 1),
        ("states_kept", table.state_count() + 1),
        ("shift_reduce", counts.shift_reduce),
        ("reduce_reduce", counts.reduce_reduce),
    ];
    for (column, ours) in figures
        .into_iter()
        .filter(|(column, _)| *column != "states_kept" || row.contains_key(*column))
    {
        let theirs: usize = row[column].parse()?;
        let slack = if *algorithm == Algorithm::Ielr && column.starts_with("states") {
            (theirs / 100).max(1)
        } else {
            0
        };
        ensure!(ours.abs_diff(theirs) <= slack, "{column} is {ours}");
    }
    Ok(())
}

fn check_input(row: &Row, analysis: &Analysis) -> Result<()> {
    let grammar = &analysis.grammar;
    let tokens: Option<Vec<_>> =
        row["input"].split_whitespace().map(|name| token_named(grammar, name)).collect();
    let run = parse_tokens(analysis, &tokens.context("unknown token")?);
    let Some(error) = run.errors.first() else {
        return if row["outcome"] == "accept" { Ok(()) } else { bail!("it was accepted") };
    };
    let mut ours: Vec<String> = error
        .expected
        .iter()
        .map(|&token| grammar.tokens[token].name.replace('$', "$end"))
        .collect();
    let mut theirs: Vec<&str> = row["expected"].split_whitespace().collect();
    ours.sort();
    theirs.sort_unstable();
    ensure!(
        row["outcome"] == format!("reject@{}", error.at) && ours == theirs,
        "rejected at {}, expecting {ours:?}",
        error.at
    );
    Ok(())
}
