// The packed tables, as the forest reads them.
//
// The cell of a conflict is an entry from `FIRST_FORK` on, which the ordinary parser takes for an
// error. It numbers a list of cells.

use ::core::cell::Cell;

use super::diagnosis::Mark;
use super::forest::{Action, Ground};
use super::stack::{Stack, state_in};
use super::{ACCESSED_BY, FIRST_FORK, FORK_BOUNDS, FORKS, HAS_PRECEDENCE, RANK_BOUNDS, RANKS};
use super::{STATE_COUNT, SYMBOL_NAMES, State, action_cell, reduction, whole_goto};

/// Direct code keeps the topmost states of its stack apart, and has one too many at the bottom.
pub struct Packed<'a> {
    below: &'a [State],
    above: &'a [State],
    marks: &'a [Mark],
    /// The lowest place of the stack that has been looked at.
    pub lowest: Cell<usize>,
}

impl<'a> Packed<'a> {
    #[inline]
    pub fn on(stack: &'a Stack, marks: &'a [Mark]) -> Self {
        Self { marks, ..Self::new(stack.places(), &[]) }
    }

    #[inline]
    pub fn new(below: &'a [State], above: &'a [State]) -> Self {
        let (below, above) = match below {
            _ if above.is_empty() => (below, above),
            [_, below @ ..] => (below, above),
            [] => (below, &above[1..]),
        };
        Self { below, above, marks: &[], lowest: Cell::new(usize::MAX) }
    }

    #[inline]
    pub fn height(&self) -> usize {
        self.below.len() + self.above.len() - 1
    }
}

#[inline(always)]
pub fn is_fork(state: usize, token: usize) -> bool {
    action_cell(state, token) >= FIRST_FORK
}

impl Ground for Packed<'_> {
    #[inline(always)]
    fn action(&self, state: usize, token: usize, index: usize) -> (Action, bool) {
        let (mut cell, mut has_more) = (action_cell(state, token), false);
        if let Some(fork) = cell.checked_sub(FIRST_FORK) {
            let at = FORK_BOUNDS[fork] as usize + index;
            (cell, has_more) = (FORKS[at] as usize, at + 1 < FORK_BOUNDS[fork + 1] as usize);
        }
        let entry = match cell {
            0 => state,
            1..STATE_COUNT => return (Action::Shift(cell), has_more),
            _ => cell,
        };
        match reduction(entry).1 {
            0 if entry == STATE_COUNT + 1 => (Action::Accept, has_more),
            0 => (Action::Reject, has_more),
            _ => (Action::Reduce(entry), has_more),
        }
    }

    #[inline(always)]
    fn reduction(&self, entry: usize) -> (usize, usize) {
        reduction(entry)
    }

    #[inline(always)]
    fn goto(&self, state: usize, column: usize) -> usize {
        whole_goto(state, column)
    }

    fn has_precedence(&self, token: usize) -> bool {
        HAS_PRECEDENCE.get(token).is_some_and(|&has| has != 0)
    }

    fn rank(&self, entry: usize, index: usize) -> Option<[usize; 3]> {
        let at = RANK_BOUNDS[entry] as usize + 3 * index;
        (at < RANK_BOUNDS[entry + 1] as usize)
            .then(|| [0, 1, 2].map(|part| RANKS[at + part] as usize))
    }

    fn symbol(&self, state: usize) -> &str {
        SYMBOL_NAMES[ACCESSED_BY[state] as usize]
    }

    #[inline(always)]
    fn state_at(&self, height: usize) -> usize {
        self.lowest.set(self.lowest.get().min(height));
        state_in(*self.below.get(height).unwrap_or_else(|| &self.above[height - self.below.len()]))
    }

    fn mark_at(&self, height: usize) -> Mark {
        self.marks.get(height).copied().unwrap_or_default()
    }
}
