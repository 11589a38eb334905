// What a tree holds beside its entries under `%ast`: each node's parent, place and shape.
//
// The symbols of an alternative are numbered from 1, and a node's *place* is the number of the symbol that
// it stands for in its parent. A node's *shape* is the number of the alternative that made it.

use crate::runtime::prelude::*;

/// A node with more children than this is *wide*, and has them indexed in `Links::runs`. So an
/// accessor never has to search more than this many.
pub const NARROW: usize = 16;
/// This bit is set in the shape of a wide node.
pub const WIDE: u16 = 0x8000;

#[derive(Clone, Debug, Default)]
pub struct Links {
    /// This has a link for each entry of the tree.
    pub each: Vec<Link>,
    /// These index the children of the wide nodes, in the order of those nodes.
    pub runs: Vec<ChildRange>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Link {
    /// The parent lies at least this many entries back. If it is 0, the next entry has the same parent.
    pub up: u32,
    /// This is 0 for text that no rule took.
    pub place: u16,
    /// This is 0 for a leaf.
    pub shape: u16,
}

impl Link {
    #[inline(always)]
    pub fn new(up: usize, place: u16, shape: u16) -> Self {
        Self { up: u32::try_from(up).unwrap_or(u32::MAX), place, shape }
    }
}

/// This gives the first and the last child of a wide node at one place.
#[derive(Clone, Copy, Debug)]
pub struct ChildRange {
    pub parent: usize,
    pub place: u16,
    pub first: usize,
    pub last: usize,
}
