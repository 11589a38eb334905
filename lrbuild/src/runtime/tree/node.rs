// The lossless tree, which is stored as one flat list of entries.

use ::core::fmt;
use ::core::ops::Range;

use crate::runtime::generated::{Kind, Links};
use crate::runtime::prelude::*;

/// A concrete syntax tree, whose leaves spell its input exactly. It shows as an outline.
#[derive(Clone, Debug)]
pub struct Tree<'input> {
    pub(super) text: &'input Input,
    /// These are the nodes in preorder, and then one more entry that starts at the end of the text. So a
    /// node ends where the entry after its last descendant starts.
    pub(super) entries: Vec<Entry>,
    /// This is `()` unless the grammar has `%ast`.
    pub(super) links: Links,
}

#[derive(Clone, Copy, Debug)]
pub struct Entry {
    pub kind: Kind,
    pub is_leaf: bool,
    pub start: usize,
    /// This counts the node and all its descendants.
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
    /// Returns the node of the start rule, which spans the whole input.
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

    /// Returns its rule or token.
    #[must_use]
    pub fn kind(self) -> Kind {
        self.entry().kind
    }

    /// Returns its range of bytes. That of a token that a repair inserted is empty.
    #[must_use]
    pub fn span(self) -> Range<usize> {
        self.entry().start..self.tree.entries[self.index + self.entry().size].start
    }

    /// Returns the input at its span.
    #[must_use]
    pub fn text(self) -> &'input Input {
        &self.tree.text[self.span()]
    }

    /// Says whether it is text of its own, and not a rule.
    #[must_use]
    pub fn is_leaf(self) -> bool {
        self.entry().is_leaf
    }

    /// Returns the nodes right below it, in order. Options, repeats and groups have no nodes of their own.
    pub fn children(self) -> impl Iterator<Item = Self> + Clone {
        let end = self.index + self.entry().size;
        let at = move |index: usize| (index < end).then_some(Self { index, ..self });
        let next = move |child: &Self| at(child.index + child.entry().size);
        ::core::iter::successors(at(self.index + 1), next)
    }

    /// Returns it and all nodes below it, parents first.
    pub fn descendants(self) -> impl Iterator<Item = Self> + Clone {
        (self.index..self.index + self.entry().size).map(move |index| Self { index, ..self })
    }
}

impl fmt::Debug for Node<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {:?}", self.kind().name(), self.span())?;
        if self.is_leaf() {
            f.write_str(" ")?;
            self.text().write_quoted(f)?;
        }
        Ok(())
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
