//! A parser of Lua 5.4, generated from `grammars/lua.lr`.

pub mod ast;
pub mod literals;

include!(concat!(env!("OUT_DIR"), "/lua.rs"));

/// A file's text as Lua reads it, without a byte-order mark or a first line such as `#!/bin/lua`.
/// Bytes that are not UTF-8 can stand only in strings and comments, and become U+FFFD.
pub fn source_text(bytes: &[u8]) -> String {
    let text = String::from_utf8_lossy(bytes);
    let text = text.strip_prefix('\u{FEFF}').unwrap_or(&text);
    let skipped = if text.starts_with('#') { text.find('\n').unwrap_or(text.len()) } else { 0 };
    text[skipped..].to_owned()
}
