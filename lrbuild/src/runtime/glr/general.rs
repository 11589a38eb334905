// The table-driven parser under `%glr`. A token that the ordinary stack cannot take goes to the
// forest, and its value waits until one parse is left.

use ::core::cell::RefCell;

use super::alloc::collections::VecDeque;
use super::alloc::vec::Vec;
use super::ambiguity::Scene;
use super::diagnosis::Standstill;
use super::driver::{Marks, Sink, Source, too_deep};
use super::error::{ErrorKind, ParseError};
use super::forest::{Forest, Id, Taken};
use super::mismatch::Mismatch;
use super::packed::Packed;
use super::parses::{MOST_PARSES, Parse, diagnose};
use super::readings::Step;
use super::refusal::{Generated, Refusal, Refuser, Witness, describe, error_kind};
use super::stack::{Stack, Verdict, state_in};
use super::token::{END, INVALID, Token, UNCLOSED};
use super::{ERROR_TOKEN, HAS_TEXT, IS_WORDED, Input, MAX_DEPTH, State, reduction, token_name};

/// The parses that a lexer asks about its soft tokens. Unless `is_open`, there is only the stack.
pub struct Live<'a> {
    pub below: &'a mut [State],
    /// Empty but in direct code.
    pub above: &'a [State],
    pub forest: &'a mut Forest,
    pub is_open: bool,
}

/// A source whose tokens may have two readings.
pub trait Twinned: Source {
    /// What it remembers of the stack.
    type Memory: Default;

    /// The next token, and a second kind for it or 0.
    #[inline(always)]
    fn read(&mut self, _: Live<'_>, _: &mut Self::Memory) -> Result<(Token, usize), ParseError> {
        Ok((self.next(None)?, 0))
    }
}

pub enum Stop {
    Accepted,
    Refused(Token),
    /// The last of `ambiguities` came to light, at a token that was shifted.
    Ambiguous,
}

pub struct General<'text, S: Sink> {
    pub stack: Stack,
    pub sink: S,
    /// Of the last token that the stack has shifted.
    pub end: usize,
    /// By height, the first token of each symbol.
    pub marks: Marks,
    pub text: &'text Input,
    /// A question about a token changes it for a while.
    forest: RefCell<Forest>,
    /// The values of the tokens in doubt.
    held: VecDeque<S::Payload>,
    steps: Vec<Step>,
    pub refuser: Refuser,
    pub ambiguities: Vec<ParseError>,
    /// Whether the actions of one reading run in spite of an ambiguity.
    pub is_lenient: bool,
}

impl<'text, S: Sink> General<'text, S> {
    const IS_MARKED: bool = S::IS_MARKED || !HAS_TEXT;

    #[inline]
    pub fn new(stack: Stack, text: &'text Input, sink: S) -> Self {
        Self {
            stack,
            sink,
            end: 0,
            marks: Marks::default(),
            text,
            forest: RefCell::default(),
            held: VecDeque::new(),
            steps: Vec::new(),
            refuser: Refuser::default(),
            ambiguities: Vec::new(),
            is_lenient: false,
        }
    }

    #[inline(always)]
    pub fn is_in_doubt(&self) -> bool {
        !self.held.is_empty()
    }

    #[inline(always)]
    pub fn read<T: Twinned>(
        &mut self,
        source: &mut T,
        memory: &mut T::Memory,
    ) -> Result<(Token, usize), ParseError> {
        let (is_open, below) = (self.is_in_doubt(), self.stack.places_mut());
        source.read(Live { below, above: &[], forest: self.forest.get_mut(), is_open }, memory)
    }

    /// `wrap` turns the value of a token that is taken into the sink's.
    #[inline]
    pub fn run<T: Twinned>(
        &mut self,
        context: &mut S::Context,
        (source, memory): (&mut T, &mut T::Memory),
        mut wrap: impl FnMut(Token, T::Payload) -> S::Payload,
    ) -> Result<Stop, ParseError> {
        loop {
            let (token, twin) = self.read(source, memory)?;
            match self.take_plainly(context, token, twin)? {
                Verdict::Shift => self.sink.shift(context, token, wrap(token, source.payload()))?,
                Verdict::Accept => return Ok(Stop::Accepted),
                _ => match self
                    .take_in_doubt(context, token, twin, &mut || wrap(token, source.payload()))?
                {
                    Verdict::Shift if self.is_lenient || self.ambiguities.is_empty() => {}
                    Verdict::Shift => return Ok(Stop::Ambiguous),
                    Verdict::Accept => return Ok(Stop::Accepted),
                    _ => return Ok(Stop::Refused(token)),
                },
            }
        }
    }

    /// `payload` is called once, unless the token is refused or is accepted as the end.
    pub fn take(
        &mut self,
        context: &mut S::Context,
        (token, twin): (Token, usize),
        payload: &mut dyn FnMut() -> S::Payload,
    ) -> Result<Verdict, ParseError> {
        match self.take_plainly(context, token, twin)? {
            Verdict::Shift => self.sink.shift(context, token, payload()).map(|()| Verdict::Shift),
            Verdict::Accept => Ok(Verdict::Accept),
            _ => self.take_in_doubt(context, token, twin, payload),
        }
    }

    /// As `Parser::advance`. It rejects whatever is for the forest.
    #[inline(always)]
    fn take_plainly(
        &mut self,
        context: &mut S::Context,
        token: Token,
        twin: usize,
    ) -> Result<Verdict, ParseError> {
        if twin != 0 || self.is_in_doubt() {
            return Ok(Verdict::Reject);
        }
        let mut height = self.stack.height();
        let verdict = self.stack.take(token.kind, S::IS_WHOLE);
        match (verdict, MAX_DEPTH) {
            (Verdict::Reject, _) => return Ok(verdict),
            (Verdict::TooDeep, Some(_)) => return Err(too_deep(self.text, token)),
            _ => {}
        }
        for &(entry, _) in &self.stack.reductions {
            if Self::IS_MARKED {
                height = self.marks.reduce(height, reduction(entry as usize).0, token.start);
            }
            self.sink.reduce(context, entry as usize, token.start, self.end)?;
        }
        if Self::IS_MARKED {
            self.marks.set(height + 1, (token.start, token.end));
        }
        if token.kind != END {
            self.end = token.end;
        }
        Ok(verdict)
    }

    #[inline(never)]
    fn take_in_doubt(
        &mut self,
        context: &mut S::Context,
        token: Token,
        twin: usize,
        payload: &mut dyn FnMut() -> S::Payload,
    ) -> Result<Verdict, ParseError> {
        let (forest, ground) = (self.forest.get_mut(), Packed::on(&self.stack, &[]));
        if self.held.is_empty() {
            forest.open(ground.height());
        }
        match forest.take(&ground, token.kind, twin, (token.start, token.end)) {
            Taken::Refused => return Ok(Verdict::Reject),
            Taken::Accepted(top) => return self.settle(context, top).map(|()| Verdict::Accept),
            Taken::Shifted => self.held.push_back(payload()),
        }
        if MAX_DEPTH.is_some_and(|limit| forest.deepest() > limit) {
            return Err(too_deep(self.text, token));
        }
        if forest.is_settled() {
            self.commit(context)?;
        }
        Ok(Verdict::Shift)
    }

    /// Keeps the first of the live parses alone.
    pub fn commit(&mut self, context: &mut S::Context) -> Result<(), ParseError> {
        let top = self.forest.get_mut().tops.start;
        if self.is_in_doubt() { self.settle(context, top) } else { Ok(()) }
    }

    /// Moves the stack and the sink as the parse that ends in `top` did.
    fn settle(&mut self, context: &mut S::Context, top: Id) -> Result<(), ParseError> {
        let (forest, ground) = (self.forest.get_mut(), Packed::on(&self.stack, &self.marks.0));
        self.steps.clear();
        let ambiguity = forest.read_back(&ground, top, |step| self.steps.push(step));
        if let Some(ambiguity) =
            ambiguity.filter(|_| self.is_lenient || self.ambiguities.is_empty())
        {
            let text = HAS_TEXT.then_some(self.text);
            let (span, words) =
                Scene { forest, ground: &ground, text, end: self.end }.describe(ambiguity);
            let place = self.refuser.locator.locate(self.text, span.start);
            self.ambiguities.push(ParseError::new(ErrorKind::Ambiguous, span, place, words));
        }
        let (is_run, mut level) = (self.is_lenient || ambiguity.is_none(), 0);
        for &Step { is_shift, number, to, .. } in self.steps.iter().rev() {
            let (start, end) = forest.spans[level];
            let (token, len) = (
                Token { kind: number, start, end },
                if is_shift { 0 } else { reduction(number).0 },
            );
            self.stack.replace(len, to);
            if MAX_DEPTH.is_some_and(|limit| self.stack.height() > limit) {
                return Err(too_deep(self.text, token));
            }
            if Self::IS_MARKED && len == 0 {
                self.marks.set(self.stack.height(), (start, if is_shift { end } else { start }));
            }
            if is_shift {
                (level, self.end) = (level + 1, if number == END { self.end } else { end });
                if let Some(payload) = self.held.pop_front().filter(|_| is_run) {
                    self.sink.shift(context, token, payload)?;
                }
            } else if is_run {
                self.sink.reduce(context, number, start, self.end)?;
            }
        }
        Ok(())
    }

    /// Of the last token that any parse has shifted.
    pub fn last(&self) -> Option<(usize, usize)> {
        match self.stack.height() {
            _ if self.is_in_doubt() => self.forest.borrow().spans.last().copied(),
            0 => None,
            height => self.marks.0.get(height).copied(),
        }
    }

    fn ask<T>(&self, question: impl FnOnce(&mut Forest, &Packed<'_>) -> T) -> T {
        let (mut forest, ground) =
            (self.forest.borrow_mut(), Packed::on(&self.stack, &self.marks.0));
        if !self.is_in_doubt() {
            forest.open(ground.height());
        }
        question(&mut forest, &ground)
    }

    pub fn would_take(&self, token: usize) -> bool {
        self.ask(|forest, ground| forest.would_take(ground, token))
    }

    pub fn expected(&self) -> Vec<&'static str> {
        // The end of input comes last.
        let tokens = (1..UNCLOSED).map(|place| place % INVALID);
        let taken = tokens.filter(|&token| Some(token) != ERROR_TOKEN && self.would_take(token));
        taken.map(token_name).collect()
    }

    pub fn parses(&self) -> Vec<Parse> {
        self.ask(|forest, ground| forest.parses(ground, MOST_PARSES))
    }

    pub fn refuse_all(&mut self) {
        self.stack.refuse_all();
        self.held.clear();
    }

    /// As `Refuser::refuse`.
    #[cold]
    pub fn refuse(&mut self, mut token: Token, witness: &mut impl Witness) -> Refusal {
        let (expected, last) = (self.expected(), self.last().filter(|last| last.0 < last.1));
        let diagnosis = witness.broken(&mut self.refuser, &mut token, last, &expected);
        let shown = witness.shown(token);
        let diagnosis = diagnosis.unwrap_or_else(|| {
            let mismatch = Mismatch {
                expected: &expected,
                found: &describe(self.text, shown),
                is_end: shown.kind == END,
                is_worded: IS_WORDED,
                opened_at: None,
                mode: witness.mode(token),
            };
            let parses = self.parses();
            let standstill = Standstill {
                state_at: &|at| state_in(self.stack.places()[at]),
                height: self.stack.height(),
                marks: &self.marks.0,
                text: HAS_TEXT.then_some(self.text),
                locator: &mut self.refuser.locator,
            };
            diagnose(standstill, &parses, &Generated, shown.start..shown.end, mismatch)
        });
        let place = self.refuser.locator.locate(self.text, diagnosis.span.start);
        let mut error = ParseError::new(error_kind(shown), diagnosis.span, place, diagnosis.words);
        (error.0.expected, error.0.opener) = (expected, diagnosis.opener);
        Refusal { error, token, hints: diagnosis.hints }
    }
}

impl General<'_, ()> {
    /// The error that ends a parse. A text that has no parse is not ambiguous, so an ambiguity
    /// stands only if the rest is sound. Without one it stops, once no doubt is open, where `is_far`.
    #[cold]
    pub fn first_error<T: Twinned + Witness>(
        &mut self,
        source: &mut T,
        is_far: impl Fn(&T, Token) -> bool,
    ) -> Option<ParseError> {
        let mut memory = T::Memory::default();
        loop {
            let (token, twin) = match self.read(source, &mut memory) {
                Ok(read) => read,
                Err(error) => return Some(error),
            };
            match self.take(&mut (), (token, twin), &mut || ()) {
                Ok(Verdict::Shift) if self.is_in_doubt() || !self.ambiguities.is_empty() => {}
                Ok(Verdict::Shift) if !is_far(source, token) => {}
                Ok(Verdict::Shift | Verdict::Accept) => return self.ambiguities.pop(),
                Ok(_) => return Some(self.refuse(token, source).error),
                Err(error) => return Some(error),
            }
        }
    }
}
