// Notes each node's parent, and its place in the parent's alternative, while a tree is built.

use super::builder::TreeBuilder;
use super::links::{ChildRange, Link, Links, NARROW, WIDE};
use super::node::Tree;
use super::sink::Linking;
use crate::runtime::generated::{Grammar, Kind};
use crate::runtime::prelude::*;

/// This is a production's shape, which is 0 if it makes no node, and then two facts about each of its
/// symbols: how many places come before it, and whether it may stand for several nodes.
pub type ProductionLinks = (u16, &'static [(u16, bool)]);

#[derive(Clone, Copy)]
struct Pending {
    /// This is the number of a branch, from 1, or 0 for the root.
    parent: usize,
    place: u16,
    shape: u16,
}

const ORPHAN: Pending = Pending { parent: 0, place: 1, shape: 0 };

#[derive(Default)]
pub struct Linker {
    /// The first list has an item for each leaf, and the second for each branch.
    pending: [Vec<Pending>; 2],
    /// These nodes have no parent yet. Leaf n is written as 2n, and branch n as 2n + 1.
    orphans: Vec<usize>,
    /// This says how many orphans each repeat, option and group on the stack stands for.
    counts: Vec<usize>,
    /// These are the numbers of the wide branches.
    wide: Vec<usize>,
}

impl Linker {
    /// Makes a linker with room for most texts of this length.
    pub fn new(len: usize) -> Self {
        let room = || Vec::with_capacity((len / 6).min(1 << 20));
        Self { pending: [room(), room()], ..Self::default() }
    }

    #[inline(always)]
    pub fn leaf(&mut self, number: usize) {
        // The builder adds a leaf of its own for each empty branch, and those leaves get their
        // items here.
        while self.pending[0].len() <= number {
            self.pending[0].push(ORPHAN);
        }
        self.orphans.push(2 * number);
    }

    /// With `COUNTS_ALL`, `counts` has an item for every symbol on the stack, so that any can be popped.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn reduce<const COUNTS_ALL: bool>(&mut self, (shape, parts): ProductionLinks) {
        let parent = if shape == 0 { 0 } else { self.pending[1].len() + 1 };
        let mut end = self.orphans.len();
        for &(offset, is_counted) in parts.iter().rev() {
            let count = if COUNTS_ALL || is_counted { self.counts.pop().unwrap_or(0) } else { 1 };
            // A list that only grows leaves its items as they are, so each is visited a few times.
            if offset != 0 || shape != 0 {
                for &node in &self.orphans[end - count..end] {
                    let link = &mut self.pending[node % 2][node / 2];
                    (link.parent, link.place) = (parent, link.place + offset);
                }
            }
            end -= count;
        }
        let count = self.orphans.len() - end;
        if shape == 0 {
            return self.counts.push(count);
        }
        if count > NARROW {
            self.wide.push(parent - 1);
        }
        self.orphans.truncate(end);
        self.orphans.push(2 * parent - 1);
        self.pending[1].push(Pending { shape, ..ORPHAN });
        if COUNTS_ALL {
            self.counts.push(1);
        }
    }
}

/// Links the leaves of deleted text. Many of those in a row can make any node wide, so it returns
/// the indices of all wide nodes.
fn link_deleted(tree: &mut Tree<'_>) -> Vec<usize> {
    let mut wide = Vec::new();
    for parent in 0..tree.entries.len() - 1 {
        let (mut child, mut count) = (parent + 1, 0);
        while child < parent + tree.entries[parent].size {
            let Link { place, shape, .. } = tree.links.each[child];
            tree.links.each[child] = Link::new(child - parent, place, shape);
            (child, count) = (child + tree.entries[child].size, count + 1);
        }
        wide.extend((count > NARROW).then_some(parent));
    }
    wide
}

fn index_children(tree: &mut Tree<'_>, parent: usize) {
    let Links { each, runs } = &mut tree.links;
    each[parent].shape |= WIDE;
    let (own, mut child) = (runs.len(), parent + 1);
    while child < parent + tree.entries[parent].size {
        match (each[child].place, runs[own..].iter_mut().find(|run| run.place == each[child].place))
        {
            (0, _) => {}
            (_, Some(run)) => run.last = child,
            (place, None) => runs.push(ChildRange { parent, place, first: child, last: child }),
        }
        child += tree.entries[child].size;
    }
}

impl Linking for Linker {
    #[inline]
    fn note_leaf(&mut self, leaf: Option<usize>) {
        self.counts.push(usize::from(leaf.is_some()));
        if let Some(number) = leaf {
            self.leaf(number);
        }
    }

    #[inline]
    fn note_reduction(&mut self, production: Production) {
        self.reduce::<true>(Grammar::PRODUCTION_LINKS[production.0]);
    }

    fn pop(&mut self, builder: &TreeBuilder) {
        let branches = builder.branch_indices().len();
        self.orphans.truncate(self.orphans.len() - self.counts.pop().unwrap_or(0));
        self.pending[0].truncate(builder.next_leaf());
        self.pending[1].truncate(branches);
        while self.wide.pop_if(|branch| *branch >= branches).is_some() {}
    }

    fn finish(
        mut self,
        mut builder: TreeBuilder,
        text: &Input,
        root: Kind,
        has_root: bool,
    ) -> Tree<'_> {
        let mut entries = builder.lay_out(text.len(), root, has_root);
        entries.shrink_to_fit();
        let mut indices = Vec::with_capacity(self.pending[1].len() + 2);
        indices.push(0);
        indices.extend(builder.branch_indices());
        indices.push(0);
        let mut each = vec![Link::default(); entries.len()];
        let link = |at: usize, of: Pending| Link::new(at - indices[of.parent], of.place, of.shape);
        for (&pending, at) in self.pending[0].iter().zip(builder.leaf_indices()) {
            if let Some(at) = at {
                each[at] = link(at, pending);
            }
        }
        for (&pending, &at) in self.pending[1].iter().zip(&indices[1..]) {
            each[at] = link(at, pending);
        }
        each[entries.len() - 1] = Link::new(entries.len() - 1, 0, 0);
        let mut tree = Tree { text, entries, links: Links { each, runs: Vec::new() } };
        self.wide.iter_mut().for_each(|branch| *branch = indices[*branch + 1]);
        if !builder.deleted.is_empty() {
            self.wide = link_deleted(&mut tree);
        }
        self.wide.sort_unstable();
        for &parent in &self.wide {
            index_children(&mut tree, parent);
        }
        tree
    }
}
