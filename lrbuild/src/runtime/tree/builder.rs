// Builds a tree from the bottom up, and then lays it out in preorder. A branch is the node of a rule.
//
// Each branch is counted at its first leaf. From those counts one pass over the leaves gives every leaf
// its index among the entries, and one over the branches puts each before its first leaf. Neither pass
// walks the tree, or takes a jump that depends on its shape.

use ::core::ops::Range;

use super::node::{Entry, Tree};
use crate::runtime::generated::{Grammar, Kind, Links};
use crate::runtime::prelude::*;

#[derive(Clone, Copy)]
struct Leaf {
    /// A leaf without a kind only marks where a branch lies that has no real leaf.
    kind: Option<Kind>,
    start: usize,
    end: usize,
    /// This counts the branches that start with this leaf. `lay_out` replaces the count by the
    /// leaf's index among the entries.
    opened: usize,
    /// This is the last leaf of the outermost of those branches.
    reach: usize,
}

#[derive(Clone, Copy)]
struct Branch {
    kind: Kind,
    first: usize,
    last: usize,
    /// This numbers the branches that have the same first leaf, from 1 for the innermost.
    rank: usize,
}

/// Direct code keeps the first leaf of the topmost symbol here.
#[derive(Default)]
pub struct TopLeaf {
    pub start: usize,
}

/// Direct code keeps here the first leaf of each lower symbol that can start a production.
#[derive(Default)]
pub struct SavedLeaves {
    pub marks: Vec<usize>,
}

pub struct TreeBuilder {
    leaves: Vec<Leaf>,
    /// These are in postorder.
    branches: Vec<Branch>,
    /// These are the ranges that recovery has deleted, in order.
    pub deleted: Vec<Range<usize>>,
}

impl TreeBuilder {
    /// Makes a builder with room for most texts of this length.
    pub fn new(len: usize) -> Self {
        let room = (len / 6).min(1 << 20);
        let (leaves, branches) = (Vec::with_capacity(room), Vec::with_capacity(room));
        Self { leaves, branches, deleted: Vec::new() }
    }

    /// Returns the number that the next leaf will get.
    #[inline(always)]
    pub fn next_leaf(&self) -> usize {
        self.leaves.len()
    }

    #[inline(always)]
    pub fn token(&mut self, kind: TokenKind, start: usize, end: usize) -> usize {
        self.leaf(Some(Grammar::TOKEN_NODES[kind.0]), start, end)
    }

    #[inline(always)]
    pub fn leaf(&mut self, kind: Option<Kind>, start: usize, end: usize) -> usize {
        let number = self.leaves.len();
        self.leaves.push(Leaf { kind, start, end, opened: 0, reach: 0 });
        number
    }

    /// Makes a branch of everything from the leaf `first` on.
    #[inline]
    pub fn branch(&mut self, kind: Kind, first: usize) {
        if first >= self.leaves.len() {
            self.leaf(None, 0, 0);
        }
        let last = self.leaves.len() - 1;
        let leaf = &mut self.leaves[first];
        (leaf.opened, leaf.reach) = (leaf.opened + 1, last);
        self.branches.push(Branch { kind, first, last, rank: leaf.opened });
    }

    /// Drops everything from the leaf `first` on.
    pub fn truncate(&mut self, first: usize) {
        self.leaves.truncate(first);
        while self.branches.pop_if(|branch| branch.first >= first).is_some() {}
    }

    pub fn finish(mut self, text: &Input, root: Kind, has_root: bool) -> Tree<'_> {
        Tree { text, entries: self.lay_out(text.len(), root, has_root), links: Links::default() }
    }

    /// Returns the index of each leaf that has an entry, once the tree is laid out.
    pub fn leaf_indices(&self) -> impl Iterator<Item = Option<usize>> + '_ {
        self.leaves.iter().map(|leaf| leaf.kind.map(|_| leaf.opened))
    }

    /// Returns the index of each branch below the root, once the tree is laid out.
    pub fn branch_indices(&self) -> impl ExactSizeIterator<Item = usize> + '_ {
        self.branches.iter().map(|branch| self.leaves[branch.first].opened - branch.rank)
    }

    /// Returns the entries. The root spans all of the text, and the text between two tokens goes to the
    /// innermost node that spans both. Without `has_root` the parse stopped short, and a root is added.
    pub fn lay_out(&mut self, len: usize, root: Kind, has_root: bool) -> Vec<Entry> {
        if has_root {
            self.branches.pop();
            self.leaves[0].opened -= 1;
            if self.leaves[0].start == self.leaves[0].end {
                let outermost = self.branches.iter().rfind(|branch| branch.first == 0);
                self.leaves[0].reach = outermost.map_or(0, |branch| branch.last);
            }
        }
        let most = 2 * (self.leaves.len() + self.deleted.len()) + self.branches.len() + 3;
        let mut entries = vec![Entry::leaf(Kind::Skipped, 0); most];
        let count = self.write_leaves(&mut entries, len);
        for branch in &self.branches {
            let (first, last) = (&self.leaves[branch.first], &self.leaves[branch.last]);
            let index = first.opened - branch.rank;
            let size = last.opened + usize::from(last.kind.is_some()) - index;
            entries[index] = Entry { kind: branch.kind, is_leaf: false, start: first.start, size };
        }
        entries[0] = Entry { kind: root, is_leaf: false, start: 0, size: count };
        entries[count] = Entry::leaf(Kind::Skipped, len);
        entries.truncate(count + 1);
        entries
    }

    /// Writes the entries of the leaves and of the gaps between them, and returns how many there are in all.
    fn write_leaves(&mut self, entries: &mut [Entry], len: usize) -> usize {
        let (leaves, mut deleted) = (self.leaves.as_mut_slice(), self.deleted.as_slice());
        let (mut next, mut at, mut next_with_text) = (1, 0, 0);
        for index in 0..leaves.len() {
            let Leaf { kind, mut start, end, opened, reach } = leaves[index];
            if start == end {
                // An empty leaf stays before the gap, unless it starts a node that has some text.
                next_with_text = next_with_text.max(index);
                let later = leaves[next_with_text..].iter();
                next_with_text += later.take_while(|leaf| leaf.start == leaf.end).count();
                start = if reach >= next_with_text { leaves[next_with_text].start } else { at };
            }
            next = fill(entries, next, at..start, &mut deleted) + opened;
            entries[next] = Entry::leaf(kind.unwrap_or(Kind::Skipped), start);
            (leaves[index].start, leaves[index].opened) = (start, next);
            next += usize::from(kind.is_some());
            at = end.max(start);
        }
        fill(entries, next, at..len, &mut deleted)
    }
}

/// Writes the leaves for a gap from the index `next` on, and returns the index after them.
#[inline(always)]
fn fill(
    entries: &mut [Entry],
    mut next: usize,
    mut gap: Range<usize>,
    deleted: &mut &[Range<usize>],
) -> usize {
    while let Some(text) = deleted.first().filter(|text| text.start < gap.end) {
        if text.start >= gap.start && text.start < text.end {
            entries[next] = Entry::leaf(Kind::Skipped, gap.start);
            next += usize::from(gap.start < text.start);
            entries[next] = Entry::leaf(Kind::Error, text.start);
            (next, gap.start) = (next + 1, text.end);
        }
        *deleted = &deleted[1..];
    }
    entries[next] = Entry::leaf(Kind::Skipped, gap.start);
    next + usize::from(gap.start < gap.end)
}
