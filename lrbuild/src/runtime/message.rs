// The words and the place of a syntax error. Every program holds this, so its texts are built by
// `add` alone: `format!`, `join` and `extend` would add kilobytes.

use super::alloc::string::String;

/// A longer list of expected tokens is cut short in a message.
const MOST_LISTED: usize = 8;

#[inline(never)]
fn add(words: &mut String, pieces: &[&str]) {
    for piece in pieces {
        words.push_str(piece);
    }
}

#[inline(never)]
fn add_number(words: &mut String, number: usize, base: usize) {
    let mut unit = 1;
    while number / unit >= base {
        unit *= base;
    }
    while unit > 0 {
        let digit = number / unit % base;
        add(words, &["0123456789abcdef".get(digit..=digit).unwrap_or_default()]);
        unit /= base;
    }
}

/// Tokens may share a display name.
#[inline(never)]
fn is_first(names: &[&str], index: usize) -> bool {
    names.iter().position(|name| Some(name) == names.get(index)) == Some(index)
}

pub fn mismatch(expected: &[&str], found: &str) -> String {
    let count = (0..expected.len()).filter(|&index| is_first(expected, index)).count();
    let most = if count > MOST_LISTED { MOST_LISTED - 2 } else { count };
    let (mut words, mut shown) = (String::new(), 0);
    for (index, name) in expected.iter().enumerate() {
        if shown < most && is_first(expected, index) {
            shown += 1;
            let joint = if shown == count { " or " } else { ", " };
            add(&mut words, &[if shown == 1 { "expected " } else { joint }, name]);
        }
    }
    if shown < count {
        add(&mut words, &[" or one of "]);
        add_number(&mut words, count - shown, 10);
        add(&mut words, &[" others"]);
    }
    add(&mut words, &[if count == 0 { "unexpected " } else { ", found " }, found]);
    words
}

pub fn unclosed(found: &str) -> String {
    let mut words = String::new();
    add(&mut words, &[found, " is never closed"]);
    words
}

pub fn too_deep(limit: usize) -> String {
    let mut words = String::new();
    add(&mut words, &["the input is nested too deeply: the limit is "]);
    add_number(&mut words, limit, 10);
    words
}

/// The start of `text`, on one line and in backquotes.
pub fn excerpt(text: &str) -> String {
    let (mut shown, mut characters) = (String::new(), text.chars());
    add(&mut shown, &["`"]);
    for _ in 0..32 {
        let rest = characters.as_str();
        let spelling = match characters.next() {
            None => break,
            Some('\n') => "\\n",
            Some('\r') => "\\r",
            Some('\t') => "\\t",
            Some(character) if is_invisible(character) => {
                add(&mut shown, &["\\u{"]);
                add_number(&mut shown, character as usize, 16);
                "}"
            }
            Some(character) => rest.get(..character.len_utf8()).unwrap_or_default(),
        };
        add(&mut shown, &[spelling]);
    }
    add(&mut shown, &[if characters.as_str().is_empty() { "`" } else { "...`" }]);
    shown
}

/// The first and the last of each run of control characters, unusual blanks and marks of direction.
const INVISIBLE: [(u16, u16); 9] = [
    (0, 0x1F),
    (0x7F, 0xA0),
    (0xAD, 0xAD),
    (0x1680, 0x1680),
    (0x2000, 0x200F),
    (0x2028, 0x202F),
    (0x205F, 0x2069),
    (0x3000, 0x3000),
    (0xFEFF, 0xFEFF),
];

#[inline(never)]
fn is_invisible(character: char) -> bool {
    INVISIBLE
        .iter()
        .any(|&(first, last)| (first.into()..=last.into()).contains(&u32::from(character)))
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
