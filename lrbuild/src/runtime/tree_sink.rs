// Builds a tree under the table-driven parser, which can repair its input.

use super::alloc::vec::Vec;
use super::driver::Sink;
use super::error::ParseError;
use super::recover::{Repairable, recover};
use super::text::Text;
use super::token::{END, INVALID, Token};
use super::tree::Tree;
use super::tree_builder::TreeBuilder;
use super::{ENTRY_KINDS, ERROR_TOKEN, Kind, reduction};

pub fn repaired_tree(start: usize, root: Kind, text: &str) -> (Tree<'_>, Vec<ParseError>) {
    let sink = TreeSink { tree: TreeBuilder::new(text.len()), firsts: Vec::new() };
    let outcome = recover(start, text, sink, &mut (), &mut Text::<true>::new(text));
    let mut tree = outcome.sink.tree;
    if !outcome.reached_end {
        let parsed = tree.deleted.last().map_or(outcome.end, |last| last.end.max(outcome.end));
        tree.deleted.push(parsed..text.len());
    }
    (tree.finish(text, root, outcome.reached_end), outcome.errors)
}

struct TreeSink {
    tree: TreeBuilder,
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
        if token.kind != END {
            self.tree.token(token.kind, token.start, token.end);
        }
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
    }

    fn delete(&mut self, token: Token) {
        self.tree.deleted.push(token.start..token.end);
    }

    fn pop(&mut self, (): &mut (), _: usize) {
        self.tree.truncate(self.firsts.pop().unwrap_or(0));
    }

    fn shift_error(&mut self, (): &mut (), token: Token, _: ParseError) {
        let span = if token.start < token.end { token.start..token.end } else { 0..0 };
        self.firsts.push(self.tree.leaf(Some(Kind::Error), span.start, span.end));
    }
}
