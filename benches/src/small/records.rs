//! A line format of series, tags and fields. The rival reads bytes, with no lexer between.

use lrbuild_tests::Random;

use super::{Cursor, DIGITS, NAME_BYTES, digest, mix, random_number, random_word};
use crate::expressions::number;

crate::generated!(ours = "records.rs");

pub fn by_lrbuild(text: &str) -> Option<i64> {
    ours::parse_lines(text).ok()
}

pub fn by_hand(text: &str) -> Option<i64> {
    let (mut cursor, mut sum) = (Cursor { text, at: 0 }, 1);
    while cursor.at < text.len() {
        match cursor.peek() {
            b'#' => cursor.pass(|byte| byte != b'\n'),
            b'\n' => {}
            _ => sum = mix(sum, record(&mut cursor)?),
        }
        cursor.eat(b'\n').then_some(())?;
    }
    Some(sum)
}

#[inline(always)]
fn record(cursor: &mut Cursor<'_>) -> Option<i64> {
    let mut series = name(cursor)?;
    while cursor.eat(b',') {
        let key = name(cursor).filter(|_| cursor.eat(b'='))?;
        series = mix(series, mix(key, name(cursor)?));
    }
    cursor.eat(b' ').then_some(())?;
    let mut fields = field(cursor)?;
    while cursor.eat(b',') {
        fields = mix(fields, field(cursor)?);
    }
    let sum = mix(series, fields);
    Some(if cursor.eat(b' ') { mix(sum, digits(cursor)?) } else { sum })
}

#[inline(always)]
fn field(cursor: &mut Cursor<'_>) -> Option<i64> {
    let key = name(cursor).filter(|_| cursor.eat(b'='))?;
    let value = match cursor.peek() {
        b'0'..=b'9' => digits(cursor)?,
        b'-' => {
            cursor.at += 1;
            digits(cursor)?.wrapping_neg()
        }
        b'"' => {
            let start = cursor.at;
            cursor.at += 1;
            cursor.pass(|byte| byte != b'"' && byte != b'\n');
            cursor.eat(b'"').then(|| digest(&cursor.text[start..cursor.at]))?
        }
        _ => name(cursor)?,
    };
    Some(mix(key, value))
}

#[inline(always)]
fn name(cursor: &mut Cursor<'_>) -> Option<i64> {
    matches!(cursor.peek(), b'a'..=b'z' | b'_').then(|| digest(cursor.word(&NAME_BYTES)))
}

#[inline(always)]
fn digits(cursor: &mut Cursor<'_>) -> Option<i64> {
    cursor.peek().is_ascii_digit().then(|| number(cursor.word(&DIGITS)))
}

pub fn write(random: &mut Random, text: &mut String) {
    if random.below(20) == 0 {
        *text += ["\n", "# the next batch\n"][random.below(2)];
    }
    *text += random_word(random);
    for _ in 0..random.below(4) {
        text.extend([",", random_word(random), "=", random_word(random)]);
    }
    for index in 0..1 + random.below(4) {
        text.extend([if index == 0 { " " } else { "," }, random_word(random), "="]);
        match random.below(8) {
            0 => text.extend(["\"", random_word(random), " is too large\""]),
            1 => *text += ["true", "false"][random.below(2)],
            2 => text.extend(["-", &random_number(random)]),
            _ => *text += &random_number(random),
        }
    }
    if random.below(4) > 0 {
        *text += &format!(" {}", 1_700_000_000 + random.below(1_000_000));
    }
    *text += "\n";
}
