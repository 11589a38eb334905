//! The interpreter's tokens: scanned from text, or named one by one.

use super::Machine;
use super::scan::Scanner;
use crate::grammar::{END, ModeId, TokenId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Token(TokenId),
    /// A run of characters that no token matches.
    Invalid,
    /// Skipped text that entered a mode and never left it.
    Unclosed,
    /// The start of a token whose end only the user's Rust can find.
    NeedsRust,
}

impl Kind {
    pub fn token(self) -> Option<TokenId> {
        match self {
            Kind::Token(token) => Some(token),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: Kind,
    /// A soft token with the same text, if the parser was not asked about it.
    pub soft: Option<TokenId>,
    /// Under `%glr`, the hard token that a soft one may be as well.
    pub twin: Option<TokenId>,
    /// How many tokens come before it.
    pub index: usize,
    /// In bytes for text, and else in tokens.
    pub start: usize,
    pub end: usize,
    /// The lexer's, where it starts.
    pub mode: ModeId,
}

impl Token {
    pub fn new(kind: Kind, index: usize, start: usize, end: usize) -> Self {
        Self { kind, soft: None, twin: None, index, start, end, mode: ModeId::default() }
    }
}

#[derive(Clone)]
pub struct Input<'a> {
    source: Source<'a>,
    count: usize,
}

#[derive(Clone)]
enum Source<'a> {
    Text(Scanner<'a>),
    Tokens(&'a [TokenId]),
}

impl<'a> Input<'a> {
    pub fn scanned(machine: Machine<'a>, text: &'a str) -> Self {
        Self { source: Source::Text(Scanner::new(machine.grammar, machine.lexer, text)), count: 0 }
    }

    pub fn tokens(tokens: &'a [TokenId]) -> Self {
        Self { source: Source::Tokens(tokens), count: 0 }
    }

    /// `takes` says whether the parser would shift a soft token.
    pub fn next(&mut self, takes: &dyn Fn(TokenId) -> bool) -> Token {
        let index = self.count;
        let token = match &mut self.source {
            Source::Text(scanner) => Token { index, ..scanner.next(takes) },
            Source::Tokens(tokens) => {
                let kind = Kind::Token(tokens.get(index).copied().unwrap_or(END));
                Token::new(kind, index, index, tokens.len().min(index + 1))
            }
        };
        self.count += usize::from(token.kind != Kind::Token(END));
        token
    }

    /// Passes over the text before `to`.
    pub fn seek(&mut self, to: usize) {
        if let Source::Text(scanner) = &mut self.source {
            scanner.at = to;
        }
    }

    /// As `forget` in `runtime/recover.rs`.
    #[cfg(feature = "cli")]
    pub fn forget(&mut self, last: &Token) -> bool {
        match &mut self.source {
            Source::Text(scanner) => scanner.leave_idle_mode(last),
            Source::Tokens(_) => false,
        }
    }

    /// All that is left, without the end, as it reads with no parser to ask.
    #[cfg(feature = "cli")]
    pub fn read_all(mut self) -> Vec<Token> {
        std::iter::repeat_with(|| self.next(&|_| false))
            .take_while(|token| token.kind != Kind::Token(END))
            .collect()
    }

    /// All of the text, if there is any.
    pub fn text(&self) -> Option<&'a str> {
        match &self.source {
            Source::Text(scanner) => Some(scanner.text),
            Source::Tokens(_) => None,
        }
    }
}
