// The sink that builds a tree under the driver, which can repair its input.

use super::builder::TreeBuilder;
use super::node::Tree;
use crate::runtime::generated::{Grammar, Kind};
use crate::runtime::parse::Sink;
use crate::runtime::prelude::*;
use crate::runtime::repair::{Outcome, RepairSink};

/// This is what `%ast` notes beside the tree. Without that declaration, `()` notes nothing.
pub trait Linking: Default {
    /// The end of input is shifted without a leaf.
    fn note_leaf(&mut self, leaf: Option<usize>) {}
    fn note_reduction(&mut self, production: Production) {}
    /// The builder has dropped the topmost symbol.
    fn pop(&mut self, builder: &TreeBuilder) {}

    fn finish(self, builder: TreeBuilder, text: &Input, root: Kind, has_root: bool) -> Tree<'_> {
        builder.finish(text, root, has_root)
    }
}

impl Linking for () {}

pub struct TreeSink<L> {
    tree: TreeBuilder,
    linker: L,
    /// This has the first leaf of each symbol on the stack.
    first_leaves: Vec<usize>,
}

impl<L: Linking> TreeSink<L> {
    pub fn new(text: &Input) -> Self {
        Self { tree: TreeBuilder::new(text.len()), linker: L::default(), first_leaves: Vec::new() }
    }

    /// If the parse stopped short, the rest of the text becomes one leaf of deleted text.
    pub fn finish(self, outcome: Outcome, text: &Input, root: Kind) -> (Tree<'_>, Vec<ParseError>) {
        let (Self { mut tree, linker, .. }, Outcome { reached_end, end, errors }) = (self, outcome);
        if !reached_end {
            // A generalised parser may have left tokens unshifted before those that it deleted.
            let is_generalised = Grammar.settings().is_generalised;
            tree.deleted.retain(|deleted| deleted.start < end || !is_generalised);
            let parsed = tree.deleted.last().map_or(end, |last| last.end.max(end));
            tree.deleted.push(parsed..text.len());
        }
        (linker.finish(tree, text, root, reached_end), errors)
    }

    fn push_leaf(&mut self, leaf: usize) {
        self.first_leaves.push(leaf);
        self.linker.note_leaf(Some(leaf));
    }
}

impl<L: Linking> Sink<()> for TreeSink<L> {
    const SEES_EVERY_REDUCTION: bool = true;

    #[inline]
    fn shift(&mut self, token: Token, (): ()) -> ParseResult {
        self.first_leaves.push(self.tree.next_leaf());
        let Token { kind, start, end } = token;
        self.linker.note_leaf((kind != END).then(|| self.tree.token(kind, start, end)));
        Ok(())
    }

    #[inline]
    fn reduce(&mut self, production: Production, _: usize, _: usize) -> ParseResult {
        match Grammar.production(production).0 {
            0 => self.first_leaves.push(self.tree.next_leaf()),
            len => self.first_leaves.truncate(self.first_leaves.len() + 1 - len),
        }
        let kind = Grammar::PRODUCTION_NODES[production.0];
        if let (Some(kind), Some(&first)) = (kind, self.first_leaves.last()) {
            self.tree.branch(kind, first);
        }
        self.linker.note_reduction(production);
        Ok(())
    }
}

impl<L: Linking> RepairSink<()> for TreeSink<L> {
    /// A tree holds no values, so any token will do.
    fn insertable(&self) -> Vec<TokenKind> {
        let Settings { token_count, error_token, .. } = *Grammar.settings();
        (1..token_count).map(TokenKind).filter(|&kind| Some(kind) != error_token).collect()
    }

    /// The builder finds the offset of an empty leaf when it lays the tree out.
    fn insert(&mut self, token: Token) {
        let leaf = self.tree.token(token.kind, 0, 0);
        self.push_leaf(leaf);
    }

    fn delete(&mut self, token: Token, (): ()) {
        self.tree.deleted.push(token.span().range());
    }

    fn pop(&mut self, _: State) {
        self.tree.truncate(self.first_leaves.pop().unwrap_or(0));
        self.linker.pop(&self.tree);
    }

    fn shift_error(&mut self, token: Token, _: ParseError) {
        let span = if token.start < token.end { token.span().range() } else { 0..0 };
        let leaf = self.tree.leaf(Some(Kind::Error), span.start, span.end);
        self.push_leaf(leaf);
    }
}
