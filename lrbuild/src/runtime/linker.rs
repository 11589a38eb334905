// Notes each node's parent, and its place in the parent's alternative, while a tree is built.

use super::alloc::{vec, vec::Vec};
use super::tree::Tree;
use super::tree_builder::TreeBuilder;
use super::tree_sink::Linking;
use super::typed::{Link, Links, NARROW, Run, WIDE};
use super::{ENTRY_SHAPES, Input, Kind};

/// A symbol of a rule: the number of its first place, and whether it may stand for several nodes.
pub type Part = (u16, bool);
/// A rule's shape, which is 0 if it has no node, and its parts.
pub type Reduction = (u16, &'static [Part]);

#[derive(Clone, Copy)]
struct Pending {
    /// The number of a branch, from 1, or 0 for the root.
    parent: usize,
    /// From 1.
    place: u16,
    shape: u16,
}

const LOOSE: Pending = Pending { parent: 0, place: 1, shape: 0 };

#[derive(Default)]
pub struct Linker {
    /// By the number of each leaf, and of each branch.
    pending: [Vec<Pending>; 2],
    /// The nodes that have no parent yet: twice a number, and one more for a branch.
    loose: Vec<usize>,
    /// How many of those each repeat, option and group on the stack has.
    counts: Vec<usize>,
    /// The branches with many children.
    wide: Vec<usize>,
}

impl Linker {
    /// With room for most texts of this length.
    pub fn new(len: usize) -> Self {
        let room = || Vec::with_capacity((len / 6).min(1 << 20));
        Self { pending: [room(), room()], ..Self::default() }
    }

    #[inline(always)]
    pub fn leaf(&mut self, number: usize) {
        // Some leaves only hold the place of an empty branch.
        while self.pending[0].len() <= number {
            self.pending[0].push(LOOSE);
        }
        self.loose.push(2 * number);
    }

    /// With `COUNTS_ALL`, every symbol on the stack has a count.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn reduce<const COUNTS_ALL: bool>(&mut self, (shape, parts): Reduction) {
        let parent = if shape == 0 { 0 } else { self.pending[1].len() + 1 };
        let mut end = self.loose.len();
        for &(offset, is_counted) in parts.iter().rev() {
            let count = if COUNTS_ALL || is_counted { self.counts.pop().unwrap_or(0) } else { 1 };
            // A list that only grows leaves its items as they are, so each is visited a few times.
            if offset != 0 || shape != 0 {
                for &node in &self.loose[end - count..end] {
                    let link = &mut self.pending[node % 2][node / 2];
                    (link.parent, link.place) = (parent, link.place + offset);
                }
            }
            end -= count;
        }
        let count = self.loose.len() - end;
        if shape == 0 {
            return self.counts.push(count);
        }
        if count > NARROW {
            self.wide.push(parent - 1);
        }
        self.loose.truncate(end);
        self.loose.push(2 * parent - 1);
        self.pending[1].push(Pending { shape, ..LOOSE });
        if COUNTS_ALL {
            self.counts.push(1);
        }
    }

    fn link(
        mut self,
        mut builder: TreeBuilder,
        text: &Input,
        root: Kind,
        has_root: bool,
    ) -> Tree<'_> {
        let mut entries = builder.lay_out(text.len(), root, has_root);
        entries.shrink_to_fit();
        let mut places = Vec::with_capacity(self.pending[1].len() + 2);
        places.push(0);
        places.extend(builder.branch_places());
        places.push(0);
        let mut each = vec![Link::default(); entries.len()];
        let link = |at: usize, Pending { parent, place, shape }: Pending| {
            Link::new(at - places[parent], place, shape)
        };
        for (&pending, at) in self.pending[0].iter().zip(builder.leaf_places()) {
            if let Some(at) = at {
                each[at] = link(at, pending);
            }
        }
        for (&pending, &at) in self.pending[1].iter().zip(&places[1..]) {
            each[at] = link(at, pending);
        }
        each[entries.len() - 1] = Link::new(entries.len() - 1, 0, 0);
        let mut tree = Tree { text, entries, links: Links { each, runs: Vec::new() } };
        self.wide.iter_mut().for_each(|branch| *branch = places[*branch + 1]);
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

/// Deleted text can lie in long rows, and make any node wide. Returns all that are.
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
            (place, None) => runs.push(Run { parent, place, first: child, last: child }),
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
    fn reduce_entry(&mut self, entry: usize) {
        self.reduce::<true>(ENTRY_SHAPES[entry]);
    }

    fn pop(&mut self, builder: &TreeBuilder) {
        let branches = builder.branch_places().len();
        self.loose.truncate(self.loose.len() - self.counts.pop().unwrap_or(0));
        self.pending[0].truncate(builder.next_leaf());
        self.pending[1].truncate(branches);
        while self.wide.pop_if(|branch| *branch >= branches).is_some() {}
    }

    fn finish(self, builder: TreeBuilder, text: &Input, root: Kind, has_root: bool) -> Tree<'_> {
        self.link(builder, text, root, has_root)
    }
}
