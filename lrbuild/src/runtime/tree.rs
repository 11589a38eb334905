// The lossless tree, stored flat.

use ::core::fmt;
use ::core::ops::Range;

use super::alloc::vec::Vec;
use super::letters::Whole;
use super::{Input, Kind, Links};

/// A concrete syntax tree, whose leaves spell its input exactly. It shows as an outline.
#[derive(Clone, Debug)]
pub struct Tree<'input> {
    pub(super) text: &'input Input,
    /// Parents first, and then one more. Each ends where the next after all below it starts.
    pub(super) entries: Vec<Entry>,
    /// Nothing, unless under `%ast`.
    pub(super) links: Links,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub kind: Kind,
    pub is_leaf: bool,
    pub start: usize,
    /// It and all below it.
    pub size: usize,
}

impl Entry {
    #[inline(always)]
    pub fn leaf(kind: Kind, start: usize) -> Self {
        Self { kind, is_leaf: true, start, size: 1 }
    }
}

/// A rule's instance, a token or other text in a [`Tree`].
#[derive(Clone, Copy)]
pub struct Node<'tree, 'input> {
    pub(super) tree: &'tree Tree<'input>,
    pub(super) index: usize,
}

impl<'input> Tree<'input> {
    /// The start rule. It spans the whole input.
    #[must_use]
    pub fn root(&self) -> Node<'_, 'input> {
        Node { tree: self, index: 0 }
    }
}

impl<'tree, 'input> Node<'tree, 'input> {
    #[inline(always)]
    pub(super) fn entry(self) -> &'tree Entry {
        &self.tree.entries[self.index]
    }

    /// Its rule or token.
    #[must_use]
    pub fn kind(self) -> Kind {
        self.entry().kind
    }

    /// In bytes. That of a token that a repair made up is empty.
    #[must_use]
    pub fn span(self) -> Range<usize> {
        self.entry().start..self.tree.entries[self.index + self.entry().size].start
    }

    /// The input at its span.
    #[must_use]
    pub fn text(self) -> &'input Input {
        &self.tree.text[self.span()]
    }

    /// Whether it is text of its own, and not a rule.
    #[must_use]
    pub fn is_leaf(self) -> bool {
        self.entry().is_leaf
    }

    /// The nodes right below it, in order. Options, repeats and groups have no nodes of their own.
    pub fn children(self) -> impl Iterator<Item = Self> + Clone {
        let end = self.index + self.entry().size;
        let at = move |index: usize| (index < end).then_some(Self { index, ..self });
        ::core::iter::successors(at(self.index + 1), move |child| {
            at(child.index + child.entry().size)
        })
    }

    /// It and all nodes below it, parents first.
    pub fn descendants(self) -> impl Iterator<Item = Self> + Clone {
        (self.index..self.index + self.entry().size).map(move |index| Self { index, ..self })
    }
}

impl fmt::Debug for Node<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {:?}", self.kind().name(), self.span())?;
        if self.is_leaf() { f.write_str(" ").and_then(|()| self.text().show(f)) } else { Ok(()) }
    }
}

impl fmt::Display for Tree<'_> {
    /// Deeper nodes are not indented further, so the text grows only as the tree does.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut ends: Vec<usize> = Vec::new();
        for node in self.root().descendants() {
            ends.truncate(ends.partition_point(|&end| end > node.index));
            writeln!(f, "{:1$}{node:?}", "", 2 * ends.len().min(64))?;
            ends.push(node.index + node.entry().size);
        }
        Ok(())
    }
}
