//! What the grammars' actions name.

#[derive(Debug)]
pub struct Pair {
    pub left: String,
    pub right: String,
}

#[derive(Debug, PartialEq)]
pub enum Fault {
    TooLarge(usize),
    Zero,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Tok<'a> {
    Sign(char),
    Open,
    Close,
    Word(&'a str),
    Number { value: i64, digits: usize },
    Range(u8, Option<Vec<u8>>),
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Place(pub usize);

impl From<usize> for Place {
    fn from(offset: usize) -> Self {
        Self(offset)
    }
}

pub fn tokens(text: &str) -> impl Iterator<Item = (usize, Tok<'_>, usize)> {
    text.split_whitespace().map(|word| {
        let start = word.as_ptr().addr() - text.as_ptr().addr();
        let token = match (word, word.parse(), word.parse::<char>()) {
            ("(", ..) => Tok::Open,
            (")", ..) => Tok::Close,
            ("..", ..) => Tok::Range(1, Some(vec![2])),
            (_, Ok(value), _) => Tok::Number { value, digits: word.len() },
            (_, _, Ok(sign)) if !sign.is_alphabetic() => Tok::Sign(sign),
            _ => Tok::Word(word),
        };
        (start, token, start + word.len())
    })
}

#[allow(clippy::result_unit_err, reason = "grmtools' actions fail with `()`")]
pub fn number(text: &str) -> Result<u64, ()> {
    text.parse().map_err(drop)
}

pub type Entry<'a> = (&'a str, Option<cfgrammar::Span>, String);
