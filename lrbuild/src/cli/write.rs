//! The commands that write a parser, a grammar, sentences or a page.

use std::path::Path;

use anyhow::Context;
use serde_json::json;

use super::loaded::Loaded;
use super::outcome::{Failure, Outcome};
use super::terminal;
use crate::base::diagnostic::Diagnostic;
use crate::base::limits::Limit;
use crate::base::source::Source;
use crate::build::files::{shown, write_if_changed};
use crate::codegen::Backend;
use crate::explain::Effort;
use crate::workbench;
use crate::workbench::parses::sample::Sampler;
use crate::workbench::top_down::rewrite::Rewriter;

fn deliver(loaded: &Loaded<'_>, output: Option<&Path>, text: &str) -> Outcome {
    let Some(path) = output.filter(|path| *path != Path::new("-")) else {
        return terminal::print(text);
    };
    if path.canonicalize().is_ok_and(|path| {
        loaded
            .source
            .files
            .iter()
            .flat_map(|file| Path::new(&file.name).canonicalize())
            .any(|grammar| grammar == path)
    }) {
        return Err(Failure::Usage(
            "the output would replace the grammar; choose another file".into(),
        ));
    }
    Ok(write_if_changed(path, text.as_bytes())?)
}

pub fn generate(
    mut loaded: Loaded<'_>,
    output: Option<&Path>,
    backend: Backend,
    only_checks: bool,
) -> Outcome {
    if loaded.common.is_top_down() {
        return Err(Failure::Usage(
            "`generate` writes LR parsers; `lrbuild show descent` writes an LL(1) recogniser"
                .into(),
        ));
    }
    loaded.require_usable()?;
    terminal::begin("writing the parser");
    let code = loaded.analysis.generate(&loaded.source, backend, &[]);
    let Some(path) = output.filter(|_| only_checks) else { return deliver(&loaded, output, &code) };
    let saved = std::fs::read(path).with_context(|| format!("cannot read {}", shown(path)))?;
    // A checkout may have changed its line ends.
    if Source::decode("", &saved).text == code {
        return Ok(());
    }
    Err(anyhow::anyhow!("{} is out of date; run this again without `--check`", shown(path)).into())
}

pub fn rewrite(mut loaded: Loaded<'_>, left_recursion: bool, left_factor: bool) -> Outcome {
    let grammar = &loaded.analysis.grammar;
    if let Some(lexeme) = grammar.lexemes.iter().find_map(|lexeme| lexeme.scan) {
        loaded.diagnostics.warning(
            lexeme,
            "the rewritten grammar holds no Rust, so it lacks this",
            "add it again by hand",
        );
    }
    if grammar.tokens.iter().any(|token| token.precedence.is_some()) {
        let note = "the result has the language of the rules alone, and may be ambiguous";
        loaded
            .diagnostics
            .push(Diagnostic::warning("precedence does not survive rewriting").note(note));
    }
    loaded.flush()?;
    let limits = loaded.analysis.limits;
    let mut rewriter = Rewriter::new(&loaded.analysis.grammar);
    if left_recursion && rewriter.remove_left_recursion(limits.get(Limit::Expansion)).is_none() {
        let help =
            "rules that start with one another multiply; remove some of that recursion by hand";
        return Err(loaded.fail(limits.refusal(Limit::Expansion).help(help)));
    }
    if left_factor {
        rewriter.left_factor();
    }
    terminal::print(&rewriter.print(&limits))
}

pub fn sample(mut loaded: Loaded<'_>, count: usize, seed: u64) -> Outcome {
    loaded.require_usable()?;
    let mut sampler = Sampler::new(&loaded.analysis, loaded.start, seed);
    let mut all = Vec::new();
    for _ in 0..count {
        let Some(sentence) = sampler.sentence() else {
            let note = "precedence, longest matches, modes, `%max_depth`, `error` or `%scan` ruled out every one that was tried";
            return Err(loaded
                .fail(Diagnostic::error("found no sentence that the parser accepts").note(note)));
        };
        match loaded.analysis.grammar.settings.bytes {
            _ if loaded.is_json() => all.push(sentence),
            Some(_) => terminal::print_bytes(
                &sentence.chars().chain(['\n']).map(|letter| letter as u8).collect::<Vec<_>>(),
            )?,
            None => terminal::print(&(sentence + "\n"))?,
        }
    }
    if loaded.is_json() {
        terminal::print(&format!("{}\n", json!({ "sentences": all })))
    } else {
        Ok(())
    }
}

pub fn report(mut loaded: Loaded<'_>, output: Option<&Path>) -> Outcome {
    loaded.flush()?;
    terminal::begin("writing the report");
    deliver(
        &loaded,
        output,
        &workbench::report::page(&loaded.source, &loaded.analysis, Effort::Everything),
    )
}
