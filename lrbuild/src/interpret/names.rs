//! Reads a text as the names of tokens.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::base::diagnostic::{Diagnostic, Span};
use crate::base::phrase::{closest, excerpt, short_list};
use crate::grammar::{END, Grammar, TokenId};

/// These are the tokens, and where each stands in the text.
pub type Named = (Vec<TokenId>, Vec<Range<usize>>);

/// Spaces may be left out where the longest name is meant. An error comes with the number of tokens
/// before it.
pub fn tokens_named(grammar: &Grammar, text: &str) -> Result<Named, (usize, Diagnostic)> {
    let mut names: FxHashMap<&str, TokenId> = FxHashMap::default();
    for id in grammar.input_tokens().filter(|&id| id != END) {
        let token = &grammar.tokens[id];
        names.insert(&token.name, id);
        for other in [Some(&token.spelling), token.literal.as_ref()].into_iter().flatten() {
            names.entry(other).or_insert(id);
        }
    }
    let longest = names.keys().map(|name| name.len()).max().unwrap_or(0);
    let (mut tokens, mut spans) = (Vec::new(), Vec::new());
    let mut rest = text.trim_start();
    while !rest.is_empty() && (rest.trim_end() != "$" || names.contains_key("$")) {
        let start = text.len() - rest.len();
        let name_at = |len: usize| Some((len, names.get(rest.get(..len)?)?));
        let Some((len, &token)) = (1..=longest.min(rest.len())).rev().find_map(name_at) else {
            let start = text[..start].trim_end_matches(|last: char| !last.is_whitespace()).len();
            let before = spans.partition_point(|span: &Range<usize>| span.start < start);
            return Err((before, unknown_token(grammar, text, start)));
        };
        tokens.push(token);
        spans.push(start..start + len);
        rest = rest[len..].trim_start();
    }
    Ok((tokens, spans))
}

fn unknown_token(grammar: &Grammar, text: &str, start: usize) -> Diagnostic {
    let word = text[start..].split(char::is_whitespace).next().unwrap_or_default();
    let tokens = grammar.input_tokens().filter(|&id| id != END);
    let names: Vec<String> = tokens.map(|id| grammar.tokens[id].name.clone()).collect();
    let fault = Diagnostic::error(format!("the grammar has no token {}", excerpt(word)))
        .at(Span::new(start, start + word.len()));
    match closest(word, names.iter().map(String::as_str)) {
        Some(meant) => fault.did_you_mean(word, meant),
        None => fault.help(format!("its tokens are {}", short_list(&names, 20, "and"))),
    }
}
