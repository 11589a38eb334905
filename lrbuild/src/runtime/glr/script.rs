// Settles a doubt ahead of direct code, which then runs through it as through any other text and
// asks at each conflict which way to go.

use super::alloc::vec::Vec;
use super::forest::{Action, Forest, Ground, Taken, find};
use super::general::Live;
use super::packed::{Packed, is_fork};
use super::precedents::{MOST_QUESTIONS, Next, Precedents, ROOT};
use super::token::{END, Token};
use super::{MAX_DEPTH, State};

pub trait Ahead {
    /// Whether a token can depend on the live parses.
    const ASKS: bool = false;

    /// The next token and its twin, unless the source fails.
    fn read(&mut self, live: Live<'_>) -> Option<(Token, usize)>;
}

#[derive(Default)]
pub struct Script {
    pub forest: Forest,
    /// The next is last.
    choices: Vec<State>,
    precedents: Precedents,
    /// The tokens that were read in the search for a precedent.
    read: Vec<Token>,
    /// What this doubt has asked, with the answers.
    path: Vec<(Next, usize)>,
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
    pub fn write<A: Ahead>(
        &mut self,
        below: &mut [State],
        above: &[State],
        first: (Token, usize),
        ahead: &mut A,
        note: impl FnMut(usize, usize),
    ) -> bool {
        self.read.clear();
        let known = if A::ASKS { None } else { self.recall(below, above, first.0, ahead) };
        known.unwrap_or_else(|| self.work_out(below, above, first, ahead, note))
    }

    /// It reads no token that the forest would not.
    #[inline(always)]
    fn recall(
        &mut self,
        below: &mut [State],
        above: &[State],
        first: Token,
        ahead: &mut impl Ahead,
    ) -> Option<bool> {
        let height = Packed::new(below, above).height();
        let (mut slot, mut answer, mut lowest) = (ROOT, first.kind, height + 1);
        loop {
            let next;
            (slot, next) = self.precedents.follow(slot, answer);
            answer = match next {
                Next::Unknown => return None,
                Next::Token => {
                    let live = Live { below, above, forest: &mut self.forest, is_open: true };
                    let Some((token, _)) = ahead.read(live) else { return Some(false) };
                    self.read.push(token);
                    token.kind
                }
                Next::State => {
                    lowest -= 1;
                    Packed::new(below, above).state_at(lowest)
                }
                Next::Outcome { rise, .. } if is_too_deep(height + usize::from(rise)) => {
                    return None;
                }
                Next::Outcome { start, len, .. } => {
                    // There are too few for a call of `memcpy` to pay.
                    for &choice in &self.precedents.choices[start as usize..][..len.into()] {
                        self.choices.push(choice);
                    }
                    return Some(true);
                }
            };
        }
    }

    #[inline(never)]
    fn work_out<A: Ahead>(
        &mut self,
        below: &mut [State],
        above: &[State],
        (mut token, mut twin): (Token, usize),
        ahead: &mut A,
        mut note: impl FnMut(usize, usize),
    ) -> bool {
        self.path.clear();
        let (forest, path, mut read) = (&mut self.forest, &mut self.path, self.read.iter());
        let height = Packed::new(below, above).height();
        let (mut lowest, mut deepest) = (height + 1, height);
        let mut record = |kind: Option<usize>, ground: &Packed<'_>| {
            if A::ASKS || path.len() > MOST_QUESTIONS {
                return;
            }
            path.extend(kind.map(|kind| (Next::Token, kind)));
            while lowest > ground.lowest.get() && path.len() <= MOST_QUESTIONS {
                lowest -= 1;
                path.push((Next::State, ground.state_at(lowest)));
            }
        };
        forest.open(height);
        let (top, mut level) = loop {
            let ground = Packed::new(below, above);
            let verdict = forest.take(&ground, token.kind, twin, (token.start, token.end));
            record(Some(token.kind), &ground);
            if MAX_DEPTH.is_some() && verdict == Taken::Shifted {
                deepest = deepest.max(forest.deepest());
            }
            match verdict {
                Taken::Refused => return false,
                Taken::Accepted(top) => break (top, forest.spans.len() - 1),
                Taken::Shifted if is_too_deep(forest.deepest()) => return false,
                Taken::Shifted if forest.is_settled() => {
                    break (forest.tops.start, forest.spans.len());
                }
                Taken::Shifted => {}
            }
            let known = read.next().map(|&token| (token, 0));
            let Some(next) =
                known.or_else(|| ahead.read(Live { below, above, forest, is_open: true }))
            else {
                return false;
            };
            (token, twin) = next;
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
        record(None, &ground);
        if ambiguity.is_some() {
            self.choices.clear();
        } else if !A::ASKS && self.path.len() <= MOST_QUESTIONS {
            self.precedents.learn(&self.path, &self.choices, deepest - height);
        }
        ambiguity.is_none()
    }
}

#[inline(always)]
fn is_too_deep(height: usize) -> bool {
    MAX_DEPTH.is_some_and(|limit| height > limit)
}
