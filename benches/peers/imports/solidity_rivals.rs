use std::fmt::Debug;
use std::ops::Range;

use moved::lexer::Lexer;

pub fn theirs(text: &str) -> Option<impl Debug + use<>> {
    kept::parse(text, 0).ok()
}

pub fn ours(text: &str) -> Option<impl Debug + use<>> {
    moved::parse(text, 0).ok()
}

pub fn lex(text: &str, mut each: impl FnMut(Range<usize>)) {
    for token in Lexer::new(text, 0, &mut Vec::new(), &mut Vec::new()) {
        let (start, _, end) = std::hint::black_box(token);
        each(start..end);
    }
}

pub fn recognise(text: &str) -> bool {
    let (mut comments, mut errors) = (Vec::new(), Vec::new());
    let tokens = Lexer::new(text, 0, &mut comments, &mut errors);
    moved::recogniser::parse_source_unit(tokens.map(|(start, token, end)| Ok((token, start..end)))).is_ok()
}
