//! `#[cfg]`: which declarations and alternatives exist, given the features of the crate.

use super::{Reader, Token, TokenKind, outline};
use crate::base::diagnostic::{Diagnostic, Span};
use crate::base::limits::Limit;

impl Reader<'_> {
    /// A declaration's doc comments, its attributes, and the rest.
    pub(super) fn split_preamble<'t>(
        &self,
        mut tokens: &'t [Token],
    ) -> (Vec<Token>, Vec<Span>, &'t [Token]) {
        let (mut docs, mut attributes) = (Vec::new(), Vec::new());
        loop {
            match tokens {
                [doc, rest @ ..] if doc.kind == TokenKind::DocComment => {
                    docs.push(*doc);
                    tokens = rest;
                }
                [hash, open, ..] if self.text(hash) == "#" && self.text(open) == "[" => {
                    attributes.push(hash.span.to(tokens[open.tree_len()].span));
                    tokens = &tokens[1 + open.tree_len()..];
                }
                _ => return (docs, attributes, tokens),
            }
        }
    }

    /// A faulty attribute is reported, and leaves nothing out.
    pub(super) fn is_enabled(&mut self, attributes: &[Span]) -> bool {
        let mut is_enabled = true;
        for &attribute in attributes {
            let verdict = match self.tokens_in(attribute) {
                [_, _, word, open, inside @ .., _, _]
                    if self.text(word) == "cfg" && self.text(open) == "(" && open.tree_len() == inside.len() + 2 =>
                {
                    self.predicates(inside, 0).and_then(|all| only(&all, attribute))
                }
                _ => Err(Diagnostic::error("a grammar has no such attribute").at(attribute).help(
                    "the only one is `#[cfg(feature = \"name\")]`; a rule that is written out is marked `%inline`",
                )),
            };
            is_enabled &= self.diagnostics.check(verdict).unwrap_or(true);
        }
        is_enabled
    }

    pub(super) fn leave_out(&mut self, tokens: &[Token]) {
        let words =
            outline::grammar_tokens(tokens, self.source).map(|token| self.text(&token).to_owned());
        let words: Vec<String> = words.collect();
        self.file.disabled_words.extend(words);
    }

    /// The value of each predicate in a list.
    fn predicates(&self, tokens: &[Token], depth: usize) -> Result<Vec<bool>, Diagnostic> {
        let ends = outline::top_level(tokens).filter(|&at| self.text(&tokens[at]) == ",");
        let (mut values, mut start) = (Vec::new(), 0);
        for end in ends.chain([tokens.len()]) {
            if start < tokens.len() {
                values.push(self.predicate(&tokens[start..end.max(start + 1)], depth)?);
            }
            start = end + 1;
        }
        Ok(values)
    }

    fn predicate(&self, tokens: &[Token], depth: usize) -> Result<bool, Diagnostic> {
        let span = tokens[0].span.to(tokens[tokens.len() - 1].span);
        if depth > self.limits.get(Limit::Nesting) {
            return Err(self.limits.refusal(Limit::Nesting).at(tokens[0].span));
        }
        match (self.text(&tokens[0]), &tokens[1..]) {
            ("feature", [equals, name])
                if self.text(equals) == "=" && self.text(name).starts_with('"') =>
            {
                Ok(self
                    .features
                    .contains(&super::strings::unescape(self.text(name), name.span.start)?))
            }
            (word @ ("not" | "all" | "any"), [open, inside @ .., _])
                if self.text(open) == "(" && open.tree_len() == inside.len() + 2 =>
            {
                let values = self.predicates(inside, depth + 1)?;
                match word {
                    "not" => only(&values, span).map(|value| !value),
                    "all" => Ok(!values.contains(&false)),
                    _ => Ok(values.contains(&true)),
                }
            }
            _ => Err(Diagnostic::error("a grammar cannot test this")
                .at(span)
                .help("write `feature = \"name\"`, or `not`, `all` or `any` of such tests")),
        }
    }
}

fn only(values: &[bool], span: Span) -> Result<bool, Diagnostic> {
    match values {
        [only] => Ok(*only),
        _ => Err(Diagnostic::error("this takes exactly one test")
            .at(span)
            .help("join several with `all(...)` or `any(...)`")),
    }
}
