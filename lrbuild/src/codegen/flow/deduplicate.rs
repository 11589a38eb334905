//! Replaces equal blocks by one of them, and removes the blocks that only jump to another.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::graph::{Block, BlockId, Exit, Flow, Notes};
use crate::base::ids::IdVec;

pub fn deduplicate<S: Clone + Eq + Hash>(flow: &mut Flow<S>) {
    let mut replacements: IdVec<BlockId, BlockId> = flow.blocks.ids().collect();
    let mut changed = true;
    while std::mem::take(&mut changed) {
        let mut known: FxHashMap<Block<S>, BlockId> = FxHashMap::default();
        // Most blocks are made before their targets, so going backwards settles a whole chain in
        // one round.
        for id in flow.blocks.ids().rev() {
            if replacements[id] != id {
                continue;
            }
            let block = &mut flow.blocks[id];
            block.exit.redirect(&mut |target| replacement(target, &mut replacements));
            let (kept, is_bypassed) = match block.exit {
                _ if id == BlockId(0) => (id, false),
                Exit::Jump(target) if block.statements.is_empty() => (target, true),
                _ => (*known.entry(block.clone()).or_insert(id), false),
            };
            if kept != id {
                (replacements[id], changed) = (kept, true);
                let Notes { own, bypassed } = std::mem::take(&mut flow.notes[id]);
                let notes = &mut flow.notes[kept];
                notes.bypassed.extend(bypassed);
                if is_bypassed { &mut notes.bypassed } else { &mut notes.own }.extend(own);
            }
        }
    }
}

/// Follows the replacements to their end, and shortens the path as union-find does.
fn replacement(mut block: BlockId, replacements: &mut IdVec<BlockId, BlockId>) -> BlockId {
    while replacements[block] != block {
        replacements[block] = replacements[replacements[block]];
        block = replacements[block];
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
    for (note, block) in [one, other, detour].into_iter().enumerate() {
        flow.notes[block].own.push(note);
    }
    deduplicate(&mut flow);
    let Notes { own, bypassed } = &flow.notes[other];
    assert_eq!((&own[..], &bypassed[..]), (&[1, 0][..], &[2][..]));
    assert_eq!(flow.blocks[entry].exit, Exit::Jump(other));
}
