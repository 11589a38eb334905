// A sink that holds back the actions of a text's latest tokens, so that a repair can still change those.
//
// It logs the tokens in batches, and takes their reductions from the stack's own log. It keeps the
// last two batches, and *plays* the older one, which is to hand its steps to the real sink, when
// the newer is full. To take tokens back, the parser starts again from the checkpoint before them.

use ::core::{iter::from_fn, mem};

use super::apply::Origin;
use crate::runtime::parse::{Checkpoint, Engine, OneToken, Sink, SourceOf, Stack, Stop};
use crate::runtime::parse::{drive, load, take_on_stack};
use crate::runtime::prelude::*;

/// A batch has this many tokens, or as many as the stack has states if that is more. So copying the
/// stack for its checkpoint costs a fixed time per token.
const BATCH_LEN: usize = 4096;
/// The end of input is logged with this kind when it is accepted, and so not shifted.
const ACCEPTED: TokenKind = TokenKind(usize::MAX);

#[derive(Default)]
struct Batch<P> {
    before: Checkpoint,
    /// Each token comes with its payload, and with the number of reductions before its shift.
    tokens: Vec<(Token, P, usize)>,
    reductions: Vec<(StoredState, StoredState)>,
}

/// `S` is the real sink.
pub struct DeferredActions<'a, P, S> {
    older: Batch<P>,
    newer: Batch<P>,
    /// This is the payload of the token that was shifted last.
    payload: P,
    pub sink: &'a mut S,
}

impl<P, S: Sink<P>> Sink<Origin<P>> for DeferredActions<'_, P, S> {
    const SEES_EVERY_REDUCTION: bool = S::SEES_EVERY_REDUCTION;
    const NEEDS_SPANS: bool = true;
    const KEEPS_LOG: bool = true;

    /// The edits of a repair go straight to the real sink, so every token here is from the input.
    #[inline(always)]
    fn shift(&mut self, _: Token, origin: Origin<P>) -> ParseResult {
        if let Origin::Input(payload) = origin {
            self.payload = payload;
        }
        Ok(())
    }

    #[inline(always)]
    fn reduce(&mut self, _: Production, _: usize, _: usize) -> ParseResult {
        Ok(())
    }
}

impl<'a, P: Default, S: Sink<P>> DeferredActions<'a, P, S> {
    pub fn new(sink: &'a mut S) -> Self {
        Self { older: Batch::default(), newer: Batch::default(), payload: P::default(), sink }
    }

    /// Runs the driver into this sink, and calls `count` for each token. `play` must follow.
    pub fn run<E: Engine<Payload = Origin<P>>>(
        &mut self,
        engine: &mut E,
        source: &mut impl SourceOf<Origin<P>>,
        mut count: impl FnMut(Token),
    ) -> ParseResult<Stop> {
        self.newer.start(engine.stack_mut());
        let stop = drive(
            engine,
            source,
            self,
            #[inline(always)]
            |engine, _, this, token| {
                let (stack, tokens) = (engine.stack_mut(), &mut this.newer.tokens);
                count(token);
                tokens.push((token, mem::take(&mut this.payload), stack.log.len()));
                let is_full = tokens.len() >= BATCH_LEN && tokens.len() >= stack.height();
                if is_full || token.kind == END { this.next_batch(stack, token) } else { Ok(()) }
            },
        );
        mem::swap(&mut self.newer.reductions, &mut engine.stack_mut().log);
        if let Ok(Stop::Accepted(end)) = stop {
            let end = Token { kind: ACCEPTED, ..end };
            self.newer.tokens.push((end, P::default(), self.newer.reductions.len()));
        }
        stop
    }

    #[cold]
    fn next_batch(&mut self, stack: &mut Stack<impl Tables>, last: Token) -> ParseResult {
        mem::swap(&mut self.newer.reductions, &mut stack.log);
        self.older.play(self.sink).inspect_err(|_| self.newer.tokens.clear())?;
        mem::swap(&mut self.older, &mut self.newer);
        self.newer.start(stack);
        // No repair goes back over the end of input.
        if last.kind == END { self.play() } else { Ok(()) }
    }

    /// Plays every token, with the reductions before it. After a failure it plays nothing more.
    pub fn play(&mut self) -> ParseResult {
        self.older.play(self.sink).inspect_err(|_| self.newer.tokens.clear())?;
        self.newer.play(self.sink)
    }

    /// Returns the tokens that are held back, and the states of the stack before them.
    pub fn history<T: Tables>(&self) -> (Vec<State>, Vec<Token>) {
        let tokens = self.older.tokens.iter().chain(&self.newer.tokens).map(|logged| logged.0);
        let states = self.first().before.states.iter().map(|&state| load::<T>(state));
        (states.collect(), tokens.collect())
    }

    fn first(&self) -> &Batch<P> {
        if self.older.tokens.is_empty() { &self.newer } else { &self.older }
    }

    /// Moves the last `count` tokens to `taken`, the latest first, and puts the stack back as it
    /// was before them.
    pub fn take_back(
        &mut self,
        count: usize,
        stack: &mut Stack<impl Tables>,
        taken: &mut Vec<(Token, P)>,
    ) {
        *stack = Stack::restore(stack.tables, &self.first().before);
        let last = from_fn(|| self.newer.tokens.pop().or_else(|| self.older.tokens.pop()));
        taken.extend(last.take(count).map(|(token, payload, _)| (token, payload)));
        // The other tokens were taken before, so they cannot fail now. Their steps are logged already.
        let mut source = OneToken { token: None, payload: P::default(), text: None::<&str> };
        let mut unused = DeferredActions::new(&mut *self.sink);
        for &(token, ..) in self.older.tokens.iter().chain(&self.newer.tokens) {
            drop(take_on_stack::<Origin<P>, _, _>(stack, token, &mut source, &mut unused));
        }
    }
}

impl<P> Batch<P> {
    fn start(&mut self, stack: &mut Stack<impl Tables>) {
        self.before.save(stack.states(), &stack.spans.0, stack.end);
        stack.log.clear();
    }

    fn play(&mut self, sink: &mut impl Sink<P>) -> ParseResult {
        let (mut played, mut end) = (0, self.before.end);
        for (token, payload, reductions) in self.tokens.drain(..) {
            for &(production, _) in &self.reductions[played..reductions] {
                sink.reduce(Production(production as usize), token.start, end)?;
            }
            (played, end) = (reductions, token.end);
            if token.kind != ACCEPTED {
                sink.shift(token, payload)?;
            }
        }
        Ok(())
    }
}
