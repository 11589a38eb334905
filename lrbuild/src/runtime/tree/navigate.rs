// The ways through a tree whose nodes know their parents, as they do under `%ast`.

use ::core::hash::{Hash, Hasher};
use ::core::ops::Range;

use super::links::Link;
use super::node::{Node, Tree};
use crate::runtime::generated::{Grammar, Kind};
use crate::runtime::lex::{FastLexer, Mode, Modes, Scanner};
use crate::runtime::prelude::*;

/// A step of a [`Walk`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Visit<'tree, 'input> {
    /// This comes before all that is below the node.
    Enter(Node<'tree, 'input>),
    /// This comes after all that is below the node.
    Leave(Node<'tree, 'input>),
}

/// Enters and leaves a node and all below it, in the order of the text. It needs no stack.
#[derive(Clone, Debug)]
pub struct Walk<'tree, 'input> {
    root: Node<'tree, 'input>,
    last: Option<Visit<'tree, 'input>>,
    skips: bool,
}

impl Walk<'_, '_> {
    /// After a node is entered, makes leaving it the next step.
    pub fn skip_children(&mut self) {
        self.skips = true;
    }
}

impl<'tree, 'input> Iterator for Walk<'tree, 'input> {
    type Item = Visit<'tree, 'input>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let skips = ::core::mem::take(&mut self.skips);
        self.last = Some(match self.last {
            None => Visit::Enter(self.root),
            Some(Visit::Enter(node)) if skips || node.entry().size == 1 => Visit::Leave(node),
            Some(Visit::Enter(node)) => Visit::Enter(Node { index: node.index + 1, ..node }),
            Some(Visit::Leave(node)) if node == self.root => return None,
            Some(Visit::Leave(node)) => {
                node.next_sibling().map(Visit::Enter).or_else(|| node.parent().map(Visit::Leave))?
            }
        });
        self.last
    }
}

impl<'input> Tree<'input> {
    /// Returns the leaf that holds the byte at `offset`: a token, or skipped or faulty text.
    #[must_use]
    pub fn token_at(&self, offset: usize) -> Option<Node<'_, 'input>> {
        let after = self.entries.partition_point(|entry| entry.start <= offset);
        (offset < self.text.len()).then(|| Node { tree: self, index: after - 1 })
    }
}

impl<'tree, 'input> Node<'tree, 'input> {
    /// Returns the node right above it. The root has none.
    #[must_use]
    #[inline]
    pub fn parent(self) -> Option<Self> {
        let known = if link(self).up == 0 { Self { index: self.index + 1, ..self } } else { self };
        let latest = (known.index - link(known).up as usize).min(self.index.checked_sub(1)?);
        let mut earlier = (0..=latest).rev().map(|index| Self { index, ..self });
        earlier.find(|above| above.end() > self.index)
    }

    /// Returns the next child of its parent, which may be skipped text.
    #[must_use]
    #[inline]
    pub fn next_sibling(self) -> Option<Self> {
        (self.end() < self.parent()?.end()).then(|| Self { index: self.end(), ..self })
    }

    /// Returns the child of its parent before it, which may be skipped text.
    #[must_use]
    pub fn previous_sibling(self) -> Option<Self> {
        let parent = self.parent()?;
        let last = Some(Self { index: self.index - 1, ..self }).filter(|last| *last != parent);
        ::core::iter::successors(last, |below| below.parent().filter(|above| *above != parent))
            .last()
    }

    /// Enters and leaves it and all below it.
    #[must_use]
    pub fn walk(self) -> Walk<'tree, 'input> {
        Walk { root: self, last: None, skips: false }
    }

    /// Returns each piece of skipped text that is not blank, between the token before it and its first token.
    pub fn comments_before(self) -> impl Iterator<Item = &'input Input> + use<'input> {
        let before = self.span().start.checked_sub(1).and_then(|offset| self.tree.token_at(offset));
        // Only the root starts with skipped text.
        let own = self.tree.token_at(0).filter(|_| self.index == 0);
        let gap =
            before.or(own).filter(|leaf| leaf.kind() == Kind::Skipped).map_or(0..0, Node::span);
        let text = self.tree.text;
        // The tree does not say which mode the lexer was in, so this takes the first that reads it all.
        let read_in = |mode| skips(text, gap.clone(), mode).map(Input::len).sum::<usize>();
        let mode = (0..Grammar::MODE_COUNT).find(|&mode| read_in(mode) == gap.len());
        let pieces = mode.map(|mode| skips(text, gap.clone(), mode)).into_iter().flatten();
        let pieces = pieces.chain(mode.is_none().then(|| &text[gap]));
        pieces.map(InputSlice::trimmed).filter(|piece| !piece.is_empty())
    }

    /// Returns the index after its last descendant.
    #[inline(always)]
    fn end(self) -> usize {
        self.index + self.entry().size
    }
}

#[inline(always)]
pub fn link(node: Node<'_, '_>) -> Link {
    node.tree.links.each[node.index]
}

/// Returns the skips in a gap. What a mode encloses is one piece with the skips that enter and leave it.
fn skips(text: &Input, gap: Range<usize>, mode: usize) -> impl Iterator<Item = &Input> + use<'_> {
    let modes = Modes::new(Mode { number: mode, skipped_from: None });
    let mut scanner = Scanner::new(Grammar, &text[..gap.end], gap.start, modes);
    ::core::iter::from_fn(move || {
        let start = scanner.at;
        while is_passed_over(scanner.token_or_skip(&mut |_| false).kind) {
            if scanner.modes.outer.is_empty() {
                return Some(&text[start..scanner.at]);
            }
        }
        None
    })
}

/// Under `%indent` a gap also holds blank lines, and indentation that no skip matches.
fn is_passed_over(kind: TokenKind) -> bool {
    let is_layout =
        |[line_end, ..]: [TokenKind; 3]| kind == line_end || kind == Grammar.invalid_kind();
    kind == Grammar.skip_kind() || Grammar.settings().indentation.is_some_and(is_layout)
}

/// Nodes are equal if they are the same node of the same tree.
impl PartialEq for Node<'_, '_> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.index == other.index && ::core::ptr::eq(self.tree, other.tree)
    }
}

impl Eq for Node<'_, '_> {}

impl Hash for Node<'_, '_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.index.hash(state);
    }
}
