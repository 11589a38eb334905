//! The values of numbers.

use std::ops::Range;

use super::Builder;
use crate::ast::{Constant, E, ExprKind, Operator};

/// CPython refuses to convert a longer decimal integer.
const MOST_DIGITS: usize = 4300;

impl<'a> Builder<'a> {
    pub fn number(&self, mut text: &'a str, span: Range<usize>) -> E<'a> {
        if let Ok(value) = text.parse() {
            return self.expr(ExprKind::Constant(Constant::Int(value)), span);
        }
        if text.contains('_') {
            text = self.arena.alloc_str(&text.replace('_', ""));
        }
        let (digits, radix) = match text.as_bytes() {
            [b'0', b'x' | b'X', ..] => (&text[2..], 16),
            [b'0', b'o' | b'O', ..] => (&text[2..], 8),
            [b'0', b'b' | b'B', ..] => (&text[2..], 2),
            _ => (text, 10),
        };
        // The token's pattern has seen to it that these parse.
        let value = match text.strip_suffix(['j', 'J']) {
            Some(part) => Constant::Imaginary(part.parse().unwrap_or(f64::NAN)),
            None if radix == 10 && text.contains(['.', 'e', 'E']) => {
                Constant::Float(text.parse().unwrap_or(f64::NAN))
            }
            None => u64::from_str_radix(digits, radix)
                .map_or(Constant::BigInt(digits, radix), Constant::Int),
        };
        if matches!(value, Constant::BigInt(digits, 10) if digits.len() > MOST_DIGITS) {
            self.refuse(
                span.clone(),
                format!("a decimal integer has at most {MOST_DIGITS} digits"),
            );
        }
        self.expr(ExprKind::Constant(value), span)
    }

    /// In a pattern.
    pub fn complex(&self, left: E<'a>, op: Operator, right: E<'a>, span: Range<usize>) -> E<'a> {
        let is_imaginary =
            |part: E<'_>| matches!(part.kind, ExprKind::Constant(Constant::Imaginary(_)));
        if is_imaginary(if let ExprKind::UnaryOp(_, inner) = left.kind { inner } else { left })
            || !is_imaginary(right)
        {
            self.refuse(span.clone(), "a complex number is a real one and then an imaginary one");
        }
        self.expr(ExprKind::BinOp { left, op, right }, span)
    }
}
