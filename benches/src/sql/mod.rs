//! PostgreSQL's grammar on real SQL, from tokens, beside Bison's C. The grammar is not in this
//! repository, so the parsers are built into a program of their own, `peers/sql_race.rs`.

mod scripts;

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use lrbuild::internals::grammar::{END, Grammar, TokenId};
use lrbuild::{Backend, Config};
use lrbuild_tests::{Random, analyse, parse_tokens};

use crate::generator::object_size;
use crate::measure::{Target, row, run as run_command, time_command};

const LIBRARY: &str = "include!(\"postgres_sql.rs\");
pub const TOKENS: &[Tok] = &[VARIANTS];
/// How many tokens come before the error, if there is one.
#[inline(never)]
pub fn first_error(tokens: &[Tok]) -> Option<usize> {
    let spanned = tokens.iter().enumerate().map(|(at, &token)| Ok((token, at..at + 1)));
    parse_parse_toplevel(spanned).err().map(|error| error.span().start)
}";

const C_LIBRARY: &str = "static const int *next;
static int yylex(void) { return *next++; }
static void yyerror(const char *message) {}
#include \"sql.c\"
const int bison_tokens[] = { VARIANTS };
long bison_first_error(const int *tokens) { next = tokens; return yyparse() ? next - tokens - 1 : -1; }
";

fn real_tokens(grammar: &Grammar) -> Vec<TokenId> {
    grammar.input_tokens().filter(|&token| token != END).collect()
}

/// Builds a library in `folder`. Returns the seconds that rustc took, and the bytes of object code.
fn build(grammar: &Path, backend: Backend, folder: &Path, name: &str) -> Result<(f64, f64)> {
    Config::new().backend(backend).out_dir(folder.join(name)).compile(grammar)?;
    let code = fs::read_to_string(folder.join(name).join("postgres_sql.rs"))?;
    // The variants stand in the order of the grammar's tokens, each under its documentation.
    let declared = code.split_once("pub enum Tok {\n").context("there is no `Tok`")?.1;
    let variants = declared.lines().take_while(|line| *line != "}").skip(1).step_by(2);
    let variants: String = variants.map(|variant| format!("Tok::{}", variant.trim())).collect();
    fs::write(folder.join(name).join("lib.rs"), LIBRARY.replace("VARIANTS", &variants))?;
    let mut rustc = Command::new("rustc");
    rustc.current_dir(folder).args(["--edition=2024", "-O", "--crate-type=lib", "--emit=obj,link"]);
    let seconds = time_command(rustc.args(["--crate-name", name, &format!("{name}/lib.rs")]));
    Ok((seconds, object_size(&folder.join(format!("{name}.o")))?))
}

fn build_bison(path: &Path, grammar: &Grammar, folder: &Path) -> Result<f64> {
    run_command(Command::new("bison").arg(path).arg("-o").arg(folder.join("sql.c")))?;
    let code = |token: TokenId| match grammar.tokens[token].name.as_bytes() {
        [character] => format!("{character},"),
        _ => format!("{},", grammar.tokens[token].name),
    };
    let codes: String = real_tokens(grammar).into_iter().map(code).collect();
    fs::write(folder.join("bison.c"), C_LIBRARY.replace("VARIANTS", &codes))?;
    run_command(Command::new("cc").current_dir(folder).args(["-O2", "-w", "-c", "bison.c"]))?;
    object_size(&folder.join("bison.o"))
}

pub fn run(corpus: &Path) -> Result<()> {
    let (scratch, path) = (tempfile::tempdir()?, corpus.join("postgres_sql.y"));
    let (folder, analysis) = (scratch.path(), analyse("sql.y", fs::read(&path)?, None)?);
    let mut sound = scripts::statements(&analysis.grammar)?;
    let count = sound.len();
    sound.retain(|statement| parse_tokens(&analysis, statement).errors.is_empty());
    ensure!(sound.len() * 100 >= count * 99, "only {} of {count} statements parse", sound.len());

    // The parsers must also agree on where a statement with one wrong token goes wrong.
    let (tokens, mut random) = (real_tokens(&analysis.grammar), Random(5));
    let mut faulty = sound.clone();
    for statement in &mut faulty {
        let at = random.below(statement.len());
        statement[at] = tokens[random.below(tokens.len())];
    }
    for (name, statements) in [("sound", &sound), ("faulty", &faulty)] {
        let place = |token: &TokenId| format!("{} ", tokens.partition_point(|other| other < token));
        let line =
            |statement: &Vec<TokenId>| statement.iter().map(place).collect::<String>() + "\n";
        fs::write(folder.join(name), statements.iter().map(line).collect::<String>())?;
    }

    let (seconds, size) = build(&path, Backend::Auto, folder, "auto")?;
    let (_, tables_size) = build(&path, Backend::Tables, folder, "tables")?;
    let bison_size = build_bison(&path, &analysis.grammar, folder)?;
    let mut rustc = Command::new("rustc");
    rustc.current_dir(folder).args(["--edition=2024", "-O", "-Clink-arg=bison.o", "-L."]);
    rustc.args(["--extern=auto", "--extern=tables"]);
    run_command(rustc.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/peers/sql_race.rs")))?;
    let printed = run_command(Command::new(folder.join("sql_race")).current_dir(folder))?;
    let times: Vec<f64> = printed.split_whitespace().map(str::parse).collect::<Result<_, _>>()?;

    let workload = &format!("PostgreSQL's grammar, {} real statements", sound.len());
    row(workload, "lrbuild ÷ Bison's C", times[0] / times[2], Target::AtMost(0.8));
    row(workload, "object code ÷ Bison's", size / bison_size, Target::AtMost(2.0));
    row(workload, "rustc -O, seconds", seconds, Target::AtMost(10.0));
    row(workload, "`Backend::Tables` ÷ Bison's C", times[1] / times[2], Target::AtMost(1.0));
    row(workload, "its object code ÷ Bison's", tables_size / bison_size, Target::AtMost(1.0));
    Ok(())
}
