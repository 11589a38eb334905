//! The interpreter's tokens: scanned from text, or named one by one.

use super::Machine;
use super::scan::Scanner;
use crate::grammar::{END, Grammar, ModeId, TokenId};
use crate::runtime::layout::Layout;
use crate::runtime::letters::Letters;
use crate::runtime::message::Locator;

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
#[allow(clippy::large_enum_variant, reason = "a parse has one")]
enum Source<'a> {
    Text(Scanner<'a>),
    Tokens(&'a [TokenId]),
}

impl<'a> Input<'a> {
    /// Under `%bytes`, `text` has a letter for each byte, as [`Grammar::letters`] gives them.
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

    pub fn layout(&mut self) -> Option<&mut Layout> {
        match &mut self.source {
            Source::Text(scanner) if scanner.grammar.indentation.is_some() => {
                Some(&mut scanner.layout)
            }
            _ => None,
        }
    }

    /// For a text that is known to be faulty.
    pub fn wary(mut self) -> Self {
        self.layout().into_iter().for_each(|layout| layout.wariness.is_on = true);
        self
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

/// A text as messages see it.
#[derive(Clone, Copy)]
pub struct Shown<'a>(pub &'a Grammar, pub &'a str);

impl Letters for Shown<'_> {
    fn letter(&self, at: usize) -> Option<(char, usize)> {
        self.1.letter(at)
    }

    fn is_bytes(&self) -> bool {
        self.0.settings.bytes.is_some()
    }

    fn place_of(&self, at: usize, locator: &mut Locator) -> (usize, usize) {
        self.1.place_of(at, locator)
    }
}
