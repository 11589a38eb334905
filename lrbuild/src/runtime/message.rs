// The pieces of the words of a syntax error, and its place. Every program holds this, so its
// texts are built by `add` alone: `format!`, `join` and `extend` would add kilobytes.

use ::core::ops::Range;

use super::alloc::{string::String, vec::Vec};
use super::letters::Letters;

/// A longer list of expected tokens is cut short in a message.
pub const MOST_LISTED: usize = 8;

#[inline(never)]
pub fn add(words: &mut String, pieces: &[&str]) {
    for piece in pieces {
        words.push_str(piece);
    }
}

#[inline(never)]
pub fn add_number(words: &mut String, number: usize, base: usize) {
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

pub fn count_distinct(names: &[&str]) -> usize {
    (0..names.len()).filter(|&index| is_first(names, index)).count()
}

/// `expected a, b or c`, or nothing if there are no names.
pub fn add_list(words: &mut String, names: &[&str]) {
    let count = count_distinct(names);
    let (most, mut shown) = (if count > MOST_LISTED { MOST_LISTED - 2 } else { count }, 0);
    for (index, name) in names.iter().enumerate() {
        if shown < most && is_first(names, index) {
            shown += 1;
            let joint = if shown == count { " or " } else { ", " };
            add(words, &[if shown == 1 { "expected " } else { joint }, name]);
        }
    }
    if shown < count {
        add(words, &[" or one of "]);
        add_number(words, count - shown, 10);
        add(words, &[" others"]);
    }
}

pub fn add_found(words: &mut String, found: &str) {
    add(words, &[if words.is_empty() { "unexpected " } else { ", found " }, found]);
}

/// Line 0 is no place, and adds nothing.
#[inline(never)]
pub fn add_place(words: &mut String, joint: &str, (line, column): (usize, usize)) {
    if line > 0 {
        add(words, &[joint]);
        add_number(words, line, 10);
        add(words, &[":"]);
        add_number(words, column, 10);
    }
}

pub fn too_deep(limit: usize) -> String {
    let mut words = String::new();
    add(&mut words, &["the input is nested too deeply: the limit is "]);
    add_number(&mut words, limit, 10);
    words
}

/// The start of the text at `span`, on one line and in backquotes.
pub fn excerpt(text: impl Letters, mut span: Range<usize>) -> String {
    let mut shown = String::new();
    add(&mut shown, &["`"]);
    for _ in 0..32 {
        let Some((letter, len)) = text.letter(span.start).filter(|_| span.start < span.end) else {
            break;
        };
        span.start += len;
        let mut room = [0; 4];
        let spelling = match letter {
            '\n' => "\\n",
            '\r' => "\\r",
            '\t' => "\\t",
            ..' ' | '\x7F'.. if text.is_bytes() => {
                add(&mut shown, &[if letter < '\x10' { "\\x0" } else { "\\x" }]);
                add_number(&mut shown, letter as usize, 16);
                ""
            }
            _ if is_invisible(letter) => {
                add(&mut shown, &["\\u{"]);
                add_number(&mut shown, letter as usize, 16);
                "}"
            }
            _ => letter.encode_utf8(&mut room),
        };
        add(&mut shown, &[spelling]);
    }
    add(&mut shown, &[if span.start < span.end { "...`" } else { "`" }]);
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

fn is_invisible(character: char) -> bool {
    INVISIBLE
        .iter()
        .any(|&(first, last)| (u32::from(first)..=u32::from(last)).contains(&u32::from(character)))
}

/// How many bytes a [`Locator`] may have to read again.
const STRETCH: usize = 256;

/// Finds lines and columns. It reads the text once, in whatever order it is asked.
#[derive(Default)]
pub struct Locator {
    /// The lines and the columns before the end of each stretch.
    passed: Vec<(usize, usize)>,
}

impl Locator {
    /// Both count from 1, and the column counts letters. LF, CRLF and CR each end a line.
    pub fn locate(&mut self, text: impl Letters, offset: usize) -> (usize, usize) {
        text.place_of(offset, self)
    }

    #[inline(never)]
    pub fn count(&mut self, bytes: &[u8], is_bytes: bool, offset: usize) -> (usize, usize) {
        let known = self.passed.len().min(offset / STRETCH);
        let (mut lines, mut columns) = *self.passed.get(known.wrapping_sub(1)).unwrap_or(&(0, 0));
        for at in known * STRETCH..offset.min(bytes.len()) {
            match bytes[at] {
                b'\r' if bytes.get(at + 1) == Some(&b'\n') => {}
                b'\r' | b'\n' => (lines, columns) = (lines + 1, 0),
                0x80..=0xBF if !is_bytes => {}
                _ => columns += 1,
            }
            if at + 1 == (self.passed.len() + 1) * STRETCH {
                self.passed.push((lines, columns));
            }
        }
        (lines + 1, columns + 1)
    }
}
