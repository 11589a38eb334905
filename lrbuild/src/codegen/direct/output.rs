//! What one function of direct code builds: the user's values, or a lossless tree.

use super::statement::Statement;
use crate::base::ids::Id;
use crate::codegen::api::views::reduction;
use crate::codegen::values::slots::{Layout, Slots};
use crate::codegen::values::{Routines, Storage};
use crate::grammar::{END, Grammar, ProductionId, Symbol, TokenId};

pub enum Output<'a, 'b> {
    Values(&'a Slots<'b>, &'a mut Routines<'b>),
    Tree(TreeShape<'a>),
}

pub struct TreeShape<'a> {
    grammar: &'a Grammar,
    /// For each nonterminal that has a node, this is its variant of `Kind`.
    kinds: &'a [Option<String>],
    /// A symbol is leading if a longer production starts with it. Its first leaf must then be
    /// saved.
    is_leading: Vec<bool>,
}

impl<'a> Output<'a, '_> {
    pub fn tree(grammar: &'a Grammar, kinds: &'a [Option<String>]) -> Self {
        let mut is_leading = vec![false; grammar.tokens.len() + grammar.nonterminals.len()];
        for id in grammar.live_productions() {
            if let [first, _, ..] = grammar.productions[id].rhs[..] {
                is_leading[grammar.symbol_index(first)] = true;
            }
        }
        Self::Tree(TreeShape { grammar, kinds, is_leading })
    }

    pub fn layout(&self, symbol: Symbol) -> Layout {
        match self {
            Self::Values(slots, _) => slots.of(symbol),
            Self::Tree(shape) => Layout { start: shape.is_leading(symbol), ..Layout::default() },
        }
    }

    pub fn shift(&mut self, token: TokenId) -> Option<Statement> {
        match self {
            Self::Values(_, routines) => {
                let run = if token == END { Statement::RunAtEnd } else { Statement::Run };
                routines.shift(token, Storage::Top).map(run)
            }
            Self::Tree(_) if token == END => Some(Statement::EmptyLeaf),
            Self::Tree(shape) => {
                Some(Statement::Leaf { is_linked: shape.grammar.settings.ast.is_some() })
            }
        }
    }

    /// `in_top` lists the positions of the symbols whose slots are in `top`.
    pub fn reduce(&mut self, id: ProductionId, in_top: &[usize]) -> Vec<Statement> {
        match self {
            Self::Values(_, routines) => {
                routines.reduce(id, Storage::Top, in_top).map(Statement::Run).into_iter().collect()
            }
            Self::Tree(shape) => {
                let production = &shape.grammar.productions[id];
                let first = match production.rhs.split_last() {
                    None => Some(Statement::EmptyLeaf),
                    Some((_, [])) => None,
                    Some((_, saved)) => Some(Statement::PopFirstLeaves(
                        saved.iter().filter(|&&symbol| shape.is_leading(symbol)).count(),
                    )),
                };
                first
                    .into_iter()
                    .chain(shape.kinds[production.lhs.index()].clone().map(Statement::Branch))
                    .chain(
                        shape
                            .grammar
                            .settings
                            .ast
                            .map(|_| Statement::Link(reduction(shape.grammar, id, false))),
                    )
                    .collect()
            }
        }
    }
}

impl TreeShape<'_> {
    fn is_leading(&self, symbol: Symbol) -> bool {
        self.is_leading[self.grammar.symbol_index(symbol)]
    }
}
