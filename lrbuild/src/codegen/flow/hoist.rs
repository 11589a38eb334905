//! Asks the second of two questions first, where some of its answers make the first one needless.

use std::hash::Hash;

use super::{BlockId, Exit, Flow};

/// With more targets, few answers are common to all.
const MOST_TARGETS: usize = 4;

pub fn hoist_common_cases<S: Clone + Eq + Hash>(flow: &mut Flow<S>) {
    for id in flow.blocks.ids() {
        if let Some((on, cases)) = common_cases(flow, id) {
            let rest = flow.add(Vec::new(), flow.blocks[id].exit.clone());
            flow.blocks[id].exit = Exit::Switch { on, cases, default: rest };
        }
    }
}

fn common_cases<S: Clone + Eq>(flow: &Flow<S>, id: BlockId) -> Option<(S, Vec<(usize, BlockId)>)> {
    let targets = flow.blocks[id].exit.targets();
    let mut switches = targets.iter().map(|&target| match &flow.blocks[target].exit {
        Exit::Switch { on, cases, .. } if flow.blocks[target].statements.is_empty() => {
            Some((on, cases))
        }
        _ => None,
    });
    let (on, first) = switches.next().filter(|_| (2..=MOST_TARGETS).contains(&targets.len()))??;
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
