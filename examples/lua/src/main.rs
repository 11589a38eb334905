//! Checks the syntax of Lua files, and reports every error with its repair.

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use demo_lua::{ParseError, recover_chunk, source_text};

/// Printing or dropping a tree recurses, although parsing does not.
const STACK_BYTES: usize = 512 << 20;
const MOST_SHOWN: usize = 20;

fn main() -> io::Result<ExitCode> {
    let (flags, files): (Vec<OsString>, _) =
        std::env::args_os().skip(1).partition(|word| word == "--tree");
    if files.is_empty() || files[0] == "--help" {
        eprintln!("Usage: demo-lua [--tree] FILE...");
        return Ok(ExitCode::from(2));
    }
    let check_all = move || {
        let outcomes = files.iter().map(|file| check(Path::new(file), !flags.is_empty()));
        let outcomes: Vec<bool> = outcomes.map_while(Result::ok).collect();
        ExitCode::from(u8::from(outcomes.contains(&false)))
    };
    Ok(std::thread::Builder::new()
        .stack_size(STACK_BYTES)
        .spawn(check_all)?
        .join()
        .unwrap_or(ExitCode::FAILURE))
}

/// Returns whether the file is sound, and fails only if nothing more can be printed.
fn check(path: &Path, shows_tree: bool) -> io::Result<bool> {
    let name = path.display().to_string();
    let text = match std::fs::read(path) {
        Ok(bytes) => source_text(&bytes),
        Err(error) => {
            return writeln!(io::stderr(), "error: cannot read {name}: {error}").map(|()| false);
        }
    };
    let (tree, errors) = recover_chunk(&text);
    for error in errors.iter().take(MOST_SHOWN) {
        writeln!(io::stderr(), "{}\n", draw(error, &name, &text))?;
    }
    match tree.filter(|_| errors.is_empty()) {
        Some(tree) if shows_tree => writeln!(io::stdout(), "{tree:#?}")?,
        Some(_) => writeln!(io::stdout(), "{name}: ok")?,
        None => writeln!(io::stderr(), "{name}: errors: {}", errors.len())?,
    }
    Ok(errors.is_empty())
}

fn draw(error: &ParseError, name: &str, text: &str) -> String {
    let repairs: Vec<String> = error.repairs().iter().map(ToString::to_string).collect();
    let mark = AnnotationKind::Primary.span(error.span()).label(repairs.join(", "));
    let opener = error.opener().map(|span| AnnotationKind::Context.span(span).label("opened here"));
    let snippet = Snippet::source(text).path(name).annotation(mark).annotations(opener);
    Renderer::plain().render(&[Level::ERROR.primary_title(error.message()).element(snippet)])
}
