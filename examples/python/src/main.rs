//! Checks the syntax of Python files, and draws every error.

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use demo_python::{Bump, Fault, parse, print, recover, source};

/// Printing a tree recurses, although parsing and dropping it do not.
const STACK_BYTES: usize = 1 << 30;

fn main() -> io::Result<ExitCode> {
    let (flags, files): (Vec<OsString>, _) =
        std::env::args_os().skip(1).partition(|word| word == "--tree");
    if files.is_empty() || files[0] == "--help" {
        eprintln!("Usage: demo-python [--tree] FILE...");
        return Ok(ExitCode::from(2));
    }
    let shows_tree = !flags.is_empty();
    let check_all = move || {
        let sound = files.iter().map_while(|file| check(Path::new(file), shows_tree).ok());
        ExitCode::from(u8::from(sound.filter(|&is_sound| is_sound).count() < files.len()))
    };
    let thread =
        std::thread::Builder::new().stack_size(if shows_tree { STACK_BYTES } else { 8 << 20 });
    Ok(thread.spawn(check_all)?.join().unwrap_or(ExitCode::FAILURE))
}

/// Returns whether the file is sound, and fails only if nothing more can be printed.
fn check(path: &Path, shows_tree: bool) -> io::Result<bool> {
    let (name, arena) = (path.display().to_string(), Bump::new());
    let text = match std::fs::read(path)
        .map_err(|error| error.to_string())
        .and_then(|bytes| source::decode(&bytes))
    {
        Ok(text) => text,
        Err(reason) => {
            return writeln!(io::stderr(), "error: cannot read {name}: {reason}").map(|()| false);
        }
    };
    match parse(&arena, &text) {
        Ok(module) if shows_tree => {
            writeln!(io::stdout(), "{}", print::module(module)).map(|()| true)
        }
        Ok(_) => writeln!(io::stdout(), "{name}: ok").map(|()| true),
        Err(_) => {
            let faults = recover(&arena, &text).1;
            let starts: Vec<usize> =
                [0].into_iter().chain(text.match_indices('\n').map(|end| end.0 + 1)).collect();
            for fault in &faults {
                writeln!(io::stderr(), "{}\n", draw(fault, &name, &text, &starts))?;
            }
            writeln!(io::stderr(), "{name}: errors: {}", faults.len()).map(|()| false)
        }
    }
}

/// It hands on only the lines that the fault touches. `starts` has the start of each.
fn draw(fault: &Fault, name: &str, text: &str, starts: &[usize]) -> String {
    let other = fault.label.as_ref().map_or(&fault.span, |label| &label.0);
    let first = starts.partition_point(|&start| {
        start <= fault.span.start.min(other.start).min(text.len().saturating_sub(1))
    }) - 1;
    let end = starts.get(starts.partition_point(|&start| start <= fault.span.end.max(other.end)));
    let within =
        |span: &std::ops::Range<usize>| span.start - starts[first]..span.end - starts[first];
    let lines = text[starts[first]..*end.unwrap_or(&text.len())].to_owned();
    let mark = AnnotationKind::Primary.span(within(&fault.span)).label(fault.repairs.join(", "));
    let label = fault
        .label
        .iter()
        .map(|(span, words)| AnnotationKind::Context.span(within(span)).label(*words));
    let snippet =
        Snippet::source(lines).line_start(first + 1).path(name).annotation(mark).annotations(label);
    Renderer::plain().render(&[Level::ERROR.primary_title(&fault.message).element(snippet)])
}
