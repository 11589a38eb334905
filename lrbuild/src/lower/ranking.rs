//! Joins the chains of `%prefer A > B` into one order of lexemes.

use super::state::Lowering;
use super::tokens::matcher_of;
use crate::base::diagnostic::Diagnostic;
use crate::base::graph::reachable;
use crate::base::ids::Id;
use crate::grammar::LexemeId;
use crate::syntax::tree::Expression;

impl Lowering<'_> {
    pub(super) fn rank_lexemes(&mut self) {
        let mut below = vec![Vec::new(); self.grammar.lexemes.len()];
        let mut ranked = Vec::new();
        for chain in &self.file.rankings {
            let members: Vec<Vec<usize>> =
                chain.iter().map(|symbol| self.lexemes_of(symbol)).collect();
            ranked.extend(members.concat());
            for (pair, symbols) in members.windows(2).zip(chain.windows(2)) {
                let is_lower = reachable(&below, pair[1].iter().copied());
                if pair[0].iter().any(|&winner| is_lower[winner]) {
                    let circle = Diagnostic::error("this closes a circle of `%prefer`")
                        .at(symbols[0].span.to(symbols[1].span));
                    self.diagnostics.push(
                        circle.help(
                            "nothing can rank above itself; turn one `>` round, or remove it",
                        ),
                    );
                } else {
                    pair[0].iter().for_each(|&winner| below[winner].extend(&pair[1]));
                }
            }
        }
        for lexeme in ranked {
            let is_lower = reachable(&below, below[lexeme].iter().copied());
            let lower = (0..is_lower.len()).filter(|&other| is_lower[other]).map(LexemeId::new);
            self.grammar.lexemes[LexemeId::new(lexeme)].outranks = Some(lower.collect());
        }
    }

    /// Those of a token in all its modes, or of the skips that are spelled so.
    fn lexemes_of(&mut self, symbol: &Expression) -> Vec<usize> {
        let (token, matcher) = (self.find_token(symbol), matcher_of(&symbol.value));
        let named = self.grammar.lexemes.entries().filter(|(_, lexeme)| {
            lexeme.token == token
                && (token.is_some() || matcher.as_ref() == Some(&lexeme.matcher.value))
        });
        let named: Vec<usize> = named.map(|(id, _)| id.index()).collect();
        if self.grammar.has_caller_tokens {
            self.needs_lexer(symbol.span, "`%prefer`");
        } else if named.is_empty() && self.file.unread_names.is_none() && !self.is_disabled(symbol)
        {
            let help = "name a `%token`, a literal that a rule uses, or a `%skip` by its pattern";
            self.diagnostics.error(symbol.span, "this is no token or skip of the grammar", help);
        }
        named
    }
}
