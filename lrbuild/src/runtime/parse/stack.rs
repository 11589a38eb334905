// The stack of states, and the loop that runs the LR tables on it.
//
// The loop works in place, and logs the one state that each reduction overwrites. So a token is not
// tried out first, and yet one that is refused leaves the stack as it was.

use ::core::mem;

use super::soft_token_cache::SoftTokenCache;
use super::walk::load;
use crate::runtime::prelude::*;

const FIRST_CAPACITY: usize = 64;

/// What became of a token.
#[derive(Clone, Copy, PartialEq)]
pub enum Verdict {
    Shifted,
    Accepted,
    Refused,
    /// The token led to a conflict, and the stack is as it was.
    Conflict,
    TooDeep,
}

pub struct Stack<T: Tables> {
    pub tables: T,
    /// The part above `height` is only spare room.
    states: Vec<StoredState>,
    height: usize,
    /// This copy of the state at `height` saves the next lookup from waiting for memory.
    top: State,
    /// For each reduction since it was cleared, this has the production and the state that it overwrote.
    pub log: Vec<(StoredState, StoredState)>,
    pub spans: Spans,
    /// The last token that was shifted ends here.
    pub end: usize,
    cache: SoftTokenCache<T>,
}

impl<T: Tables> Stack<T> {
    #[inline]
    pub fn new(tables: T, start: State) -> Self {
        let (states, log) =
            (vec![start.0 as StoredState; FIRST_CAPACITY], Vec::with_capacity(FIRST_CAPACITY));
        let (spans, cache) = (Spans(Vec::new()), SoftTokenCache::new());
        Self { tables, states, height: 0, top: start, log, spans, end: 0, cache }
    }

    /// Makes the stack that a checkpoint describes.
    pub fn restore(tables: T, checkpoint: &Checkpoint) -> Self {
        let mut stack = Self::new(tables, load::<T>(checkpoint.states[0]));
        for &state in &checkpoint.states[1..] {
            stack.replace(0, load::<T>(state));
        }
        (stack.spans.0, stack.end) = (checkpoint.spans.clone(), checkpoint.end);
        stack
    }

    #[inline(always)]
    pub fn top(&self) -> State {
        self.top
    }

    /// Returns how many symbols are on the stack. The start state lies at height 0.
    #[inline(always)]
    pub fn height(&self) -> usize {
        self.height
    }

    pub fn states(&self) -> &[StoredState] {
        &self.states[..=self.height]
    }

    #[inline]
    pub fn states_and_cache(&mut self) -> (&mut [StoredState], &mut SoftTokenCache<T>) {
        (&mut self.states[..=self.height], &mut self.cache)
    }

    #[inline]
    pub fn state_at(&self, height: usize) -> State {
        load::<T>(self.states[height])
    }

    pub fn pop(&mut self) -> State {
        self.height -= 1;
        mem::replace(&mut self.top, load::<T>(self.states[self.height]))
    }

    /// Puts `state` in the place of the topmost `len` states.
    #[inline(always)]
    pub fn replace(&mut self, len: usize, state: State) {
        (self.top, self.height) = (state, self.height + 1 - len);
        self.put(self.height, state);
    }

    /// Makes the reductions that `token` calls for, and then shifts or accepts it. With `is_exact` it
    /// passes over no unit reduction.
    #[inline(always)]
    pub fn take(&mut self, token: TokenKind, is_exact: bool) -> Verdict {
        let (tables, mut state, mut height, mut deepest) = (self.tables, self.top, self.height, 0);
        let earlier = self.log.len();
        let verdict = loop {
            match tables.action(state, token) {
                Action::Shift(target) => {
                    (state, height) = (target, height + 1);
                    self.put(height, state);
                    deepest = deepest.max(height);
                    break Verdict::Shifted;
                }
                Action::Reduce(production) => {
                    let (len, rule) = tables.production(production);
                    let below = self.state_at(height - len);
                    let goto = if is_exact { T::goto } else { T::fast_goto };
                    state = goto(&tables, below, rule);
                    height = height - len + 1;
                    let overwritten = self.put(height, state);
                    self.log.push((production.0 as StoredState, overwritten));
                    deepest = deepest.max(height);
                }
                Action::Accept => break Verdict::Accepted,
                action => {
                    self.undo(height, earlier);
                    let is_conflict = matches!(action, Action::Conflict);
                    return if is_conflict { Verdict::Conflict } else { Verdict::Refused };
                }
            }
        };
        (self.top, self.height) = (state, height);
        let is_too_deep = tables.settings().max_depth.is_some_and(|limit| deepest > limit);
        if is_too_deep { Verdict::TooDeep } else { verdict }
    }

    #[inline(always)]
    fn put(&mut self, height: usize, state: State) -> StoredState {
        match self.states.get_mut(height) {
            Some(stored) => mem::replace(stored, state.0 as StoredState),
            None => self.grow(state),
        }
    }

    #[cold]
    fn grow(&mut self, state: State) -> StoredState {
        self.states.push(state.0 as StoredState);
        0
    }

    #[cold]
    fn undo(&mut self, mut height: usize, earlier: usize) {
        for &(production, overwritten) in self.log.iter().skip(earlier).rev() {
            self.states[height] = overwritten;
            height = height + self.tables.production(Production(production as usize)).0 - 1;
        }
        self.log.truncate(earlier);
    }
}

/// A copy of a stack, from which a parse can start again.
#[derive(Default)]
pub struct Checkpoint {
    pub states: Vec<StoredState>,
    pub spans: Vec<Span>,
    pub end: usize,
}

impl Checkpoint {
    /// Copies a stack into the memory of the last copy. It copies one span more than there are states,
    /// so that the caller can add a topmost state that it keeps apart.
    pub fn save(&mut self, states: &[StoredState], spans: &[Span], end: usize) {
        self.states.clear();
        self.states.extend_from_slice(states);
        self.spans.clear();
        self.spans.extend(spans.iter().take(states.len() + 1));
        self.end = end;
    }
}

/// For each height of the stack, this has the span of the first token of the symbol there. A reduction
/// leaves that in place, so only shifts and empty productions write to it.
pub struct Spans(pub Vec<Span>);

impl Spans {
    #[inline(always)]
    pub fn set(&mut self, height: usize, span: Span) {
        match self.0.get_mut(height) {
            Some(known) => *known = span,
            None => self.grow(height, span),
        }
    }

    /// It leaves so much room that a short parse allocates only once.
    #[cold]
    fn grow(&mut self, height: usize, span: Span) {
        self.0.resize(2 * height + 30, span);
    }
}
