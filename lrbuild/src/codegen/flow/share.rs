//! Makes blocks that act alike one block, and drops jumps and branches that decide nothing.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::{Block, BlockId, Exit, Flow};
use crate::base::ids::IdVec;

pub fn share_blocks<S: Clone + Eq + Hash>(flow: &mut Flow<S>) {
    let mut stand_ins: IdVec<BlockId, BlockId> = flow.blocks.ids().collect();
    let mut changed = true;
    while std::mem::take(&mut changed) {
        let mut known: FxHashMap<Block<S>, BlockId> = FxHashMap::default();
        // Blocks are mostly made before their targets, so from the back a round settles a chain.
        for id in flow.blocks.ids().rev() {
            if stand_ins[id] != id {
                continue;
            }
            let block = &mut flow.blocks[id];
            block.exit.redirect(&mut |target| stand_in(target, &mut stand_ins));
            stand_ins[id] = match block.exit {
                _ if id == BlockId(0) => id,
                Exit::Jump(target) if block.statements.is_empty() => target,
                _ => *known.entry(block.clone()).or_insert(id),
            };
            changed |= stand_ins[id] != id;
        }
    }
}

fn stand_in(mut block: BlockId, stand_ins: &mut IdVec<BlockId, BlockId>) -> BlockId {
    while stand_ins[block] != block {
        stand_ins[block] = stand_ins[stand_ins[block]];
        block = stand_ins[block];
    }
    block
}

#[test]
fn a_branch_between_equal_blocks_is_a_jump() {
    let mut flow = Flow::default();
    let entry = flow.reserve();
    let [one, other] = [(); 2].map(|()| flow.add(vec!["work"], Exit::Return("done")));
    let detour = flow.add(Vec::new(), Exit::Jump(one));
    flow.blocks[entry].exit = Exit::Switch { on: "next", cases: vec![(1, detour)], default: other };
    share_blocks(&mut flow);
    assert_eq!(flow.blocks[entry].exit, Exit::Jump(other));
}
