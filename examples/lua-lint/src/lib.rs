//! Finds the locals of a Lua file, and renames one. The file need not be sound.

pub mod scopes;

pub mod syntax {
    include!(concat!(env!("OUT_DIR"), "/lua.rs"));
}

use scopes::{Local, locals};
use syntax::tree_chunk;

/// Text for the parser in which each byte keeps its offset. Lua's own syntax is all ASCII.
pub fn readable(bytes: &[u8]) -> String {
    let mark = if bytes.starts_with("\u{FEFF}".as_bytes()) { 3 } else { 0 };
    let has_first_line = bytes.get(mark) == Some(&b'#');
    let start =
        mark + bytes[mark..].iter().take_while(|&&byte| has_first_line && byte != b'\n').count();
    let ascii = |&byte: &u8| if byte.is_ascii() { char::from(byte) } else { '?' };
    std::iter::repeat_n(' ', start).chain(bytes[start..].iter().map(ascii)).collect()
}

/// The file with a new name for the local that is named at `offset`, and every other byte as it was.
///
/// # Errors
///
/// Fails if no local is there, or if the program would mean something else.
pub fn rename(bytes: &[u8], offset: usize, new_name: &str) -> Result<Vec<u8>, String> {
    let text = readable(bytes);
    let (tree, errors) = tree_chunk(&text);
    let before = locals(&tree);
    let token = tree.token_at(offset).map(|token| token.span());
    let local =
        before.iter().find(|local| local.mentions.iter().any(|span| Some(span) == token.as_ref()));
    let local = local.ok_or("no local variable is named there")?;
    if local.is_implicit || [local.name, new_name].contains(&"_ENV") {
        return Err("`_ENV` and a method's `self` mean more than a name".to_owned());
    }
    let as_statement = format!("local {new_name}");
    let (trial, faults) = tree_chunk(&as_statement);
    if !faults.is_empty() || !matches!(&locals(&trial)[..], [only] if only.name == new_name) {
        return Err(format!("`{}` is no name", new_name.escape_debug()));
    }
    let (mut renamed, mut copied) = (Vec::new(), 0);
    for span in &local.mentions {
        renamed.extend([&bytes[copied..span.start], new_name.as_bytes()].concat());
        copied = span.end;
    }
    renamed.extend(&bytes[copied..]);

    // A capture moves a mention from one local to another, or between a local and a global.
    let text = readable(&renamed);
    let (tree, new_errors) = tree_chunk(&text);
    let counts =
        |all: &[Local<'_>]| all.iter().map(|local| local.mentions.len()).collect::<Vec<_>>();
    match counts(&locals(&tree)) == counts(&before) && new_errors.len() == errors.len() {
        true => Ok(renamed),
        false => Err(format!("`{new_name}` would clash with another variable")),
    }
}
