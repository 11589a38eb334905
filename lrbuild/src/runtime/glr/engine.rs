// The generalised engine. A token that leads to a conflict goes to the forest, and so do all later ones
// until one parse is left. Their payloads wait till then, and the sink sees only that parse.

use ::core::cell::RefCell;

use super::ambiguity::AmbiguityWording;
use super::base::Base;
use super::forest::{Forest, ForestVerdict, Id};
use super::live::LiveParses;
use super::readings::Step;
use crate::runtime::alloc::collections::VecDeque;
use crate::runtime::error::{Expectation, Reporter, too_deep};
use crate::runtime::parse::{
    Discard, Engine, Sink, SourceOf, Stack, Stop, ValidTokens, Verdict, drive, go_on, take_on_stack,
};
use crate::runtime::prelude::*;

pub struct Glr<T: Tables, P> {
    stack: Stack<T>,
    /// This is in a `RefCell` because `would_take` changes the forest and then restores it, while
    /// the push interface calls that through `&self`.
    forest: RefCell<Forest>,
    /// These are the payloads of the tokens since the parse split.
    waiting: VecDeque<P>,
    /// This is a scratch buffer, kept so that `resolve` need not allocate.
    steps: Vec<Step>,
    pub ambiguities: Vec<ParseError>,
    locator: Locator,
}

impl<T: Tables, P> Engine for Glr<T, P> {
    type Tables = T;
    type Payload = P;

    #[inline]
    fn new(stack: Stack<T>) -> Self {
        let (forest, waiting, steps, ambiguities, locator) = Default::default();
        Self { stack, forest, waiting, steps, ambiguities, locator }
    }

    #[inline(always)]
    fn stack(&self) -> &Stack<T> {
        &self.stack
    }

    #[inline(always)]
    fn stack_mut(&mut self) -> &mut Stack<T> {
        &mut self.stack
    }

    /// The verdict is also `Refused` for the token at which the first ambiguity is found, although
    /// the engine has moved past that token.
    #[inline(always)]
    fn take(
        &mut self,
        token: Token,
        source: &mut impl SourceOf<P>,
        sink: &mut impl Sink<P>,
    ) -> ParseResult<Verdict> {
        let hard = source.hard_reading(token, self);
        if hard.is_none() && self.waiting.is_empty() {
            let verdict = take_on_stack(&mut self.stack, token, source, sink)?;
            if verdict != Verdict::Conflict {
                return Ok(verdict);
            }
        }
        self.take_in_forest(token, hard, source, sink)
    }

    fn would_take(&self, token: TokenKind) -> bool {
        self.ask(|forest, base| forest.would_take(base, token))
    }

    fn last_waiting(&self) -> Option<Span> {
        self.forest.borrow().spans.last().copied().filter(|_| !self.waiting.is_empty())
    }

    fn expectation(&self) -> Expectation {
        self.ask(|forest, base| forest.expectation(base))
    }

    /// A text that has no parse is not ambiguous, so an ambiguity is reported only if the rest of
    /// the input has no syntax error.
    fn final_error(&mut self, mut token: Token, source: &mut impl SourceOf<P>) -> ParseError {
        if !self.ambiguities.is_empty() {
            match drive(self, source, &mut Discard, go_on) {
                Ok(Stop::Refused(later)) => token = later,
                stop => return stop.err().unwrap_or_else(|| self.ambiguities.remove(0)),
            }
        }
        self.syntax_error(token, source, &mut Reporter::default()).0
    }
}

impl<T: Tables, P> ValidTokens for Glr<T, P> {
    #[inline(always)]
    fn state(&self) -> Option<State> {
        self.waiting.is_empty().then(|| self.stack.top())
    }

    fn is_valid(&mut self, soft: TokenKind) -> bool {
        let (tables, forest, is_split) =
            (self.stack.tables, self.forest.get_mut(), !self.waiting.is_empty());
        let (below, cache) = self.stack.states_and_cache();
        LiveParses { tables, below, above: &[], cache, forest, is_split }.is_valid(soft)
    }
}

impl<T: Tables, P> Glr<T, P> {
    /// Puts a question to the forest, which holds the ordinary stack alone unless the parse is split.
    pub fn ask<A>(&self, question: impl FnOnce(&mut Forest, &Base<'_, T>) -> A) -> A {
        let mut forest = self.forest.borrow_mut();
        if self.waiting.is_empty() {
            forest.reset(self.stack.height());
        }
        question(&mut forest, &Base::of(&self.stack))
    }

    #[inline(never)]
    fn take_in_forest<S: Sink<P>>(
        &mut self,
        token: Token,
        hard: Option<TokenKind>,
        source: &mut impl SourceOf<P>,
        sink: &mut S,
    ) -> ParseResult<Verdict> {
        let (tables, forest, mut base) =
            (self.stack.tables, self.forest.get_mut(), Base::of(&self.stack));
        if self.waiting.is_empty() {
            forest.reset(base.height());
        }
        let max_depth = tables.settings().max_depth;
        base.traced = Some(token);
        let (top, verdict) = match forest.take(&base, token, hard) {
            ForestVerdict::Refused => {
                tables.trace(Trace::Refused);
                return Ok(Verdict::Refused);
            }
            ForestVerdict::Accepted(top) => (top, Verdict::Accepted),
            ForestVerdict::Shifted => {
                self.waiting.push_back(source.payload().into());
                if let Some(limit) = max_depth.filter(|&limit| forest.deepest() > limit) {
                    return Err(too_deep(limit, token, source.text()));
                }
                if !forest.is_resolved() {
                    return Ok(Verdict::Shifted);
                }
                (forest.tops.start, Verdict::Shifted)
            }
        };
        let known = self.ambiguities.len();
        self.resolve(top, source.text(), sink)?;
        let goes_on = S::OUTLIVES_ERRORS || self.ambiguities.len() == known;
        Ok(if goes_on { verdict } else { Verdict::Refused })
    }

    /// Replays the parse that ends in `top` on the ordinary stack and the sink. If that parse is
    /// ambiguous, the sink sees its steps only if it has `OUTLIVES_ERRORS`.
    pub fn resolve<S: Sink<P>>(
        &mut self,
        top: Id,
        text: Option<impl Text>,
        sink: &mut S,
    ) -> ParseResult {
        let (tables, forest, base) =
            (self.stack.tables, self.forest.get_mut(), Base::of(&self.stack));
        self.steps.clear();
        let ambiguity = forest.read_back(&base, top, |step| self.steps.push(step));
        let is_wanted = S::OUTLIVES_ERRORS || self.ambiguities.is_empty();
        if let Some(ambiguity) = ambiguity.filter(|_| is_wanted) {
            let wording = AmbiguityWording { forest, base: &base, text, end: self.stack.end };
            self.ambiguities.push(wording.describe(ambiguity, &mut self.locator));
        }
        tables.trace(Trace::Resolved(self.steps.len()));
        let (stack, is_heard, mut level) =
            (&mut self.stack, S::OUTLIVES_ERRORS || ambiguity.is_none(), 0);
        for step in self.steps.iter().rev() {
            let Span { start, end } = forest.spans[level];
            let token = Token { kind: step.shifted.unwrap_or(END), start, end };
            let len = step.reduced.map_or(0, |production| tables.production(production).0);
            stack.replace(len, step.to);
            if let Some(limit) = tables.settings().max_depth.filter(|&limit| stack.height() > limit)
            {
                return Err(too_deep(limit, token, text));
            }
            if len == 0 {
                let span = step.shifted.map_or(Span::empty(start), |_| token.span());
                stack.spans.set(stack.height(), span);
            }
            if step.shifted.is_some() {
                stack.end = if token.kind == END { stack.end } else { end };
                level += 1;
                let payload = self.waiting.pop_front().filter(|_| is_heard);
                payload.map_or(Ok(()), |payload| sink.shift(token, payload))?;
            } else if let Some(production) = step.reduced.filter(|_| is_heard) {
                sink.reduce(production, start, stack.end)?;
            }
        }
        Ok(())
    }
}
