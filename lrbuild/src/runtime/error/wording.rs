// The phrases of error messages. Every program holds this code, so it builds strings with `add`
// alone: `format!`, `join` and `extend` would add kilobytes.

use ::core::ops::Range;

use crate::runtime::alloc::string::String;
use crate::runtime::text::Text;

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

/// Says whether a name stands here for the first time. Several tokens may share a display name.
#[inline(never)]
fn is_first(names: &[&str], index: usize) -> bool {
    names.iter().position(|name| Some(name) == names.get(index)) == Some(index)
}

pub fn count_distinct(names: &[&str]) -> usize {
    (0..names.len()).filter(|&index| is_first(names, index)).count()
}

/// Adds `expected a, b or c`, or nothing if there are no names.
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

#[inline(never)]
pub fn add_place(words: &mut String, joint: &str, (line, column): (usize, usize)) {
    add(words, &[joint]);
    add_number(words, line, 10);
    add(words, &[":"]);
    add_number(words, column, 10);
}

pub fn too_deep_message(limit: usize) -> String {
    let mut words = String::new();
    add(&mut words, &["the input is nested too deeply: the limit is "]);
    add_number(&mut words, limit, 10);
    words
}

/// Returns the start of the text at `span`, on one line and in backquotes.
pub fn excerpt(text: impl Text, mut span: Range<usize>) -> String {
    let mut shown = String::new();
    add(&mut shown, &["`"]);
    for _ in 0..32 {
        let next = text.char_at(span.start).filter(|_| span.start < span.end);
        let Some((character, len)) = next else { break };
        span.start += len;
        let mut room = [0; 4];
        let spelling = match character {
            '\n' => "\\n",
            '\r' => "\\r",
            '\t' => "\\t",
            ..' ' | '\x7F'.. if text.is_bytes() => {
                add(&mut shown, &[if character < '\x10' { "\\x0" } else { "\\x" }]);
                add_number(&mut shown, character as usize, 16);
                ""
            }
            _ if is_invisible(character) => {
                add(&mut shown, &["\\u{"]);
                add_number(&mut shown, character as usize, 16);
                "}"
            }
            _ => character.encode_utf8(&mut room),
        };
        add(&mut shown, &[spelling]);
    }
    add(&mut shown, &[if span.start < span.end { "...`" } else { "`" }]);
    shown
}

/// Each pair bounds a range of control characters, unusual blanks or marks of direction.
const INVISIBLE: [u16; 18] = [
    0, 0x1F, 0x7F, 0xA0, 0xAD, 0xAD, 0x1680, 0x1680, 0x2000, 0x200F, 0x2028, 0x202F, 0x205F,
    0x2069, 0x3000, 0x3000, 0xFEFF, 0xFEFF,
];

fn is_invisible(character: char) -> bool {
    // `into` would not compile in a crate that can compare `u32` with a type of its own.
    let code = u32::from(character);
    INVISIBLE.as_chunks().0.iter().any(|&[first, last]| code >= first as u32 && code <= last as u32)
}
