// The stack of states, and the loop that runs the tables on it.
//
// A cell of ACTION is 0, a state to shift to, or an entry. An entry says how to reduce or that
// the parser halts. Each state is also the entry for its own default, which is what 0 stands for.
//
// The loop works in place, and notes the one state that each reduction overwrites. So a token is
// not tried out first, and yet one that is refused leaves the stack as it was.

use ::core::mem;

use super::alloc::{vec, vec::Vec};
use super::token::{INVALID, UNCLOSED};
use super::{ERROR_TOKEN, MAX_DEPTH, NOTED, STATE_COUNT, State};
use super::{action_cell, goto, reduction, token_name, whole_goto};

/// An entry, and also a state in which every token is refused.
const REJECT: usize = STATE_COUNT;
const ACCEPT: usize = STATE_COUNT + 1;
const FIRST_ROOM: usize = 64;

pub enum Move {
    Shift(usize),
    /// `column` is where the gotos on the rule's left side are.
    Reduce {
        entry: usize,
        len: usize,
        column: usize,
    },
    Accept,
    Reject,
}

#[inline(always)]
pub fn next_move(state: usize, token: usize) -> Move {
    // As a branch, this lets a default reduction go ahead while its cell is still being loaded.
    let entry = match action_cell(state, token) {
        0 => state,
        target @ ..STATE_COUNT => return Move::Shift(target),
        entry => {
            is_rare();
            entry
        }
    };
    match reduction(entry) {
        (_, 0) if entry == ACCEPT => Move::Accept,
        (_, 0) => Move::Reject,
        (len, column) => Move::Reduce { entry, len, column },
    }
}

#[cold]
fn is_rare() {}

/// The state in a place of a stack, whether or not the place is noted.
#[inline(always)]
pub fn state_in(place: State) -> usize {
    (place & !NOTED) as usize
}

#[derive(Clone, Copy, PartialEq)]
pub enum Verdict {
    Shift,
    Accept,
    Reject,
    TooDeep,
}

pub struct Stack {
    /// Those above `height` are only room.
    places: Vec<State>,
    height: usize,
    /// The state at `height`, which the next lookup must not wait for.
    top: usize,
    /// For each reduction since it was cleared, its entry and what it overwrote.
    pub reductions: Vec<(State, State)>,
}

impl Stack {
    #[inline]
    pub fn new(start: usize) -> Self {
        let places = vec![start as State; FIRST_ROOM];
        Self { places, height: 0, top: start, reductions: Vec::with_capacity(FIRST_ROOM) }
    }

    pub fn of(places: Vec<State>) -> Self {
        let height = places.len() - 1;
        Self { top: state_in(places[height]), height, places, reductions: Vec::new() }
    }

    #[inline(always)]
    pub fn top(&self) -> usize {
        self.top
    }

    #[inline(always)]
    pub fn height(&self) -> usize {
        self.height
    }

    pub fn places(&self) -> &[State] {
        &self.places[..=self.height]
    }

    pub fn places_mut(&mut self) -> &mut [State] {
        &mut self.places[..=self.height]
    }

    pub fn pop(&mut self) -> usize {
        self.height -= 1;
        mem::replace(&mut self.top, state_in(self.places[self.height]))
    }

    /// Puts `state` in the place of the topmost `len`.
    #[inline(always)]
    pub fn replace(&mut self, len: usize, state: usize) {
        (self.top, self.height) = (state, self.height + 1 - len);
        self.put(self.height, state);
    }

    pub fn refuse_all(&mut self) {
        (self.places[0], self.height, self.top) = (REJECT as State, 0, REJECT);
    }

    /// Reduces, and then shifts or accepts. With `is_whole` it also makes the reductions that
    /// move no value, which are otherwise passed over.
    #[inline(always)]
    pub fn take(&mut self, token: usize, is_whole: bool) -> Verdict {
        self.reductions.clear();
        self.take_more(token, is_whole)
    }

    /// As `take`, but it keeps the reductions of earlier tokens.
    #[inline(always)]
    pub fn take_more(&mut self, token: usize, is_whole: bool) -> Verdict {
        let (mut state, mut height, mut deepest) = (self.top(), self.height, 0);
        let earlier = self.reductions.len();
        let verdict = loop {
            match next_move(state, token) {
                Move::Shift(target) => {
                    (state, height) = (target, height + 1);
                    self.put(height, state);
                    deepest = deepest.max(height);
                    break Verdict::Shift;
                }
                Move::Reduce { entry, len, column } => {
                    height -= len;
                    let below = state_in(self.places[height]);
                    state = if is_whole { whole_goto(below, column) } else { goto(below, column) };
                    height += 1;
                    let overwritten = self.put(height, state);
                    self.reductions.push((entry as State, overwritten));
                    deepest = deepest.max(height);
                }
                Move::Accept => break Verdict::Accept,
                Move::Reject => {
                    self.undo(height, earlier);
                    return Verdict::Reject;
                }
            }
        };
        (self.top, self.height) = (state, height);
        if MAX_DEPTH.is_some_and(|limit| deepest > limit) { Verdict::TooDeep } else { verdict }
    }

    #[inline(always)]
    fn put(&mut self, height: usize, state: usize) -> State {
        match self.places.get_mut(height) {
            Some(place) => mem::replace(place, state as State),
            None => self.put_above_all(state),
        }
    }

    #[cold]
    fn put_above_all(&mut self, state: usize) -> State {
        self.places.push(state as State);
        0
    }

    #[cold]
    fn undo(&mut self, mut height: usize, earlier: usize) {
        for &(entry, overwritten) in self.reductions.iter().skip(earlier).rev() {
            self.places[height] = overwritten;
            height = height + reduction(entry as usize).0 - 1;
        }
        self.reductions.truncate(earlier);
    }

    pub fn would_take(&self, token: usize) -> bool {
        walk(self.places(), &mut Vec::new(), token, |_, _| None)
    }

    pub fn expected(&self) -> Vec<&'static str> {
        let mut names = Vec::new();
        for place in 1..UNCLOSED {
            // The end of input comes last.
            let token = place % INVALID;
            if Some(token) != ERROR_TOKEN && self.would_take(token) {
                names.push(token_name(token));
            }
        }
        names
    }
}

/// Whether a stack of `below` and then `above` would take `token`. Only `above` changes.
///
/// `recall` may know the answer, each time that the stack is `below[..=index]` and one more state.
#[inline]
pub fn walk(
    mut below: &[State],
    above: &mut Vec<State>,
    token: usize,
    mut recall: impl FnMut(usize, usize) -> Option<bool>,
) -> bool {
    let top = |below: &[State], above: &[State]| {
        state_in(*above.last().unwrap_or_else(|| &below[below.len() - 1]))
    };
    let mut state = top(below, above);
    loop {
        match next_move(state, token) {
            Move::Shift(_) | Move::Accept => return true,
            // %glr {
            // Only the forest can tell.
            Move::Reject if super::glr::packed::is_fork(state, token) => return true,
            // }
            Move::Reject => return false,
            Move::Reduce { len, column, .. } => {
                below = &below[..below.len() - len.saturating_sub(above.len())];
                above.truncate(above.len().saturating_sub(len));
                state = goto(top(below, above), column);
                let known = if above.is_empty() { recall(below.len() - 1, state) } else { None };
                if let Some(answer) = known {
                    return answer;
                }
                above.push(state as State);
            }
        }
    }
}
