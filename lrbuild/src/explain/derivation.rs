//! A derivation tree whose leaves may be nonterminals. It is flat, so no walk of it recurses.

use crate::grammar::{Grammar, ProductionId, Symbol};

#[derive(Clone, Debug, Default)]
pub struct Derivation {
    pub nodes: Vec<Node>,
    pub root: usize,
    /// The node whose production is in conflict, and how many of its symbols have been read.
    pub dot: Option<(usize, usize)>,
}

#[derive(Clone, Debug)]
pub struct Node {
    pub symbol: Symbol,
    /// `None` for a leaf. With no children, the symbol derives the empty string.
    pub children: Option<Vec<usize>>,
}

impl Derivation {
    pub fn leaf(&mut self, symbol: Symbol) -> usize {
        self.nodes.push(Node { symbol, children: None });
        self.nodes.len() - 1
    }

    /// Makes `node` an instance of `production`, and returns its children.
    pub fn expand(
        &mut self,
        grammar: &Grammar,
        node: usize,
        production: ProductionId,
    ) -> Vec<usize> {
        let children: Vec<usize> =
            grammar.productions[production].rhs.iter().map(|&symbol| self.leaf(symbol)).collect();
        self.nodes[node].children = Some(children.clone());
        children
    }

    pub fn erase(&mut self, node: usize) {
        self.nodes[node].children = Some(Vec::new());
    }

    /// Each node with its depth, parents first.
    #[cfg(feature = "report")]
    pub fn preorder(&self) -> Vec<(usize, usize)> {
        let (mut order, mut pending) = (Vec::new(), vec![(self.root, 0)]);
        while let Some((node, depth)) = pending.pop() {
            order.push((node, depth));
            pending.extend(
                self.nodes[node].children.iter().flatten().rev().map(|&child| (child, depth + 1)),
            );
        }
        order
    }

    #[cfg(feature = "cli")]
    pub fn sentence(&self) -> Vec<Symbol> {
        let nodes = self.preorder().into_iter().map(|(node, _)| &self.nodes[node]);
        nodes.filter(|node| node.children.is_none()).map(|node| node.symbol).collect()
    }
}
