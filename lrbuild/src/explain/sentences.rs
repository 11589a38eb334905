//! A short sentence that uses a given alternative, by the rules alone.

use crate::base::ids::IdVec;
use crate::grammar::{Grammar, NonterminalId, ProductionId, Symbol, TokenId};

/// A longer example would not be read.
const MOST_TOKENS: usize = 24;
/// Each round reaches at least one rule deeper.
const MOST_ROUNDS: usize = 64;

type Text = Vec<TokenId>;

pub struct Sentences<'a> {
    grammar: &'a Grammar,
    texts: IdVec<NonterminalId, Option<Text>>,
    /// What stands before and after each rule.
    surroundings: IdVec<NonterminalId, Option<[Text; 2]>>,
}

impl<'a> Sentences<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        let rules = &grammar.nonterminals;
        let mut all =
            Self { grammar, texts: rules.map(|_| None), surroundings: rules.map(|_| None) };
        grammar.starts.iter().for_each(|&start| all.surroundings[start] = Some(Default::default()));
        for improve in [Self::shorten_text, Self::shorten_surroundings] {
            for _ in 0..MOST_ROUNDS {
                if grammar.live_productions().filter(|&id| improve(&mut all, id)).count() == 0 {
                    break;
                }
            }
        }
        all
    }

    fn text(&self, symbols: &[Symbol]) -> Option<Text> {
        let mut text = Text::new();
        for &symbol in symbols {
            match symbol {
                Symbol::Token(token) => text.push(token),
                Symbol::Nonterminal(rule) => text.extend(self.texts[rule].as_ref()?),
            }
            if text.len() > MOST_TOKENS {
                return None;
            }
        }
        Some(text)
    }

    fn shorten_text(&mut self, id: ProductionId) -> bool {
        let production = &self.grammar.productions[id];
        let known = self.texts[production.lhs].as_ref().map_or(usize::MAX, Vec::len);
        let shorter = self.text(&production.rhs).filter(|text| text.len() < known);
        shorter.map(|text| self.texts[production.lhs] = Some(text)).is_some()
    }

    fn shorten_surroundings(&mut self, id: ProductionId) -> bool {
        let (production, mut has_changed) = (&self.grammar.productions[id], false);
        let Some([before, after]) = self.surroundings[production.lhs].clone() else { return false };
        for (at, symbol) in production.rhs.iter().enumerate().take(MOST_TOKENS) {
            let sides = self.text(&production.rhs[..at]).zip(self.text(&production.rhs[at + 1..]));
            let Some((rule, (left, right))) = symbol.nonterminal().zip(sides) else { continue };
            let found = [[&before[..], &left].concat(), [&right[..], &after].concat()];
            let len = |sides: &[Text; 2]| sides[0].len() + sides[1].len();
            if len(&found) < self.surroundings[rule].as_ref().map_or(MOST_TOKENS, len) {
                (self.surroundings[rule], has_changed) = (Some(found), true);
            }
        }
        has_changed
    }

    /// Its tokens as rules spell them. `None` if no short one is found.
    pub fn through(&self, id: ProductionId) -> Option<String> {
        let production = &self.grammar.productions[id];
        let [before, after] = self.surroundings[production.lhs].as_ref()?;
        Some(self.spell(&[&before[..], &self.text(&production.rhs)?, after].concat()))
    }

    #[cfg(feature = "cli")]
    pub fn of(&self, rule: NonterminalId) -> Option<String> {
        self.texts[rule].as_ref().map(|text| self.spell(text))
    }

    fn spell(&self, tokens: &[TokenId]) -> String {
        let words: Vec<&str> =
            tokens.iter().map(|&id| self.grammar.spell(Symbol::Token(id))).collect();
        if words.is_empty() { "%empty".to_owned() } else { words.join(" ") }
    }
}
