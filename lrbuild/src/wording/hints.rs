//! The record of each state of the parser: what is complete in it, what could go on, and what must.
//! It is read off the kernel, whose items hold whatever lies below on the stack.

use super::Wording;
use super::pairs::Pairs;
use super::shapes::Shapes;
use crate::automaton::StateId;
use crate::automaton::items::Item;
use crate::base::ids::Id;
use crate::base::order::Order;
use crate::grammar::sets::{is_nullable, leading};
use crate::grammar::{END, Grammar, Role, Symbol, TokenId};
use crate::runtime::need::{CLOSER, ELEMENT, NEEDED, OPENER, OPTIONAL};
use crate::table::{Action, Table};

/// A role, a token, a name and a depth.
type Hint = [usize; 4];

pub fn add(grammar: &Grammar, table: &Table, wording: &mut Wording) {
    let shapes = Shapes::new(grammar, &table.automaton.items.nullable);
    let pairs = Pairs::new(grammar, &shapes);
    let mut hinter = Hinter { grammar, table, shapes, pairs, wording };
    for state in table.automaton.states.ids() {
        let record = hinter.record(state);
        let start = hinter.wording.record(record);
        hinter.wording.records.push(start);
    }
}

struct Hinter<'a> {
    grammar: &'a Grammar,
    table: &'a Table,
    shapes: Shapes<'a>,
    pairs: Pairs,
    wording: &'a mut Wording,
}

impl Hinter<'_> {
    fn record(&mut self, state: StateId) -> Vec<usize> {
        let (grammar, automaton) = (self.grammar, &self.table.automaton);
        let kernel = &automaton.states[state].kernel;
        let items: Vec<Item> = kernel.iter().map(|&item| automaton.items.all[item]).collect();
        let complete = self.complete(state, &items);
        let extends = |item: &Item| {
            item.dot == 1 && self.shapes.extends(&grammar.productions[item.production])
        };
        let only_extends = items.iter().all(extends);
        let is_open: Vec<bool> = items
            .iter()
            .map(|item| complete.is_none() && (only_extends || !extends(item)))
            .collect();
        let mut hints = Vec::new();
        for (item, is_open) in items.iter().zip(is_open) {
            let role = if is_open { Some(NEEDED) } else { self.optional_role(item) };
            role.into_iter().for_each(|role| self.add_hints(state, item, role, &mut hints));
        }
        // As for the beginning of a list, a rule makes its separators noise.
        if hints.iter().any(|hint| hint[0] == ELEMENT && hint[1] != hint[2]) {
            hints.retain(|hint| hint[0] != OPTIONAL || !self.is_separator(hint[1]));
        }
        hints.order_by(|hint| [1, 0, 2, 3][hint[0]]);
        hints.dedup();
        hints.extend(items.iter().find_map(|item| self.opener_hint(item)));
        let (len, lhs) = complete
            .map_or((0, 0), |item| (item.dot, grammar.productions[item.production].lhs.index()));
        [vec![len, lhs, 0, hints.len()], hints.concat()].concat()
    }

    fn is_separator(&self, token: usize) -> bool {
        self.shapes.is_separator(Symbol::Token(TokenId::new(token)))
    }

    /// The item that the parser reduces on the most tokens, unless it can close something here.
    fn complete(&self, state: StateId, items: &[Item]) -> Option<Item> {
        let closes = |item: &Item| {
            self.pairs.closed_at(item.production, item.dot).is_some()
                && item.next.and_then(Symbol::token).is_some_and(|token| self.begins(state, token))
        };
        if items.iter().any(|item| closes(item) || self.grammar.is_start(item.production)) {
            return None;
        }
        let complete: Vec<Item> =
            items.iter().copied().filter(|item| item.rest_is_nullable).collect();
        if complete.len() < 2 {
            return complete.first().copied();
        }
        let wins = |item: &Item| {
            let mut all = self.table.automaton.states[state].reductions.iter();
            let own = all.find(|reduction| reduction.production == item.production);
            own.map_or(0, |reduction| self.table.wins(state, reduction))
        };
        complete.into_iter().rev().max_by_key(|item| (wins(item), item.dot))
    }

    /// `None` for what only makes a longer one of something complete, as an operator does.
    fn optional_role(&self, item: &Item) -> Option<usize> {
        let (production, next) = (&self.grammar.productions[item.production], item.next?);
        let is_list = self.shapes.is_list[production.lhs];
        let is_joined = self.grammar.nonterminals[production.lhs].role == Role::Helper
            && production.rhs.len() == 3;
        if item.dot > 1 || is_joined || self.shapes.is_separator(next) {
            return Some(OPTIONAL);
        }
        if is_list {
            return Some(ELEMENT);
        }
        let follows_whole =
            production.rhs[0].nonterminal().is_none_or(|rule| self.shapes.is_list[rule]);
        (item.rest_is_nullable && follows_whole).then_some(OPTIONAL)
    }

    fn add_hints(&mut self, state: StateId, item: &Item, role: usize, hints: &mut Vec<Hint>) {
        let (grammar, nullable) = (self.grammar, self.shapes.nullable);
        let rhs = &grammar.productions[item.production].rhs;
        for (at, &symbol) in (item.dot..).zip(leading(&rhs[item.dot..], nullable)) {
            let role =
                if role == NEEDED && is_nullable(symbol, nullable) { OPTIONAL } else { role };
            let pair = self.pairs.closed_at(item.production, at).filter(|_| role == NEEDED);
            for part in self.shapes.beginnings(symbol) {
                let hint = match (part, pair) {
                    (Symbol::Token(token), _) if !self.begins(state, token) => continue,
                    (Symbol::Token(token), None) => [role, token.index(), token.index(), 0],
                    (Symbol::Token(token), Some((_, None))) => [CLOSER, token.index(), 0, item.dot],
                    (Symbol::Token(token), Some((_, Some(opener)))) => {
                        [CLOSER, token.index(), self.opens(rhs[opener]), item.dot - 1 - opener]
                    }
                    (Symbol::Nonterminal(rule), _) => {
                        let mut first = self.shapes.first[rule].iter();
                        let Some(token) = first.find(|&token| self.begins(state, token)) else {
                            continue;
                        };
                        let rule = &grammar.nonterminals[rule];
                        let name = self.wording.name(rule.display.as_ref().unwrap_or(&rule.name));
                        [role, token.index(), name, 0]
                    }
                };
                hints.push(hint);
            }
        }
        if grammar.is_start(item.production) && item.rest_is_nullable {
            hints.push([NEEDED, END.index(), END.index(), 0]);
        }
    }

    /// Whether the table lets `token` begin something here, and not end what is here.
    fn begins(&self, state: StateId, token: TokenId) -> bool {
        Some(token) != self.grammar.error_token
            && self.table.actions(state, token).any(|action| match action {
                Action::Shift(_) => true,
                Action::Reduce(rule) => self.grammar.productions[rule].rhs.is_empty(),
                _ => false,
            })
    }

    fn opener_hint(&mut self, item: &Item) -> Option<Hint> {
        let rhs = &self.grammar.productions[item.production].rhs;
        let opener = self.pairs.opener_for(item.production, rhs, item.dot)?;
        Some([OPENER, 0, self.opens(rhs[opener]), item.dot - 1 - opener])
    }

    fn opens(&mut self, opener: Symbol) -> usize {
        let token = opener.token().unwrap_or(END);
        self.wording.opens[token] = true;
        token.index()
    }
}
