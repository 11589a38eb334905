// The ordinary stack, as the base on which the graph of stacks lies.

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
    /// While the parses really take this token, their turns go to `Tables::trace`.
    pub traced: Option<Token>,
}

impl<'a, T: Tables> Base<'a, T> {
    #[inline]
    pub fn of(stack: &'a Stack<T>) -> Self {
        Self { spans: &stack.spans.0, ..Self::new(stack.tables, stack.states(), &[]) }
    }

    /// Only direct code has states in `above`. Its stack then begins with one state that means nothing.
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
