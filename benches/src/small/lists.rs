//! S-expressions. The rival reads bytes, with no lexer between.

use lrbuild_tests::Random;

use super::{Cursor, DIGITS, byte_set, digest, mix, random_number, random_word};
use crate::expressions::number;

crate::generated!(ours = "lists.rs");

static SYMBOL_BYTES: [bool; 256] = byte_set(b"abcdefghijklmnopqrstuvwxyz0123456789*+/<=>?!-");

pub fn by_lrbuild(text: &str) -> Option<i64> {
    ours::parse_items(text).ok()
}

pub fn by_hand(text: &str) -> Option<i64> {
    let mut cursor = Cursor { text, at: 0 };
    items(&mut cursor).filter(|_| cursor.at == text.len())
}

#[inline(always)]
fn next_byte(cursor: &mut Cursor<'_>) -> u8 {
    loop {
        match cursor.peek() {
            b' ' | b'\n' => cursor.at += 1,
            b';' => cursor.pass(|byte| byte != b'\n'),
            byte => return byte,
        }
    }
}

fn items(cursor: &mut Cursor<'_>) -> Option<i64> {
    let mut sum = 1;
    loop {
        match next_byte(cursor) {
            b')' | 0 => return Some(sum),
            first => sum = mix(sum, item(cursor, first)?),
        }
    }
}

#[inline(always)]
fn item(cursor: &mut Cursor<'_>, first: u8) -> Option<i64> {
    match first {
        b'(' => {
            cursor.at += 1;
            items(cursor).filter(|_| cursor.eat(b')'))
        }
        b'\'' => quoted(cursor),
        b'0'..=b'9' => Some(number(cursor.word(&DIGITS))),
        b'"' => {
            let start = cursor.at;
            cursor.at += 1;
            loop {
                cursor.pass(|byte| byte != b'"' && byte != b'\\');
                if cursor.eat(b'"') {
                    return Some(digest(&cursor.text[start..cursor.at]));
                }
                (cursor.eat(b'\\') && !matches!(cursor.peek(), b'\n' | 0)).then_some(())?;
                cursor.at += 1;
            }
        }
        _ => SYMBOL_BYTES[usize::from(first)].then(|| digest(cursor.word(&SYMBOL_BYTES))),
    }
}

fn quoted(cursor: &mut Cursor<'_>) -> Option<i64> {
    cursor.at += 1;
    let first = next_byte(cursor);
    item(cursor, first).map(|value| !value)
}

pub fn write(random: &mut Random, text: &mut String) {
    if random.below(8) == 0 {
        text.extend(["; works out the ", random_word(random), "\n"]);
    }
    write_list(random, text, 0);
    *text += "\n";
}

fn write_list(random: &mut Random, text: &mut String, depth: usize) {
    const HEADS: [&str; 8] = ["define", "if", "let*", "+", "<=", "null?", "set!", "string->list"];
    text.extend(["(", HEADS[random.below(HEADS.len())]]);
    for _ in 0..1 + random.below(4) {
        *text += if random.below(8) == 0 { "\n    " } else { " " };
        *text += if random.below(16) == 0 { "'" } else { "" };
        match random.below(12) {
            0..=3 if depth < 6 => write_list(random, text, depth + 1),
            4 | 5 => *text += &random_number(random),
            6 => text.extend([
                "\"",
                random_word(random),
                ["\"", " is \\\"bad\\\"\""][random.below(8) / 7],
            ]),
            _ => *text += &random_word(random).replace('_', "-"),
        }
    }
    *text += ")";
}
