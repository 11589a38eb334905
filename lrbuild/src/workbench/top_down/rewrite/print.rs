//! Prints a rewritten grammar, in the notation that it came in.

use rustc_hash::FxHashSet;

use super::Rewriter;
use crate::base::graph::reachable;
use crate::base::ids::{Id, IdVec};
use crate::grammar::{Format, NonterminalId, Symbol};
use crate::import::notation::{Names, lr_rule, paragraphs, token_declarations};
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

    /// In textbook notation if the grammar was, and otherwise as `.lr` without actions.
    pub fn print(mut self) -> String {
        let (grammar, order) = (self.grammar, self.useful_rules());
        let is_textbook = grammar.format == Format::Textbook;
        let mut names = Names::default();
        let mut tokens = names.claim_tokens(grammar);
        if is_textbook {
            tokens = self.textbook_tokens(&order);
        }
        let is_word =
            |name: &str| name.chars().all(|c| c.is_alphanumeric() || matches!(c, '_' | '\''));
        let rule_names = self.names.map(|name| {
            if is_textbook && is_word(name) { name.clone() } else { names.claim(name) }
        });
        let spell = |symbol: &Symbol| {
            symbol.nonterminal().map_or_else(
                || tokens[symbol.token().unwrap_or_default().index()].as_str(),
                |rule| &rule_names[rule],
            )
        };
        let rules = order.iter().map(|&rule| {
            let alternatives = self.rules[rule]
                .iter()
                .map(|symbols| symbols.iter().map(spell).collect::<Vec<_>>().join(" "));
            if is_textbook {
                let texts: Vec<String> = alternatives
                    .map(|text| if text.is_empty() { "ε".into() } else { text })
                    .collect();
                return format!("{} -> {}\n", rule_names[rule], texts.join(" | "));
            }
            let head = format!(
                "{}{}",
                if grammar.starts.contains(&rule) { "pub " } else { "" },
                rule_names[rule]
            );
            lr_rule(&head, &alternatives.map(|text| (text, None)).collect::<Vec<_>>())
        });
        let used: FxHashSet<_> = order
            .iter()
            .flat_map(|&rule| self.rules[rule].iter().flatten())
            .filter_map(|symbol| symbol.token())
            .collect();
        let declarations = if is_textbook {
            Vec::new()
        } else {
            token_declarations(grammar, &tokens, &|id| used.contains(&id))
        };
        paragraphs([declarations.join("\n"), rules.collect()])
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
