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
            // As rustdoc does, it drops a margin of stars only if every line below the first has one.
            let mut lines: Vec<&str> = comment[3..comment.len() - 2].trim_end().lines().collect();
            let is_margin = |line: &&str| line.trim_start().starts_with('*');
            if lines.iter().skip(1).all(is_margin) {
                lines.iter_mut().skip(1).for_each(|line| *line = &line.trim_start()[1..]);
            }
            let indent = |line: &&str| line.len() - line.trim_start_matches([' ', '\t']).len();
            let written = lines.iter().skip(1).filter(|line| !line.trim().is_empty());
            let margin = written.map(indent).min().unwrap_or(0);
            let first = lines.first().map(|line| line.trim_start()).filter(|line| !line.is_empty());
            let rest = lines.iter().skip(1).map(|line| line.get(margin..).unwrap_or_default());
            first.into_iter().chain(rest).map(|line| format!(" {line}")).collect()
        }
    }
}
