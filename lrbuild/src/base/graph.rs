//! Directed graphs as successor lists. No walk here recurses, so a long chain is safe.

use super::bits::BitSet;
use super::ids::Id;

/// The strongly connected components, each after all the components that it reaches (Tarjan).
pub fn components(successors: &[Vec<usize>]) -> Vec<Vec<usize>> {
    const UNSEEN: usize = 0;
    const DONE: usize = usize::MAX;
    let mut low = vec![UNSEEN; successors.len()];
    let low = low.as_mut_slice();
    let mut open: Vec<usize> = Vec::new();
    let mut found = Vec::new();
    // A node, the height of `open` with the node on top, and the node's next edge.
    let mut path: Vec<(usize, usize, usize)> = Vec::new();
    for root in 0..successors.len() {
        if low[root] != UNSEEN {
            continue;
        }
        open.push(root);
        low[root] = open.len();
        path.push((root, open.len(), 0));
        while let Some((node, height, edge)) = path.last_mut() {
            match successors[*node].get(*edge) {
                Some(&next) if low[next] == UNSEEN => {
                    open.push(next);
                    low[next] = open.len();
                    path.push((next, open.len(), 0));
                }
                Some(&next) => {
                    low[*node] = low[*node].min(low[next]);
                    *edge += 1;
                }
                None => {
                    if low[*node] == *height {
                        let component = open.split_off(*height - 1);
                        component.iter().for_each(|&member| low[member] = DONE);
                        found.push(component);
                    }
                    path.pop();
                }
            }
        }
    }
    found
}

/// The components that hold a cycle.
pub fn cycles(successors: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut found = components(successors);
    found.retain(|nodes| nodes.len() > 1 || successors[nodes[0]].contains(&nodes[0]));
    found
}

/// Adds to each node's set the sets of all nodes that it reaches: DeRemer and Pennello's
/// `digraph`, with one union for each edge.
pub fn propagate<I: Id>(successors: &[Vec<usize>], sets: &mut [BitSet<I>]) {
    for component in components(successors) {
        if successors[component[0]].is_empty() {
            continue;
        }
        let mut all = sets[component[0]].clone();
        for &node in &component {
            for &next in &successors[node] {
                all.union_with(&sets[next]);
            }
        }
        for &node in &component {
            sets[node].union_with(&all);
        }
    }
}

/// For each node, whether a path leads to it from one of `roots`.
pub fn reachable(successors: &[Vec<usize>], roots: impl IntoIterator<Item = usize>) -> Vec<bool> {
    let mut seen = vec![false; successors.len()];
    let mut pending: Vec<usize> = roots.into_iter().collect();
    while let Some(node) = pending.pop() {
        if !std::mem::replace(&mut seen[node], true) {
            pending.extend(&successors[node]);
        }
    }
    seen
}

pub fn reversed(successors: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut predecessors = vec![Vec::new(); successors.len()];
    for (node, targets) in successors.iter().enumerate() {
        for &target in targets {
            predecessors[target].push(node);
        }
    }
    predecessors
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn components_come_after_those_they_reach() {
        let graph = [vec![1], vec![2], vec![1, 3], vec![], vec![4, 0]];
        assert_eq!(components(&graph), [vec![3], vec![1, 2], vec![0], vec![4]]);
        assert_eq!(cycles(&graph), [vec![1, 2], vec![4]]);
    }

    #[test]
    fn a_long_chain_needs_no_stack() {
        let chain: Vec<_> = (0..200_000).map(|node| vec![(node + 1) % 200_000]).collect();
        assert_eq!(components(&chain).len(), 1);
    }
}
