//! The colours of a file, as the protocol's semantic tokens.

use std::sync::Arc;

use super::documents::{Document, position};
use super::index::{Class, Space, SymbolKind};

/// The types of token, in the order of their numbers.
pub const TOKEN_TYPES: [&str; 11] = [
    "comment",
    "string",
    "regexp",
    "number",
    "keyword",
    "function",
    "enumMember",
    "namespace",
    "typeParameter",
    "variable",
    "type",
];

/// Five numbers for each token of the first file. A lexeme of several lines gives a token for each
/// line, and code is left to the editor.
pub fn semantic_tokens(family: &[Arc<Document>]) -> Vec<usize> {
    let (source, index) = (&family[0].source, family[0].index());
    let defined = family.iter().flat_map(|file| {
        file.index().definitions.iter().map(|one| (file.source.slice(one.name), one.kind))
    });
    let rules: rustc_hash::FxHashSet<&str> =
        defined.filter(|one| one.1 == SymbolKind::Rule).map(|one| one.0).collect();
    let (mut data, mut last, mut mentions) = (Vec::new(), [0, 0], index.mentions.iter().peekable());
    for lexeme in &index.lexemes {
        let reached =
            std::iter::from_fn(|| mentions.next_if(|one| one.span.start < lexeme.span.end));
        let mention = reached.last().filter(|mention| mention.span == lexeme.span);
        let name = match (lexeme.class, mention.map(|mention| &mention.space)) {
            (Class::Comment, _) => "comment",
            (Class::String, _) => "string",
            (Class::Pattern, _) => "regexp",
            (Class::Number, _) => "number",
            (Class::Keyword, _) => "keyword",
            (_, Some(Space::Mode)) => "namespace",
            (_, Some(Space::Parameter(_))) => "typeParameter",
            (_, Some(_)) if rules.contains(source.slice(lexeme.span)) => "function",
            (_, Some(_)) => "enumMember",
            (Class::Binding, _) => "variable",
            (Class::Type, _) => "type",
            (Class::Word | Class::Sign | Class::Code, _) => continue,
        };
        let (kind, mut place) = (
            TOKEN_TYPES.iter().take_while(|known| **known != name).count(),
            position(source, lexeme.span.start),
        );
        for line in source.slice(lexeme.span).split('\n') {
            if !line.is_empty() {
                let column = place[1] - if place[0] == last[0] { last[1] } else { 0 };
                data.extend([
                    place[0] - last[0],
                    column,
                    line.encode_utf16().count(),
                    kind,
                    usize::from(mention.is_some_and(|one| one.is_definition)),
                ]);
                last = place;
            }
            place = [place[0] + 1, 0];
        }
    }
    data
}
