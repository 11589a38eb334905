// Lets the search for a repair try a token on several parses at once.
//
// It follows a bounded number of them. So it may miss a repair, but one that it finds is sound.

use super::alloc::vec::Vec;
use super::parses::{MOST_PARSES, Parse};
use super::search::{END, Fed, Search, Stack, Step, Stuck};

/// One token splits the parses no more often than this, which also ends hidden left recursion.
const MOST_SPLITS: usize = 4 * MOST_PARSES;
/// A set of stacks is a stack: its first member, and on that this number plus each other one.
const MEMBER: usize = usize::MAX / 2;

/// The live parses but the first, which is the stack that the search knows.
pub struct Rivals {
    /// Each lies on that much of the first.
    parses: Vec<(usize, Vec<usize>)>,
    stacks: Vec<Stack>,
}

impl Rivals {
    /// Also returns the states of the first.
    pub fn new(parses: &[Parse], state_at: &dyn Fn(usize) -> usize) -> (Self, Vec<usize>) {
        let states = |parse: &Parse, from: usize| {
            let shared = (from..=parse.height).map(state_at);
            shared.chain(parse.above.iter().map(|place| place.0)).collect::<Vec<_>>()
        };
        let others = parses[1..].iter().map(|parse| {
            let shared = parse.height.min(parses[0].height);
            (shared, states(parse, shared + 1))
        });
        (Self { parses: others.collect(), stacks: Vec::new() }, states(&parses[0], 0))
    }
}

impl<P: Stuck> Search<'_, P> {
    pub fn feed_all(&mut self, set: Stack, token: usize) -> Fed {
        // Each is a stack, more states on it, and which of the next cell's actions to take.
        let mut parses: Vec<(Stack, Vec<usize>, usize)> =
            self.members(set).into_iter().map(|stack| (stack, Vec::new(), 0)).collect();
        let (mut shifted, mut next) = (Vec::new(), 0);
        while let Some(parse) = parses.get_mut(next) {
            let (mut stack, mut pushed, mut choice) = ::core::mem::take(parse);
            next += 1;
            while !self.is_spent() {
                let top = pushed.last().copied().unwrap_or_else(|| self.open(stack).0);
                let step = match self.parser.fork(top, token, choice) {
                    Some(step) => {
                        if parses.len() >= MOST_SPLITS + MOST_PARSES {
                            break;
                        }
                        parses.push((stack, pushed.clone(), choice + 1));
                        step
                    }
                    None if choice > 0 => break,
                    None => self.parser.step(top, token),
                };
                choice = 0;
                self.steps += usize::from(!matches!(step, Step::Reduce { len: 1, .. }));
                match step {
                    Step::Reject => break,
                    Step::Accept => return Fed::Accepted,
                    Step::Reduce { lhs, len } => {
                        for _ in pushed.len()..len {
                            stack = self.open(stack).1;
                        }
                        pushed.truncate(pushed.len().saturating_sub(len));
                        let below = pushed.last().copied().unwrap_or_else(|| self.open(stack).0);
                        pushed.push(self.parser.goto(below, lhs));
                    }
                    Step::Shift(target) if token == END => pushed.push(target),
                    Step::Shift(target) => {
                        pushed.push(target);
                        let after =
                            pushed.iter().fold(stack, |below, &state| self.push(below, state));
                        if shifted.len() < MOST_PARSES && !shifted.contains(&after) {
                            shifted.push(after);
                        }
                        break;
                    }
                }
            }
        }
        // Alone, the first parse's own stack would stand for all the live ones again.
        if shifted == [self.whole()] {
            shifted.push(self.whole());
        }
        let set = shifted.into_iter().reduce(|set, member| self.push(set, MEMBER + member));
        set.map_or(Fed::Rejected, Fed::Shifted)
    }

    fn members(&mut self, mut set: Stack) -> Vec<Stack> {
        let mut members = Vec::new();
        if set == self.whole() {
            let unbuilt = self.parser.rivals().map(|rivals| ::core::mem::take(&mut rivals.parses));
            for (shared, states) in unbuilt.unwrap_or_default() {
                members
                    .push(states.into_iter().fold(shared, |below, state| self.push(below, state)));
            }
            if let Some(rivals) = self.parser.rivals() {
                rivals.stacks.append(&mut members);
                members.extend(rivals.stacks.iter().rev());
            }
        }
        while let (state @ MEMBER.., below, _) = self.open(set) {
            members.push(state - MEMBER);
            set = below;
        }
        members.push(set);
        members.reverse();
        members.dedup();
        members
    }
}
