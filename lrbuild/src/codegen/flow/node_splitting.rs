//! Makes the graph reducible by node splitting (Janssen and Corporaal, 1997), so that no jump needs
//! the dispatcher.
//!
//! One entry of a loop becomes its header. The blocks that the other entries run before they reach
//! the header are copied out of the loop. That can take exponential space, so the whole pass is
//! given up when it goes over its budget.

use rustc_hash::FxHashMap;

use super::graph::{BlockId, Flow};
use crate::base::graph::{cycles, reachable};
use crate::base::ids::Id;

/// Returns `None` if the graph would grow past `max_size` statements and branches.
pub fn with_single_entries<S: Clone>(flow: &Flow<S>, max_size: usize) -> Option<Flow<S>> {
    let mut flow = Flow { blocks: flow.blocks.clone(), notes: flow.notes.clone() };
    let is_live = reachable(&flow.successors(), [0]);
    let mut live: Vec<usize> = (0..is_live.len()).filter(|&block| is_live[block]).collect();
    let mut budget = max_size.checked_sub(size(&flow, &live))?;
    let mut pending = vec![live.clone()];
    while let Some(region) = pending.pop() {
        for mut members in cycles(&within(&flow, &region)) {
            let successors = flow.successors();
            let outside: Vec<usize> =
                live.iter().copied().filter(|block| !members.contains(block)).collect();
            let is_entry =
                |block: &&usize| outside.iter().any(|&from| successors[from].contains(block));
            let entries: Vec<usize> = members.iter().filter(is_entry).copied().collect();
            let peeled = |header: usize| {
                let rest: Vec<usize> =
                    members.iter().copied().filter(|&block| block != header).collect();
                let is_reached = reachable(&within(&flow, &rest), entries.iter().copied());
                (header, rest.into_iter().filter(|&block| is_reached[block]).collect::<Vec<_>>())
            };
            let (header, copied) =
                entries.iter().map(|&entry| peeled(entry)).min_by_key(|way| size(&flow, &way.1))?;
            budget = budget.checked_sub(size(&flow, &copied))?;
            let mut copies = FxHashMap::default();
            let mut fresh = Vec::new();
            for block in copied.into_iter().map(BlockId::new) {
                let copy = flow.blocks.push(flow.blocks[block].clone());
                flow.notes.push(flow.notes[block].clone());
                copies.insert(block, copy);
                fresh.push(copy.index());
            }
            for &block in outside.iter().chain(&fresh) {
                flow.blocks[BlockId::new(block)]
                    .exit
                    .redirect(&mut |target| copies.get(&target).copied().unwrap_or(target));
            }
            live.extend(&fresh);
            members.retain(|&block| block != header);
            pending.extend([fresh, members]);
        }
    }
    Some(flow)
}

fn size<S>(flow: &Flow<S>, blocks: &[usize]) -> usize {
    blocks.iter().map(|&block| flow.blocks[BlockId::new(block)].statements.len() + 1).sum()
}

/// Returns the successors of each block, counting only the jumps between these blocks.
fn within<S>(flow: &Flow<S>, blocks: &[usize]) -> Vec<Vec<usize>> {
    let mut successors = vec![Vec::new(); flow.blocks.len()];
    for &block in blocks {
        let targets = flow.blocks[BlockId::new(block)].exit.targets().into_iter().map(Id::index);
        successors[block] = targets.filter(|target| blocks.contains(target)).collect();
    }
    successors
}

#[test]
fn the_cheaper_entry_of_a_loop_is_copied() {
    use super::graph::Exit;

    let mut flow = Flow::default();
    flow.add(Vec::new(), Exit::Switch { on: 0, cases: vec![(0, BlockId(1))], default: BlockId(2) });
    flow.add(vec![1, 1], Exit::Jump(BlockId(2)));
    flow.add(vec![2], Exit::Jump(BlockId(1)));
    assert!(with_single_entries(&flow, 7).is_none());
    let split = with_single_entries(&flow, 8).unwrap();
    assert_eq!(split.blocks[BlockId(3)], flow.blocks[BlockId(2)]);
    assert!(super::dispatcher::plan(&split).dispatched.is_empty());
}
