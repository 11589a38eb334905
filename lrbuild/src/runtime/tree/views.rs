// What the generated views of `%ast` call. They find a node's children by their places.

use ::core::fmt;

use super::links::WIDE;
use super::navigate::{Visit, link};
use super::node::Node;
use crate::runtime::generated::{Grammar, Kind};
use crate::runtime::prelude::*;

/// This gives those children of a node that stand at certain places.
#[derive(Clone)]
pub struct Children<'t, 'i> {
    next: Node<'t, 'i>,
    end: usize,
    places: &'static [u16],
}

impl<'t, 'i> Iterator for Children<'t, 'i> {
    type Item = Node<'t, 'i>;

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
pub fn shape(node: Node<'_, '_>) -> u16 {
    link(node).shape & !WIDE
}

#[inline(always)]
pub fn children<'t, 'i>(node: Node<'t, 'i>, places: &'static [u16]) -> Children<'t, 'i> {
    let all = (node.index + 1, node.index + node.entry().size);
    let (index, end) = if link(node).shape & WIDE == 0 { all } else { indexed(node, places) };
    Children { next: Node { index, ..node }, end, places }
}

/// Returns the range of entries in which a wide node has its children at these places.
#[inline(never)]
fn indexed(node: Node<'_, '_>, places: &[u16]) -> (usize, usize) {
    let runs = &node.tree.links.runs;
    let first = runs.partition_point(|run| run.parent < node.index);
    let own = runs[first..].iter().take_while(|run| run.parent == node.index);
    let wanted = own.filter(|run| places.contains(&run.place));
    wanted.fold((usize::MAX, 0), |(first, end), run| (first.min(run.first), end.max(run.last + 1)))
}

/// Returns a required child. It is always there, since a rule's node is made only from all its symbols.
#[inline(always)]
pub fn child<'t, 'i>(node: Node<'t, 'i>, places: &'static [u16]) -> Node<'t, 'i> {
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
            if node.kind() == Kind::Skipped {
                continue;
            }
            write!(f, "\n{}", &INDENT[..INDENT.len().min(2 * (depth - 1))])?;
            let key = (node.parent().map_or(0, shape), link(node).place);
            if let Ok(at) = Grammar::PLACE_NAMES.binary_search_by_key(&key, |named| named.0) {
                write!(f, "{}: ", Grammar::PLACE_NAMES[at].1)?;
            }
        }
        match shape(node) {
            0 => write!(f, "{node:?}")?,
            shape => write!(f, "{} {:?}", Grammar::SHAPE_NAMES[shape as usize - 1], node.span())?,
        }
    }
    Ok(())
}
