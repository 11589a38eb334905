//! Nullable, FIRST and FOLLOW, each in time linear in the grammar.

use super::{END, Grammar, NonterminalId, ProductionId, Symbol, TokenId};
use crate::base::bits::BitSet;
use crate::base::graph::propagate;
use crate::base::ids::{Id, IdVec};

pub type TokenSet = BitSet<TokenId>;
pub type Nullable = IdVec<NonterminalId, bool>;

/// Which nonterminals derive the empty string.
pub fn nullable(grammar: &Grammar) -> Nullable {
    derives(grammar, false)
}

/// Which nonterminals derive some string of tokens.
pub fn productive(grammar: &Grammar) -> IdVec<NonterminalId, bool> {
    derives(grammar, true)
}

fn derives(grammar: &Grammar, tokens_allowed: bool) -> IdVec<NonterminalId, bool> {
    let mut found = IdVec::filled(false, grammar.nonterminals.len());
    let mut users: IdVec<NonterminalId, Vec<ProductionId>> = found.map(|_| Vec::new());
    let mut waiting: IdVec<ProductionId, usize> = grammar.productions.map(|_| 0);
    let mut ready = Vec::new();
    for (id, production) in grammar.productions.entries() {
        for &symbol in &production.rhs {
            match symbol {
                Symbol::Token(_) if tokens_allowed => continue,
                Symbol::Token(_) => {}
                Symbol::Nonterminal(inner) => users[inner].push(id),
            }
            waiting[id] += 1;
        }
        if waiting[id] == 0 {
            ready.push(production.lhs);
        }
    }
    while let Some(nonterminal) = ready.pop() {
        if std::mem::replace(&mut found[nonterminal], true) {
            continue;
        }
        for &user in &users[nonterminal] {
            waiting[user] -= 1;
            if waiting[user] == 0 {
                ready.push(grammar.productions[user].lhs);
            }
        }
    }
    found
}

#[inline(always)]
pub fn is_nullable(symbol: Symbol, nullable: &Nullable) -> bool {
    matches!(symbol, Symbol::Nonterminal(nonterminal) if nullable[nonterminal])
}

/// The symbols that a string derived from `symbols` can start within.
pub fn leading<'a>(symbols: &'a [Symbol], nullable: &Nullable) -> &'a [Symbol] {
    let solid = symbols.iter().position(|&symbol| !is_nullable(symbol, nullable));
    &symbols[..solid.map_or(symbols.len(), |at| at + 1)]
}

pub fn first(grammar: &Grammar, nullable: &Nullable) -> IdVec<NonterminalId, TokenSet> {
    let mut sets = vec![TokenSet::new(grammar.tokens.len()); grammar.nonterminals.len()];
    let mut starts_with = vec![Vec::new(); sets.len()];
    for production in grammar.live_productions().map(|id| &grammar.productions[id]) {
        let lhs = production.lhs.index();
        for &symbol in leading(&production.rhs, nullable) {
            match symbol {
                Symbol::Token(token) => drop(sets[lhs].insert(token)),
                Symbol::Nonterminal(inner) => starts_with[lhs].push(inner.index()),
            }
        }
    }
    propagate(&starts_with, &mut sets);
    sets.into()
}

pub fn follow(grammar: &Grammar, nullable: &Nullable) -> IdVec<NonterminalId, TokenSet> {
    let first = first(grammar, nullable);
    let mut sets = vec![TokenSet::new(grammar.tokens.len()); grammar.nonterminals.len()];
    let mut ends = vec![Vec::new(); sets.len()];
    for id in grammar.live_productions() {
        let production = &grammar.productions[id];
        if grammar.is_start(id) {
            sets[production.lhs.index()].insert(END);
        }
        let (mut next, mut at_end) = (TokenSet::new(grammar.tokens.len()), true);
        for &symbol in production.rhs.iter().rev() {
            if let Symbol::Nonterminal(inner) = symbol {
                sets[inner.index()].union_with(&next);
                ends[inner.index()].extend(at_end.then_some(production.lhs.index()));
            }
            if !is_nullable(symbol, nullable) {
                next.clear();
                at_end = false;
            }
            match symbol {
                Symbol::Token(token) => next.insert(token),
                Symbol::Nonterminal(inner) => next.union_with(&first[inner]),
            };
        }
    }
    propagate(&ends, &mut sets);
    sets.into()
}
