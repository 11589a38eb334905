//! Evaluating `+ - * ( )` over wrapping integers, lexing included.

use std::ffi::{CString, c_char};

use anyhow::{Result, ensure};
use logos::Logos;
use lrbuild_tests::Random;

use crate::measure::{Target, race_for, row, time};

crate::generated!(
    layered = "expr.rs",
    ranked = "ranked.rs",
    own = "expr_own.rs",
    with_logos = "expr_logos.rs"
);

unsafe extern "C" {
    fn bison_evaluate(text: *const c_char) -> u64;
}

const SIZE: usize = 20_000_000;

#[rustfmt::skip]
#[derive(Clone, Copy, Debug, Logos, PartialEq)]
#[logos(skip r"[ \n]+")]
pub enum Token {
    #[token("+")] Plus,
    #[token("-")] Minus,
    #[token("*")] Star,
    #[token("(")] Open,
    #[token(")")] Close,
    #[regex("[0-9]+", |lexer| number(lexer.slice()))] Number(i64),
}

pub fn number(digits: &str) -> i64 {
    digits
        .bytes()
        .fold(0, |sum: i64, digit| sum.wrapping_mul(10).wrapping_add(i64::from(digit - b'0')))
}

/// Recursive descent over a hand-written lexer. That either runs the same action on a number's
/// text as the others do, or is `FUSED` with it, as only code written by hand can be.
struct Descent<'a, const FUSED: bool> {
    text: &'a str,
    bytes: &'a [u8],
    at: usize,
    next: Option<Token>,
}

impl<const FUSED: bool> Descent<'_, FUSED> {
    fn evaluate(text: &str) -> Option<i64> {
        let mut parser = Descent::<FUSED> { text, bytes: text.as_bytes(), at: 0, next: None };
        parser.advance()?;
        parser.sum().filter(|_| parser.next.is_none())
    }

    #[inline(always)]
    fn advance(&mut self) -> Option<()> {
        while let Some(b' ' | b'\n') = self.bytes.get(self.at) {
            self.at += 1;
        }
        let byte = self.bytes.get(self.at);
        self.at += 1;
        self.next = match byte {
            None => None,
            Some(b'+') => Some(Token::Plus),
            Some(b'-') => Some(Token::Minus),
            Some(b'*') => Some(Token::Star),
            Some(b'(') => Some(Token::Open),
            Some(b')') => Some(Token::Close),
            Some(b'0'..=b'9') if !FUSED => {
                let start = self.at - 1;
                while let Some(b'0'..=b'9') = self.bytes.get(self.at) {
                    self.at += 1;
                }
                Some(Token::Number(number(&self.text[start..self.at])))
            }
            Some(first @ b'0'..=b'9') => {
                let mut value = i64::from(first - b'0');
                while let Some(digit @ b'0'..=b'9') = self.bytes.get(self.at) {
                    value = value.wrapping_mul(10).wrapping_add(i64::from(digit - b'0'));
                    self.at += 1;
                }
                Some(Token::Number(value))
            }
            Some(_) => return None,
        };
        Some(())
    }

    fn sum(&mut self) -> Option<i64> {
        let mut value = self.product()?;
        while let Some(sign @ (Token::Plus | Token::Minus)) = self.next {
            self.advance()?;
            let right = self.product()?;
            value = if sign == Token::Plus {
                value.wrapping_add(right)
            } else {
                value.wrapping_sub(right)
            };
        }
        Some(value)
    }

    fn product(&mut self) -> Option<i64> {
        let mut value = self.factor()?;
        while let Some(Token::Star) = self.next {
            self.advance()?;
            value = value.wrapping_mul(self.factor()?);
        }
        Some(value)
    }

    fn factor(&mut self) -> Option<i64> {
        let value = match self.next? {
            Token::Number(value) => value,
            Token::Open => {
                self.advance()?;
                self.sum().filter(|_| self.next == Some(Token::Close))?
            }
            _ => return None,
        };
        self.advance().map(|()| value)
    }
}

/// Out of ten operands, `opens` start a parenthesis.
pub fn input(size: usize, blank: &str, opens: usize, largest: usize) -> String {
    let (mut random, mut text, mut depth) = (Random(7), String::new(), 0);
    while text.len() < size {
        while depth < 200 && random.below(10) < opens {
            text.push('(');
            depth += 1;
        }
        text += &random.below(largest).to_string();
        while depth > 0 && random.below(10) < opens {
            text.push(')');
            depth -= 1;
        }
        text.extend([blank, ["+", "-", "*"][random.below(3)], blank]);
    }
    text + "1" + &")".repeat(depth)
}

pub fn run() -> Result<()> {
    for (shape, text) in [
        ("mixed", input(SIZE, " ", 2, 1000)),
        ("flat, no blanks", input(SIZE, "", 0, 100)),
        ("deeply nested", input(SIZE, " ", 6, 100_000)),
    ] {
        let (c_text, own_parser) = (CString::new(text.as_str())?, own::EParser::new());
        let spanned = || {
            Token::lexer(&text).spanned().map(|(token, span)| Ok((span.start, token?, span.end)))
        };
        let rivals: [&dyn Fn() -> Option<i64>; 7] = [
            &|| layered::parse_e(&text).ok(),
            &|| ranked::parse_e(&text).ok(),
            &|| Descent::<false>::evaluate(&text),
            &|| Descent::<true>::evaluate(&text),
            &|| with_logos::EParser::new().parse(spanned()).ok(),
            &|| own_parser.parse(&text).ok(),
            // SAFETY: it reads only up to the NUL that ends the string.
            &|| Some(unsafe { bison_evaluate(c_text.as_ptr()) }.cast_signed()),
        ];
        let values = rivals.map(|rival| rival());
        ensure!(
            values.iter().all(|value| value.is_some() && *value == values[0]),
            "the parsers disagree: {values:?}"
        );
        let timed = rivals.map(|rival| move || time(rival));
        let [ours, one_rule, descent, fused, logos, lalrpop, bison] =
            race_for(7, timed.each_ref().map(|rival| rival as &dyn Fn() -> f64));
        let workload = format!("Expressions, {shape}");
        row(&workload, "E/T/F ÷ hand-written descent", ours / descent, Target::AtMost(1.0));
        row(&workload, "one rule ÷ hand-written descent", one_rule / descent, Target::AtMost(1.0));
        row(
            &workload,
            "E/T/F ÷ descent with the action fused into its lexer",
            ours / fused,
            Target::None,
        );
        row(&workload, "LALRPOP with logos ÷ E/T/F", logos / ours, Target::AtLeast(2.0));
        row(&workload, "LALRPOP with its own lexer ÷ E/T/F", lalrpop / ours, Target::AtLeast(2.5));
        row(&workload, "Bison ÷ E/T/F", bison / ours, Target::AtLeast(1.0));
    }
    Ok(())
}
