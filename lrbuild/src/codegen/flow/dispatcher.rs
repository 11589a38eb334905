//! Chooses the jumps that go through a dispatcher, `loop { match label { .. } }`.
//!
//! Rust has no `goto`. Loops and labelled blocks can express any jump of a reducible graph, so the
//! dispatcher gets only the jumps into the middle of a loop, and those that would nest too deeply.

use rustc_hash::FxHashSet;

use super::graph::{BlockId, Exit, Flow};
use crate::base::ids::{Id, IdVec};

/// These two limit the nesting, since rustc and Clippy recurse at each level of it.
const MAX_MERGES: usize = 160;
const MAX_DEPTH: usize = 240;

/// The nodes of a plan are the blocks and then the dispatcher, which is the root.
pub struct Plan {
    /// These jumps, each from one node to another, go through the dispatcher.
    pub dispatched: FxHashSet<(usize, usize)>,
    /// These are the dispatcher's targets by label. The entry has the label 0.
    pub labelled: Vec<usize>,
    /// This is each node's position in reverse postorder.
    pub rank: Vec<usize>,
    pub is_loop: Vec<bool>,
    /// For each node, these are the merge nodes among its children in the dominator tree, the
    /// earliest first.
    pub merges: Vec<Vec<usize>>,
    /// A merge node is one that several forward jumps lead to.
    pub is_merge: Vec<bool>,
}

pub fn plan<S>(flow: &Flow<S>) -> Plan {
    // A bare `return` is written out wherever it is jumped to.
    let is_bare = |id: &BlockId| {
        flow.blocks[*id].statements.is_empty() && matches!(flow.blocks[*id].exit, Exit::Return(_))
    };
    let targets: IdVec<BlockId, Vec<usize>> = flow.blocks.map(|block| {
        block.exit.targets().iter().filter(|id| !is_bare(id)).map(|id| id.index()).collect()
    });
    let root = targets.len();
    let (mut dispatched, mut labelled) = (FxHashSet::default(), vec![0]);
    loop {
        let route = |(from, targets): (BlockId, &Vec<usize>)| {
            targets
                .iter()
                .map(|&to| if dispatched.contains(&(from.index(), to)) { root } else { to })
                .collect()
        };
        let successors: Vec<Vec<usize>> =
            targets.entries().map(route).chain([labelled.clone()]).collect();
        let graph = Graph::new(&successors);
        let (is_merge, merges) = graph.merges();
        let is_loop: Vec<bool> = (0..=root)
            .map(|node| {
                graph.predecessors[node].iter().any(|&from| graph.rank[from] >= graph.rank[node])
            })
            .collect();
        let mut rerouted = graph.jumps_into_loops();
        if rerouted.is_empty() {
            rerouted = graph.jumps_too_deep(&is_merge, &merges);
        }
        if rerouted.is_empty() {
            return Plan { dispatched, labelled, rank: graph.rank, is_loop, merges, is_merge };
        }
        for (from, to) in rerouted {
            dispatched.insert((from, to));
            labelled.extend((!labelled.contains(&to)).then_some(to));
        }
    }
}

struct Graph {
    /// These are the reachable nodes, in reverse postorder.
    order: Vec<usize>,
    rank: Vec<usize>,
    predecessors: Vec<Vec<usize>>,
    dominator: Vec<usize>,
}

impl Graph {
    /// The last node is the root. Dominators are found as by Cooper, Harvey and Kennedy (2001).
    fn new(successors: &[Vec<usize>]) -> Self {
        let root = successors.len() - 1;
        let (mut order, mut predecessors) = (Vec::new(), vec![Vec::new(); successors.len()]);
        let mut path = vec![(root, 0)];
        while let Some((node, edge)) = path.pop() {
            let Some(&next) = successors[node].get(edge) else {
                order.push(node);
                continue;
            };
            path.push((node, edge + 1));
            path.extend((next != root && predecessors[next].is_empty()).then_some((next, 0)));
            predecessors[next].push(node);
        }
        order.reverse();
        let mut rank = vec![usize::MAX; successors.len()];
        order.iter().enumerate().for_each(|(at, &node)| rank[node] = at);
        let mut graph =
            Self { order, rank, predecessors, dominator: vec![usize::MAX; successors.len()] };
        graph.dominator[root] = root;
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for at in 1..graph.order.len() {
                let node = graph.order[at];
                let known = graph.predecessors[node]
                    .iter()
                    .copied()
                    .filter(|&from| graph.dominator[from] != usize::MAX);
                let common = known.reduce(|a, b| graph.common_dominator(a, b)).unwrap_or(root);
                changed |= std::mem::replace(&mut graph.dominator[node], common) != common;
            }
        }
        graph
    }

    fn common_dominator(&self, mut a: usize, mut b: usize) -> usize {
        while a != b {
            let later = if self.rank[a] > self.rank[b] { &mut a } else { &mut b };
            *later = self.dominator[*later];
        }
        a
    }

    fn forward_jumps(&self, to: usize) -> impl Iterator<Item = (usize, usize)> {
        self.predecessors[to]
            .iter()
            .filter(move |&&from| self.rank[from] < self.rank[to])
            .map(move |&from| (from, to))
    }

    fn merges(&self) -> (Vec<bool>, Vec<Vec<usize>>) {
        let is_merge: Vec<bool> =
            (0..self.rank.len()).map(|node| self.forward_jumps(node).count() > 1).collect();
        let mut merges = vec![Vec::new(); is_merge.len()];
        self.order
            .iter()
            .filter(|&&node| is_merge[node])
            .for_each(|&node| merges[self.dominator[node]].push(node));
        (is_merge, merges)
    }

    /// Returns the jumps that make the graph irreducible: those back to a node that does not
    /// dominate their source.
    fn jumps_into_loops(&self) -> Vec<(usize, usize)> {
        let jumps = self
            .order
            .iter()
            .flat_map(|&to| self.predecessors[to].iter().map(move |&from| (from, to)));
        jumps
            .filter(|&(from, to)| {
                self.rank[from] > self.rank[to] && self.common_dominator(from, to) != to
            })
            .collect()
    }

    /// Returns the jumps to nodes whose code would be nested past the limits.
    fn jumps_too_deep(&self, is_merge: &[bool], merges: &[Vec<usize>]) -> Vec<(usize, usize)> {
        let root = self.order[0];
        let mut cut: Vec<usize> =
            merges.iter().flat_map(|children| children.iter().skip(MAX_MERGES)).copied().collect();
        let mut depth = vec![0; self.rank.len()];
        for &node in self.order.iter().skip(1).take(if cut.is_empty() { usize::MAX } else { 0 }) {
            let parent = self.dominator[node];
            let around = merges[parent]
                .iter()
                .filter(|&&other| !is_merge[node] || self.rank[other] > self.rank[node]);
            depth[node] = depth[parent] + around.count() + 1;
            if depth[node] > MAX_DEPTH {
                cut.push(node);
                depth[node] = merges[root].len() + 1;
            }
        }
        cut.into_iter()
            .flat_map(|node| self.forward_jumps(node))
            .filter(|jump| jump.0 != root)
            .collect()
    }
}

#[test]
fn only_a_loop_with_two_entries_needs_the_dispatcher() {
    let dispatched = |second_entry: u32| {
        let mut flow = Flow::default();
        flow.add(
            vec![0],
            Exit::Switch { on: 0, cases: vec![(0, BlockId(1))], default: BlockId(second_entry) },
        );
        flow.add(vec![1], Exit::Jump(BlockId(2)));
        flow.add(vec![2], Exit::Jump(BlockId(1)));
        plan(&flow).dispatched.len()
    };
    assert_eq!([dispatched(1), dispatched(2)], [0, 1]);
}
