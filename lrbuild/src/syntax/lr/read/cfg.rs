//! `#[cfg]`: which declarations and alternatives exist, given the features of the crate.

use super::reader::Reader;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::base::limits::Limit;
use crate::syntax::lr::derived::Rule as Kind;
use crate::syntax::lr::lossless::Node;
use crate::syntax::lr::outline::grammar_tokens;
use crate::syntax::lr::strings::unescape;
use crate::syntax::rust_token::Token;

impl Reader<'_> {
    /// Whether the attributes of a declaration or an alternative let it exist.
    /// A faulty attribute is reported, and leaves nothing out.
    pub(super) fn is_enabled(&mut self, node: Node<'_>) -> bool {
        let mut is_enabled = true;
        for attribute in node.children().take_while(|child| child.kind() == Kind::attribute) {
            let (tokens, attribute) = (attribute.tokens(), attribute.span());
            let verdict = match tokens {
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

    /// Notes the words of a part that `#[cfg]` leaves out, so that what it uses is not called unused.
    pub(super) fn leave_out(&mut self, tokens: &[Token]) {
        let words = grammar_tokens(tokens, self.source).map(|token| self.text(&token).to_owned());
        let words: Vec<String> = words.collect();
        self.file.disabled_words.extend(words);
    }

    /// The value of each predicate in a list.
    fn predicates(&self, tokens: &[Token], depth: usize) -> Result<Vec<bool>, Diagnostic> {
        let ends = top_level(tokens).filter(|&at| self.text(&tokens[at]) == ",");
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
                Ok(self.features.contains(&unescape(self.text(name), name.span.start)?))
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

/// The indices of the tokens that no bracket encloses.
fn top_level(tokens: &[Token]) -> impl Iterator<Item = usize> {
    let next = |&at: &usize| Some(at + tokens[at].tree_len()).filter(|&at| at < tokens.len());
    std::iter::successors((!tokens.is_empty()).then_some(0), next)
}
