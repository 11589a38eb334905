//! Renames a rule, a token, a mode or a parameter, in all the files of its grammar.

use serde_json::{Value, json};

use super::cursor::Cursor;
use super::index::{Class, Mention, OUTER_MODE, Space, SymbolKind};
use crate::base::diagnostic::Span;
use crate::syntax::lr::split_rust;
use crate::syntax::rust_token::TokenKind;

/// The edits as the protocol spells them, or the reason why there are none.
pub fn rename(cursor: &Cursor, name: &str) -> Result<Value, String> {
    let own =
        renamable(cursor).ok_or("only a rule, a token, a mode or a parameter can be renamed")?;
    if !is_name(name) {
        return Err(format!("`{name}` cannot be a name"));
    }
    if name != own.name && is_taken(cursor, &own.space, name) {
        return Err(format!("`{name}` is taken"));
    }
    let mut changes = json!({});
    for in_file in cursor.mentions().chunk_by(|one, next| one.0.path == next.0.path) {
        let edits = in_file.iter().map(|(document, mention)| document.edit(mention.span, name));
        changes[&in_file[0].0.uri] = edits.collect();
    }
    Ok(json!({ "changes": changes }))
}

/// The mention at the cursor, if it is of a name that the grammar defines.
pub fn renamable(cursor: &Cursor) -> Option<&Mention> {
    let is_fixed = |mention: &Mention| {
        mention.space == Space::Literal
            || mention.space == Space::Mode && mention.name == OUTER_MODE
    };
    cursor.mention().filter(|mention| !is_fixed(mention) && cursor.definition().is_some())
}

fn is_name(name: &str) -> bool {
    let whole = Span::new(0, name.len());
    matches!(split_rust(name)[..], [only] if only.kind == TokenKind::Word && only.span == whole)
        && !name.starts_with("r#")
        && !["pub", "use", "mut", "error", "_"].contains(&name)
}

/// Whether something in `space` that went by `name` would clash with another thing, or hide it.
fn is_taken(cursor: &Cursor, space: &Space, name: &str) -> bool {
    let clashes = |other: &Space| match (space, other) {
        (Space::Symbol, Space::Parameter(_)) | (Space::Parameter(_), Space::Symbol) => true,
        _ => space == other,
    };
    let mut all = cursor.family.iter().flat_map(|document| &document.index().mentions);
    all.any(|one| one.name == name && (one.is_definition || one.may_define) && clashes(&one.space))
        || *space == Space::Mode && name == OUTER_MODE
        || matches!(space, Space::Parameter(rule) if is_in_type(cursor, rule, name))
}

/// Whether the type of `rule` has this word, which a parameter of that name would replace.
fn is_in_type(cursor: &Cursor, rule: &str, word: &str) -> bool {
    cursor.family.iter().any(|file| {
        let (index, text) = (file.index(), |span: Span| file.source.slice(span));
        let own = index.definitions.iter().filter(|one| {
            one.kind == SymbolKind::Rule && text(one.name).trim_start_matches("r#") == rule
        });
        let mut head = own.flat_map(|one| index.lexemes_in(one.head));
        head.any(|lexeme| lexeme.class == Class::Type && text(lexeme.span) == word)
    })
}
