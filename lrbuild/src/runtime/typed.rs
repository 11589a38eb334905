// What the typed views of `%ast` are made of: finding a node's children by their places.

use ::core::fmt;

use super::alloc::vec::Vec;
use super::navigate::Visit;
use super::tree::Node;
use super::{PLACE_NAMES, SHAPE_NAMES};

/// A node with more children has them indexed, so that no accessor looks at more.
pub const NARROW: usize = 16;
/// The bit of a shape that says so.
pub const WIDE: u16 = 0x8000;

#[derive(Clone, Debug, Default)]
pub struct Links {
    /// By entry.
    pub each: Vec<Link>,
    /// For the wide nodes, in their order.
    pub runs: Vec<Run>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Link {
    /// The parent lies at least this far back. If it is 0, that of the next entry is the same.
    pub up: u32,
    /// From 1. Text that no rule took has none.
    pub place: u16,
    /// From 1, for a rule's node.
    pub shape: u16,
}

impl Link {
    #[inline(always)]
    pub fn new(up: usize, place: u16, shape: u16) -> Self {
        Self { up: u32::try_from(up).unwrap_or(u32::MAX), place, shape }
    }
}

/// The first and the last child of a wide node at one place.
#[derive(Clone, Copy, Debug)]
pub struct Run {
    pub parent: usize,
    pub place: u16,
    pub first: usize,
    pub last: usize,
}

/// The children of a node at some places.
#[derive(Clone)]
pub struct Children<'tree, 'input> {
    next: Node<'tree, 'input>,
    end: usize,
    places: &'static [u16],
}

impl<'tree, 'input> Iterator for Children<'tree, 'input> {
    type Item = Node<'tree, 'input>;

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        while self.next.index < self.end {
            let child = self.next;
            self.next.index += child.entry().size;
            if self.places.iter().any(|&place| place == link(child).place) {
                return Some(child);
            }
        }
        None
    }
}

#[inline(always)]
pub fn link(node: Node<'_, '_>) -> Link {
    node.tree.links.each[node.index]
}

#[inline(always)]
pub fn shape(node: Node<'_, '_>) -> u16 {
    link(node).shape & !WIDE
}

#[inline(always)]
pub fn children<'tree, 'input>(
    node: Node<'tree, 'input>,
    places: &'static [u16],
) -> Children<'tree, 'input> {
    let (index, end) = if link(node).shape & WIDE == 0 {
        (node.index + 1, node.index + node.entry().size)
    } else {
        indexed(node, places)
    };
    Children { next: Node { index, ..node }, end, places }
}

#[inline(never)]
fn indexed(node: Node<'_, '_>, places: &[u16]) -> (usize, usize) {
    let runs = &node.tree.links.runs;
    let own = runs[runs.partition_point(|run| run.parent < node.index)..]
        .iter()
        .take_while(|run| run.parent == node.index);
    let wanted = own.filter(|run| places.contains(&run.place));
    wanted.fold((usize::MAX, 0), |(first, end), run| (first.min(run.first), end.max(run.last + 1)))
}

/// A rule's node is made only once all its symbols are there, so the child always is.
#[inline(always)]
pub fn child<'tree, 'input>(
    node: Node<'tree, 'input>,
    places: &'static [u16],
) -> Node<'tree, 'input> {
    children(node, places).next().unwrap_or(node)
}

/// Writes an outline with labels and bindings. Deeper nodes are not indented further, so the text grows
/// only as the tree does.
pub fn outline(root: Node<'_, '_>, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    const INDENT: &str = "                                                                ";
    let mut depth = 0;
    for visit in root.walk() {
        let Visit::Enter(node) = visit else {
            depth -= 1;
            continue;
        };
        depth += 1;
        if node != root {
            if node.kind() == super::Kind::Skipped {
                continue;
            }
            write!(f, "\n{}", &INDENT[..INDENT.len().min(2 * (depth - 1))])?;
            let key = (node.parent().map_or(0, shape), link(node).place);
            if let Ok(at) = PLACE_NAMES.binary_search_by_key(&key, |named| named.0) {
                write!(f, "{}: ", PLACE_NAMES[at].1)?;
            }
        }
        match shape(node) {
            0 => write!(f, "{node:?}")?,
            shape => write!(f, "{} {:?}", SHAPE_NAMES[shape as usize - 1], node.span())?,
        }
    }
    Ok(())
}
