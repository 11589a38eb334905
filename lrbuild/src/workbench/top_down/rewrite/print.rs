//! Prints a rewritten grammar, in the notation that it came in.

use rustc_hash::FxHashSet;

use super::Rewriter;
use crate::base::diagnostic::Span;
use crate::base::graph::reachable;
use crate::base::ids::{Id, IdVec};
use crate::base::limits::Limits;
use crate::grammar::{Format, NonterminalId, Symbol};
use crate::import::names::Names;
use crate::import::printer::print;
use crate::import::tokens::{token_declarations, token_symbols};
use crate::import::tree::{self, Alternative, Entry, File, Item, Rule};
use crate::workbench::top_down::ll1::shown_rules;

impl Rewriter<'_> {
    /// The rules that a sentence can use, each followed by those that were made from it.
    fn useful_rules(&mut self) -> Vec<NonterminalId> {
        let mut derives = self.rules.map(|_| false);
        let is_sound = |symbols: &Vec<Symbol>, derives: &IdVec<NonterminalId, bool>| {
            symbols.iter().filter_map(|s| s.nonterminal()).all(|inner| derives[inner])
        };
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for rule in self.rules.ids().rev() {
                if !derives[rule]
                    && self.rules[rule].iter().any(|symbols| is_sound(symbols, &derives))
                {
                    (derives[rule], changed) = (true, true);
                }
            }
        }
        self.rules
            .iter_mut()
            .for_each(|alternatives| alternatives.retain(|symbols| is_sound(symbols, &derives)));
        let uses = self.rules.map(|alternatives| {
            alternatives.iter().flatten().filter_map(|s| s.nonterminal()).map(Id::index).collect()
        });
        let is_used =
            reachable(&uses.into_vec(), self.grammar.starts.iter().map(|start| start.index()));
        let (mut order, mut pending) = (Vec::new(), shown_rules(self.grammar));
        pending.reverse();
        while let Some(rule) = pending.pop() {
            order.extend(is_used[rule.index()].then_some(rule));
            pending.extend(self.offspring[rule].iter().rev());
        }
        order
    }

    /// Prints in textbook notation if the grammar was in it, and otherwise as `.lr` without actions.
    pub fn print(mut self, limits: &Limits) -> String {
        let (grammar, order) = (self.grammar, self.useful_rules());
        let is_textbook = grammar.format == Format::Textbook;
        let mut names = Names::default();
        let tokens = token_symbols(grammar, &mut names);
        let is_word =
            |name: &str| name.chars().all(|c| c.is_alphanumeric() || matches!(c, '_' | '\''));
        let rule_names = self.names.map(|name| {
            if is_textbook && is_word(name) { name.clone() } else { names.claim(name) }
        });
        if is_textbook {
            return self.textbook(&order, &rule_names);
        }
        let item = |&symbol: &Symbol| {
            let symbol = match symbol {
                Symbol::Token(token) => tokens[token].clone(),
                Symbol::Nonterminal(rule) => tree::Symbol::name(&rule_names[rule]),
            };
            Item::unbound(symbol, Span::default())
        };
        let alternative = |symbols: &Vec<Symbol>| Alternative {
            items: symbols.iter().map(item).collect(),
            ..Alternative::default()
        };
        let used: FxHashSet<_> = order
            .iter()
            .flat_map(|&rule| self.rules[rule].iter().flatten())
            .filter_map(|symbol| symbol.token())
            .collect();
        let mut entries = token_declarations(grammar, &tokens, &|id| used.contains(&id));
        entries.push(Entry::BlankLine);
        entries.extend(order.iter().map(|&rule| {
            Entry::Rule(Rule {
                is_start: grammar.starts.contains(&rule),
                name: rule_names[rule].clone(),
                alternatives: self.rules[rule].iter().map(alternative).collect(),
                ..Rule::default()
            })
        }));
        print(&File { is_wrapped: false, entries }, limits).text
    }

    fn textbook(&self, order: &[NonterminalId], names: &IdVec<NonterminalId, String>) -> String {
        let tokens = self.textbook_tokens(order);
        let spell = |&symbol: &Symbol| match symbol {
            Symbol::Token(token) => tokens[token.index()].as_str(),
            Symbol::Nonterminal(rule) => &names[rule],
        };
        let alternative = |symbols: &Vec<Symbol>| match symbols[..] {
            [] => "ε".to_owned(),
            _ => symbols.iter().map(spell).collect::<Vec<_>>().join(" "),
        };
        let rule = |&rule: &NonterminalId| {
            let alternatives: Vec<String> = self.rules[rule].iter().map(alternative).collect();
            format!("{} -> {}\n", names[rule], alternatives.join(" | "))
        };
        order.iter().map(rule).collect()
    }

    /// Bare, unless one of them would be misread so. Then all are quoted.
    fn textbook_tokens(&self, order: &[NonterminalId]) -> Vec<String> {
        let texts =
            self.grammar.tokens.map(|token| token.literal.clone().unwrap_or_default()).into_vec();
        let is_spaced =
            order.iter().flat_map(|&rule| &self.rules[rule]).any(|symbols| symbols.len() > 1);
        let is_safe = |text: &String| {
            let is_word = text.chars().all(|c| c.is_ascii_alphanumeric() && !c.is_uppercase())
                && !text.starts_with("eps");
            let is_sign = text.len() == 1 && !text.contains(['|', ';', '\'', '"', ' ', '\t'])
                || text.chars().all(|c| "=!<>&+*".contains(c));
            (is_word || is_sign)
                && (is_spaced || text.len() <= 1)
                && !self.names.iter().any(|name| name == text)
        };
        let quoted = |text: &String| {
            if text.contains('\'') { format!("\"{text}\"") } else { format!("'{text}'") }
        };
        if texts.iter().all(is_safe) { texts } else { texts.iter().map(quoted).collect() }
    }
}
