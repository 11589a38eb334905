//! The syntax tree of one `.lr` file, which the reader, the formatter and the language server share.
//!
//! It is lossless: its leaves spell the file, blanks and comments included. Any text has a tree,
//! since a declaration that cannot be read is a `broken` node with its fault. The tree is flat in
//! memory, so that building it and dropping it need no recursion.

use super::derived::Rule as Kind;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::syntax::rust_token::{Token, TokenKind};

pub struct Tree<'a> {
    /// All spans count in this text, which may hold other files too.
    pub(super) text: &'a str,
    /// In preorder. The first is the `file`.
    pub(super) nodes: Vec<NodeData>,
    /// The fault of each `broken` node, by the node's index.
    pub(super) broken: Vec<(usize, Diagnostic)>,
    pub leaves: Vec<Leaf>,
    /// The file as rustc splits it, for reading the Rust that it holds. They differ from the leaves
    /// where a node ends inside a token, as in `List<Pair<A, B>>`, and brackets know their partners.
    pub tokens: Vec<Token>,
    /// Faults in the tokens, the brackets or the wrapper. With one of these the tree is a guess.
    pub faults: Vec<Diagnostic>,
}

pub(super) struct NodeData {
    pub kind: Kind,
    pub span: Span,
    /// The index after that of its last descendant.
    pub end: usize,
}

/// A token, a comment or a run of blanks.
#[derive(Clone, Copy, Debug)]
pub struct Leaf {
    pub kind: Kind,
    pub span: Span,
}

impl Leaf {
    pub fn is_comment(self) -> bool {
        matches!(self.kind, Kind::line_comment | Kind::block_comment | Kind::open_comment)
    }

    /// Whether it is blanks or a comment, which the grammar passes over.
    #[cfg(feature = "cli")]
    pub fn is_trivia(self) -> bool {
        self.kind == Kind::blank || self.is_comment()
    }
}

impl Tree<'_> {
    pub fn root(&self) -> Node<'_> {
        Node { tree: self, index: 0 }
    }

    /// The leaves that start within `span`.
    pub fn leaves_in(&self, span: Span) -> &[Leaf] {
        let first = self.leaves.partition_point(|leaf| leaf.span.start < span.start);
        let end = self.leaves.partition_point(|leaf| leaf.span.start < span.end);
        &self.leaves[first..end]
    }

    /// The tokens that start within `span`.
    pub fn tokens_in(&self, span: Span) -> &[Token] {
        &self.tokens[self.token_at(span.start)..self.token_at(span.end)]
    }

    /// The index of the first token that starts at `offset` or later.
    fn token_at(&self, offset: usize) -> usize {
        self.tokens.partition_point(|token| token.span.start < offset)
    }
}

#[derive(Clone, Copy)]
pub struct Node<'a> {
    tree: &'a Tree<'a>,
    index: usize,
}

impl<'a> Node<'a> {
    pub fn tree(self) -> &'a Tree<'a> {
        self.tree
    }

    pub fn kind(self) -> Kind {
        self.tree.nodes[self.index].kind
    }

    /// From its first token to its last. Only the `file` also has the trivia at its ends.
    pub fn span(self) -> Span {
        self.tree.nodes[self.index].span
    }

    pub fn text(self) -> &'a str {
        &self.tree.text[self.span().range()]
    }

    pub fn children(self) -> Children<'a> {
        Children { tree: self.tree, next: self.index + 1, end: self.tree.nodes[self.index].end }
    }

    pub fn children_of(self, kind: Kind) -> impl Iterator<Item = Node<'a>> {
        self.children().filter(move |child| child.kind() == kind)
    }

    pub fn child(self, kind: Kind) -> Option<Node<'a>> {
        self.children_of(kind).next()
    }

    /// This node and all within it, in preorder.
    pub fn descendants(self) -> impl Iterator<Item = Node<'a>> {
        (self.index..self.tree.nodes[self.index].end).map(move |index| Node { index, ..self })
    }

    pub fn leaves(self) -> &'a [Leaf] {
        self.tree.leaves_in(self.span())
    }

    pub fn tokens(self) -> &'a [Token] {
        self.tree.tokens_in(self.span())
    }

    /// What a `declaration` or a `fragment` declares: its first child that is no attribute.
    pub fn body(self) -> Option<Node<'a>> {
        self.children().find(|child| child.kind() != Kind::attribute)
    }

    /// Why this node is `broken`.
    pub fn fault(self) -> Option<&'a Diagnostic> {
        let at = self.tree.broken.binary_search_by_key(&self.index, |broken| broken.0).ok()?;
        Some(&self.tree.broken[at].1)
    }

    /// The doc comments of a `declaration`, which may stand before and after its attributes.
    pub fn docs(self) -> Vec<&'a str> {
        let attributes = self.children_of(Kind::attribute);
        attributes.chain(self.body()).flat_map(Node::docs_before).collect()
    }

    /// The doc comments that stand right before this node.
    pub fn docs_before(self) -> Vec<&'a str> {
        self.doc_tokens().iter().map(|doc| &self.tree.text[doc.span.range()]).collect()
    }

    #[cfg(feature = "cli")]
    pub fn span_with_docs(self) -> Span {
        self.doc_tokens().first().map_or(self.span(), |first| first.span.to(self.span()))
    }

    fn doc_tokens(self) -> &'a [Token] {
        let before = &self.tree.tokens[..self.tree.token_at(self.span().start)];
        let count = before.iter().rev().take_while(|one| one.kind == TokenKind::DocComment).count();
        &before[before.len() - count..]
    }
}

#[derive(Clone)]
pub struct Children<'a> {
    tree: &'a Tree<'a>,
    next: usize,
    end: usize,
}

impl<'a> Iterator for Children<'a> {
    type Item = Node<'a>;

    fn next(&mut self) -> Option<Node<'a>> {
        if self.next == self.end {
            return None;
        }
        let child = Node { tree: self.tree, index: self.next };
        self.next = self.tree.nodes[child.index].end;
        Some(child)
    }
}
