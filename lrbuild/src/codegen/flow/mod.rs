//! Code as a graph of blocks, and the passes that turn one into loops and labelled blocks.
//! It knows nothing of parsers: a statement is whatever its user says.

mod dispatch;
mod hoist;
mod share;
mod split;
mod structure;

use std::hash::Hash;

use crate::base::ids::{Id, IdVec, define_id};
use crate::base::order::Order;
pub use structure::{Code, Numbers};

define_id!(BlockId);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Block<S> {
    pub statements: Vec<S>,
    pub exit: Exit<S>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Exit<S> {
    Jump(BlockId),
    /// Branches on the number that `on` gives.
    Switch {
        on: S,
        cases: Vec<(usize, BlockId)>,
        default: BlockId,
    },
    /// The statement leaves the function.
    Return(S),
}

/// Block 0 is the entry.
pub struct Flow<S> {
    pub blocks: IdVec<BlockId, Block<S>>,
}

impl<S> Default for Flow<S> {
    fn default() -> Self {
        Self { blocks: IdVec::default() }
    }
}

impl<S> Exit<S> {
    /// Drops the cases that then lead where the default does.
    fn redirect(&mut self, to: &mut dyn FnMut(BlockId) -> BlockId) {
        match self {
            Exit::Return(_) => {}
            Exit::Jump(target) => *target = to(*target),
            Exit::Switch { cases, default, .. } => {
                *default = to(*default);
                cases.iter_mut().for_each(|case| case.1 = to(case.1));
                cases.retain(|case| case.1 != *default);
                if cases.is_empty() {
                    *self = Exit::Jump(*default);
                }
            }
        }
    }

    /// Each once, the default last.
    pub fn targets(&self) -> Vec<BlockId> {
        match self {
            Exit::Jump(target) => vec![*target],
            Exit::Return(_) => Vec::new(),
            Exit::Switch { cases, default, .. } => {
                let mut seen = rustc_hash::FxHashSet::from_iter([*default]);
                cases
                    .iter()
                    .map(|case| case.1)
                    .filter(|&target| seen.insert(target))
                    .chain([*default])
                    .collect()
            }
        }
    }
}

impl<S> Flow<S> {
    fn successors(&self) -> Vec<Vec<usize>> {
        let of = |block: &Block<S>| block.exit.targets().into_iter().map(Id::index).collect();
        self.blocks.iter().map(of).collect()
    }
}

impl<S: Clone + Eq + Hash> Flow<S> {
    pub fn add(&mut self, statements: Vec<S>, exit: Exit<S>) -> BlockId {
        self.blocks.push(Block { statements, exit })
    }

    /// A block that is filled in later, so that others can jump to it first.
    pub fn reserve(&mut self) -> BlockId {
        self.add(Vec::new(), Exit::Jump(BlockId(0)))
    }

    /// A switch in which the commonest target is the default. `cases` is not empty.
    pub fn switch(on: S, cases: Vec<(usize, BlockId)>) -> Exit<S> {
        let mut targets: Vec<BlockId> = cases.iter().map(|case| case.1).collect();
        targets.order_by(|&target| target);
        let default = targets
            .chunk_by(|a, b| a == b)
            .max_by_key(|same| same.len())
            .map_or(BlockId(0), |same| same[0]);
        Exit::Switch { on, cases, default }
    }

    pub fn share_blocks(&mut self) {
        share::share_blocks(self);
    }

    /// Blocks are copied to do without the dispatcher, if the graph then has at most this size.
    pub fn into_code(mut self, most_if_copied: usize) -> Code<S>
    where
        S: std::fmt::Display,
    {
        self.share_blocks();
        hoist::hoist_common_cases(&mut self);
        self.share_blocks();
        let flow = split::with_single_entries(&self, most_if_copied).unwrap_or(self);
        structure::structure(&flow, &dispatch::plan(&flow))
    }
}
