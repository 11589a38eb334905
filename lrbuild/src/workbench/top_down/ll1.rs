//! FIRST and FOLLOW, and the predictive table that they give.

use std::collections::BTreeMap;

use crate::base::ids::IdVec;
use crate::base::phrase::list;
use crate::grammar::sets::{self, Nullable, TokenSet, is_nullable, leading};
use crate::grammar::{Grammar, NonterminalId, ProductionId, Role, Symbol, TokenId};
use crate::workbench::sheet::Sheet;
use crate::workbench::{rule_text, set_text};

pub struct Predictions<'a> {
    pub grammar: &'a Grammar,
    nullable: Nullable,
    first: IdVec<NonterminalId, TokenSet>,
    follow: IdVec<NonterminalId, TokenSet>,
    pub cells: BTreeMap<(NonterminalId, TokenId), Vec<ProductionId>>,
}

/// The nonterminals that take part in a sentence, in the order of their rules.
pub fn shown_rules(grammar: &Grammar) -> Vec<NonterminalId> {
    let is_shown = |&id: &NonterminalId| {
        grammar.nonterminals[id].role != Role::AddedStart
            && !grammar.nonterminals[id].productions.is_empty()
    };
    let mut rules: Vec<NonterminalId> = grammar.nonterminals.ids().filter(is_shown).collect();
    rules.sort_by_key(|&id| grammar.nonterminals[id].productions[0]);
    rules
}

impl<'a> Predictions<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        let nullable = sets::nullable(grammar);
        let (first, follow) = (sets::first(grammar, &nullable), sets::follow(grammar, &nullable));
        let mut table = Self { grammar, nullable, first, follow, cells: BTreeMap::new() };
        for id in grammar.live_productions().filter(|&id| !grammar.is_start(id)) {
            let rule = &grammar.productions[id];
            let mut tokens = table.first_of(&rule.rhs);
            if rule.rhs.iter().all(|&symbol| is_nullable(symbol, &table.nullable)) {
                tokens.union_with(&table.follow[rule.lhs]);
            }
            tokens
                .iter()
                .for_each(|token| table.cells.entry((rule.lhs, token)).or_default().push(id));
        }
        table
    }

    pub fn first_of(&self, symbols: &[Symbol]) -> TokenSet {
        let mut tokens = TokenSet::new(self.grammar.tokens.len());
        for &symbol in leading(symbols, &self.nullable) {
            match symbol {
                Symbol::Token(token) => tokens.insert(token),
                Symbol::Nonterminal(inner) => tokens.union_with(&self.first[inner]),
            };
        }
        tokens
    }

    /// In words, one for each cell with several rules.
    pub fn conflicts(&self) -> impl Iterator<Item = String> {
        let grammar = self.grammar;
        self.cells.iter().filter(|(_, rules)| rules.len() > 1).map(move |(&(lhs, token), rules)| {
            let texts: Vec<String> =
                rules.iter().take(4).map(|&rule| rule_text(grammar, rule, None)).collect();
            let is_left_recursive = rules.iter().any(|&rule| {
                grammar.productions[rule].rhs.first() == Some(&Symbol::Nonterminal(lhs))
            });
            let cause = if is_left_recursive { " (left recursion)" } else { "" };
            format!(
                "cell [{}, {}] holds {}{cause}",
                grammar.nonterminals[lhs].name,
                grammar.tokens[token].name,
                list(&texts, "and")
            )
        })
    }

    pub fn sets_sheet(&self) -> Sheet {
        let grammar = self.grammar;
        let row = |rule: NonterminalId| {
            let nullable = if self.nullable[rule] { "yes" } else { "no" };
            vec![
                grammar.nonterminals[rule].name.clone(),
                nullable.into(),
                set_text(grammar, &self.first[rule]),
                set_text(grammar, &self.follow[rule]),
            ]
        };
        Sheet {
            rows: shown_rules(grammar).into_iter().map(row).collect(),
            ..Sheet::new(["rule", "nullable", "FIRST", "FOLLOW"])
        }
    }

    #[cfg(feature = "cli")]
    pub fn table_sheet(&self) -> Sheet {
        use crate::workbench::columns;

        let grammar = self.grammar;
        let row = |rule: NonterminalId| {
            let cell = |token: TokenId| {
                let rules = self.cells.get(&(rule, token)).into_iter().flatten();
                rules.map(|&id| rule_text(grammar, id, None)).collect::<Vec<_>>().join(" / ")
            };
            [grammar.nonterminals[rule].name.clone()]
                .into_iter()
                .chain(columns(grammar).map(cell))
                .collect()
        };
        Sheet {
            rows: shown_rules(grammar).into_iter().map(row).collect(),
            notes: self.conflicts().map(|conflict| format!("conflict: {conflict}")).collect(),
            ..Sheet::new(
                ["rule"]
                    .into_iter()
                    .chain(columns(grammar).map(|token| grammar.tokens[token].name.as_str())),
            )
        }
    }
}
