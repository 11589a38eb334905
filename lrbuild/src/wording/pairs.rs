//! Finds the tokens that close others: brackets by their spelling, and words such as `end` by
//! where they stand in every alternative that has them.

use super::rule_facts::{RuleFacts, separates, word_of};
use crate::base::graph::{cycles, reachable, reversed};
use crate::base::ids::{Id, IdVec};
use crate::grammar::sets::is_nullable;
use crate::grammar::{END, Grammar, NonterminalId, ProductionId, Symbol, TokenId};

/// These are the positions of a closer and its opener in a production.
#[derive(Clone, Copy)]
pub struct Pair {
    closer: usize,
    /// This is `None` if the opener stands before the rule, as `function` does before
    /// `"(" Names ")" Block "end"`.
    pub opener: Option<usize>,
}

pub struct Pairs {
    of_production: IdVec<ProductionId, Vec<Pair>>,
    /// This says for each token whether it may open or close anything. It must have no value, and must not
    /// be a separator.
    may_pair: IdVec<TokenId, bool>,
    /// This says for each rule whether one of its productions closes a token that stands before the rule.
    closes_outer: IdVec<NonterminalId, bool>,
}

/// If a token's word looks like a bracket, such as `(` or `LPAREN`, this returns what it has in common
/// with its partner, and whether it is the opener.
fn bracket(word: &str) -> Option<(String, bool)> {
    for (open, close) in [('(', ')'), ('[', ']'), ('{', '}'), ('<', '>')] {
        if word.contains(open) != word.contains(close)
            && !["->", "=>", "<-", "<=", ">="].contains(&word)
        {
            return Some((open.to_string(), word.contains(open)));
        }
    }
    let is_shape = ["PAR", "BRA", "CURL", "SQ", "ANG"].iter().any(|shape| word.contains(shape));
    let sides = [("OPEN", "CLOSE"), ("LEFT", "RIGHT"), ("L", "R")];
    let sides = sides.into_iter().flat_map(|(open, close)| [(open, true), (close, false)]);
    let bare =
        word.trim_start_matches("TOKEN_").trim_start_matches("TOK_").trim_start_matches("T_");
    sides.filter(|_| is_shape).find_map(|(side, is_open)| {
        let rest =
            bare.strip_prefix(side).or(bare.strip_suffix(side).filter(|_| side.len() > 1))?;
        Some((rest.to_owned(), is_open))
    })
}

impl Pairs {
    pub fn new(grammar: &Grammar, rule_facts: &RuleFacts<'_>) -> Self {
        let words = grammar.tokens.map(word_of);
        let may_pair = grammar.tokens.entries().map(|(id, token)| {
            id != END
                && !grammar.is_layout_token(id)
                && token.ty.is_none()
                && !separates(token)
                && words[id] != "."
        });
        let mut pairs = Self {
            of_production: grammar.productions.map(|_| Vec::new()),
            may_pair: may_pair.collect(),
            closes_outer: grammar.nonterminals.map(|_| false),
        };
        let (brackets, is_unbounded) = (words.map(|word| bracket(word)), unbounded_rules(grammar));
        // A word is a closer only if it closes something wherever it stands, and if its name or an opener
        // in the same production confirms that.
        let (mut always_closes, mut is_confirmed) =
            (pairs.may_pair.clone(), words.map(|w| w.starts_with("END")));
        let mut by_shape = Vec::new();
        for id in grammar.live_productions() {
            let rhs = &grammar.productions[id].rhs;
            pairs.of_production[id] = match_brackets(rhs, &brackets);
            let shaped = pairs.by_shape(id, rhs, rule_facts, &is_unbounded);
            for (at, token) in
                rhs.iter().enumerate().skip(1).filter_map(|(at, s)| Some((at, s.token()?)))
            {
                match shaped.filter(|pair| pair.closer == at) {
                    Some(pair) => {
                        is_confirmed[token] |= pair.opener.is_some();
                        by_shape.push((id, token, pair));
                    }
                    None => always_closes[token] &= pairs.is_paired(id, at),
                }
            }
        }
        for (id, token, pair) in by_shape {
            if always_closes[token] && is_confirmed[token] {
                pairs.of_production[id].push(pair);
                pairs.closes_outer[grammar.productions[id].lhs] |= pair.opener.is_none();
            }
        }
        pairs
    }

    /// Guesses a pair from the shape of a production, such as `"do" Block "end"`. The closer is the first
    /// token after the last rule of unbounded length, if it ends the production or that rule is a list.
    fn by_shape(
        &self,
        id: ProductionId,
        rhs: &[Symbol],
        rule_facts: &RuleFacts<'_>,
        is_unbounded: &[bool],
    ) -> Option<Pair> {
        let is_part =
            |symbol: &Symbol| symbol.nonterminal().is_some_and(|n| is_unbounded[n.index()]);
        let last = rhs.iter().rposition(|symbol| symbol.token().is_some())?;
        let part = rhs[..last].iter().rposition(is_part)?;
        let closer = (part..rhs.len()).find(|&at| rhs[at].token().is_some())?;
        let is_block = is_nullable(rhs[part], rule_facts.nullable)
            || rhs[part].nonterminal().is_some_and(|rule| rule_facts.is_list[rule]);
        let ends = closer + 1 == rhs.len() || is_block;
        (ends && self.is_free(id, rhs, closer))
            .then(|| Pair { closer, opener: (0..part).find(|&at| self.is_free(id, rhs, at)) })
    }

    fn is_paired(&self, id: ProductionId, at: usize) -> bool {
        self.of_production[id].iter().any(|pair| pair.closer == at || pair.opener == Some(at))
    }

    fn is_free(&self, id: ProductionId, rhs: &[Symbol], at: usize) -> bool {
        rhs[at].token().is_some_and(|token| self.may_pair[token]) && !self.is_paired(id, at)
    }

    pub fn closed_at(&self, id: ProductionId, at: usize) -> Option<Pair> {
        self.of_production[id].iter().copied().find(|pair| pair.closer == at)
    }

    /// Returns the position of the token that opens what the rule at `at` closes.
    pub fn opener_for(&self, id: ProductionId, rhs: &[Symbol], at: usize) -> Option<usize> {
        rhs.get(at)?.nonterminal().filter(|&rule| self.closes_outer[rule])?;
        (0..at).rfind(|&before| self.is_free(id, rhs, before))
    }
}

fn match_brackets(rhs: &[Symbol], brackets: &IdVec<TokenId, Option<(String, bool)>>) -> Vec<Pair> {
    let (mut open, mut pairs) = (Vec::new(), Vec::new());
    for (at, symbol) in rhs.iter().enumerate() {
        match symbol.token().and_then(|token| brackets[token].as_ref()) {
            Some((family, true)) => open.push((family, at)),
            Some((family, false)) => {
                if let Some(index) = open.iter().rposition(|other| other.0 == family) {
                    pairs.push(Pair { closer: at, opener: Some(open[index].1) });
                    open.truncate(index);
                }
            }
            None => {}
        }
    }
    pairs
}

/// Says for each rule whether it derives texts of any length.
fn unbounded_rules(grammar: &Grammar) -> Vec<bool> {
    let mut uses = vec![Vec::new(); grammar.nonterminals.len()];
    for production in grammar.live_productions().map(|id| &grammar.productions[id]) {
        let inner = production.rhs.iter().filter_map(|symbol| symbol.nonterminal());
        uses[production.lhs.index()].extend(inner.map(Id::index));
    }
    reachable(&reversed(&uses), cycles(&uses).concat())
}
