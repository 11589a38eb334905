//! What a rule or a token is: its head, its doc comment, FIRST, FOLLOW and a shortest sentence.

use serde_json::{Value, json};

use super::checks;
use super::cursor::Cursor;
use super::documents::{Workspace, range};
use super::index::SymbolKind;
use super::report::Report;
use crate::base::diagnostic::Diagnostics;
use crate::build::load::Loaded;
use crate::explain::sentences::Sentences;
use crate::grammar::sets::{self, TokenSet};
use crate::grammar::{END, Grammar, NonterminalId, Role};
use crate::pipeline::Options;
use crate::{lower, syntax};

/// A longer set is cut short.
const MOST_TOKENS: usize = 60;

pub fn describe(
    cursor: &Cursor,
    workspace: &Workspace,
    report: &Report,
    options: &Options,
) -> Option<Value> {
    let (mention, (document, name)) = (cursor.mention()?, cursor.definition()?);
    let definition = document.index().definitions.iter().find(|one| one.whole.contains(name))?;
    let head = document.source.slice(definition.head).trim_end();
    let fence = fence_for(head, 3);
    let mut parts = vec![
        format!("{fence}lr\n{head}\n{fence}"),
        document.index().docs(&document.source.text, definition),
    ];
    if definition.kind == SymbolKind::Rule && definition.name == name {
        let root = workspace.roots_of(&cursor.family[0].path).swap_remove(0);
        let now = checks::load(&root, &workspace.open, options)
            .and_then(|written| facts(&written, &mention.name, options));
        // While a grammar is half typed, it is described as it last made sense.
        parts.extend(now.or_else(|| {
            facts(report.by_root.get(&root)?.last_valid.as_ref()?, &mention.name, options)
        }));
    }
    parts.retain(|part| !part.is_empty());
    Some(
        json!({ "contents": { "kind": "markdown", "value": parts.join("\n\n") }, "range": range(&cursor.family[0].source, mention.span) }),
    )
}

fn fence_for(code: &str, least: usize) -> String {
    "`".repeat(code.split(|letter| letter != '`').map(|run| run.len() + 1).fold(least, usize::max))
}

/// FIRST, FOLLOW and a shortest sentence, over all instances of the rule.
fn facts(written: &Loaded, name: &str, options: &Options) -> Option<String> {
    let diagnostics = &mut Diagnostics::default();
    let source = checks::readable(written, options, diagnostics)?;
    let mut file = syntax::read(&source, &options.limits, &options.features, diagnostics)?;
    file.rules.iter_mut().for_each(|rule| rule.inline = false);
    let instances = |grammar: &Grammar| -> Vec<NonterminalId> {
        let is_own = |id: &NonterminalId| matches!(&grammar.nonterminals[*id].role, Role::Rule(own) if own == name);
        grammar
            .nonterminals
            .ids()
            .filter(is_own)
            .filter(|&id| !grammar.nonterminals[id].productions.is_empty())
            .collect()
    };
    let mut lowered = lower::lower(&file, &options.limits, diagnostics);
    let is_used = !instances(&lowered.grammar).is_empty();
    if !is_used {
        file.starts.extend(
            file.rules.iter().find(|rule| rule.name.value == name).map(|rule| rule.name.clone()),
        );
        lowered = lower::lower(&file, &options.limits, diagnostics);
    }
    let grammar = lowered.rules_are_sound.then_some(&lowered.grammar)?;
    let (own, nullable) = (instances(grammar), sets::nullable(grammar));
    let line =
        |title: &str, text: String| format!("- {title}: {0} {text} {0}", fence_for(&text, 1));
    let spell = |all: &crate::base::ids::IdVec<NonterminalId, TokenSet>| {
        let tokens = grammar
            .tokens
            .ids()
            .skip(1)
            .chain([END])
            .filter(|&token| own.iter().any(|&rule| all[rule].contains(token)));
        let names = tokens.enumerate().map(|(at, token)| {
            if at < MOST_TOKENS { grammar.tokens[token].spelling.as_str() } else { "…" }
        });
        names.take(MOST_TOKENS + 1).collect::<Vec<_>>().join(" ")
    };
    let empty = if own.iter().any(|&rule| nullable[rule]) { " ε" } else { "" };
    let mut lines =
        vec![line("FIRST", (spell(&sets::first(grammar, &nullable)) + empty).trim().to_owned())];
    lines.push(if is_used {
        line("FOLLOW", spell(&sets::follow(grammar, &nullable)))
    } else {
        "- FOLLOW: nothing, since no start rule leads to it".to_owned()
    });
    lines.extend(Sentences::new(grammar).of(*own.first()?).map(|text| line("Shortest", text)));
    Some(lines.join("\n"))
}
