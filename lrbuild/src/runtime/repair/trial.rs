// Tries tokens out beside a parser that is stuck, without changing it and without running any action.
//
// Work is counted in steps of the tables and never in time, so the answer is always the same. Unit
// reductions are not counted, since packed tables pass over many of them.

use super::edit::TokenKinds;
use crate::runtime::alloc::collections::BTreeMap;
use crate::runtime::parse::{Engine, Lr, Sink};
use crate::runtime::prelude::*;

/// This names a stack. Up to the parser's height, it is the part of the parser's own stack up to that
/// height. The others are built on those, each once, so that equal stacks have equal numbers.
pub type StackId = usize;

#[derive(Clone, Copy)]
pub struct Node {
    pub state: State,
    pub below: StackId,
    pub height: usize,
}

/// This gives the tokens still to come. The refused one is at 0.
type Lookahead<'a> = &'a mut dyn FnMut(usize) -> TokenKinds;

pub enum TrialVerdict {
    Shifted(StackId),
    Accepted,
    Refused,
}

pub trait RepairEngine: Engine {
    /// Tells a new trial what the engine's stacks are.
    fn start_trial(&self, trial: &mut Trial<'_, Self::Tables>) {
        let stack = self.stack();
        trial.states.extend((0..=stack.height()).map(|height| stack.state_at(height)));
    }

    /// Drops all parses but one, so that symbols can be popped from it.
    fn keep_one_parse(
        &mut self,
        text: Option<impl Text>,
        sink: &mut impl Sink<Self::Payload>,
    ) -> ParseResult {
        Ok(())
    }

    /// Moves the errors that did not stop the parse to `errors`, in the order of the text.
    fn add_own_errors(&mut self, errors: &mut Vec<ParseError>) {}
}

impl<T: Tables, P> RepairEngine for Lr<T, P> {}

pub struct Trial<'a, T> {
    pub tables: T,
    /// This is the parser's own stack. Under a generalised parser, it is that of its first parse.
    pub states: Vec<State>,
    pub other_parses: Vec<StackId>,
    /// This feeds a token to a stack, in the way of the engine.
    pub feeder: fn(&mut Self, StackId, TokenKind) -> TrialVerdict,
    pub lookahead: Lookahead<'a>,
    pub insertable: &'a [TokenKind],
    built: Vec<Node>,
    ids: BTreeMap<(State, StackId), StackId>,
    pushed: Vec<State>,
    pub steps: usize,
    pub step_limit: usize,
}

impl<'a, T: Tables> Trial<'a, T> {
    pub fn new(tables: T, lookahead: Lookahead<'a>, insertable: &'a [TokenKind]) -> Self {
        Self {
            tables: tables.with_default_reductions(),
            states: Vec::new(),
            other_parses: Vec::new(),
            feeder: Self::feed_one_stack,
            lookahead,
            insertable,
            built: Vec::new(),
            ids: BTreeMap::new(),
            pushed: Vec::new(),
            steps: 0,
            step_limit: 0,
        }
    }

    pub fn allow(&mut self, steps: usize) {
        self.step_limit = self.steps + steps;
    }

    pub fn is_spent(&self) -> bool {
        self.steps > self.step_limit
    }

    /// Returns the whole of the parser's own stack.
    pub fn at_error(&self) -> StackId {
        self.states.len() - 1
    }

    pub fn top(&self, stack: StackId) -> Node {
        match self.states.get(stack) {
            Some(&state) => Node { state, below: stack.saturating_sub(1), height: stack },
            None => self.built[stack - self.states.len()],
        }
    }

    pub fn push(&mut self, below: StackId, state: State) -> StackId {
        if self.states.get(below + 1) == Some(&state) {
            return below + 1;
        }
        let fresh = self.states.len() + self.built.len();
        let stack = *self.ids.entry((state, below)).or_insert(fresh);
        if stack == fresh {
            self.built.push(Node { state, below, height: self.top(below).height + 1 });
        }
        stack
    }

    pub fn feed(&mut self, stack: StackId, token: TokenKind) -> TrialVerdict {
        (self.feeder)(self, stack, token)
    }

    /// Returns the stack after `token` is shifted, if it is.
    pub fn shifted(&mut self, stack: StackId, token: TokenKind) -> Option<StackId> {
        if let TrialVerdict::Shifted(stack) = self.feed(stack, token) { Some(stack) } else { None }
    }

    /// Feeds the input's token at `position`, and also returns the kind that it was read as.
    pub fn feed_input(&mut self, stack: StackId, position: usize) -> (TrialVerdict, TokenKind) {
        let TokenKinds { soft, hard } = (self.lookahead)(position);
        match self.feed(stack, soft) {
            TrialVerdict::Refused if soft != hard => (self.feed(stack, hard), hard),
            fed => (fed, soft),
        }
    }

    fn feed_one_stack(&mut self, stack: StackId, token: TokenKind) -> TrialVerdict {
        let (tables, mut pushed) = (self.tables, ::core::mem::take(&mut self.pushed));
        pushed.clear();
        let fed =
            self.run(stack, &mut pushed, token, |state, _, _| Some(tables.action(state, token)));
        self.pushed = pushed;
        fed
    }

    /// Runs `stack`, with `pushed` on it, until it shifts, accepts or refuses `token`. `choose` gets the
    /// topmost state and the same two parts of the stack, and gives the action, or `None` to give up.
    #[inline]
    pub fn run(
        &mut self,
        mut stack: StackId,
        pushed: &mut Vec<State>,
        token: TokenKind,
        mut choose: impl FnMut(State, StackId, &[State]) -> Option<Action>,
    ) -> TrialVerdict {
        let mut top = pushed.last().copied().unwrap_or_else(|| self.top(stack).state);
        while !self.is_spent() {
            let Some(action) = choose(top, stack, pushed) else { break };
            self.steps += 1;
            match action {
                Action::Accept => return TrialVerdict::Accepted,
                Action::Reduce(production) => {
                    let (len, rule) = self.tables.production(production);
                    self.steps -= usize::from(len == 1);
                    stack = (pushed.len()..len).fold(stack, |stack, _| self.top(stack).below);
                    pushed.truncate(pushed.len().saturating_sub(len));
                    let below = pushed.last().copied().unwrap_or_else(|| self.top(stack).state);
                    top = self.tables.fast_goto(below, rule);
                }
                // A rule may name the end of input, which is still there afterwards.
                Action::Shift(target) if token == END => top = target,
                Action::Shift(target) => {
                    let below = pushed.iter().fold(stack, |below, &state| self.push(below, state));
                    return TrialVerdict::Shifted(self.push(below, target));
                }
                Action::Reject | Action::Conflict => break,
            }
            pushed.push(top);
        }
        TrialVerdict::Refused
    }
}
