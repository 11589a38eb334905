//! What symbols can start with, and a short derivation that shows it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::derivation::Derivation;
use crate::base::bits::BitSet;
use crate::base::graph::propagate;
use crate::base::ids::{Id, IdVec};
use crate::grammar::sets::{self, Nullable, TokenSet, is_nullable, leading};
use crate::grammar::{Grammar, NonterminalId, ProductionId, Symbol, TokenId};

pub struct Beginnings<'a> {
    grammar: &'a Grammar,
    pub nullable: &'a Nullable,
    first: IdVec<NonterminalId, TokenSet>,
    /// The nonterminals that each one can start with.
    corners: IdVec<NonterminalId, BitSet<NonterminalId>>,
    /// By symbol, tokens first: the places where it can stand first in a production.
    leads: Vec<Vec<(ProductionId, usize)>>,
}

impl<'a> Beginnings<'a> {
    pub fn new(grammar: &'a Grammar, nullable: &'a Nullable) -> Self {
        let count = grammar.nonterminals.len();
        let (mut corners, mut edges) = (vec![BitSet::new(count); count], vec![Vec::new(); count]);
        let mut leads = vec![Vec::new(); grammar.tokens.len() + count];
        for id in grammar.live_productions() {
            let production = &grammar.productions[id];
            for (at, &symbol) in leading(&production.rhs, nullable).iter().enumerate() {
                leads[grammar.symbol_index(symbol)].push((id, at));
                if let Symbol::Nonterminal(inner) = symbol {
                    corners[production.lhs.index()].insert(inner);
                    edges[production.lhs.index()].push(inner.index());
                }
            }
        }
        propagate(&edges, &mut corners);
        Self {
            grammar,
            nullable,
            first: sets::first(grammar, nullable),
            corners: corners.into(),
            leads,
        }
    }

    pub fn has_corner(&self, rule: NonterminalId, corner: NonterminalId) -> bool {
        self.corners[rule].contains(corner)
    }

    pub fn symbol_starts_with(&self, symbol: Symbol, token: TokenId) -> bool {
        match symbol {
            Symbol::Token(own) => own == token,
            Symbol::Nonterminal(rule) => self.first[rule].contains(token),
        }
    }

    pub fn starts_with(&self, symbols: &[Symbol], token: TokenId) -> bool {
        leading(symbols, self.nullable).iter().any(|&symbol| self.symbol_starts_with(symbol, token))
    }

    /// How many of the symbols cannot be empty.
    pub fn solid_count(&self, symbols: &[Symbol]) -> usize {
        symbols.iter().filter(|&&symbol| !is_nullable(symbol, self.nullable)).count()
    }

    pub fn can_start_alike(&self, ours: &[Symbol], theirs: &[Symbol]) -> bool {
        leading(ours, self.nullable).iter().any(|&our| {
            leading(theirs, self.nullable).iter().any(|&their| match (our, their) {
                (Symbol::Token(token), other) | (other, Symbol::Token(token)) => {
                    self.symbol_starts_with(other, token)
                }
                (Symbol::Nonterminal(a), Symbol::Nonterminal(b)) => {
                    self.first[a].intersects(&self.first[b])
                }
            })
        })
    }

    /// Expands the leaf `node`, which can start with `token`, until it does.
    pub fn reveal(&self, derivation: &mut Derivation, mut node: usize, token: TokenId) {
        if derivation.nodes[node].symbol.token().is_some() {
            return;
        }
        let ways = self.shortest_ways(token);
        while let Some((production, at)) =
            derivation.nodes[node].symbol.nonterminal().and_then(|rule| ways[rule])
        {
            let children = derivation.expand(self.grammar, node, production);
            children[..at].iter().for_each(|&empty| derivation.erase(empty));
            node = children[at];
        }
    }

    /// For each nonterminal, the first step of its shortest derivation that starts with `token`.
    fn shortest_ways(&self, token: TokenId) -> IdVec<NonterminalId, Option<(ProductionId, usize)>> {
        let grammar = self.grammar;
        let mut ways = grammar.nonterminals.map(|_| None);
        let mut queue = BinaryHeap::new();
        let offer = |queue: &mut BinaryHeap<_>, symbol: Symbol, len: usize| {
            for &(id, at) in &self.leads[grammar.symbol_index(symbol)] {
                queue.push(Reverse((len + grammar.productions[id].rhs.len() - at - 1, id, at)));
            }
        };
        offer(&mut queue, Symbol::Token(token), 0);
        while let Some(Reverse((len, id, at))) = queue.pop() {
            let lhs = grammar.productions[id].lhs;
            if ways[lhs].is_none() {
                ways[lhs] = Some((id, at));
                offer(&mut queue, Symbol::Nonterminal(lhs), len);
            }
        }
        ways
    }
}
