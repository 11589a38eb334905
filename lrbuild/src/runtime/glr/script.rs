// Settles a doubt ahead of direct code, which then runs through it as through any other text and
// asks at each conflict which way to go.

use super::alloc::vec::Vec;
use super::forest::{Action, Forest, Taken, find};
use super::general::Live;
use super::packed::{Packed, is_fork};
use super::token::{END, Token};
use super::{MAX_DEPTH, State};

pub trait Ahead {
    /// The next token and its twin, unless the source fails.
    fn read(&mut self, live: Live<'_>) -> Option<(Token, usize)>;
}

#[derive(Default)]
pub struct Script {
    pub forest: Forest,
    /// The next is last.
    choices: Vec<State>,
}

impl Script {
    #[inline(always)]
    pub fn is_over(&self) -> bool {
        self.choices.is_empty()
    }

    #[inline(always)]
    pub fn next(&mut self) -> State {
        self.choices.pop().unwrap_or(0)
    }

    /// Says whether one reading is left. `note` gets the start and the kind of its tokens, backwards.
    #[inline]
    pub fn write(
        &mut self,
        below: &mut [State],
        above: &[State],
        (mut token, mut twin): (Token, usize),
        ahead: &mut impl Ahead,
        mut note: impl FnMut(usize, usize),
    ) -> bool {
        let forest = &mut self.forest;
        forest.open(Packed::new(below, above).height());
        let (top, mut level) = loop {
            match forest.take(
                &Packed::new(below, above),
                token.kind,
                twin,
                (token.start, token.end),
            ) {
                Taken::Refused => return false,
                Taken::Accepted(top) => break (top, forest.spans.len() - 1),
                Taken::Shifted if MAX_DEPTH.is_some_and(|limit| forest.deepest() > limit) => {
                    return false;
                }
                Taken::Shifted if forest.is_settled() => {
                    break (forest.tops.start, forest.spans.len());
                }
                Taken::Shifted => {}
            }
            let Some(read) = ahead.read(Live { below, above, forest, is_open: true }) else {
                return false;
            };
            (token, twin) = read;
        };
        let (ground, spans, mut kind) =
            (Packed::new(below, above), ::core::mem::take(&mut forest.spans), END);
        let mut choose = |state: usize, kind: usize, action: Action| {
            if is_fork(state, kind) {
                self.choices
                    .push(find(&ground, state, kind, action).map_or(0, |index| index as State + 1));
            }
        };
        if level < spans.len() {
            choose(forest.state(&ground, top), END, Action::Accept);
        }
        let ambiguity = forest.read_back(&ground, top, |step| {
            if step.is_shift {
                (kind, level) = (step.number, level - 1);
                note(spans[level].0, kind);
            }
            choose(
                step.from,
                kind,
                if step.is_shift { Action::Shift(step.to) } else { Action::Reduce(step.number) },
            );
        });
        forest.spans = spans;
        if ambiguity.is_some() {
            self.choices.clear();
        }
        ambiguity.is_none()
    }
}
