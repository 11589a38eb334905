// The words and the place of a syntax error.

use super::alloc::{format, string::String, vec::Vec};

/// A longer list of expected tokens is cut short in a message.
const MOST_LISTED: usize = 8;

pub fn mismatch(expected: &[&str], found: &str) -> String {
    let mut names: Vec<&str> = Vec::new();
    for name in expected {
        if !names.contains(name) {
            names.push(name);
        }
    }
    match names.split_last() {
        None => format!("unexpected {found}"),
        Some((only, [])) => format!("expected {only}, found {found}"),
        Some((last, others)) if others.len() < MOST_LISTED => {
            format!("expected {} or {last}, found {found}", others.join(", "))
        }
        Some(_) => {
            let (shown, rest) = names.split_at(MOST_LISTED - 2);
            format!("expected {} or one of {} others, found {found}", shown.join(", "), rest.len())
        }
    }
}

pub fn unclosed(text: &str) -> String {
    format!("{} is never closed", excerpt(text))
}

pub fn too_deep(limit: usize) -> String {
    format!("the input is nested too deeply: the limit is {limit}")
}

/// The start of `text`, on one line and in backquotes.
pub fn excerpt(text: &str) -> String {
    let mut shown = String::from("`");
    for (index, character) in text.chars().enumerate() {
        match character {
            _ if index == 32 => return shown + "...`",
            '\n' | '\r' | '\t' => shown.extend(character.escape_default()),
            _ if is_invisible(character) => shown.extend(character.escape_unicode()),
            _ => shown.push(character),
        }
    }
    shown + "`"
}

fn is_invisible(character: char) -> bool {
    character.is_control()
        || (character.is_whitespace() && character != ' ')
        || matches!(character, '\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{202A}'..='\u{202E}')
        || matches!(character, '\u{2060}'..='\u{2069}' | '\u{FEFF}')
}

/// Finds lines and columns. Asked in ascending order, it reads the text once.
#[derive(Default)]
pub struct Locator {
    at: usize,
    lines: usize,
    columns: usize,
}

impl Locator {
    /// Both count from 1, and the column counts characters. LF, CRLF and CR each end a line.
    pub fn locate(&mut self, text: &str, offset: usize) -> (usize, usize) {
        if offset < self.at {
            *self = Self::default();
        }
        let bytes = text.as_bytes();
        while self.at < offset.min(bytes.len()) {
            match bytes[self.at] {
                b'\r' if bytes.get(self.at + 1) == Some(&b'\n') => {}
                b'\r' | b'\n' => (self.lines, self.columns) = (self.lines + 1, 0),
                0x80..=0xBF => {}
                _ => self.columns += 1,
            }
            self.at += 1;
        }
        (self.lines + 1, self.columns + 1)
    }
}
