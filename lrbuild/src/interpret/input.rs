//! The interpreter's tokens: scanned from text, or named one by one.

use super::scan::Scanner;
use crate::grammar::{END, Grammar, TokenId};
use crate::lexer::Lexer;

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
    /// How many tokens come before it.
    pub index: usize,
    /// In bytes for text, and else in tokens.
    pub start: usize,
    pub end: usize,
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
    pub fn scanned(grammar: &'a Grammar, lexer: &'a Lexer, text: &'a str) -> Self {
        Self { source: Source::Text(Scanner::new(grammar, lexer, text)), count: 0 }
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
                Token { kind, soft: None, index, start: index, end: tokens.len().min(index + 1) }
            }
        };
        self.count += usize::from(token.kind != Kind::Token(END));
        token
    }

    /// All that is left, without the end, as it reads with no parser to ask.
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
