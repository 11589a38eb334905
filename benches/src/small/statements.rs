//! Statements with prefix and infix operators. The rival is a Pratt parser over a lexer.

use lrbuild_tests::Random;

use super::{Cursor, DIGITS, NAME_BYTES, digest, mix, random_number, random_word};
use crate::expressions::number;

crate::generated!(ours = "statements.rs");

#[derive(Default)]
pub struct Machine {
    variables: [i64; 32],
    printed: i64,
}

impl Machine {
    pub fn load(&self, name: &str) -> i64 {
        self.variables[digest(name) as usize % 32]
    }

    pub fn store(&mut self, name: &str, value: i64) {
        self.variables[digest(name) as usize % 32] = value;
    }

    pub fn print(&mut self, value: i64) {
        self.printed = mix(self.printed, value);
    }
}

pub fn by_lrbuild(text: &str) -> Option<i64> {
    let mut machine = Machine::default();
    ours::parse_program(&mut machine, text).ok().map(|()| machine.printed)
}

pub fn by_hand(text: &str) -> Option<i64> {
    let (cursor, machine) = (Cursor { text, at: 0 }, Machine::default());
    let mut parser = Pratt { cursor, next: Token::End, word: "", machine };
    parser.advance();
    parser.statements(Token::End).map(|()| parser.machine.printed)
}

#[rustfmt::skip]
#[derive(Clone, Copy, PartialEq)]
enum Token {
    Equals, Less, Plus, Minus, Star, Amp, Bang, Open, Close, OpenBrace, CloseBrace, Assign,
    Semicolon, Let, Print, Name, Number, End, Invalid,
}

struct Pratt<'a> {
    cursor: Cursor<'a>,
    next: Token,
    word: &'a str,
    machine: Machine,
}

impl Pratt<'_> {
    #[inline(always)]
    fn advance(&mut self) {
        let cursor = &mut self.cursor;
        cursor.pass(|byte| matches!(byte, b' ' | b'\n'));
        self.next = match cursor.peek() {
            b'a'..=b'z' | b'_' => {
                self.word = cursor.word(&NAME_BYTES);
                match self.word {
                    "let" => Token::Let,
                    "print" => Token::Print,
                    _ => Token::Name,
                }
            }
            b'0'..=b'9' => {
                self.word = cursor.word(&DIGITS);
                Token::Number
            }
            sign => {
                cursor.at += 1;
                match sign {
                    b'=' if cursor.eat(b'=') => Token::Equals,
                    b'=' => Token::Assign,
                    b'<' => Token::Less,
                    b'+' => Token::Plus,
                    b'-' => Token::Minus,
                    b'*' => Token::Star,
                    b'&' => Token::Amp,
                    b'!' => Token::Bang,
                    b'(' => Token::Open,
                    b')' => Token::Close,
                    b'{' => Token::OpenBrace,
                    b'}' => Token::CloseBrace,
                    b';' => Token::Semicolon,
                    _ if cursor.at > cursor.text.len() => Token::End,
                    _ => Token::Invalid,
                }
            }
        };
    }

    #[inline(always)]
    fn expect(&mut self, token: Token) -> Option<()> {
        (self.next == token).then(|| self.advance())
    }

    fn statements(&mut self, last: Token) -> Option<()> {
        loop {
            match self.next {
                Token::Let => {
                    self.advance();
                    let name = self.word;
                    self.expect(Token::Name)?;
                    self.expect(Token::Assign)?;
                    let value = self.expression(0)?;
                    self.expect(Token::Semicolon)?;
                    self.machine.store(name, value);
                }
                Token::Print => {
                    self.advance();
                    let value = self.expression(0)?;
                    self.expect(Token::Semicolon)?;
                    self.machine.print(value);
                }
                Token::OpenBrace => {
                    self.advance();
                    self.statements(Token::CloseBrace)?;
                }
                _ => return self.expect(last),
            }
        }
    }

    fn expression(&mut self, weakest: u8) -> Option<i64> {
        let mut left = self.operand()?;
        loop {
            let sign = self.next;
            let strength = match sign {
                Token::Equals | Token::Less => 1,
                Token::Plus | Token::Minus => 2,
                Token::Star | Token::Amp => 3,
                _ => 0,
            };
            if strength <= weakest {
                return Some(left);
            }
            self.advance();
            let right = self.expression(strength)?;
            left = match sign {
                Token::Equals => i64::from(left == right),
                Token::Less => i64::from(left < right),
                Token::Plus => left.wrapping_add(right),
                Token::Minus => left.wrapping_sub(right),
                Token::Star => left.wrapping_mul(right),
                _ => left & right,
            };
        }
    }

    fn operand(&mut self) -> Option<i64> {
        let value = match self.next {
            Token::Name => self.machine.load(self.word),
            Token::Number => number(self.word),
            Token::Minus => {
                self.advance();
                return self.operand().map(i64::wrapping_neg);
            }
            Token::Bang => {
                self.advance();
                return self.operand().map(|value| !value);
            }
            Token::Open => {
                self.advance();
                self.expression(0).filter(|_| self.next == Token::Close)?
            }
            _ => return None,
        };
        self.advance();
        Some(value)
    }
}

pub fn write(random: &mut Random, text: &mut String) {
    match random.below(10) {
        0 => {
            *text += "{\n";
            (0..random.below(6)).for_each(|_| write(random, text));
            *text += "}\n";
            return;
        }
        1..=3 => *text += "print ",
        _ => text.extend(["let ", random_word(random), " = "]),
    }
    write_expression(random, text);
    *text += ";\n";
}

fn write_expression(random: &mut Random, text: &mut String) {
    loop {
        *text += ["-", "!", ""][random.below(10).min(2)];
        match random.below(10) {
            0 => {
                *text += "(";
                write_expression(random, text);
                *text += ")";
            }
            1..=4 => *text += &random_number(random),
            _ => *text += random_word(random),
        }
        if random.below(3) == 0 {
            return;
        }
        *text += [" + ", " + ", " - ", " * ", " * ", " & ", " < ", " == "][random.below(8)];
    }
}
