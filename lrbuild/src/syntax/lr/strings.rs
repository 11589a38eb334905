//! The values of Rust's string literals and doc comments.

use crate::base::diagnostic::{Diagnostic, Span};

/// The value of a plain string, given with its quotes, that starts at `offset`.
pub fn unescape(quoted: &str, offset: usize) -> Result<String, Diagnostic> {
    let mut value = String::new();
    let mut rest = &quoted[1..quoted.len() - 1];
    while let Some((before, after)) = rest.split_once('\\') {
        value += before;
        if after.starts_with('\n') {
            rest = after.trim_start_matches([' ', '\t', '\n']);
            continue;
        }
        let Some((character, len)) = escape(after) else {
            let start = offset + quoted.len() - after.len() - 2;
            let len = after.chars().next().map_or(0, char::len_utf8);
            return Err(Diagnostic::error("Rust has no such escape")
                .at(Span::new(start, start + 1 + len))
                .help("a pattern is a raw string, r\"...\"; a backslash in a literal is `\\\\`"));
        };
        value.push(character);
        rest = &after[len..];
    }
    Ok(value + rest)
}

/// The character that the text after a backslash stands for, and that text's length.
fn escape(text: &str) -> Option<(char, usize)> {
    let hex = |digits: &str| {
        let digits = digits.replace('_', "");
        let valid = digits.len() <= 6 && digits.chars().all(|c| c.is_ascii_hexdigit());
        char::from_u32(u32::from_str_radix(&digits, 16).ok().filter(|_| valid)?)
    };
    match text.chars().next()? {
        'n' => Some(('\n', 1)),
        'r' => Some(('\r', 1)),
        't' => Some(('\t', 1)),
        '0' => Some(('\0', 1)),
        same @ ('\\' | '"' | '\'') => Some((same, 1)),
        'x' => Some((hex(text.get(1..3).filter(|d| !d.contains('_'))?).filter(char::is_ascii)?, 3)),
        'u' => {
            let (digits, _) = text.strip_prefix("u{")?.split_once('}')?;
            Some((hex(digits).filter(|_| !digits.starts_with('_'))?, digits.len() + 3))
        }
        _ => None,
    }
}

/// What stands between the quotes of a raw string.
pub fn raw_value(raw: &str) -> &str {
    let quoted = raw[1..].trim_matches('#');
    &quoted[1..quoted.len() - 1]
}

pub fn doc_lines(comment: &str) -> Vec<String> {
    match comment.strip_prefix("///") {
        Some(line) => vec![line.to_owned()],
        None => {
            let lines = comment[3..comment.len() - 2].trim().lines();
            lines.map(|line| format!(" {}", line.trim_start_matches([' ', '*']))).collect()
        }
    }
}
