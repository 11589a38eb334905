//! The `lrbuild` command. Results go to stdout, and diagnostics to stderr.

mod arguments;
mod check;
mod format;
mod import;
mod input;
mod loaded;
mod outcome;
mod parse;
mod show;
mod terminal;
mod write;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use arguments::{Arguments, Command, Format};
use loaded::Loaded;
use outcome::{Failure, Outcome};

/// Runs the command that the process's arguments name.
pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let outcome = arguments.common.options().limits.with_room(&|| run(&arguments));
    terminal::end_progress();
    match &outcome {
        Err(Failure::Fault(error)) => terminal::complain(&format!("error: {error:#}\n")),
        Err(Failure::Usage(message)) => terminal::complain(&format!("error: {message}\n")),
        _ => {}
    }
    ExitCode::from(match outcome {
        Ok(()) | Err(Failure::ClosedPipe) => 0,
        Err(Failure::Reported | Failure::Fault(_)) => 1,
        Err(Failure::Usage(_)) => 2,
    })
}

fn run(Arguments { command, common }: &Arguments) -> Outcome {
    const TEXT: &[Format] = &[Format::Text];
    const DATA: &[Format] = &[Format::Text, Format::Json];
    const SHEET: &[Format] =
        &[Format::Text, Format::Json, Format::Markdown, Format::Csv, Format::Latex];
    let open = |path: &std::path::Path, formats: &[Format]| Loaded::open(path, common, formats);
    match command {
        Command::Check { grammar, no_examples } => check::check(open(grammar, DATA)?, *no_examples),
        Command::Classify { grammar } => check::classify(open(grammar, SHEET)?),
        Command::Parse(flags) => parse::parse(
            open(&flags.grammar, if flags.show.is_empty() { DATA } else { SHEET })?,
            flags,
        ),
        Command::Show { view, grammar } => {
            show::show(open(grammar, show::formats(*view, SHEET).as_slice())?, *view)
        }
        Command::Generate { grammar, output, backend, check } => {
            write::generate(open(grammar, TEXT)?, output.as_deref(), *backend, *check)
        }
        Command::Fmt { paths, check } => {
            loaded::require_format(common, TEXT)?;
            format::format(paths, *check, &common.options().limits)
        }
        Command::Lsp { .. } => {
            crate::lsp::serve(common.options()).then_some(()).ok_or(Failure::Reported)
        }
        Command::Import(flags) => import::import(flags, common),
        Command::Rewrite { grammar, left_recursion, left_factor } => {
            write::rewrite(open(grammar, TEXT)?, *left_recursion, *left_factor)
        }
        Command::Sample { grammar, count, seed } => {
            write::sample(open(grammar, DATA)?, *count, *seed)
        }
        Command::Report { grammar, output } => {
            write::report(open(grammar, TEXT)?, output.as_deref())
        }
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Arguments::command(), "lrbuild", &mut script);
            terminal::print(&String::from_utf8_lossy(&script))
        }
    }
}
