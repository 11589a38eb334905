//! Counts the derivations of a sentence from the rules alone, with no automaton.

use std::collections::HashMap;

use crate::random::{RandomGrammar, Symbol};

/// 0, 1, or 2 for more. No rule may derive itself.
pub fn count(grammar: &RandomGrammar, sentence: &[usize]) -> usize {
    let mut counts: HashMap<(usize, usize, usize), usize> = HashMap::new();
    for len in 0..=sentence.len() {
        for start in 0..=sentence.len() - len {
            // A rule can lean on others over the same text, but on no more of them than there are.
            for rule in (0..=grammar.rules.len()).flat_map(|_| 0..grammar.rules.len()) {
                let ways = grammar.rules[rule].iter().map(|alternative| {
                    // By where they end, the ways to derive the symbols so far.
                    let mut ends = vec![0; len + 1];
                    ends[0] = 1;
                    for &symbol in &alternative.symbols {
                        let between = |from: usize, to: usize| match symbol {
                            Symbol::Token(token) => {
                                usize::from(to == from + 1 && sentence[start + from] == token)
                            }
                            Symbol::Rule(inner) => {
                                counts.get(&(inner, start + from, start + to)).copied().unwrap_or(0)
                            }
                        };
                        let reaching = |to: usize| {
                            (0..=to)
                                .filter(|&from| ends[from] > 0)
                                .map(|from| ends[from] * between(from, to))
                                .sum::<usize>()
                                .min(2)
                        };
                        ends = (0..=len).map(reaching).collect();
                    }
                    ends[len]
                });
                let ways = ways.sum::<usize>().min(2);
                counts.insert((rule, start, start + len), ways);
            }
        }
    }
    counts[&(0, 0, sentence.len())]
}
