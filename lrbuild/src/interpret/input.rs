//! The interpreter's tokens, which are scanned from a text or named one by one.

use super::run::{Kind, Token};
use super::scan::Scanner;
use super::tables::Machine;
use crate::grammar::{END, TokenId};
use crate::runtime::lex::{Filter, Indentation};

#[derive(Clone)]
pub struct Input<'a> {
    /// There is no scanner if the tokens are named.
    pub(super) scanner: Option<Scanner<'a>>,
    pub(super) indentation: Option<Indentation>,
    named: &'a [TokenId],
    count: usize,
}

impl<'a> Input<'a> {
    /// Under `%bytes`, `text` has a character for each byte, as `Grammar::letters` gives them.
    pub fn scanned(machine: Machine<'a>, text: &'a str) -> Self {
        let indentation = machine.grammar.indentation.as_ref().map(|_| Indentation::default());
        Self { scanner: Some(Scanner::new(machine, text)), indentation, named: &[], count: 0 }
    }

    pub fn tokens(named: &'a [TokenId]) -> Self {
        Self { scanner: None, indentation: None, named, count: 0 }
    }

    /// `is_valid` says whether the parser would shift a soft token.
    pub fn next(&mut self, is_valid: &dyn Fn(TokenId) -> bool) -> Token {
        let index = self.count;
        let token = match (&mut self.scanner, &mut self.indentation) {
            (Some(scanner), Some(filter)) => scanner.next_through(filter, is_valid),
            (Some(scanner), None) => scanner.next(is_valid),
            (None, _) => {
                let kind = Kind::Token(self.named.get(index).copied().unwrap_or(END));
                Token::new(kind, index, index, self.named.len().min(index + 1))
            }
        };
        self.count += usize::from(token.kind != Kind::Token(END));
        Token { index, ..token }
    }

    /// Says that the text is known to have an error.
    pub(super) fn with_errors(mut self) -> Self {
        self.indentation.iter_mut().for_each(|filter| filter.expect_errors(None));
        self
    }

    /// Returns all tokens that are left, without the end, as they read with no parser to ask.
    #[cfg(feature = "cli")]
    pub fn read_all(mut self) -> Vec<Token> {
        let all = std::iter::repeat_with(|| self.next(&|_| false));
        all.take_while(|token| token.kind != Kind::Token(END)).collect()
    }
}
