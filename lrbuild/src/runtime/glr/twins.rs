// Text under `%glr`: a soft token is taken if any parse would shift it, and may be hard as well.

use super::alloc::vec::Vec;
use super::driver::Sink;
use super::error::{Failure, ParseError};
use super::general::{General, Live, Stop, Twinned};
use super::letters::Whole;
use super::packed::Packed;
use super::peek::{ASK, DOUBT, NEVER, peek, settle};
use super::scanner::{Lexer, Mode};
use super::script::{Ahead, Script};
use super::stack::{Stack, state_in};
use super::text::Text;
use super::token::{INVALID, SKIP, Token};
use super::values::broken;
use super::{Asker, CONTEXT, CONTEXT_COUNT, HAS_MODES, HAS_SOFT, Input, State, TWINS};
use super::{scan_late, soft_verdict};

impl Live<'_> {
    /// The last context asks about every token.
    #[inline(always)]
    fn context(&self) -> usize {
        match self.above.last().or(self.below.last()) {
            Some(&top) if HAS_SOFT && !self.is_open => CONTEXT[state_in(top)] as usize,
            _ => CONTEXT_COUNT - 1,
        }
    }

    fn takes(&mut self, asker: &mut Asker, kind: usize) -> bool {
        // This walk is remembered, but at a conflict it can only say perhaps.
        if !self.is_open && !asker.takes(self.below, self.above, kind) {
            return false;
        }
        let (ground, forest) = (Packed::new(self.below, self.above), &mut *self.forest);
        if !self.is_open {
            forest.open(ground.height());
        }
        let may_take =
            |top| soft_verdict(CONTEXT[forest.state(&ground, top)] as usize, kind) != NEVER;
        forest.tops.clone().any(may_take) && forest.would_take(&ground, kind)
    }

    /// The hard reading of a token that was read in `context`, or 0.
    fn twin(
        &mut self,
        lexer: &Lexer<'_>,
        asker: &mut Asker,
        token: Token,
        context: usize,
    ) -> usize {
        if TWINS.is_empty() || token.kind >= INVALID || soft_verdict(context, token.kind) != ASK {
            return 0;
        }
        let state = lexer.state_after(token);
        match TWINS.binary_search_by_key(&(state, token.kind), |twin| (twin.0, twin.1)) {
            Ok(at) if self.takes(asker, TWINS[at].2) => TWINS[at].2,
            _ => 0,
        }
    }

    #[inline(never)]
    fn settle(&mut self, lexer: &mut Lexer<'_>, asker: &mut Asker, token: Token) -> (Token, usize) {
        let context = self.context();
        let token = settle(lexer, token, context, &mut |kind| self.takes(asker, kind));
        (token, self.twin(lexer, asker, token, context))
    }
}

impl<const IS_FAST: bool> Twinned for Text<'_, IS_FAST> {
    type Memory = Asker;

    #[inline(always)]
    fn read(
        &mut self,
        mut live: Live<'_>,
        asker: &mut Asker,
    ) -> Result<(Token, usize), ParseError> {
        let mut read = (Token { kind: DOUBT, start: self.at, end: self.at }, 0);
        let is_fast = IS_FAST && self.lexer.doomed.is_empty();
        if is_fast {
            let bytes = self.lexer.text.raw();
            read.0 = peek(&mut self.lexer, bytes, self.at, live.context(), true);
        }
        if !is_fast || HAS_SOFT && read.0.kind >= DOUBT {
            read = live.settle(&mut self.lexer, asker, read.0);
        }
        self.at = read.0.end;
        Ok(read)
    }
}

/// Parses to the end, or to the first error.
#[inline]
pub fn parse<S: Sink<Payload = ()>>(
    start: usize,
    text: &Input,
    sink: S,
    context: &mut S::Context,
) -> Result<S, ParseError> {
    let mut parser = General::new(Stack::new(start), text, sink);
    match parser.run(context, (&mut Text::<true>::new(text), &mut Asker::default()), |_, ()| ())? {
        Stop::Accepted if parser.ambiguities.is_empty() => Ok(parser.sink),
        _ => Err(explain(None, start, text)),
    }
}

/// As that of `reparse`. Direct code may have run an action that a doubt would have held back.
#[cold]
#[inline(never)]
pub fn explain(failure: Failure, start: usize, text: &Input) -> ParseError {
    // %indent {
    if let Some(error) =
        failure.is_none().then(|| first_error(start, Text::wary(text, None), usize::MAX)).flatten()
    {
        return error;
    }
    // }
    let (error, next) = failure.map_or((None, usize::MAX), |(error, next)| (Some(error), next));
    first_error(start, Text::new(text), next).or(error).unwrap_or_else(|| broken())
}

pub fn first_error(start: usize, mut source: Text<'_, false>, latest: usize) -> Option<ParseError> {
    let mut parser = General::new(Stack::new(start), source.lexer.text, ());
    parser.first_error(&mut source, |_, token| token.start >= latest)
}

/// Reads on for direct code, whose own lexer stays where it is.
struct Scout<'a, 'input> {
    text: Text<'input, true>,
    /// There may be as many modes as doubts, so each is copied only when it is near.
    outer_modes: &'a [Mode],
    asker: &'a mut Asker,
}

impl<'a, 'input> Scout<'a, 'input> {
    #[inline]
    fn new(lexer: &'a Lexer<'input>, asker: &'a mut Asker, at: usize) -> Self {
        let mut text = Text::new(lexer.text);
        if HAS_MODES || !lexer.doomed.is_empty() {
            text.lexer = lexer.probe();
        }
        // %indent {
        text.lexer.layout.clone_from(&lexer.layout);
        // }
        text.at = at;
        let mut scout = Self { text, outer_modes: &lexer.outer_modes, asker };
        scout.copy_mode();
        scout
    }

    #[inline]
    fn copy_mode(&mut self) {
        if HAS_MODES && self.text.lexer.outer_modes.is_empty() {
            self.text.lexer.outer_modes.extend(self.outer_modes.split_off_last());
        }
    }
}

impl Ahead for Scout<'_, '_> {
    const ASKS: bool = HAS_SOFT;

    #[inline(always)]
    fn read(&mut self, mut live: Live<'_>) -> Option<(Token, usize)> {
        while HAS_MODES && !self.outer_modes.is_empty() {
            self.copy_mode();
            let lexer = &mut self.text.lexer;
            lexer.seek(self.text.at);
            let token = lexer.token_or_skip(&mut |kind| live.takes(self.asker, kind));
            self.text.at = token.end;
            if token.kind != SKIP {
                return Some((token, live.twin(lexer, self.asker, token, CONTEXT_COUNT - 1)));
            }
        }
        self.text.read(live, self.asker).ok()
    }
}

/// What direct code knows of the doubt that it is passing through.
#[derive(Default)]
pub struct Doubts {
    script: Script,
    asker: Asker,
    /// Where each of its tokens starts, and how it is read. The next is last.
    tokens: Vec<(usize, usize)>,
}

impl Doubts {
    /// Which action to take at a conflict, from 1, or 0 to fail. Unless `is_scanned`, `next` is only
    /// its first byte.
    #[inline]
    pub fn decide(
        &mut self,
        lexer: &Lexer<'_>,
        next: Token,
        is_scanned: bool,
        below: &mut [State],
        above: [State; 2],
    ) -> State {
        if self.script.is_over() {
            self.look_ahead(lexer, (next, 0), is_scanned, below, &above);
        }
        self.script.next()
    }

    /// As `Asker::settle`.
    #[inline(never)]
    pub fn settle(
        &mut self,
        lexer: &mut Lexer<'_>,
        token: Token,
        context: usize,
        below: &mut [State],
        above: [State; 2],
    ) -> Token {
        while self.tokens.pop_if(|known| known.0 < token.start).is_some() {}
        if let Some(&(_, kind)) = self.tokens.last() {
            return settle(lexer, token, context, &mut |other| other == kind);
        }
        let mut live =
            Live { below, above: &above, forest: &mut self.script.forest, is_open: false };
        let (token, twin) = live.settle(lexer, &mut self.asker, token);
        if twin == 0 {
            return token;
        }
        self.look_ahead(lexer, (token, twin), true, below, &above);
        Token { kind: self.tokens.pop().map_or(INVALID, |first| first.1), ..token }
    }

    #[inline(never)]
    fn look_ahead(
        &mut self,
        lexer: &Lexer<'_>,
        (mut first, twin): (Token, usize),
        is_scanned: bool,
        below: &mut [State],
        above: &[State],
    ) {
        let mut scout = Scout::new(lexer, &mut self.asker, first.end);
        if !is_scanned {
            (first.kind, first.end) =
                scan_late(&mut scout.text.lexer, lexer.text.raw(), first.start, first.kind);
            scout.text.at = first.end;
        }
        self.tokens.clear();
        let note = |start, kind| self.tokens.extend(HAS_SOFT.then_some((start, kind)));
        if !self.script.write(below, above, (first, twin), &mut scout, note) {
            self.tokens.clear();
        }
    }
}
