//! Reports syntax errors and unused locals, or prints a file with one local renamed.

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use demo_lua_lint::scopes::locals;
use demo_lua_lint::syntax::tree_chunk;
use demo_lua_lint::{readable, rename};

const USAGE: &str =
    "Usage: demo-lua-lint FILE...\n       demo-lua-lint --rename LINE:COLUMN NAME FILE";

fn main() -> ExitCode {
    let arguments: Vec<OsString> = std::env::args_os().skip(1).collect();
    let outcomes: Vec<(&OsString, Result<bool, String>)> = match &arguments[..] {
        [flag, place, name, file] if flag == "--rename" => {
            vec![(
                file,
                print_renamed(file.as_ref(), &place.to_string_lossy(), &name.to_string_lossy()),
            )]
        }
        [first, ..] if !first.as_encoded_bytes().starts_with(b"-") => {
            arguments.iter().map(|file| (file, lint(file.as_ref()))).collect()
        }
        _ => {
            eprintln!("{USAGE}");
            return ExitCode::from(2);
        }
    };
    for (file, fault) in
        outcomes.iter().filter_map(|(file, outcome)| Some((file, outcome.as_ref().err()?)))
    {
        eprintln!("{}: error: {fault}", file.display());
    }
    ExitCode::from(u8::from(outcomes.iter().any(|outcome| outcome.1 != Ok(true))))
}

fn line_starts(text: &str) -> Vec<usize> {
    let ends = text.match_indices(['\n', '\r']).filter(|&(at, _)| !text[at..].starts_with("\r\n"));
    [0].into_iter().chain(ends.map(|(at, _)| at + 1)).collect()
}

/// Returns whether there is nothing to report. Columns count bytes.
fn lint(path: &Path) -> Result<bool, String> {
    let text = readable(&std::fs::read(path).map_err(|error| error.to_string())?);
    let (tree, errors) = tree_chunk(&text);
    let unused =
        locals(&tree).into_iter().filter(|local| !local.is_needed && !local.name.starts_with('_'));
    let mut findings: Vec<_> = unused
        .map(|local| (local.mentions[0].start, format!("warning: `{}` is never used", local.name)))
        .collect();
    findings.extend(
        errors.iter().map(|error| (error.span().start, format!("error: {}", error.message()))),
    );
    findings.sort();
    let starts = line_starts(&text);
    for (offset, words) in &findings {
        let line = starts.partition_point(|start| start <= offset);
        let column = offset - starts[line - 1] + 1;
        writeln!(io::stdout(), "{}:{line}:{column}: {words}", path.display())
            .map_err(|error| error.to_string())?;
    }
    Ok(findings.is_empty())
}

fn print_renamed(path: &Path, place: &str, name: &str) -> Result<bool, String> {
    let bytes = std::fs::read(path).map_err(|error| error.to_string())?;
    let starts = line_starts(&readable(&bytes));
    let index = |number: &str| number.parse::<usize>().ok()?.checked_sub(1);
    let offset = place.split_once(':').and_then(|(line, column)| {
        let (line, column) = (index(line)?, index(column)?);
        starts
            .get(line)?
            .checked_add(column)
            .filter(|&offset| starts.get(line + 1).is_none_or(|&next| offset < next))
    });
    let renamed = rename(&bytes, offset.ok_or(format!("the file has no place {place}"))?, name)?;
    io::stdout().write_all(&renamed).map(|()| true).map_err(|error| error.to_string())
}
