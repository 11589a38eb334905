//! The names of a Yacc file.

use super::indexer::Indexer;
use crate::lsp::index::entries::{Class, SymbolKind};

impl Indexer<'_> {
    pub(super) fn read_yacc(&mut self) {
        let (mut at, mut directive, mut is_in_rules) = (0, 0, false);
        while at < self.len() {
            let word = self.text(directive);
            match self.text(at) {
                "%%" if is_in_rules => at = self.code(at + 1, self.len()),
                "%%" => is_in_rules = true,
                "%{" => {
                    at = self.code(
                        at + 1,
                        (at + 1..self.len())
                            .find(|&at| self.text(at) == "%}")
                            .unwrap_or(self.len()),
                    )
                }
                "{" => at = self.code(at, self.after_brackets(at, |at| self.text(at) == "%%")) - 1,
                "<" => {
                    at = (at..self.len()).take(32).find(|&at| self.text(at) == ">").unwrap_or(at)
                }
                "[" => at = self.after_brackets(at, |next| next > at + 2) - 1,
                _ if is_in_rules => at = self.in_rules(at),
                _ if self.is(at, Class::Keyword) => directive = at,
                _ if word == "%token" && self.is(at, Class::Word) => {
                    self.define(at, SymbolKind::Token, [at, at + 1, at + 1])
                }
                _ if ["%left", "%right", "%nonassoc", "%precedence"].contains(&word) => {
                    self.symbol(at).into_iter().for_each(|one| one.may_define = true);
                }
                _ if ["%token", "%type", "%nterm", "%start", "%destructor", "%printer"]
                    .contains(&word) =>
                {
                    self.symbol(at);
                }
                _ => {}
            }
            at += 1;
        }
    }

    /// Returns the last lexeme that it has dealt with.
    fn in_rules(&mut self, at: usize) -> usize {
        let colon = match self.text(at + 1) {
            "[" => at + 4,
            "->" => (at..self.len()).take(64).find(|&at| self.text(at) == ":").unwrap_or(at),
            _ => at + 1,
        };
        if self.is(at, Class::Word) && self.text(colon) == ":" {
            self.define(at, SymbolKind::Rule, [at, colon, colon]);
            return colon;
        }
        let end = self.span(at, at + 1).end;
        self.index
            .definitions
            .last_mut()
            .filter(|last| last.kind == SymbolKind::Rule)
            .into_iter()
            .for_each(|last| last.whole.end = end);
        self.symbol(at);
        at
    }
}
