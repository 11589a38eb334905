//! Builds the record of each state of the parser: what is complete in it, what could come next, and
//! what must. That is read off the state's kernel, whose items are valid whatever lies below the
//! state on the stack.

use super::pairs::{Pair, Pairs};
use super::records::Wording;
use super::rule_facts::RuleFacts;
use crate::automaton::StateId;
use crate::automaton::items::Item;
use crate::base::ids::Id;
use crate::base::order::Order;
use crate::grammar::sets::{is_nullable, leading};
use crate::grammar::{self, END, Grammar, Symbol, TokenId};
use crate::runtime::error::expectation::{Hint, Role};
use crate::runtime::token::TokenKind;
use crate::table::{Action, Table};

pub fn add(grammar: &Grammar, table: &Table, wording: &mut Wording) {
    let rule_facts = RuleFacts::new(grammar, &table.automaton.items.nullable);
    let pairs = Pairs::new(grammar, &rule_facts);
    let mut builder = RecordBuilder { grammar, table, rule_facts, pairs, wording };
    for state in table.automaton.states.ids() {
        let record = builder.record(state);
        let start = builder.wording.state_record(record);
        builder.wording.state_records.push(start);
    }
}

struct RecordBuilder<'a> {
    grammar: &'a Grammar,
    table: &'a Table,
    rule_facts: RuleFacts<'a>,
    pairs: Pairs,
    wording: &'a mut Wording,
}

impl RecordBuilder<'_> {
    fn record(&mut self, state: StateId) -> Vec<usize> {
        let (grammar, automaton) = (self.grammar, &self.table.automaton);
        let kernel = &automaton.states[state].kernel;
        let items: Vec<Item> = kernel.iter().map(|&item| automaton.items.all[item]).collect();
        let complete = self.complete(state, &items);
        let extends = |item: &Item| {
            item.dot == 1 && self.rule_facts.extends(&grammar.productions[item.production])
        };
        // An operator that would only extend what is there is not needed, unless nothing else can come.
        let only_extends = items.iter().all(extends);
        let is_open: Vec<bool> = items
            .iter()
            .map(|item| complete.is_none() && (only_extends || !extends(item)))
            .collect();
        let mut hints: Vec<Hint> = Vec::new();
        for (item, is_open) in items.iter().zip(is_open) {
            let role = if is_open { Some(Role::Needed) } else { self.optional_role(item) };
            role.into_iter().for_each(|role| self.add_hints(state, item, role, &mut hints));
        }
        // If the message asks for a list's next item by name, as in "a statement", it gains nothing
        // by also offering the separator `;`.
        if hints.iter().any(|hint| hint.role == Role::ListItem && hint.token.0 != hint.name) {
            hints.retain(|hint| hint.role != Role::Optional || !self.is_separator(hint.token));
        }
        // A list's next item must come first, since it makes the run time drop the hints before it.
        hints.order_by(|hint| (hint.role != Role::ListItem, hint.role as usize));
        hints.dedup();
        hints.extend(items.iter().find_map(|item| self.opener_hint(item)));
        let (len, lhs) = complete
            .map_or((0, 0), |item| (item.dot, grammar.productions[item.production].lhs.index()));
        let mut record = vec![len, lhs, 0, hints.len()];
        for Hint { role, token, name, depth } in hints {
            record.extend([role as usize, token.0, name, depth]);
        }
        record
    }

    fn is_separator(&self, token: TokenKind) -> bool {
        self.rule_facts.is_separator(Symbol::Token(TokenId::new(token.0)))
    }

    /// Returns the complete item that the parser reduces on the most tokens. There is none if a closer can
    /// come here, since a message should then ask for that.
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

    /// Returns the role of an item that need not go on. It has none if it would only extend something
    /// complete, as an operator does, since naming every operator helps nobody.
    fn optional_role(&self, item: &Item) -> Option<Role> {
        let (production, next) = (&self.grammar.productions[item.production], item.next?);
        let is_list = self.rule_facts.is_list[production.lhs];
        let is_joined = self.grammar.nonterminals[production.lhs].role == grammar::Role::Helper
            && production.rhs.len() == 3;
        if item.dot > 1 || is_joined || self.rule_facts.is_separator(next) {
            return Some(Role::Optional);
        }
        if is_list {
            return Some(Role::ListItem);
        }
        let follows_whole =
            production.rhs[0].nonterminal().is_none_or(|rule| self.rule_facts.is_list[rule]);
        (item.rest_is_nullable && follows_whole).then_some(Role::Optional)
    }

    fn add_hints(&mut self, state: StateId, item: &Item, role: Role, hints: &mut Vec<Hint>) {
        let (grammar, nullable) = (self.grammar, self.rule_facts.nullable);
        let rhs = &grammar.productions[item.production].rhs;
        for (at, &symbol) in (item.dot..).zip(leading(&rhs[item.dot..], nullable)) {
            let role = if role == Role::Needed && is_nullable(symbol, nullable) {
                Role::Optional
            } else {
                role
            };
            let pair = self.pairs.closed_at(item.production, at).filter(|_| role == Role::Needed);
            for part in self.rule_facts.beginnings(symbol) {
                let hint = match (part, pair) {
                    (Symbol::Token(token), _) if !self.begins(state, token) => continue,
                    (Symbol::Token(token), None) => hint(role, token, token.index(), 0),
                    (Symbol::Token(token), Some(Pair { opener: None, .. })) => {
                        hint(Role::Closer, token, 0, item.dot)
                    }
                    (Symbol::Token(token), Some(Pair { opener: Some(opener), .. })) => hint(
                        Role::Closer,
                        token,
                        self.name_opener(rhs[opener]),
                        item.dot - 1 - opener,
                    ),
                    (Symbol::Nonterminal(rule), _) => {
                        let mut first = self.rule_facts.first[rule].iter();
                        let Some(token) = first.find(|&token| self.begins(state, token)) else {
                            continue;
                        };
                        let rule = &grammar.nonterminals[rule];
                        let name = self.wording.name(rule.display.as_ref().unwrap_or(&rule.name));
                        hint(role, token, name, 0)
                    }
                };
                hints.push(hint);
            }
        }
        if grammar.is_start(item.production) && item.rest_is_nullable {
            hints.push(hint(Role::Needed, END, END.index(), 0));
        }
    }

    /// Says whether the table lets `token` begin something here, and not end what is here.
    fn begins(&self, state: StateId, token: TokenId) -> bool {
        Some(token) != self.grammar.error_token
            && self.table.actions(state, token).any(|action| match action {
                Action::Shift(_) => true,
                Action::Reduce(id) => self.grammar.productions[id].rhs.is_empty(),
                _ => false,
            })
    }

    /// Returns the hint that names an opener whose closer is in the rule after the dot.
    fn opener_hint(&mut self, item: &Item) -> Option<Hint> {
        let rhs = &self.grammar.productions[item.production].rhs;
        let opener = self.pairs.opener_for(item.production, rhs, item.dot)?;
        Some(hint(Role::Opener, END, self.name_opener(rhs[opener]), item.dot - 1 - opener))
    }

    /// Notes that messages can name this token as an opener, and returns the index of its name.
    fn name_opener(&mut self, opener: Symbol) -> usize {
        let token = opener.token().unwrap_or(END);
        self.wording.is_opener[token] = true;
        token.index()
    }
}

fn hint(role: Role, token: TokenId, name: usize, depth: usize) -> Hint {
    Hint { role, token: TokenKind(token.index()), name, depth }
}
