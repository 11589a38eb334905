//! The values of strings: escapes, fields, and strings that stand side by side.

use std::ops::Range;

use super::Builder;
use crate::ast::{Constant, E, ExprKind, Span};

/// One pair of quotes. It has `fields` if it is formatted.
#[derive(Clone, Copy)]
pub struct Piece<'a> {
    pub span: Span,
    pub fields: Option<&'a [Field<'a>]>,
}

#[derive(Clone, Copy)]
pub struct Field<'a> {
    span: Span,
    /// With `=`, its own text comes before it, as far as this.
    shown: Option<usize>,
    value: E<'a>,
    conversion: Option<char>,
    /// Where the text after its `:` starts, and the fields in that.
    format: Option<(usize, &'a [Field<'a>])>,
}

#[derive(Clone, Copy, Default)]
struct Style {
    is_raw: bool,
    is_bytes: bool,
    has_doubled_braces: bool,
}

/// Fields within formats nest no deeper in CPython.
const MOST_FORMATS: usize = 3;

/// The parts of a string so far, and the text after them. In bytes, each is the letter with its number.
#[derive(Default)]
struct Parts<'a> {
    all: Vec<E<'a>>,
    text: String,
}

impl<'a> Builder<'a> {
    pub fn field(
        &self,
        value: E<'a>,
        shown: Option<usize>,
        conversion: Option<char>,
        format: Option<(usize, &'a [Field<'a>])>,
        span: Range<usize>,
    ) -> Field<'a> {
        let before = self.text.get(span.start..value.span.range().start).unwrap_or_default();
        if matches!(value.kind, ExprKind::Lambda { .. }) && !before.contains('(') {
            self.refuse(value.span, "a lambda in a formatted string needs brackets");
        }
        let conversion = conversion.or(shown.filter(|_| format.is_none()).map(|_| 'r'));
        Field { span: span.into(), shown, value, conversion, format }
    }

    pub fn conversion(&self, name: &str, span: Range<usize>) -> char {
        if !["r", "s", "a"].contains(&name) || span.len() > 2 {
            self.refuse(span, "a conversion is `!r`, `!s` or `!a`");
        }
        name.chars().next().unwrap_or('r')
    }

    pub fn strings(&self, pieces: &[Piece<'a>], span: Range<usize>) -> E<'a> {
        let (first, style) = self.inside(pieces[0]);
        let plain = &self.text[first];
        let changes = |byte: u8| (byte == b'\\') | (byte == b'\r');
        if let ([Piece { fields: None, .. }], false) =
            (pieces, style.is_bytes || plain.bytes().fold(false, |any, byte| any | changes(byte)))
        {
            return self.expr(ExprKind::Constant(Constant::Str(plain)), span);
        }
        let mut parts = Parts { all: Vec::new(), text: String::with_capacity(span.len()) };
        for &piece in pieces {
            let (inside, own) = self.inside(piece);
            if own.is_bytes != style.is_bytes {
                self.refuse(piece.span, "bytes and text cannot stand side by side");
            }
            self.add(&mut parts, inside, piece.fields.unwrap_or_default(), own, 1);
        }
        if pieces.iter().any(|piece| piece.fields.is_some()) {
            return self.joined(parts, span.into());
        }
        let value = match style.is_bytes {
            true => {
                Constant::Bytes(self.list(parts.text.chars().map(|letter| letter as u8).collect()))
            }
            false => Constant::Str(self.arena.alloc_str(&parts.text)),
        };
        self.expr(ExprKind::Constant(value), span)
    }

    /// What lies between its quotes. After a repair it may lack them.
    fn inside(&self, piece: Piece<'_>) -> (Range<usize>, Style) {
        let (span, mut style) = (
            piece.span.range(),
            Style { has_doubled_braces: piece.fields.is_some(), ..Style::default() },
        );
        let bytes = &self.text.as_bytes()[span.clone()];
        let prefix = bytes.iter().take_while(|byte| byte.is_ascii_alphabetic()).count();
        for letter in &bytes[..prefix] {
            style.is_raw |= letter.eq_ignore_ascii_case(&b'r');
            style.is_bytes |= letter.eq_ignore_ascii_case(&b'b');
        }
        let quotes = match bytes[prefix..] {
            [a, b, c, .., x, y, z] if a.is_ascii() && [b, c, x, y, z] == [a; 5] => 3,
            [a, .., z] if a.is_ascii() && a == z => 1,
            _ => 0,
        };
        (span.start + prefix + quotes..span.end - quotes, style)
    }

    fn add(
        &self,
        parts: &mut Parts<'a>,
        mut inside: Range<usize>,
        fields: &[Field<'a>],
        style: Style,
        depth: usize,
    ) {
        for field in fields {
            let span = field.span.range();
            if depth > MOST_FORMATS {
                return self.refuse(span, "fields are nested too deeply in this format");
            }
            self.decode(inside.start..span.start, style, &mut parts.text);
            if let Some(end) = field.shown {
                self.decode(
                    span.start + 1..end,
                    Style { is_raw: true, ..Style::default() },
                    &mut parts.text,
                );
            }
            let format = field.format.map(|(start, fields)| {
                let (mut own, inside) = (Parts::default(), start..span.end.saturating_sub(1));
                self.add(
                    &mut own,
                    inside.clone(),
                    fields,
                    Style { has_doubled_braces: false, ..style },
                    depth + 1,
                );
                self.joined(own, inside.into())
            });
            self.end_text(parts, field.span);
            parts.all.push(self.expr(
                ExprKind::FormattedValue {
                    value: field.value,
                    conversion: field.conversion,
                    format,
                },
                field.span,
            ));
            inside.start = span.end;
        }
        self.decode(inside, style, &mut parts.text);
    }

    fn end_text(&self, parts: &mut Parts<'a>, span: Span) {
        if !parts.text.is_empty() {
            parts.all.push(
                self.expr(
                    ExprKind::Constant(Constant::Str(self.arena.alloc_str(&parts.text))),
                    span,
                ),
            );
            parts.text.clear();
        }
    }

    fn joined(&self, mut parts: Parts<'a>, span: Span) -> E<'a> {
        self.end_text(&mut parts, span);
        self.expr(ExprKind::JoinedStr(self.list(parts.all)), span)
    }

    fn decode(&self, span: Range<usize>, style: Style, value: &mut String) {
        let mut rest = self.text.get(span.clone()).unwrap_or_default();
        if style.is_bytes && !rest.is_ascii() {
            self.refuse(span.clone(), "bytes can hold only ASCII; write the others as `\\xNN`");
        }
        let is_special = |byte: u8| {
            byte == b'\r'
                || byte == b'\\' && !style.is_raw
                || style.has_doubled_braces && matches!(byte, b'{' | b'}')
        };
        while let Some(at) = rest.bytes().position(is_special) {
            value.push_str(&rest[..at]);
            let (letter, len) = match rest.as_bytes()[at..] {
                [b'\r', b'\n', ..] => (Some('\n'), 2),
                [b'\r', ..] => (Some('\n'), 1),
                [b'\\', ..] => escape(&rest[at + 1..], style.is_bytes).map_or_else(
                    |message| {
                        let start = span.end - rest.len() + at;
                        self.refuse(start..start + 2, message);
                        (None, 1)
                    },
                    |(letter, len)| (letter, 1 + len),
                ),
                [brace, next, ..] if next == brace => (Some(char::from(brace)), 2),
                _ => (None, 1),
            };
            value.extend(letter);
            rest = &rest[at + len..];
        }
        value.push_str(rest);
    }
}

/// What the text after a backslash stands for, and how much of it that takes.
fn escape(rest: &str, is_bytes: bool) -> Result<(Option<char>, usize), &'static str> {
    let hexadecimal = |count: usize| {
        let digits = rest
            .get(1..=count)
            .filter(|digits| digits.bytes().all(|digit| digit.is_ascii_hexdigit()));
        match digits.and_then(|digits| u32::from_str_radix(digits, 16).ok()) {
            None => Err("this escape needs more hexadecimal digits"),
            Some(0x11_0000..) => Err("there is no such character"),
            Some(number) => {
                Ok((Some(char::from_u32(number).unwrap_or(char::REPLACEMENT_CHARACTER)), 1 + count))
            }
        }
    };
    let letter = match *rest.as_bytes() {
        [b'\r', b'\n', ..] => return Ok((None, 2)),
        [b'\r' | b'\n', ..] => return Ok((None, 1)),
        [b'x', ..] => return hexadecimal(2),
        [b'u', ..] if !is_bytes => return hexadecimal(4),
        [b'U', ..] if !is_bytes => return hexadecimal(8),
        [b'N', ..] if !is_bytes => {
            let name = rest
                .strip_prefix("N{")
                .and_then(|rest| rest.split_once('}'))
                .ok_or("a name in braces must follow `\\N`")?
                .0;
            return Ok((
                Some(unicode_names2::character(name).ok_or("no character has this name")?),
                name.len() + 3,
            ));
        }
        [b'0'..=b'7', ..] => {
            let len = rest.bytes().take(3).take_while(|digit| matches!(digit, b'0'..=b'7')).count();
            return Ok((u32::from_str_radix(&rest[..len], 8).ok().and_then(char::from_u32), len));
        }
        [same @ (b'\\' | b'\'' | b'"'), ..] => char::from(same),
        [b'a', ..] => '\x07',
        [b'b', ..] => '\x08',
        [b'f', ..] => '\x0C',
        [b'n', ..] => '\n',
        [b'r', ..] => '\r',
        [b't', ..] => '\t',
        [b'v', ..] => '\x0B',
        _ => return Ok((Some('\\'), 0)),
    };
    Ok((Some(letter), 1))
}
