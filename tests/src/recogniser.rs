//! Counts derivations by brute force, from the definition. It shares no code with any automaton.

use lrbuild::internals::base::ids::Id;
use lrbuild::internals::grammar::{Grammar, NonterminalId, Symbol};

/// How many trees derive `sentence` from `root`, counting no higher than 2.
/// The sentence may hold nonterminals, which then stand for themselves.
pub fn derivations(grammar: &Grammar, root: NonterminalId, sentence: &[Symbol]) -> u8 {
    let width = sentence.len() + 1;
    let cell =
        |rule: NonterminalId, from: usize, to: usize| (rule.index() * width + from) * width + to;
    let mut counts = vec![0_u8; grammar.nonterminals.len() * width * width];
    let count = |counts: &[u8], symbol: Symbol, from: usize, to: usize| {
        let as_leaf = u8::from(to == from + 1 && sentence[from] == symbol);
        as_leaf + symbol.nonterminal().map_or(0, |rule| counts[cell(rule, from, to)])
    };
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for from in (0..width).rev() {
            for (id, rule) in grammar.nonterminals.entries() {
                let mut totals = vec![0_u8; width];
                for &production in &rule.productions {
                    let mut ways: Vec<u8> = (0..width).map(|to| u8::from(to == from)).collect();
                    for &symbol in &grammar.productions[production].rhs {
                        let extended = |to: usize| {
                            (from..=to).filter(|&middle| ways[middle] > 0).fold(0, |sum, middle| {
                                2.min(sum + ways[middle] * count(&counts, symbol, middle, to))
                            })
                        };
                        ways = (0..width).map(extended).collect();
                    }
                    totals
                        .iter_mut()
                        .zip(ways)
                        .for_each(|(total, more)| *total = 2.min(*total + more));
                }
                for (to, total) in totals.into_iter().enumerate() {
                    changed |= std::mem::replace(&mut counts[cell(id, from, to)], total) != total;
                }
            }
        }
    }
    2.min(count(&counts, Symbol::Nonterminal(root), 0, sentence.len()))
}
