//! The names of a LALRPOP file.

use super::indexer::Indexer;
use crate::lsp::index::entries::{Class, Space, SymbolKind};

impl Indexer<'_> {
    pub(super) fn read_lalrpop(&mut self) {
        let mut at = 0;
        while at < self.len() {
            at = match self.text(at) {
                "#" => self.code(
                    at,
                    self.after_brackets(at + 1 + usize::from(self.text(at + 1) == "!"), |_| false),
                ),
                "use" | "grammar" => self.code(at, self.until(at, &[";"])) + 1,
                "extern" | "match" | "else" if self.text(at + 1) == "{" => self.terminals(at),
                _ if self.is(at, Class::Word) => self.nonterminal(at),
                _ => at + 1,
            };
        }
    }

    /// The first of these signs outside brackets, or the bracket that closes what is around.
    fn until(&self, mut at: usize, signs: &[&str]) -> usize {
        while at < self.len()
            && !signs.contains(&self.text(at))
            && !matches!(self.text(at), "}" | ")" | "]")
        {
            at = if matches!(self.text(at), "(" | "[" | "{") {
                self.after_brackets(at, |_| false)
            } else {
                at + 1
            };
        }
        at
    }

    /// An `extern` names its terminals before its arrows, and a `match` after them.
    fn terminals(&mut self, first: usize) -> usize {
        let (end, is_extern) =
            (self.after_brackets(first + 1, |_| false), self.text(first) == "extern");
        for at in first + 2..end {
            let is_named = self.text(if is_extern { at + 1 } else { at - 1 }) == "=>";
            if is_named && self.is(at, Class::Word) {
                self.define(at, SymbolKind::Token, [at, at + 1, at + 1]);
            } else if is_named && self.is(at, Class::String) {
                self.mention(at, Space::Literal).is_definition = true;
            }
        }
        end
    }

    fn nonterminal(&mut self, first: usize) -> usize {
        let name = match (self.text(first), self.text(first + 1)) {
            ("pub", "(") => self.after_brackets(first + 1, |_| false),
            ("pub", _) => first + 1,
            _ => first,
        };
        if !self.is(name, Class::Word) || !matches!(self.text(name + 1), ":" | "=" | "<") {
            return first + 1;
        }
        let body = self.until(name, &["=", ";"]);
        let has_braces = self.text(body + 1) == "{";
        let end = if has_braces {
            self.after_brackets(body + 1, |_| false)
        } else {
            self.until(body, &[";"])
        };
        self.define(name, SymbolKind::Rule, [first, body, end]);
        self.head(name, body);
        let mut at = body + 1;
        while at < end {
            match self.text(at) {
                "=>" => {
                    at = self.code(
                        at + 1,
                        self.until(at + 1, &[if has_braces { "," } else { ";" }]).min(end),
                    ) - 1
                }
                "#" => at = self.code(at, self.after_brackets(at + 1, |at| at >= end).min(end)) - 1,
                "mut" | "if" => self.mark(at, Class::Keyword),
                _ if self.is(at, Class::Word) && self.text(at + 1) == ":" => {
                    self.mark(at, Class::Binding)
                }
                _ => drop(self.symbol(at)),
            }
            at += 1;
        }
        end.max(name + 1)
    }
}
