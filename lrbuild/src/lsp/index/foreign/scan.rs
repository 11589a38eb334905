//! Splits a Yacc or a LALRPOP file into lexemes. A string that its line does not close ends there,
//! so that one quote just typed does not turn the rest of the file inside out.

use crate::base::diagnostic::Span;
use crate::lsp::index::entries::{Class, Lexeme};

pub fn lexemes(text: &str, is_yacc: bool) -> Vec<Lexeme> {
    let (mut all, mut rest, mut is_closed) = (Vec::new(), text.trim_start(), true);
    while !rest.is_empty() {
        let (class, len) = next(rest, is_yacc, &mut is_closed);
        let start = text.len() - rest.len();
        all.push(Lexeme { span: Span::new(start, start + len), class });
        rest = rest[len..].trim_start();
    }
    all
}

/// Once one comment or pattern is not closed, `is_closed` saves looking to the end for each later one.
fn next(text: &str, is_yacc: bool, is_closed: &mut bool) -> (Class, usize) {
    let line = || text.find('\n').unwrap_or(text.len());
    let is_letter = |letter: char| {
        letter == '_' || letter.is_alphanumeric() || is_yacc && matches!(letter, '.' | '-')
    };
    let word_from = |start: usize| {
        text[start..].find(|letter| !is_letter(letter)).map_or(text.len(), |len| start + len)
    };
    let hashes = text
        .strip_prefix('r')
        .map(|rest| rest.len() - rest.trim_start_matches('#').len())
        .filter(|_| !is_yacc);
    let mut closed = |end: &dyn Fn() -> Option<usize>| {
        let end = is_closed.then(end).flatten();
        *is_closed = end.is_some();
        end.unwrap_or_else(line)
    };
    match *text.as_bytes() {
        [b'/', b'/', ..] => (Class::Comment, line()),
        [b'/', b'*', ..] => (Class::Comment, closed(&|| comment_end(text, !is_yacc))),
        [b'"', ..] => (Class::String, quote_end(text, b'"')),
        [b'\'', b'\\', ..] => (Class::String, quote_end(text, b'\'')),
        [b'\'', ..] if text.chars().nth(2) == Some('\'') => {
            (Class::String, text.chars().take(3).map(char::len_utf8).sum())
        }
        [b'\'', ..] => (Class::Sign, word_from(1)),
        _ if hashes.is_some_and(|count| text[1 + count..].starts_with('"')) => {
            let count = hashes.unwrap_or(0);
            let closer = ["\"", &text[1..1 + count]].concat();
            (Class::Pattern, closed(&|| Some(text[count + 2..].find(&closer)? + 2 * count + 3)))
        }
        [b'r', b'#', b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] if !is_yacc => {
            (Class::Word, word_from(2))
        }
        [b'%' | b'@', b'a'..=b'z' | b'A'..=b'Z', ..] => (Class::Keyword, word_from(1)),
        [b'%', b'%' | b'{' | b'}', ..] if is_yacc => (Class::Keyword, 2),
        [b'-' | b'=', b'>', ..] | [b':', b':', ..] => (Class::Sign, 2),
        [b'0'..=b'9', ..] => (Class::Number, word_from(1)),
        _ if text.starts_with(|first| is_letter(first) && first != '-') => {
            // In grmtools an arrow may touch a name.
            let len = word_from(0);
            (
                Class::Word,
                len - usize::from(text[..len].ends_with('-') && text[len..].starts_with('>')),
            )
        }
        _ => (Class::Sign, text.chars().next().map_or(1, char::len_utf8)),
    }
}

fn quote_end(text: &str, quote: u8) -> usize {
    let mut is_escaped = false;
    for (at, byte) in text.bytes().enumerate().skip(1) {
        match byte {
            _ if std::mem::take(&mut is_escaped) => {}
            b'\\' => is_escaped = true,
            b'\n' => return at,
            _ if byte == quote => return at + 1,
            _ => {}
        }
    }
    text.len()
}

fn comment_end(text: &str, nests: bool) -> Option<usize> {
    let (mut depth, mut at) = (1, 2);
    while depth > 0 {
        let step = match text.as_bytes().get(at..at + 2)? {
            b"*/" => -1,
            b"/*" if nests => 1,
            _ => 0,
        };
        (depth, at) = (depth + step, at + if step == 0 { 1 } else { 2 });
    }
    Some(at)
}
