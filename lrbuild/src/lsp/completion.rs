//! What can be typed at the cursor: a directive, a marker, or the name of a symbol or a mode.

use serde_json::{Value, json};

use super::cursor::Cursor;
use super::index::{Class, OUTER_MODE, Space, SymbolKind};
use crate::base::diagnostic::Span;
use crate::build::load::is_lr;
use crate::syntax::lr::spellings::{DIRECTIVES, MARKERS};

// These are the protocol's numbers for the kinds of item.
const FUNCTION: u8 = 3;
const MODULE: u8 = 9;
const KEYWORD: u8 = 14;
const ENUM_MEMBER: u8 = 20;
const TYPE_PARAMETER: u8 = 25;

pub fn completions(cursor: &Cursor) -> Value {
    let (document, index) = (&cursor.family[0], cursor.family[0].index());
    let before = &document.source.text[..cursor.offset];
    let start =
        before.trim_end_matches(|letter: char| letter == '_' || letter.is_alphanumeric()).len();
    let is_inside = |span: &Span| span.start < cursor.offset && cursor.offset < span.end;
    let is_text = index.lexemes.iter().any(|one| match one.class {
        Class::Comment => {
            is_inside(&one.span) || one.span.end == cursor.offset && !before.ends_with("*/")
        }
        Class::String | Class::Pattern => is_inside(&one.span),
        _ => false,
    });
    let item = |name: &str, kind: u8| json!({ "label": name, "kind": kind, "textEdit": document.edit(Span::new(start, cursor.offset), name) });
    let words = |all: &[&str]| all.iter().map(|word| item(word, KEYWORD)).collect();
    match before[..start].chars().next_back() {
        _ if is_text || index.code.iter().any(is_inside) => json!([]),
        Some('%') if is_lr(&document.path) => words(&DIRECTIVES),
        Some('@') if is_lr(&document.path) => words(&MARKERS),
        _ => {
            let wants_mode = before[..start].trim_end().ends_with("%push");
            let defined = cursor.family.iter().flat_map(|file| {
                file.index().definitions.iter().map(|one| (file.source.slice(one.name), one.kind))
            });
            let mut names: Vec<(&str, u8)> = defined
                .filter(|one| (one.1 == SymbolKind::Mode) == wants_mode)
                .map(|one| (one.0, item_kind(one.1)))
                .collect();
            let own = index.declarations.iter().rfind(|one| one.start <= cursor.offset);
            let parameters = index.mentions.iter().filter(|one| {
                one.is_definition
                    && matches!(one.space, Space::Parameter(_))
                    && own.is_some_and(|own| own.contains(one.span))
            });
            names.extend(
                parameters
                    .map(|one| (one.name.as_str(), TYPE_PARAMETER))
                    .chain(wants_mode.then_some((OUTER_MODE, MODULE))),
            );
            names.sort_unstable();
            names.dedup();
            names.into_iter().map(|(name, kind)| item(name, kind)).collect()
        }
    }
}

fn item_kind(kind: SymbolKind) -> u8 {
    match kind {
        SymbolKind::Rule => FUNCTION,
        SymbolKind::Token => ENUM_MEMBER,
        SymbolKind::Mode => MODULE,
    }
}
