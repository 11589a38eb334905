//! What one function of direct code builds: the user's values, or a lossless tree.

use super::statement::Statement;
use crate::base::ids::Id;
use crate::codegen::api::views::reduction;
use crate::codegen::values::slots::{Layout, Slots};
use crate::codegen::values::{Place, Routines};
use crate::grammar::{END, Grammar, ProductionId, Symbol, TokenId};

pub enum Product<'a, 'b> {
    Values(&'a Slots<'b>, &'a mut Routines<'b>),
    Tree(TreeShape<'a>),
}

pub struct TreeShape<'a> {
    grammar: &'a Grammar,
    /// By nonterminal, its variant of `Kind` if it has a node.
    kinds: &'a [Option<String>],
    /// By symbol, whether a rule starts with it, so that its first leaf must be kept.
    leads: Vec<bool>,
}

impl<'a> Product<'a, '_> {
    pub fn tree(grammar: &'a Grammar, kinds: &'a [Option<String>]) -> Self {
        let mut leads = vec![false; grammar.tokens.len() + grammar.nonterminals.len()];
        for id in grammar.live_productions() {
            if let [first, _, ..] = grammar.productions[id].rhs[..] {
                leads[grammar.symbol_index(first)] = true;
            }
        }
        Self::Tree(TreeShape { grammar, kinds, leads })
    }

    pub fn layout(&self, symbol: Symbol) -> Layout {
        match self {
            Self::Values(slots, _) => slots.of(symbol),
            Self::Tree(shape) => Layout { start: shape.leads(symbol), ..Layout::default() },
        }
    }

    pub fn shift(&mut self, token: TokenId) -> Option<Statement> {
        match self {
            Self::Values(_, routines) => {
                let run = if token == END { Statement::RunAtEnd } else { Statement::Run };
                routines.shift(token, Place::Top).map(run)
            }
            Self::Tree(_) if token == END => Some(Statement::NoLeaf),
            Self::Tree(shape) => {
                Some(Statement::Leaf { is_linked: shape.grammar.settings.ast.is_some() })
            }
        }
    }

    /// The symbols at `in_top` have their slots there.
    pub fn reduce(&mut self, id: ProductionId, in_top: &[usize]) -> Vec<Statement> {
        match self {
            Self::Values(_, routines) => {
                routines.reduce(id, Place::Top, in_top).map(Statement::Run).into_iter().collect()
            }
            Self::Tree(shape) => {
                let rule = &shape.grammar.productions[id];
                let first = match rule.rhs.split_last() {
                    None => Some(Statement::NoLeaf),
                    Some((_, [])) => None,
                    Some((_, saved)) => Some(Statement::Gather(
                        saved.iter().filter(|&&symbol| shape.leads(symbol)).count(),
                    )),
                };
                first
                    .into_iter()
                    .chain(shape.kinds[rule.lhs.index()].clone().map(Statement::Branch))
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
    fn leads(&self, symbol: Symbol) -> bool {
        self.leads[self.grammar.symbol_index(symbol)]
    }
}
