// What a parse builds from its shifts and reductions: values, a tree, a trace or nothing.

use crate::runtime::prelude::*;

/// `P` is the payload that comes with each token, as the caller's own token does.
pub trait Sink<P> {
    /// The sink must also see the unit reductions that move no value.
    const SEES_EVERY_REDUCTION: bool = false;
    /// The stack must keep the spans of its tokens, since errors are to be described from it.
    const NEEDS_SPANS: bool = false;
    /// The sink reads the reductions from the stack's log later, so the stack must not clear that.
    const KEEPS_LOG: bool = false;
    /// The sink still wants the steps after an error that the engine can go on from, which is an
    /// input with two readings. The engine keeps that error to report it later.
    const OUTLIVES_ERRORS: bool = false;

    fn shift(&mut self, token: Token, payload: P) -> ParseResult;
    /// The next token starts at `start`, and the last one that was shifted ends at `end`.
    fn reduce(&mut self, production: Production, start: usize, end: usize) -> ParseResult;
}

/// This sink builds nothing. It serves a parse that only looks for the first error.
pub struct Discard;

impl<P> Sink<P> for Discard {
    const NEEDS_SPANS: bool = true;

    fn shift(&mut self, _: Token, _: P) -> ParseResult {
        Ok(())
    }

    fn reduce(&mut self, _: Production, _: usize, _: usize) -> ParseResult {
        Ok(())
    }
}
