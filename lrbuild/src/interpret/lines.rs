//! The interpreter's lexer under `%indent`. It asks the layout that generated parsers hold.

use super::scan::Scanner;
use super::{Kind, Token};
use crate::grammar::{END, TokenId};
use crate::runtime::layout::{ENDING, Made, PLAIN, Skipper, find_line};

impl Scanner<'_> {
    pub fn next(&mut self, takes: &dyn Fn(TokenId) -> bool) -> Token {
        let Some(indentation) = &self.grammar.indentation else { return self.next_lexeme(takes) };
        let ([newline, indent, dedent], bytes) = (indentation.tokens, self.text.as_bytes());
        if !self.layout.is_within() {
            if !self.layout.is_owing() {
                let line = find_line(self, bytes, self.layout.after);
                self.layout.begin_line(line, line.first == bytes.len());
            }
            if let Some((made, start, end)) = self.layout.owed() {
                let kind = match made {
                    Made::Dedent => Kind::Token(dedent),
                    Made::Fault => Kind::Invalid,
                    Made::Indent => Kind::Token(indent),
                };
                return Token::new(kind, 0, start, end);
            }
            self.at = self.layout.line.first;
        }
        let role = |token: &Token| token.kind.token().map_or(PLAIN, |kind| indentation.role(kind));
        loop {
            let token = self.next_lexeme(takes);
            let is_end = token.kind == Kind::Token(END);
            if role(&token) != ENDING {
                self.layout.count(role(&token));
                return token;
            }
            if is_end && (self.layout.line.first == token.end || !self.is_in_default_mode()) {
                return token;
            }
            if is_end || !self.layout.is_in_brackets() || self.gives_up_brackets(&role) {
                self.layout.end_line(token.end);
                return Token { kind: Kind::Token(newline), ..token };
            }
        }
    }

    fn gives_up_brackets(&mut self, role: &dyn Fn(&Token) -> usize) -> bool {
        let (after, bytes) = (self.at, self.text.as_bytes());
        if !self.layout.wariness.is_on {
            return false;
        }
        let (mut first, mut second) = (self.clone(), self.clone());
        let tokens = std::iter::repeat_with(|| second.next_lexeme(&|_| false));
        let rest = tokens
            .take_while(|token| token.kind != Kind::Token(END))
            .map(|token| (role(&token), token.start));
        self.layout.doubts_brackets(after, || find_line(&mut first, bytes, after))
            && self.layout.wariness.is_never_closed(after, rest)
    }
}
