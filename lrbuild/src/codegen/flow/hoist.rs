//! Swaps two switches in a row, for the cases of the second that do not depend on the first.
//!
//! If every state that a goto can choose shifts `"+"` in the same way, the code tests for `"+"`
//! first, and chooses the state only for other tokens.

use std::hash::Hash;

use super::graph::{BlockId, Exit, Flow};

/// With more targets than this, few cases are common to all of them.
const MAX_TARGETS: usize = 4;

pub fn hoist_common_cases<S: Clone + Eq + Hash>(flow: &mut Flow<S>) {
    for id in flow.blocks.ids() {
        if let Some((on, cases)) = common_cases(flow, id) {
            let rest = flow.add(Vec::new(), flow.blocks[id].exit.clone());
            // The notes follow the switches that they describe.
            if flow.blocks[id].statements.is_empty() {
                flow.notes[rest].own = std::mem::take(&mut flow.notes[id].own);
                for target in flow.blocks[id].exit.targets() {
                    let notes = flow.notes[target].own.clone();
                    flow.notes[id].own.extend(notes);
                }
            }
            flow.blocks[id].exit = Exit::Switch { on, cases, default: rest };
        }
    }
}

/// Returns what all the targets of the block switch on, and the cases that they all have.
fn common_cases<S: Clone + Eq>(flow: &Flow<S>, id: BlockId) -> Option<(S, Vec<(usize, BlockId)>)> {
    let targets = flow.blocks[id].exit.targets();
    let mut switches = targets.iter().map(|&target| match &flow.blocks[target].exit {
        Exit::Switch { on, cases, .. } if flow.blocks[target].statements.is_empty() => {
            Some((on, cases))
        }
        _ => None,
    });
    let (on, first) = switches.next().filter(|_| (2..=MAX_TARGETS).contains(&targets.len()))??;
    let mut common = first.clone();
    for other in switches {
        let (_, cases) = other.filter(|other| other.0 == on)?;
        common.retain(|case| cases.contains(case));
    }
    (!common.is_empty()).then(|| (on.clone(), common))
}

#[test]
fn a_case_that_all_targets_share_comes_first() {
    let mut flow = Flow::default();
    let entry = flow.reserve();
    let [shared, one, other] =
        ["shared", "one", "other"].map(|name| flow.add(Vec::new(), Exit::Return(name)));
    let [left, right] = [one, other].map(|default| {
        flow.add(Vec::new(), Exit::Switch { on: "token", cases: vec![(7, shared)], default })
    });
    let by_state = Exit::Switch { on: "state", cases: vec![(1, left)], default: right };
    flow.blocks[entry].exit = by_state.clone();
    hoist_common_cases(&mut flow);
    let Exit::Switch { on: "token", cases, default } = &flow.blocks[entry].exit else {
        panic!("nothing was hoisted")
    };
    assert_eq!((cases, &flow.blocks[*default].exit), (&vec![(7, shared)], &by_state));
}
