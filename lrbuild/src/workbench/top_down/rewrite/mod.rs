//! The rewrites that make a grammar fit for top-down parsing. Each keeps the language.

mod print;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::graph::cycles;
use crate::base::ids::{Id, IdVec};
use crate::grammar::sets::{self, Nullable, is_nullable};
use crate::grammar::{Grammar, NonterminalId, Role, Symbol};
use crate::table::loops::rules_can_loop;

type Alternatives = Vec<Vec<Symbol>>;

pub struct Rewriter<'a> {
    grammar: &'a Grammar,
    names: IdVec<NonterminalId, String>,
    rules: IdVec<NonterminalId, Alternatives>,
    nullable: Nullable,
    /// The rules that were made from each, which are printed after it.
    offspring: IdVec<NonterminalId, Vec<NonterminalId>>,
    /// For a nullable rule, the one that derives all that it does but the empty string.
    solid: FxHashMap<NonterminalId, NonterminalId>,
}

impl<'a> Rewriter<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        let rules = grammar.nonterminals.map(|rule| {
            rule.productions.iter().map(|&id| grammar.productions[id].rhs.clone()).collect()
        });
        let (names, offspring) =
            (grammar.nonterminals.map(|rule| rule.name.clone()), rules.map(|_| Vec::new()));
        Self {
            grammar,
            names,
            rules,
            nullable: sets::nullable(grammar),
            offspring,
            solid: FxHashMap::default(),
        }
    }

    fn add_rule(&mut self, parent: NonterminalId, is_nullable: bool) -> NonterminalId {
        let is_taken = |name: &String| {
            let is_shown = |id: NonterminalId| {
                self.grammar.nonterminals.len() <= id.index()
                    || self.grammar.nonterminals[id].role != Role::AddedStart
            };
            self.names.entries().any(|(id, other)| other == name && is_shown(id))
                || self.grammar.tokens.iter().any(|token| token.name == *name)
        };
        let base = self.names[parent].trim_end_matches('\'');
        let name = (1..)
            .map(|n| if n <= 3 { format!("{base}{}", "'".repeat(n)) } else { format!("{base}{n}") })
            .find(|name| !is_taken(name));
        let id = self.names.push(name.unwrap_or_default());
        self.rules.push(Vec::new());
        self.nullable.push(is_nullable);
        self.offspring.push(Vec::new());
        self.offspring[parent].push(id);
        id
    }

    /// Alternatives for all that `symbols` derive but the empty string. None starts with a nullable.
    fn without_empty(
        &mut self,
        symbols: &[Symbol],
        unfilled: &mut Vec<NonterminalId>,
    ) -> Alternatives {
        let leading = sets::leading(symbols, &self.nullable);
        let alternative = |(at, &symbol): (usize, &Symbol)| {
            let first = match symbol.nonterminal().filter(|&rule| self.nullable[rule]) {
                Some(rule) if !self.solid.contains_key(&rule) => {
                    let solid = self.add_rule(rule, false);
                    self.solid.insert(rule, solid);
                    unfilled.push(rule);
                    Symbol::Nonterminal(solid)
                }
                Some(rule) => Symbol::Nonterminal(self.solid[&rule]),
                None => symbol,
            };
            [&[first], &symbols[at + 1..]].concat()
        };
        leading.iter().enumerate().map(alternative).collect()
    }

    fn all_without_empty(&mut self, alternatives: &Alternatives) -> Alternatives {
        let mut unfilled = Vec::new();
        let result = alternatives
            .iter()
            .flat_map(|symbols| self.without_empty(symbols, &mut unfilled))
            .collect();
        while let Some(rule) = unfilled.pop() {
            let solid = self.solid[&rule];
            let own = std::mem::replace(
                &mut self.rules[rule],
                vec![vec![Symbol::Nonterminal(solid)], Vec::new()],
            );
            self.rules[solid] =
                own.iter().flat_map(|symbols| self.without_empty(symbols, &mut unfilled)).collect();
        }
        result
    }

    /// Paull's algorithm, within each set of rules that start with one another. Returns `None`
    /// once it has written more than `budget` symbols, for it can double a grammar at every step.
    pub fn remove_left_recursion(&mut self, mut budget: usize) -> Option<()> {
        // Recursion behind something empty must first be brought into the open.
        if rules_can_loop(self.grammar, &self.nullable) {
            for rule in self.rules.ids() {
                let own = if self.nullable[rule] {
                    vec![vec![Symbol::Nonterminal(rule)]]
                } else {
                    self.rules[rule].clone()
                };
                let opened = self.all_without_empty(&own);
                if !self.nullable[rule] {
                    self.rules[rule] = opened;
                }
            }
        }
        let first_rule = |symbols: &Vec<Symbol>| symbols.first()?.nonterminal();
        let starts_with = self.rules.map(|alternatives| {
            alternatives.iter().filter_map(first_rule).map(Id::index).collect()
        });
        for mut members in cycles(&starts_with.into_vec()) {
            members.sort_unstable();
            let members: Vec<NonterminalId> = members.into_iter().map(NonterminalId::new).collect();
            for (at, &rule) in members.iter().enumerate() {
                for &earlier in &members[..at] {
                    for symbols in std::mem::take(&mut self.rules[rule]) {
                        let (heads, rest) = if first_rule(&symbols) == Some(earlier) {
                            (self.rules[earlier].clone(), &symbols[1..])
                        } else {
                            (vec![Vec::new()], &symbols[..])
                        };
                        budget = budget.checked_sub(
                            heads
                                .iter()
                                .map(|head| head.len() + rest.len() * usize::from(!head.is_empty()))
                                .sum(),
                        )?;
                        self.rules[rule].extend(heads.iter().map(|head| [head, rest].concat()));
                    }
                }
                self.remove_direct_recursion(rule);
            }
        }
        Some(())
    }

    /// `A -> A α | β` becomes `A -> β A'` and `A' -> α A' | ε`.
    fn remove_direct_recursion(&mut self, rule: NonterminalId) {
        let is_recursive =
            |symbols: &Vec<Symbol>| symbols.first() == Some(&Symbol::Nonterminal(rule));
        let (recursive, others): (Alternatives, Alternatives) =
            distinct(std::mem::take(&mut self.rules[rule])).into_iter().partition(is_recursive);
        let mut tails = Vec::new();
        for tail in recursive.iter().map(|symbols| symbols[1..].to_vec()) {
            let can_be_empty = tail.iter().all(|&symbol| is_nullable(symbol, &self.nullable));
            tails.extend(if can_be_empty {
                self.all_without_empty(&vec![tail])
            } else {
                vec![tail]
            });
        }
        self.rules[rule] = others;
        if !tails.is_empty() {
            let more = self.add_rule(rule, true);
            self.rules[rule]
                .iter_mut()
                .chain(&mut tails)
                .for_each(|symbols| symbols.push(Symbol::Nonterminal(more)));
            self.rules[more] = tails.into_iter().chain([Vec::new()]).collect();
        }
    }

    /// `A -> α β | α γ` becomes `A -> α A'` and `A' -> β | γ`.
    pub fn left_factor(&mut self) {
        let mut rule = NonterminalId(0);
        while rule.index() < self.rules.len() {
            let (mut families, mut places): (Vec<Alternatives>, FxHashMap<Option<Symbol>, usize>) =
                Default::default();
            for symbols in distinct(std::mem::take(&mut self.rules[rule])) {
                let place = *places.entry(symbols.first().copied()).or_insert(families.len());
                families.resize(families.len().max(place + 1), Vec::new());
                families[place].push(symbols);
            }
            for family in families {
                let shared = (0..family[0].len())
                    .take_while(|&at| family.iter().all(|other| other.get(at) == family[0].get(at)))
                    .count();
                let mut symbols = family[0][..shared].to_vec();
                if family.len() > 1 {
                    let rest = self.add_rule(rule, false);
                    self.rules[rest] =
                        family.iter().map(|other| other[shared..].to_vec()).collect();
                    self.rules[rest].sort_by_key(Vec::is_empty);
                    symbols.push(Symbol::Nonterminal(rest));
                }
                self.rules[rule].push(symbols);
            }
            rule.0 += 1;
        }
    }
}

fn distinct(mut alternatives: Alternatives) -> Alternatives {
    let mut seen = FxHashSet::default();
    alternatives.retain(|symbols| seen.insert(symbols.clone()));
    alternatives
}
