// Builds a tree from the bottom up, and then lays it out with parents first.
//
// Each branch counts itself at its first leaf. From those counts one pass over the leaves gives
// every leaf its place, and one over the branches puts each before its first leaf. Neither pass
// walks the tree, or has a branch that depends on its shape.

use ::core::ops::Range;

use super::alloc::{vec, vec::Vec};
use super::tree::{Entry, Tree};
use super::{Input, Kind, Links, TOKEN_KINDS};

#[derive(Clone, Copy)]
struct Leaf {
    /// `None` only holds the place of a branch that has no leaf.
    kind: Option<Kind>,
    start: usize,
    end: usize,
    /// How many branches start with it, and later its place among the entries.
    opened: usize,
    /// The last leaf of the outermost of those.
    reach: usize,
}

#[derive(Clone, Copy)]
struct Branch {
    kind: Kind,
    first: usize,
    last: usize,
    /// From 1, among those with the same first leaf.
    rank: usize,
}

/// In direct code, the first leaf of the topmost symbol.
#[derive(Default)]
pub struct Top {
    pub start: usize,
}

/// And those of the symbols below it that can start a rule.
#[derive(Default)]
pub struct Saved {
    pub marks: Vec<usize>,
}

pub struct TreeBuilder {
    leaves: Vec<Leaf>,
    /// Children first.
    branches: Vec<Branch>,
    /// What recovery passed over, in order.
    pub deleted: Vec<Range<usize>>,
}

impl TreeBuilder {
    /// With room for most texts of this length.
    pub fn new(len: usize) -> Self {
        let room = (len / 6).min(1 << 20);
        let (leaves, branches) = (Vec::with_capacity(room), Vec::with_capacity(room));
        Self { leaves, branches, deleted: Vec::new() }
    }

    /// The number that the next leaf gets.
    #[inline(always)]
    pub fn next_leaf(&self) -> usize {
        self.leaves.len()
    }

    #[inline(always)]
    pub fn token(&mut self, kind: usize, start: usize, end: usize) -> usize {
        self.leaf(Some(TOKEN_KINDS[kind]), start, end)
    }

    #[inline(always)]
    pub fn leaf(&mut self, kind: Option<Kind>, start: usize, end: usize) -> usize {
        let number = self.leaves.len();
        self.leaves.push(Leaf { kind, start, end, opened: 0, reach: 0 });
        number
    }

    /// Makes a node of all from the leaf `first` on.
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

    /// Drops all from the leaf `first` on.
    pub fn truncate(&mut self, first: usize) {
        self.leaves.truncate(first);
        while self.branches.pop_if(|branch| branch.first >= first).is_some() {}
    }

    pub fn finish(mut self, text: &Input, root: Kind, has_root: bool) -> Tree<'_> {
        Tree { text, entries: self.lay_out(text.len(), root, has_root), links: Links::default() }
    }

    /// Once it is laid out, the entry of each leaf that has one.
    pub fn leaf_places(&self) -> impl Iterator<Item = Option<usize>> + '_ {
        self.leaves.iter().map(|leaf| leaf.kind.map(|_| leaf.opened))
    }

    /// And that of each branch below the root.
    pub fn branch_places(&self) -> impl ExactSizeIterator<Item = usize> + '_ {
        self.branches.iter().map(|branch| self.leaves[branch.first].opened - branch.rank)
    }

    /// The root spans all of the text. Any other gap goes to the innermost node that spans it.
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
        let count = self.place_leaves(&mut entries, len);
        for branch in &self.branches {
            let (first, last) = (&self.leaves[branch.first], &self.leaves[branch.last]);
            let place = first.opened - branch.rank;
            let size = last.opened + usize::from(last.kind.is_some()) - place;
            entries[place] = Entry { kind: branch.kind, is_leaf: false, start: first.start, size };
        }
        entries[0] = Entry { kind: root, is_leaf: false, start: 0, size: count };
        entries[count] = Entry::leaf(Kind::Skipped, len);
        entries.truncate(count + 1);
        entries
    }

    /// Returns how many entries there are.
    fn place_leaves(&mut self, entries: &mut [Entry], len: usize) -> usize {
        let (leaves, mut deleted) = (self.leaves.as_mut_slice(), self.deleted.as_slice());
        let (mut place, mut at, mut solid) = (1, 0, 0);
        for index in 0..leaves.len() {
            let Leaf { kind, mut start, end, opened, reach } = leaves[index];
            if start == end {
                // It stays before the gap, unless it starts a node that has some text.
                solid = solid.max(index);
                solid += leaves[solid..].iter().take_while(|leaf| leaf.start == leaf.end).count();
                start = if reach >= solid { leaves[solid].start } else { at };
            }
            place = fill(entries, place, at..start, &mut deleted) + opened;
            entries[place] = Entry::leaf(kind.unwrap_or(Kind::Skipped), start);
            (leaves[index].start, leaves[index].opened) = (start, place);
            place += usize::from(kind.is_some());
            at = end.max(start);
        }
        fill(entries, place, at..len, &mut deleted)
    }
}

/// Writes the leaves for a gap from `place` on, and returns the place after them.
#[inline(always)]
fn fill(
    entries: &mut [Entry],
    mut place: usize,
    mut gap: Range<usize>,
    deleted: &mut &[Range<usize>],
) -> usize {
    while let Some(text) = deleted.first().filter(|text| text.start < gap.end) {
        if text.start >= gap.start && text.start < text.end {
            entries[place] = Entry::leaf(Kind::Skipped, gap.start);
            place += usize::from(gap.start < text.start);
            entries[place] = Entry::leaf(Kind::Error, text.start);
            (place, gap.start) = (place + 1, text.end);
        }
        *deleted = &deleted[1..];
    }
    entries[place] = Entry::leaf(Kind::Skipped, gap.start);
    place + usize::from(gap.start < gap.end)
}
