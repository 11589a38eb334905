//! The control-flow graph: basic blocks, each of which ends in a jump, a switch or a return.

use crate::base::ids::{Id, IdVec, define_id};
use crate::base::order::Order;

define_id!(BlockId);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Block<S> {
    pub statements: Vec<S>,
    pub exit: Exit<S>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Exit<S> {
    Jump(BlockId),
    /// The block branches on the number that `on` evaluates to.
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
    /// The notes are kept apart from the blocks, so that they never make two blocks differ.
    pub notes: IdVec<BlockId, Notes>,
}

/// The notes of a block say what it stands for. They are numbers that only the caller understands,
/// and they become comments.
#[derive(Clone, Default)]
pub struct Notes {
    pub own: Vec<usize>,
    /// These belonged to blocks that were removed because they only jumped here.
    pub bypassed: Vec<usize>,
}

impl<S> Default for Flow<S> {
    fn default() -> Self {
        Self { blocks: IdVec::default(), notes: IdVec::default() }
    }
}

impl<S> Exit<S> {
    /// Changes each target, and drops the cases that then lead where the default does.
    pub fn redirect(&mut self, to: &mut dyn FnMut(BlockId) -> BlockId) {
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

    /// Returns each target once, with the default last.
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
    pub fn successors(&self) -> Vec<Vec<usize>> {
        let of = |block: &Block<S>| block.exit.targets().into_iter().map(Id::index).collect();
        self.blocks.iter().map(of).collect()
    }

    pub fn add(&mut self, statements: Vec<S>, exit: Exit<S>) -> BlockId {
        self.notes.push(Notes::default());
        self.blocks.push(Block { statements, exit })
    }

    /// Adds a block that is filled in later, so that others can jump to it first.
    pub fn reserve(&mut self) -> BlockId {
        self.add(Vec::new(), Exit::Jump(BlockId(0)))
    }

    /// Makes a switch whose default is the commonest target. `cases` must not be empty.
    pub fn switch(on: S, cases: Vec<(usize, BlockId)>) -> Exit<S> {
        let mut targets: Vec<BlockId> = cases.iter().map(|case| case.1).collect();
        targets.order_by(|&target| target);
        let default = targets
            .chunk_by(|a, b| a == b)
            .max_by_key(|same| same.len())
            .map_or(BlockId(0), |same| same[0]);
        Exit::Switch { on, cases, default }
    }
}
