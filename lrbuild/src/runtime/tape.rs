// Holds the actions of a text's latest tokens back, so that a repair can still change those.
//
// The tables run ahead, and note each token with its reductions. The notes are played to the sink
// a stretch at a time. To take tokens back, the parser starts again from its copy of the stack.

use ::core::mem;

use super::alloc::vec::Vec;
use super::driver::{Marks, Parser, Sink, Source, too_deep};
use super::error::ParseError;
use super::hindsight::{Past, ends_stretch};
use super::need::Hint;
use super::stack::{Stack, Verdict, state_in};
use super::token::{END, Token};
use super::{NOTED, State};

#[derive(Default)]
struct Stretch {
    /// The stack before it.
    places: Vec<State>,
    marks: Marks,
    /// Each with how many of the reductions are made by the time that it is shifted.
    tokens: Vec<(Token, usize)>,
    reductions: Vec<(State, State)>,
}

#[derive(Default)]
pub struct Tape {
    older: Stretch,
    /// Its reductions are still in the stack.
    newer: Stretch,
}

impl Stretch {
    fn begin<S>(&mut self, parser: &mut Parser<'_, S>) {
        self.places.clear();
        self.places.extend(parser.stack.places().iter().map(|place| place & !NOTED));
        self.marks.0.clear();
        self.marks.0.extend(parser.marks.0.iter().take(self.places.len()));
        parser.stack.reductions.clear();
    }

    fn play<S: Sink<Payload: Default>>(
        &mut self,
        parser: &mut Parser<'_, S>,
        context: &mut S::Context,
    ) -> Result<(), ParseError> {
        let (mut made, mut end) = (0, parser.end);
        for &(token, until) in &self.tokens {
            for &(entry, _) in &self.reductions[made..until] {
                parser.sink.reduce(context, entry as usize, token.start, end)?;
            }
            made = until;
            if token.kind != ACCEPTED {
                end = if token.kind == END { end } else { token.end };
                parser.end = end;
                parser.sink.shift(context, token, S::Payload::default())?;
            }
        }
        self.tokens.clear();
        Ok(())
    }
}

/// The kind of the last token, which is not shifted.
const ACCEPTED: usize = usize::MAX;

impl Tape {
    /// As [`Parser::run`]. If it returns a token, some of those before it are not yet played.
    pub fn run<S: Sink<Payload: Default>>(
        &mut self,
        parser: &mut Parser<'_, S>,
        context: &mut S::Context,
        source: &mut impl Source,
    ) -> Result<Option<Token>, ParseError> {
        self.newer.begin(parser);
        loop {
            let (token, verdict) =
                self.record(&mut parser.stack, &mut parser.marks, source, S::IS_WHOLE)?;
            match verdict {
                Verdict::Reject => return Ok(Some(token)),
                Verdict::Shift if token.kind != END => {
                    self.older.play(parser, context)?;
                    mem::swap(&mut self.newer.reductions, &mut parser.stack.reductions);
                    mem::swap(&mut self.older, &mut self.newer);
                }
                // No repair can go back over the end of the input.
                Verdict::Shift => drop(self.play_all_but(0, parser, context)?),
                Verdict::Accept => {
                    let last = Token { kind: ACCEPTED, ..token };
                    self.newer.tokens.push((last, parser.stack.reductions.len()));
                    return self.play_all_but(0, parser, context).map(|_| None);
                }
                Verdict::TooDeep => {
                    self.play_all_but(0, parser, context)?;
                    return Err(too_deep(parser.text, token));
                }
            }
            self.newer.begin(parser);
        }
    }

    /// Runs to the end of the stretch, or to the first token that is not simply shifted.
    #[inline(always)]
    fn record(
        &mut self,
        stack: &mut Stack,
        marks: &mut Marks,
        source: &mut impl Source,
        is_whole: bool,
    ) -> Result<(Token, Verdict), ParseError> {
        loop {
            let token = source.next(Some(stack))?;
            let verdict = stack.take_more(token.kind, is_whole);
            if verdict != Verdict::Shift {
                return Ok((token, verdict));
            }
            marks.set(stack.height(), (token.start, token.end));
            self.newer.tokens.push((token, stack.reductions.len()));
            if token.kind == END || ends_stretch(self.newer.tokens.len(), stack.height()) {
                return Ok((token, verdict));
            }
        }
    }

    pub fn len(&self) -> usize {
        self.older.tokens.len() + self.newer.tokens.len()
    }

    fn first(&self) -> &Stretch {
        if self.older.tokens.is_empty() { &self.newer } else { &self.older }
    }

    fn tokens(&self) -> impl Iterator<Item = Token> + '_ {
        self.older.tokens.iter().chain(&self.newer.tokens).map(|noted| noted.0)
    }

    pub fn past<'a>(&self, text: &'a [u8], offending: Token, hints: &'a [Hint]) -> Past<'a> {
        Past {
            base: self.first().places.iter().map(|&place| state_in(place)).collect(),
            tokens: self.tokens().map(|token| (token.kind, token.start..token.end)).collect(),
            offending: offending.start..offending.end,
            text,
            hints,
        }
    }

    /// Runs all that is held back but for the last tokens, which the parser gives up and it returns.
    pub fn play_all_but<S: Sink<Payload: Default>>(
        &mut self,
        back: usize,
        parser: &mut Parser<'_, S>,
        context: &mut S::Context,
    ) -> Result<Vec<Token>, ParseError> {
        mem::swap(&mut self.newer.reductions, &mut parser.stack.reductions);
        let kept = self.len() - back;
        let taken_back = self.tokens().skip(kept).collect();
        if back > 0 {
            parser.stack = Stack::of(self.first().places.clone());
            parser.marks.clone_from(&self.first().marks);
            for token in self.tokens().take(kept) {
                parser.stack.take(token.kind, S::IS_WHOLE);
                parser.marks.set(parser.stack.height(), (token.start, token.end));
            }
            self.newer.tokens.truncate(kept.saturating_sub(self.older.tokens.len()));
            self.older.tokens.truncate(kept);
        }
        self.older.play(parser, context)?;
        self.newer.play(parser, context)?;
        Ok(taken_back)
    }
}
