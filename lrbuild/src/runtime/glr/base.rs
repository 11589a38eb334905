// The *ordinary stack*, which is the one LR stack that the parser uses between conflicts, as the
// base on which the graph of stacks lies.

use ::core::cell::Cell;

use crate::runtime::parse::{Stack, load};
use crate::runtime::prelude::*;

pub struct Base<'a, T> {
    pub tables: T,
    below: &'a [StoredState],
    above: &'a [StoredState],
    spans: &'a [Span],
    /// This is the lowest height whose state has been looked at.
    pub lowest: Cell<usize>,
    /// This is the token for which each step of each parse goes to `Tables::trace`. It is `None`
    /// while the forest is only asked whether it would take a token.
    pub traced: Option<Token>,
}

impl<'a, T: Tables> Base<'a, T> {
    #[inline]
    pub fn of(stack: &'a Stack<T>) -> Self {
        Self { spans: &stack.spans.0, ..Self::new(stack.tables, stack.states(), &[]) }
    }

    /// The stack is `below` and then `above`. Only direct code has states in `above`, and its stack
    /// begins with a dummy state, which is dropped here.
    #[inline]
    pub fn new(tables: T, below: &'a [StoredState], above: &'a [StoredState]) -> Self {
        let (below, above) = match below {
            _ if above.is_empty() => (below, above),
            [_, below @ ..] => (below, above),
            [] => (below, &above[1..]),
        };
        Self { tables, below, above, spans: &[], lowest: Cell::new(usize::MAX), traced: None }
    }

    #[inline]
    pub fn height(&self) -> usize {
        self.below.len() + self.above.len() - 1
    }

    #[inline(always)]
    pub fn state_at(&self, height: usize) -> State {
        self.lowest.set(self.lowest.get().min(height));
        load::<T>(*self.below.get(height).unwrap_or_else(|| &self.above[height - self.below.len()]))
    }

    /// Returns the span of the first token of a symbol, if the stack keeps spans.
    pub fn span_at(&self, height: usize) -> Span {
        self.spans.get(height).copied().unwrap_or_default()
    }
}
