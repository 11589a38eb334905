use std::fmt::Debug;
use std::ops::Range;

use moved::{Mode, Tok};

pub fn theirs(text: &str) -> Option<impl Debug + use<>> {
    kept::parse(text, Mode::Module, "").ok()
}

pub fn ours(text: &str) -> Option<impl Debug + use<>> {
    moved::parse(text, Mode::Module, "").ok()
}

pub fn lex(text: &str, mut each: impl FnMut(Range<usize>)) {
    let tokens = moved::lexer::lex(text, Mode::Module).map_while(Result::ok);
    tokens.for_each(|token| each(std::hint::black_box(token).1.into()));
}

pub fn recognise(text: &str) -> bool {
    let tokens = moved::lexer::lex(text, Mode::Module).map(|item| item.map(|(token, at)| (token, at.into())));
    moved::recogniser::parse_top([Ok((Tok::StartModule, 0..0))].into_iter().chain(tokens)).is_ok()
}
