//! The generator itself: beside Bison, on very large grammars, and explaining conflicts.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use lrbuild::Algorithm;
use lrbuild::internals::base::diagnostic::Diagnostics;
use lrbuild::internals::explain::{Effort, Kind};
use lrbuild::internals::grammar::{END, Grammar, Symbol};
use lrbuild_tests::analyse;
use lrbuild_tests::bison::{self, Likeness};

use crate::measure::{Target, race_for, row, run, time, time_command};
use crate::yacc;

/// Builds the command, optimised or as Cargo builds a build script.
pub fn lrbuild(profile: &str, folder: &str) -> Result<PathBuf> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let arguments = [
        "build",
        "-p",
        "lrbuild",
        "--features",
        "cli",
        "--target-dir",
        "target",
        "--profile",
        profile,
    ];
    run(Command::new(env!("CARGO")).current_dir(&root).args(arguments))?;
    Ok(root.join("target").join(folder).join("lrbuild"))
}

/// Seconds and megabytes, by GNU time.
fn time_and_memory(command: &Command) -> Result<(f64, f64)> {
    let report = tempfile::NamedTempFile::new()?;
    let mut timed = Command::new("/usr/bin/time");
    timed
        .args(["-q", "-f", "%e %M", "-o"])
        .arg(report.path())
        .arg(command.get_program())
        .args(command.get_args());
    timed.output().context("install GNU time")?;
    let text = fs::read_to_string(report)?;
    let (seconds, kilobytes) = text.trim().split_once(' ').context("GNU time printed nothing")?;
    Ok((seconds.parse()?, kilobytes.parse::<f64>()? / 1000.0))
}

fn generate(program: &Path, grammar: &Path, algorithm: &str, output: &Path) -> Command {
    let mut command = Command::new(program);
    command.args(["generate", "--algorithm", algorithm]).arg(grammar).arg("-o").arg(output);
    command
}

pub fn object_size(path: &Path) -> Result<f64> {
    let report = run(Command::new("size").arg(path))?;
    Ok(report
        .lines()
        .nth(1)
        .and_then(|line| line.split_whitespace().nth(3))
        .context("`size` printed nothing")?
        .parse()?)
}

pub fn beside_bison(corpus: &Path) -> Result<()> {
    let (scratch, grammar) = (tempfile::tempdir()?, corpus.join("postgres_sql.y"));
    let file = |name: &str| scratch.path().join(name);
    let (optimised, unoptimised) = (lrbuild("release", "release")?, lrbuild("dev", "debug")?);
    let ours = |program: &Path| generate(program, &grammar, "ielr", &file("sql.rs"));
    let bison = || {
        time_command(
            Command::new("bison").arg("-Flr.type=ielr").arg(&grammar).arg("-o").arg(file("sql.c")),
        )
    };
    let [fast, slow, bison] = race_for(
        3,
        [
            &|| time_command(&mut ours(&optimised)),
            &|| time_command(&mut ours(&unoptimised)),
            &bison,
        ],
    );
    let workload = "PostgreSQL's grammar, IELR";
    row(workload, "Bison ÷ lrbuild", bison / fast, Target::AtLeast(5.0));
    row(workload, "unoptimised lrbuild ÷ Bison", slow / bison, Target::AtMost(2.0));
    row(workload, "peak memory, MB", time_and_memory(&ours(&optimised))?.1, Target::AtMost(100.0));

    let instance = "include!(\"sql.rs\");\npub fn accepts(tokens: &[Tok]) -> bool { PARSE(tokens.iter().map(|&token| Ok((token, 0..0)))).is_ok() }";
    let code = fs::read_to_string(file("sql.rs"))?;
    let function = code
        .split_once("pub fn parse_")
        .and_then(|(_, rest)| rest.split_once('('))
        .context("no parser was written")?
        .0;
    fs::write(file("library.rs"), instance.replace("PARSE", &format!("parse_{function}")))?;
    let rustc = |arguments: &[&str]| {
        time_command(
            Command::new("rustc").current_dir(scratch.path()).arg("--edition=2024").args(arguments),
        )
    };
    row(
        workload,
        "rustc -O, seconds",
        rustc(&["-O", "--crate-type=lib", "--emit=obj", "library.rs"]),
        Target::None,
    );
    row(
        workload,
        "rustc unoptimised, seconds",
        rustc(&["--crate-type=lib", "library.rs"]),
        Target::None,
    );
    run(Command::new("cc").current_dir(scratch.path()).args([
        "-O2",
        "-w",
        "-std=gnu99",
        "-c",
        "sql.c",
    ]))?;
    row(
        workload,
        "object code ÷ Bison's",
        object_size(&file("library.o"))? / object_size(&file("sql.o"))?,
        Target::AtMost(1.0),
    );

    // The variants of `Tok` stand in the order of the grammar's tokens.
    let tokens = analyse("sql.y", fs::read(&grammar)?, None)?.grammar;
    let variants = code
        .split_once("pub enum Tok {\n")
        .context("there is no `Tok`")?
        .1
        .lines()
        .skip(1)
        .step_by(2)
        .map(str::trim);
    let arms: String = tokens
        .input_tokens()
        .filter(|&id| id != END)
        .zip(variants)
        .map(|(id, variant)| format!("{:?} => Tok::{variant}\n", tokens.tokens[id].name))
        .collect();
    fs::write(
        file("samples"),
        run(Command::new(&optimised).args(["sample", "--count", "1000"]).arg(&grammar))?,
    )?;
    fs::write(
        file("main.rs"),
        format!(
            "include!(\"library.rs\");\nfn token(name: &str) -> Tok {{ match name {{ {arms} _ => panic!() }} }}\n\
         fn main() {{ print!(\"{{}}\", include_str!(\"samples\").lines().filter(|line| accepts(&line.split_whitespace().map(token).collect::<Vec<_>>())).count()); }}"
        ),
    )?;
    rustc(&["main.rs"]);
    row(
        workload,
        "random sentences accepted, of 1000",
        run(&mut Command::new(file("main")))?.parse()?,
        Target::AtLeast(1000.0),
    );
    Ok(())
}

/// Copies of the rules side by side, each entered by a token of its own.
fn copies(grammar: &Grammar, count: usize) -> String {
    let spell = |symbol: Symbol, copy: usize| {
        symbol.nonterminal().map_or_else(
            || format!(" t{}", symbol.token().unwrap_or_default().0),
            |rule| format!(" r{}_{copy}", rule.0),
        )
    };
    let names = grammar
        .tokens
        .ids()
        .map(|id| format!(" t{}", id.0))
        .chain((0..count).map(|copy| format!(" enter{copy}")));
    let mut text = format!("%token{}\n", names.collect::<String>());
    text += &(yacc::precedence_lines(grammar, &|symbol| spell(symbol, 0), "%precedence") + "%%\n");
    for copy in 0..count {
        text +=
            &format!("all: enter{copy}{};\n", spell(Symbol::Nonterminal(grammar.starts[0]), copy));
        text += &yacc::rules(grammar, &|symbol| spell(symbol, copy));
    }
    text
}

pub fn scale(corpus: &Path) -> Result<()> {
    let (scratch, program, path) =
        (tempfile::tempdir()?, lrbuild("release", "release")?, corpus.join("postgres_sql.y"));
    let (output, sql) =
        (scratch.path().join("out.rs"), analyse("sql.y", fs::read(&path)?, None)?.grammar);
    let wide = |count: usize| {
        format!(
            "pub S -> {};",
            (0..count).map(|n| format!("\"k{n}\"")).collect::<Vec<_>>().join(" | ")
        )
    };
    let long = |count: usize| format!("pub S -> {};", "\"a\" ".repeat(count));
    let cases = [
        ("PostgreSQL's rules, 10 copies", "y", [copies(&sql, 1), copies(&sql, 10)]),
        ("One rule, 10,000 alternatives", "lr", [wide(1000), wide(10_000)]),
        ("One rule, 10,000 symbols", "lr", [long(1000), long(10_000)]),
    ];
    for (workload, extension, texts) in cases {
        let mut figures = Vec::new();
        for text in texts {
            let grammar = scratch.path().join("grammar").with_extension(extension);
            fs::write(&grammar, text)?;
            let command = || generate(&program, &grammar, "ielr", &output);
            figures.push((
                race_for(3, [&|| time_command(&mut command())])[0],
                time_and_memory(&command())?.1,
            ));
        }
        row(workload, "seconds", figures[1].0, Target::None);
        row(workload, "time ÷ that of a tenth", figures[1].0 / figures[0].0, Target::None);
        row(workload, "memory ÷ that of a tenth", figures[1].1 / figures[0].1, Target::None);
    }
    let mut canonical = generate(&program, &path, "lr1", &output);
    ensure!(
        String::from_utf8_lossy(&canonical.output()?.stderr).contains("--limit states"),
        "it was not refused"
    );
    let (seconds, megabytes) = time_and_memory(&canonical)?;
    row("Refusing canonical LR(1) for PostgreSQL", "seconds", seconds, Target::None);
    row(
        "Refusing canonical LR(1) for PostgreSQL",
        "peak memory, MB",
        megabytes,
        Target::AtMost(2000.0),
    );
    Ok(())
}

pub fn conflicts(corpus: &Path) -> Result<()> {
    let (scratch, unoptimised) = (tempfile::tempdir()?, lrbuild("dev", "debug")?);
    let (mut our_time, mut their_time) = (0.0, 0.0);
    for name in ["awk", "c_plan9", "java_cmake", "promql"] {
        let path = corpus.join(format!("{name}.y"));
        let (mut ours, mut theirs) = (None, None);
        our_time += time(|| {
            let analysis = fs::read(&path)
                .map_err(anyhow::Error::from)
                .and_then(|text| analyse("grammar.y", text, Some(Algorithm::Lalr)));
            ours = Some(analysis.map(|analysis| {
                (analysis.judge(Effort::Everything, &mut Diagnostics::default()), analysis)
            }));
        });
        their_time +=
            time(|| theirs = Some(bison::report::run(&path, "lalr", "state,counterexamples")));
        let ((explanations, analysis), report) =
            (ours.context("it did not run")??, theirs.context("it did not run")??);
        let matched = bison::walk(&analysis, &report, Likeness::Equal)?;
        let proved = |cell: &(_, Symbol)| {
            let mut same = explanations
                .iter()
                .filter(|found| (found.state, Symbol::Token(found.token)) == *cell);
            same.any(|found| {
                found.example.as_ref().is_some_and(|example| example.kind == Kind::Ambiguous)
            })
        };
        let cells = matched.states.iter().flat_map(|&(ours, theirs)| {
            report.states[theirs].ambiguous_on.iter().map(move |token| (ours, token))
        });
        let cells: std::collections::BTreeSet<_> =
            cells.map(|(state, token)| (state, matched.symbols[token.as_str()])).collect();
        let workload = format!("{name}, {} cells in conflict", explanations.len());
        let count = |keep: fn(Kind) -> bool| {
            explanations
                .iter()
                .filter(|found| found.example.as_ref().is_some_and(|example| keep(example.kind)))
                .count() as f64
        };
        row(
            &workload,
            "with an example",
            count(|_| true),
            Target::AtLeast(explanations.len() as f64),
        );
        row(&workload, "proved ambiguous", count(|kind| kind == Kind::Ambiguous), Target::None);
        row(
            &workload,
            "of those that Bison proves, proved here",
            cells.iter().filter(|cell| proved(cell)).count() as f64,
            Target::AtLeast(cells.len() as f64),
        );

        row(
            &workload,
            &format!("Bison's own ambiguous examples, of {}", report.examples),
            report.ambiguous_examples as f64,
            Target::None,
        );

        // As `.lr` with no `%expect`, `generate` reports as a build script does.
        let imported = run(Command::new(&unoptimised).arg("import").arg(&path))?;
        let grammar = scratch.path().join("conflicts.lr");
        fs::write(
            &grammar,
            imported
                .lines()
                .filter(|line| !line.starts_with("%expect"))
                .collect::<Vec<_>>()
                .join("\n"),
        )?;
        let mut build = generate(&unoptimised, &grammar, "lalr", &scratch.path().join("out.rs"));
        row(&workload, "seconds to report, unoptimised", time_and_memory(&build)?.0, Target::None);
        ensure!(
            String::from_utf8_lossy(&build.output()?.stderr).contains("reading 1"),
            "no conflict was explained"
        );
    }
    row(
        "These four grammars",
        "Bison's counterexamples ÷ lrbuild's",
        their_time / our_time,
        Target::AtLeast(10.0),
    );
    Ok(())
}
