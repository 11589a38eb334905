// An engine takes tokens, and tells a sink what it shifts and reduces. This file has the trait and
// the plain LR engine. A generalised engine adds to that, and overrides the methods that have defaults.

use ::core::marker::PhantomData;

use super::sink::Sink;
use super::source::{Source, SourceOf, ValidTokens};
use super::stack::{Stack, Verdict};
use super::walk::would_take;
use crate::runtime::error::{Expectation, Refusal, Reporter, too_deep};
use crate::runtime::prelude::*;

pub trait Engine: ValidTokens + Sized {
    type Tables: Tables;
    /// This is what the engine hands to the sink with each token.
    type Payload;

    fn new(stack: Stack<Self::Tables>) -> Self;
    fn stack(&self) -> &Stack<Self::Tables>;
    fn stack_mut(&mut self) -> &mut Stack<Self::Tables>;

    /// Shifts, accepts or refuses the last token of `source`. No action runs for one that is refused.
    #[inline(always)]
    fn take(
        &mut self,
        token: Token,
        source: &mut impl SourceOf<Self::Payload>,
        sink: &mut impl Sink<Self::Payload>,
    ) -> ParseResult<Verdict> {
        take_on_stack(self.stack_mut(), token, source, sink)
    }

    fn would_take(&self, token: TokenKind) -> bool {
        let stack = self.stack();
        would_take(stack.tables, (stack.states(), &mut Vec::new()), token, |_, _| None)
    }

    /// Returns the span of the last token, if it is still waiting for one of several parses to win.
    fn last_waiting(&self) -> Option<Span> {
        None
    }

    /// Returns where the last token ends that any parse has shifted.
    fn last_end(&self) -> usize {
        self.last_waiting().map_or(self.stack().end, |last| last.end)
    }

    #[inline]
    fn expectation(&self) -> Expectation {
        let stack = self.stack();
        let mut all = Expectation::new(stack.tables, &|at| stack.state_at(at), stack.height());
        let opener = all.closer.and_then(|closer| stack.spans.0.get(closer.depth));
        all.opener = opener.copied().filter(|span| span.end != Span::INSERTED);
        all
    }

    /// Returns the error that ends a parse which has stopped at a token.
    #[inline(always)]
    fn final_error(&mut self, at: Token, source: &mut impl SourceOf<Self::Payload>) -> ParseError {
        self.syntax_error(at, source, &mut Reporter::default()).0
    }

    /// Makes the engine refuse every token from now on.
    fn halt(&mut self) {
        *self = Self::new(Stack::new(self.stack().tables, Self::Tables::DEAD_STATE));
    }

    /// Returns all tokens that could come next, with the end of input last.
    fn expected(&self) -> Vec<TokenKind> {
        let (settings, mut kinds) = (self.stack().tables.settings(), Vec::new());
        for number in 1..=settings.token_count {
            let kind = TokenKind(number % settings.token_count);
            if Some(kind) != settings.error_token && self.would_take(kind) {
                kinds.push(kind);
            }
        }
        kinds
    }

    /// Returns the error for a refused token, and that token. If it is part of a malformed token,
    /// the returned one covers all of that.
    #[cold]
    #[inline(never)]
    fn syntax_error(
        &self,
        token: Token,
        source: &mut impl Source,
        reporter: &mut Reporter,
    ) -> (ParseError, Token) {
        let (stack, kinds, mut names) = (self.stack(), self.expected(), Vec::new());
        for kind in &kinds {
            names.push(stack.tables.name(kind.0));
        }
        let on_stack = stack.spans.0.get(stack.height()).filter(|_| stack.height() > 0);
        reporter.hints.clear();
        let mut refusal = Refusal {
            tables: stack.tables,
            text: source.text(),
            reporter,
            expected: &names,
            token,
            shown: token,
            previous: self.last_waiting().or(on_stack.copied()),
            mode: 0,
            token_index: 0,
        };
        let lexical = source.lexical_error(&mut refusal);
        let mut error = lexical.unwrap_or_else(|| refusal.unexpected_token(self.expectation()));
        (error.0.expected, error.0.token_index) = (kinds, refusal.token_index);
        (error, refusal.token)
    }
}

/// Moves one stack over a token. Its actions run only once the states have taken it.
#[inline(always)]
pub fn take_on_stack<P, I: SourceOf<P>, S: Sink<P>>(
    stack: &mut Stack<impl Tables>,
    token: Token,
    source: &mut I,
    sink: &mut S,
) -> ParseResult<Verdict> {
    if !S::KEEPS_LOG {
        stack.log.clear();
    }
    let (tables, mut height, earlier) = (stack.tables, stack.height(), stack.log.len());
    let (settings, verdict) = (tables.settings(), stack.take(token.kind, S::SEES_EVERY_REDUCTION));
    match (verdict, settings.max_depth) {
        (Verdict::Refused | Verdict::Conflict, _) => return Ok(verdict),
        (Verdict::TooDeep, Some(limit)) => return Err(too_deep(limit, token, source.text())),
        _ => {}
    }
    let keeps_spans = settings.uses_spans && (I::NEEDS_SPANS || S::NEEDS_SPANS);
    // A message only asks where an opening token lies, which is never empty. Only these features
    // need the start of a symbol that may be empty.
    let spans_empty_symbols =
        settings.is_generalised || settings.has_stream || settings.error_token.is_some();
    for &(production, _) in stack.log.iter().skip(earlier) {
        let production = Production(production as usize);
        if keeps_spans && spans_empty_symbols {
            let len = tables.production(production).0;
            height = height + 1 - len;
            if len == 0 {
                stack.spans.set(height, Span::empty(token.start));
            }
        }
        sink.reduce(production, token.start, stack.end)?;
    }
    if verdict == Verdict::Shifted {
        if keeps_spans {
            stack.spans.set(stack.height(), token.span());
        }
        if token.kind != END {
            stack.end = token.end;
        }
        sink.shift(token, source.payload().into())?;
    }
    Ok(verdict)
}

/// The deterministic engine, which has one stack.
pub struct Lr<T: Tables, P>(Stack<T>, PhantomData<fn() -> P>);

impl<T: Tables, P> Engine for Lr<T, P> {
    type Tables = T;
    type Payload = P;

    #[inline]
    fn new(stack: Stack<T>) -> Self {
        Self(stack, PhantomData)
    }

    #[inline(always)]
    fn stack(&self) -> &Stack<T> {
        &self.0
    }

    #[inline(always)]
    fn stack_mut(&mut self) -> &mut Stack<T> {
        &mut self.0
    }
}

impl<T: Tables, P> ValidTokens for Lr<T, P> {
    #[inline(always)]
    fn state(&self) -> Option<State> {
        Some(self.0.top())
    }

    #[inline]
    fn is_valid(&mut self, soft: TokenKind) -> bool {
        let tables = self.0.tables;
        let (states, cache) = self.0.states_and_cache();
        cache.would_take(tables, (states, &[]), soft)
    }
}
