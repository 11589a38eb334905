// The words and the place of a syntax error. Every program holds this, so it builds its short
// texts with `format!` alone: `join` and `extend` would add kilobytes.

use ::core::fmt::Display;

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
    if names.is_empty() {
        return format!("unexpected {found}");
    }
    let shown = if names.len() > MOST_LISTED { MOST_LISTED - 2 } else { names.len() };
    let mut words = String::from("expected");
    for (index, name) in names.iter().take(shown).enumerate() {
        let joint = match index {
            0 => "",
            _ if index + 1 == names.len() => " or",
            _ => ",",
        };
        words = format!("{words}{joint} {name}");
    }
    if shown < names.len() {
        words = format!("{words} or one of {} others", names.len() - shown);
    }
    format!("{words}, found {found}")
}

pub fn unclosed(text: &str) -> String {
    format!("{} is never closed", excerpt(text))
}

pub fn too_deep(limit: usize) -> String {
    format!("the input is nested too deeply: the limit is {limit}")
}

/// The start of `text`, on one line and in backquotes.
pub fn excerpt(text: &str) -> String {
    let (mut shown, mut characters) = (String::new(), text.chars());
    for character in characters.by_ref().take(32) {
        let escape = character.escape_unicode();
        let spelling: &dyn Display = match character {
            '\n' => &"\\n",
            '\r' => &"\\r",
            '\t' => &"\\t",
            _ if is_invisible(character) => &escape,
            _ => &character,
        };
        shown = format!("{shown}{spelling}");
    }
    format!("`{shown}{}`", if characters.as_str().is_empty() { "" } else { "..." })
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
    #[inline(never)]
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
