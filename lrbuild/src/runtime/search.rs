// Tries stacks out beside a parser that is stuck, without changing it and without any action.
//
// Work is counted in table steps and never in time, so the answer is always the same. Reductions of
// one symbol are not counted, since packed tables pass over many of them.

use super::alloc::collections::BTreeMap;
use super::alloc::vec::Vec;

pub const END: usize = 0;

pub enum Step {
    Shift(usize),
    Reduce { lhs: usize, len: usize },
    Accept,
    Reject,
}

/// A parser that has just met a token that it cannot shift.
pub trait Stuck {
    /// With default reductions, which cost steps.
    fn step(&self, state: usize, token: usize) -> Step;
    fn goto(&self, state: usize, lhs: usize) -> usize;
    fn height(&self) -> usize;
    fn state_at(&self, index: usize) -> usize;
    fn insertable(&self, index: usize) -> Option<usize>;
    fn error_token(&self) -> Option<usize>;
    /// The soft and the hard reading of a token still to come. The offending one is at 0.
    fn look(&mut self, index: usize) -> [usize; 2];
    // %glr {

    /// The other live parses, if it tries conflicts both ways.
    fn rivals(&mut self) -> Option<&mut super::glr::trials::Rivals> {
        None
    }

    /// One of the actions of a conflict.
    fn fork(&self, _state: usize, _token: usize, _index: usize) -> Option<Step> {
        None
    }
    // }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Edit {
    Insert(usize),
    Delete,
    /// Both at once, as one slip.
    Replace(usize),
    /// Shift the next token, read as this one.
    Keep(usize),
    /// Drop the symbol on top of the stack.
    Pop,
    /// Shift Yacc's `error`, for what was just popped and deleted.
    Error,
}

/// A stack. Below the parser's height it is that much of the parser's own; the others are built
/// on those, each once, so that equal stacks have equal numbers.
pub type Stack = usize;

pub enum Fed {
    Shifted(Stack),
    Accepted,
    Rejected,
}

pub struct Search<'a, P> {
    pub parser: &'a mut P,
    /// Each built stack's top state, the stack below that, and its height.
    built: Vec<(usize, Stack, usize)>,
    numbers: BTreeMap<(usize, Stack), Stack>,
    pushed: Vec<usize>,
    pub steps: usize,
    pub most_steps: usize,
}

impl<'a, P: Stuck> Search<'a, P> {
    pub fn new(parser: &'a mut P) -> Self {
        let (built, numbers, pushed) = (Vec::new(), BTreeMap::new(), Vec::new());
        Self { parser, built, numbers, pushed, steps: 0, most_steps: 0 }
    }

    pub fn allow(&mut self, steps: usize) {
        self.most_steps = self.steps + steps;
    }

    pub fn is_spent(&self) -> bool {
        self.steps > self.most_steps
    }

    pub fn whole(&self) -> Stack {
        self.parser.height() - 1
    }

    pub fn open(&self, stack: Stack) -> (usize, Stack, usize) {
        match stack.checked_sub(self.parser.height()) {
            Some(index) => self.built[index],
            None => (self.parser.state_at(stack), stack.saturating_sub(1), stack),
        }
    }

    pub fn push(&mut self, below: Stack, state: usize) -> Stack {
        if below < self.whole() && self.parser.state_at(below + 1) == state {
            return below + 1;
        }
        let fresh = self.parser.height() + self.built.len();
        let stack = *self.numbers.entry((state, below)).or_insert(fresh);
        if stack == fresh {
            self.built.push((state, below, self.open(below).2 + 1));
        }
        stack
    }

    pub fn feed(&mut self, mut stack: Stack, token: usize) -> Fed {
        // %glr {
        if self.parser.rivals().is_some() {
            return self.feed_all(stack, token);
        }
        // }
        self.pushed.clear();
        let mut top = self.open(stack).0;
        while !self.is_spent() {
            let step = self.parser.step(top, token);
            self.steps += usize::from(!matches!(step, Step::Reduce { len: 1, .. }));
            match step {
                Step::Reject => break,
                Step::Accept => return Fed::Accepted,
                Step::Reduce { lhs, len } => {
                    for _ in 0..len {
                        if self.pushed.pop().is_none() {
                            stack = self.open(stack).1;
                        }
                    }
                    let below = self.pushed.last().copied().unwrap_or_else(|| self.open(stack).0);
                    top = self.parser.goto(below, lhs);
                    self.pushed.push(top);
                }
                // A rule may name the end of input, which is still there afterwards.
                Step::Shift(target) if token == END => {
                    top = target;
                    self.pushed.push(top);
                }
                Step::Shift(target) => {
                    for index in 0..self.pushed.len() {
                        stack = self.push(stack, self.pushed[index]);
                    }
                    return Fed::Shifted(self.push(stack, target));
                }
            }
        }
        Fed::Rejected
    }

    /// Feeds the input's token at `position`, and says how it was read.
    pub fn feed_input(&mut self, stack: Stack, position: usize) -> (Fed, usize) {
        let [soft, hard] = self.parser.look(position);
        match self.feed(stack, soft) {
            Fed::Rejected if soft != hard => (self.feed(stack, hard), hard),
            fed => (fed, soft),
        }
    }

    /// The stack after `token` is shifted, if it is.
    pub fn shifted(&mut self, stack: Stack, token: usize) -> Option<Stack> {
        match self.feed(stack, token) {
            Fed::Shifted(stack) => Some(stack),
            Fed::Accepted | Fed::Rejected => None,
        }
    }

    /// The state at `height` in `stack`.
    pub fn state_at(&self, mut stack: Stack, height: usize) -> usize {
        while self.open(stack).2 > height {
            stack = self.open(stack).1;
        }
        self.open(stack).0
    }

    /// The tokens that a repair can make up.
    pub fn insertable(&self) -> Vec<usize> {
        (0..usize::MAX).map_while(|index| self.parser.insertable(index)).collect()
    }
}
