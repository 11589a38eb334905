//! Three small languages of different shapes, each beside recursive descent with the same actions.

pub mod lists;
pub mod records;
pub mod statements;

use anyhow::{Result, ensure};
use lrbuild_tests::Random;

use crate::measure::{Target, race, row, time};

const SIZE: usize = 10_000_000;

type Parse = fn(&str) -> Option<i64>;

pub fn mix(sum: i64, next: i64) -> i64 {
    (sum.rotate_left(5) ^ next).wrapping_mul(0x2545_F491_4F6C_DD1D)
}

/// An action that costs next to nothing, so that the parser is what is timed. `text` is not empty.
pub fn digest(text: &str) -> i64 {
    i64::from(text.as_bytes()[0]) + 256 * text.len() as i64
}

/// What the hand-written parsers read with.
pub struct Cursor<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Cursor<'a> {
    /// A NUL at the end.
    #[inline(always)]
    fn peek(&self) -> u8 {
        self.text.as_bytes().get(self.at).copied().unwrap_or(0)
    }

    #[inline(always)]
    fn eat(&mut self, byte: u8) -> bool {
        let is_next = self.peek() == byte;
        if is_next {
            self.at += 1;
        }
        is_next
    }

    #[inline(always)]
    fn pass(&mut self, is_member: impl Fn(u8) -> bool) {
        let (bytes, mut at) = (self.text.as_bytes(), self.at);
        while at < bytes.len() && is_member(bytes[at]) {
            at += 1;
        }
        self.at = at;
    }

    /// The byte here, which has been looked at, and the members after it.
    #[inline(always)]
    fn word(&mut self, members: &[bool; 256]) -> &'a str {
        let start = self.at;
        self.at += 1;
        self.pass(|byte| members[usize::from(byte)]);
        &self.text[start..self.at]
    }
}

const fn byte_set(members: &[u8]) -> [bool; 256] {
    let (mut set, mut at) = ([false; 256], 0);
    while at < members.len() {
        set[members[at] as usize] = true;
        at += 1;
    }
    set
}

static DIGITS: [bool; 256] = byte_set(b"0123456789");
static NAME_BYTES: [bool; 256] = byte_set(b"abcdefghijklmnopqrstuvwxyz0123456789_");

fn random_word(random: &mut Random) -> &'static str {
    const WORDS: [&str; 16] = [
        "x",
        "y",
        "i",
        "n",
        "sum",
        "len",
        "left",
        "total",
        "count",
        "index",
        "width",
        "offset",
        "result",
        "price_1",
        "line_number",
        "largest_so_far",
    ];
    WORDS[random.below(WORDS.len())]
}

fn random_number(random: &mut Random) -> String {
    let bound = [10, 10, 100, 10_000][random.below(4)];
    random.below(bound).to_string()
}

pub fn run() -> Result<()> {
    type Language = (&'static str, fn(&mut Random, &mut String), Parse, Parse);
    let languages: [Language; 3] = [
        ("Statements", statements::write, statements::by_lrbuild, statements::by_hand),
        ("S-expressions", lists::write, lists::by_lrbuild, lists::by_hand),
        ("A line format", records::write, records::by_lrbuild, records::by_hand),
    ];
    for (workload, write, by_lrbuild, by_hand) in languages {
        let (mut random, mut text) = (Random(11), String::new());
        while text.len() < SIZE {
            write(&mut random, &mut text);
        }
        let value = by_lrbuild(&text);
        ensure!(value.is_some() && value == by_hand(&text), "{workload}: the parsers disagree");
        let [ours, theirs] = race([&|| time(|| by_lrbuild(&text)), &|| time(|| by_hand(&text))]);
        row(workload, "lrbuild ÷ hand-written descent", ours / theirs, Target::AtMost(0.9));
    }
    Ok(())
}
