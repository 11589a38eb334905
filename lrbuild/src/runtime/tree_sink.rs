// Builds a tree under the table-driven parser, which can repair its input.

use super::alloc::vec::Vec;
use super::driver::Sink;
use super::error::ParseError;
use super::recover::{Repairable, recover};
use super::text::Text;
use super::token::{END, INVALID, Token};
use super::tree::Tree;
use super::tree_builder::TreeBuilder;
use super::{ENTRY_KINDS, ERROR_TOKEN, Input, Kind, Linker, reduction};

/// What `%ast` notes beside the tree.
pub trait Linking: Default {
    /// The end of input has no leaf.
    fn note_leaf(&mut self, _leaf: Option<usize>) {}
    fn reduce_entry(&mut self, _entry: usize) {}
    /// The builder has dropped the topmost symbol.
    fn pop(&mut self, _builder: &TreeBuilder) {}

    fn finish(self, builder: TreeBuilder, text: &Input, root: Kind, has_root: bool) -> Tree<'_> {
        builder.finish(text, root, has_root)
    }
}

impl Linking for () {}

pub fn repaired_tree(start: usize, root: Kind, text: &Input) -> (Tree<'_>, Vec<ParseError>) {
    // %glr {
    use super::glr::mend::recover;
    // }
    let sink = TreeSink {
        tree: TreeBuilder::new(text.len()),
        linker: Linker::default(),
        firsts: Vec::new(),
    };
    let outcome = recover(start, text, sink, &mut (), &mut Text::<true>::for_repair(text, start));
    let TreeSink { mut tree, linker, .. } = outcome.sink;
    if !outcome.reached_end {
        let parsed = tree.deleted.last().map_or(outcome.end, |last| last.end.max(outcome.end));
        tree.deleted.push(parsed..text.len());
    }
    (linker.finish(tree, text, root, outcome.reached_end), outcome.errors)
}

struct TreeSink {
    tree: TreeBuilder,
    linker: Linker,
    /// The first leaf of each symbol on the stack.
    firsts: Vec<usize>,
}

impl Sink for TreeSink {
    type Context = ();
    type Payload = ();
    const IS_WHOLE: bool = true;

    #[inline]
    fn shift(&mut self, (): &mut (), token: Token, (): ()) -> Result<(), ParseError> {
        self.firsts.push(self.tree.next_leaf());
        self.linker.note_leaf(
            (token.kind != END).then(|| self.tree.token(token.kind, token.start, token.end)),
        );
        Ok(())
    }

    #[inline]
    fn reduce(&mut self, (): &mut (), entry: usize, _: usize, _: usize) -> Result<(), ParseError> {
        match reduction(entry).0 {
            0 => self.firsts.push(self.tree.next_leaf()),
            len => self.firsts.truncate(self.firsts.len() + 1 - len),
        }
        if let (Some(kind), Some(&first)) = (ENTRY_KINDS[entry], self.firsts.last()) {
            self.tree.branch(kind, first);
        }
        self.linker.reduce_entry(entry);
        Ok(())
    }
}

impl Repairable for TreeSink {
    /// A tree holds no values, so any token will do.
    fn insertable(index: usize) -> Option<usize> {
        let token = index + 1 + usize::from(ERROR_TOKEN.is_some_and(|error| index + 1 >= error));
        (token < INVALID).then_some(token)
    }

    fn insert(&mut self, (): &mut (), token: Token) {
        self.firsts.push(self.tree.token(token.kind, 0, 0));
        self.linker.note_leaf(self.firsts.last().copied());
    }

    fn delete(&mut self, token: Token) {
        self.tree.deleted.push(token.start..token.end);
    }

    fn pop(&mut self, (): &mut (), _: usize) {
        self.tree.truncate(self.firsts.pop().unwrap_or(0));
        self.linker.pop(&self.tree);
    }

    fn shift_error(&mut self, (): &mut (), token: Token, _: ParseError) {
        let span = if token.start < token.end { token.start..token.end } else { 0..0 };
        self.firsts.push(self.tree.leaf(Some(Kind::Error), span.start, span.end));
        self.linker.note_leaf(self.firsts.last().copied());
    }
}
