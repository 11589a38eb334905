//! Guesses what a reader would take each rule for: a list, a chain of operators, or a construct that a
//! message can call by its name.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::graph::components;
use crate::base::ids::{Id, IdVec};
use crate::grammar::sets::{self, Nullable, TokenSet, leading};
use crate::grammar::{Grammar, NonterminalId, Production, Role, Symbol, Token};

/// If more tokens than this can begin a rule, a message names the rule and not the tokens.
const MOST_SPELLED_OUT: usize = 3;
/// A list or an option is named itself if more than this many things can begin it.
const MOST_PARTS: usize = 6;
/// The search for the usual name of a rule looks at no more rules than this.
const MOST_OUTER_RULES: usize = 40;

pub struct RuleFacts<'a> {
    grammar: &'a Grammar,
    pub nullable: &'a Nullable,
    pub first: IdVec<NonterminalId, TokenSet>,
    pub is_list: IdVec<NonterminalId, bool>,
    /// Rules that can begin one another have the same number here.
    left_recursion_groups: IdVec<NonterminalId, usize>,
    /// For each use of a rule, this has the rule that it stands in, and whether it is a whole production.
    users: IdVec<NonterminalId, Vec<(NonterminalId, bool)>>,
    beginnings: FxHashMap<NonterminalId, Vec<Symbol>>,
}

/// Returns the token's text, or else its name, in capitals.
pub fn word_of(token: &Token) -> String {
    let shown = token.display.strip_prefix('`').and_then(|shown| shown.strip_suffix('`'));
    token.literal.as_deref().or(shown).unwrap_or(&token.spelling).to_uppercase()
}

/// Nothing in a grammar's shape tells a separator from an operator, so this goes by custom.
pub fn separates(token: &Token) -> bool {
    let word = word_of(token).replace('_', "");
    [",", ";", "\n", "\r\n", "NL", "EOL"].contains(&word.as_str())
        || ["COMMA", "SEMI", "SEMICOLON", "NEWLINE"].iter().any(|name| word.ends_with(name))
}

impl<'a> RuleFacts<'a> {
    pub fn new(grammar: &'a Grammar, nullable: &'a Nullable) -> Self {
        let mut users: IdVec<NonterminalId, _> = grammar.nonterminals.map(|_| Vec::new());
        let mut left_corners = vec![Vec::new(); users.len()];
        for Production { lhs, rhs, .. } in
            grammar.live_productions().map(|id| &grammar.productions[id])
        {
            for inner in rhs.iter().filter_map(|symbol| symbol.nonterminal()) {
                users[inner].push((*lhs, rhs.len() == 1));
            }
            let inner = leading(rhs, nullable).iter().filter_map(|symbol| symbol.nonterminal());
            left_corners[lhs.index()].extend(inner.map(Id::index));
        }
        let mut left_recursion_groups = users.map(|_| 0);
        for (number, members) in components(&left_corners).into_iter().enumerate() {
            members
                .into_iter()
                .for_each(|member| left_recursion_groups[NonterminalId::new(member)] = number);
        }
        let (first, is_list) = (sets::first(grammar, nullable), users.map(|_| false));
        let beginnings = FxHashMap::default();
        let mut rule_facts =
            Self { grammar, nullable, first, is_list, left_recursion_groups, users, beginnings };
        rule_facts.is_list = grammar.nonterminals.ids().map(|id| rule_facts.repeats(id)).collect();
        rule_facts
    }

    fn alternatives(&self, rule: NonterminalId) -> impl Iterator<Item = &'a [Symbol]> + use<'a> {
        let grammar = self.grammar;
        grammar.nonterminals[rule].productions.iter().map(|&id| &grammar.productions[id].rhs[..])
    }

    /// Says whether the rule is a list, with or without separators.
    fn repeats(&self, rule: NonterminalId) -> bool {
        let own = Symbol::Nonterminal(rule);
        let is_item = |item: Symbol| self.alternatives(rule).any(|rhs| rhs == [item]);
        self.alternatives(rule).any(|rhs| match *rhs {
            [first, .., last] if first != own && last != own => false,
            [] | [_] => false,
            _ if self.nullable[rule] || self.grammar.nonterminals[rule].role == Role::Helper => {
                true
            }
            [first, last] => is_item(if first == own { last } else { first }),
            _ => self.is_separator(rhs[1]) && self.alternatives(rule).count() <= 4,
        })
    }

    /// Says whether only separators can begin it.
    pub fn is_separator(&self, symbol: Symbol) -> bool {
        match symbol {
            Symbol::Token(token) => separates(&self.grammar.tokens[token]),
            Symbol::Nonterminal(rule) => {
                self.first[rule].iter().all(|token| separates(&self.grammar.tokens[token]))
            }
        }
    }

    /// Says whether the production extends what it starts with, as `Sum -> Sum "+" Term` does.
    pub fn extends(&self, production: &Production) -> bool {
        let first = production.rhs.first().and_then(|symbol| symbol.nonterminal());
        first.is_some_and(|first| {
            self.left_recursion_groups[first] == self.left_recursion_groups[production.lhs]
        })
    }

    /// Returns the tokens and the rules by which a message speaks of the beginning of `symbol`.
    pub fn beginnings(&mut self, symbol: Symbol) -> Vec<Symbol> {
        let Symbol::Nonterminal(rule) = symbol else { return vec![symbol] };
        if !self.beginnings.contains_key(&rule) {
            let mut parts = self.parts(rule);
            if parts.len() > MOST_PARTS
                && matches!(self.grammar.nonterminals[rule].role, Role::Rule(_))
            {
                parts = vec![symbol];
            }
            // A message that asks for "a statement" gains nothing by also offering the `;` of an
            // empty statement.
            if self.nullable[rule] && parts.iter().any(|part| part.token().is_none()) {
                parts.retain(|&part| !self.is_separator(part));
            }
            self.beginnings.insert(rule, parts);
        }
        self.beginnings[&rule].clone()
    }

    /// Opens the rule up until each thing that can begin it is a token, or a rule that is worth naming.
    fn parts(&self, rule: NonterminalId) -> Vec<Symbol> {
        let (mut parts, mut seen) = (Vec::new(), FxHashSet::default());
        let mut pending = vec![Symbol::Nonterminal(rule)];
        while let Some(symbol) = pending.pop() {
            let is_new = seen.insert(symbol);
            let Some(rule) = symbol.nonterminal().filter(|_| is_new) else {
                parts.extend(is_new.then_some(symbol));
                continue;
            };
            let (usual, known) = (self.usual_name(rule), pending.len());
            let is_few = self.first[rule].iter().nth(MOST_SPELLED_OUT).is_none();
            if self.grammar.nonterminals[usual].display.is_some()
                || !is_few && self.is_construct(rule)
            {
                parts.push(Symbol::Nonterminal(usual));
            } else if is_few && seen.len() > MOST_OUTER_RULES {
                pending.extend(self.first[rule].iter().map(Symbol::Token));
            } else {
                self.alternatives(rule).for_each(|rhs| pending.extend(leading(rhs, self.nullable)));
            }
            pending[known..].reverse();
        }
        parts
    }

    /// Says whether the author wrote the rule, and it is more than a list, an option or an alias of another.
    fn is_construct(&self, rule: NonterminalId) -> bool {
        let mut alternatives = self.alternatives(rule);
        let is_alias = matches!((alternatives.next(), alternatives.next()), (Some([_]), None));
        matches!(self.grammar.nonterminals[rule].role, Role::Rule(_))
            && !(self.nullable[rule] || self.is_list[rule] || is_alias)
    }

    /// After `+` a grammar may want a `Term`, where its reader wants an expression. So of the rules
    /// that can consist of this one alone and begin alike, this returns the one with a display name, or
    /// else the one that is used the most.
    fn usual_name(&self, rule: NonterminalId) -> NonterminalId {
        let is_named = |rule: NonterminalId| self.grammar.nonterminals[rule].display.is_some();
        let (mut alike, mut at) = (vec![rule], 0);
        while at < alike.len().min(MOST_OUTER_RULES) && !is_named(rule) {
            for &(outer, is_whole) in self.users[alike[at]].iter().take(MOST_OUTER_RULES) {
                if is_whole
                    && !self.is_list[outer]
                    && !alike.contains(&outer)
                    && self.first[outer] == self.first[rule]
                {
                    alike.push(outer);
                }
            }
            at += 1;
        }
        let uses = |rule: NonterminalId| {
            let users = self.users[rule].iter().take(4 * MOST_OUTER_RULES);
            users.filter(|user| !alike.contains(&user.0)).count()
        };
        let candidates =
            alike.iter().copied().filter(|&other| is_named(other) || self.is_construct(other));
        // A rule that is used only as a start rule names the whole input, and so is no good name
        // for a part of it.
        let candidates = candidates.filter(|&other| other == rule || !self.is_outermost(other));
        candidates.rev().max_by_key(|&other| (is_named(other), uses(other))).unwrap_or(rule)
    }

    fn is_outermost(&self, rule: NonterminalId) -> bool {
        self.users[rule]
            .iter()
            .all(|user| self.grammar.nonterminals[user.0].role == Role::AddedStart)
    }
}
