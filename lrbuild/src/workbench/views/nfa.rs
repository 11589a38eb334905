//! The item automaton, whose powerset is the LR(0) automaton. An ε-edge predicts a rule.

use crate::base::ids::IdVec;
use crate::grammar::{Grammar, ProductionId};
use crate::workbench::rule_text;
use crate::workbench::views::graph::{Graph, Node};

/// The first nodes are the items of the start rules.
pub fn item_automaton(grammar: &Grammar) -> Graph {
    let mut live: Vec<ProductionId> = grammar.live_productions().collect();
    live.sort_unstable();
    let mut graph = Graph { nodes: Vec::new(), edges: Vec::new() };
    let mut initial: IdVec<ProductionId, usize> = grammar.productions.map(|_| 0);
    for &id in &live {
        initial[id] = graph.nodes.len();
        let len = grammar.productions[id].rhs.len();
        graph.nodes.extend((0..=len).map(|dot| Node {
            name: rule_text(grammar, id, Some(dot)),
            lines: Vec::new(),
            is_final: dot == len,
        }));
    }
    for id in live {
        for (dot, &symbol) in grammar.productions[id].rhs.iter().enumerate() {
            let from = initial[id] + dot;
            graph.edges.push((from, Some(grammar.name(symbol).to_owned()), from + 1));
            let predicted = symbol
                .nonterminal()
                .into_iter()
                .flat_map(|rule| &grammar.nonterminals[rule].productions);
            graph.edges.extend(predicted.map(|&production| (from, None, initial[production])));
        }
    }
    graph
}
