//! Shows the construction step by step, and tries grammars out. It reads what the other stages
//! built and returns text; it never prints.

pub mod sheet;

#[cfg(feature = "cli")]
pub mod parses;
pub mod top_down;
pub mod views;

pub mod report;

use crate::grammar::sets::TokenSet;
use crate::grammar::{END, Grammar, ProductionId, Symbol};

/// Symbols by their bare names, with spaces between them.
pub fn words(grammar: &Grammar, symbols: impl IntoIterator<Item = Symbol>) -> String {
    symbols.into_iter().map(|symbol| grammar.name(symbol)).collect::<Vec<_>>().join(" ")
}

/// `E → E + T`, with a dot before the symbol at `dot`.
pub fn rule_text(grammar: &Grammar, production: ProductionId, dot: Option<usize>) -> String {
    let rule = &grammar.productions[production];
    let mut parts: Vec<&str> = rule.rhs.iter().map(|&symbol| grammar.name(symbol)).collect();
    match dot {
        Some(dot) => parts.insert(dot, "•"),
        None => parts.extend(parts.is_empty().then_some("ε")),
    }
    format!("{} → {}", grammar.nonterminals[rule.lhs].name, parts.join(" "))
}

/// As textbooks order a table's columns: the end comes last.
#[cfg(feature = "cli")]
pub fn columns(grammar: &Grammar) -> impl Iterator<Item = crate::grammar::TokenId> {
    grammar.tokens.ids().skip(1).chain([END])
}

pub fn set_text(grammar: &Grammar, set: &TokenSet) -> String {
    let members = set.iter().filter(|&token| token != END).chain(set.contains(END).then_some(END));
    words(grammar, members.map(Symbol::Token))
}
