// The source of a stream's tokens. It runs the ordinary lexer on the text so far, but gives a token only
// once no later text could change it.
//
// The scanner counts its offsets from the start of the window. All others count from that of the input.

use super::open_lexeme::{Ending, OpenLexeme};
use super::window::{Buffer, View};
use crate::runtime::alloc::borrow::ToOwned;
use crate::runtime::error::{Refusal, add_number, fatal_error};
use crate::runtime::lex::{
    CALLS_SCAN_FUNCTION, FastLexer, Filter, IsValid, LexemeSource, MAY_SKIP, Mode, Modes, OrPause,
    Paused, Scanner, Snapshot, fast, is_valid_in,
};
use crate::runtime::parse::{Source, ValidTokens};
use crate::runtime::prelude::*;

/// A lexeme that only a `%scan` function can end is tried again once it has grown by its length
/// divided by this number, which keeps the time linear.
const GROWTH_BEFORE_RETRY: usize = 1024;
/// A message shows no more of an unclosed comment than this many bytes.
const COMMENT_HEAD: usize = 160;

/// This says whether more text will follow.
#[derive(Clone, Copy, PartialEq)]
pub enum InputStatus {
    More,
    /// No more text comes for now, so no work may be put off.
    Idle,
    Ended,
}

/// This is what lasts from one piece to the next, beside the lexer's snapshot.
#[derive(Default)]
pub struct StreamState {
    pub token_limit: usize,
    open: Option<OpenLexeme>,
    /// The next lexeme is not tried again before the input is this long.
    retry_at: usize,
    /// This is the start of the skipped text that has entered a mode, and not yet left it.
    comment: Option<Span>,
    pub last_shifted: Span,
    /// The last shift led to a state with this soft context.
    pub soft_context: usize,
    /// The last token was read in this mode.
    last_mode: usize,
}

impl StreamState {
    /// Returns the offset from which all text must be kept while the lexer is at `at`, and the
    /// spans before that offset which must be kept too.
    pub fn needed(&mut self, at: usize, view: View<'_>) -> (usize, Vec<Span>) {
        let mut from = self.open.as_ref().map_or(at, |open| open.needed_from(self.token_limit));
        let can_cut_at = |at: &usize| view.text.can_cut_at(at - view.base);
        if let Some(comment) = self.comment.as_mut().filter(|comment| comment.start >= view.base) {
            let head = (comment.start + COMMENT_HEAD..=from).find(can_cut_at);
            (comment.end, from) = head.map_or((comment.start, comment.start), |head| (head, from));
        }
        let mut spans = Vec::from([self.last_shifted, Span::empty(at)]);
        spans.extend(self.comment);
        // A filter may look at the character before.
        ((view.base..from).rfind(can_cut_at).unwrap_or(from), spans)
    }
}

pub struct StreamSource<'a, T: FastLexer> {
    pub scanner: StreamScanner<'a, T>,
    filter: T::Filter,
}

pub struct StreamScanner<'a, T: FastLexer> {
    inner: Scanner<'a, T>,
    at: usize,
    pub progress: &'a mut StreamState,
    view: View<'a>,
    supply: InputStatus,
    /// It has paused for good, since the lexeme at `at` is longer than the limit.
    is_too_long: bool,
}

impl<'a, T: FastLexer> StreamSource<'a, T> {
    pub fn resume(
        tables: T,
        lexer: Snapshot<'a, T>,
        progress: &'a mut StreamState,
        view: View<'a>,
        supply: InputStatus,
    ) -> Self {
        let inner = Scanner::new(tables, view.text, 0, lexer.modes);
        let scanner =
            StreamScanner { inner, at: lexer.at, progress, view, supply, is_too_long: false };
        Self { scanner, filter: lexer.filter }
    }

    pub fn suspend(self) -> Snapshot<'static, T> {
        let StreamScanner { at, inner, .. } = self.scanner;
        Snapshot { at, modes: inner.modes.into_owned(), filter: self.filter }
    }

    /// Takes up the lexeme that the last piece left open, and says whether tokens can be read.
    pub fn catch_up(&mut self) -> ParseResult<bool> {
        let scanner = &mut self.scanner;
        if let Some(mut open) = scanner.progress.open.take() {
            let ending = scanner.read_on(&mut open);
            if ending != Ending::Complete {
                let is_skipped = scanner.end_open_lexeme(open, ending).is_ok();
                return scanner.check_limit().map(|()| is_skipped);
            }
        }
        Ok(scanner.supply != InputStatus::More || scanner.len() >= scanner.progress.retry_at)
    }
}

impl<'a, T: FastLexer> Source for StreamSource<'a, T> {
    type Payload = ();
    type Text = View<'a>;

    #[inline(always)]
    fn next(&mut self, parser: &mut impl ValidTokens) -> ParseResult<Option<Token>> {
        let (tables, at) = (self.scanner.inner.tables, self.scanner.at);
        let token = self.filter.next(
            tables,
            &mut self.scanner,
            at,
            #[inline(always)]
            |scanner, _| scanner.next_token(&mut |kind| parser.is_valid(kind)),
        );
        token.map_or_else(
            |Paused| self.scanner.check_limit().map(|()| None),
            |token| Ok(Some(token)),
        )
    }

    fn text(&self) -> Option<View<'a>> {
        Some(self.scanner.view)
    }

    fn lexical_error(
        &mut self,
        refusal: &mut Refusal<'_, impl Tables, View<'a>>,
    ) -> Option<ParseError> {
        // The stack may have reduced the last token already, so its spans cannot tell.
        let StreamState { last_shifted, last_mode, .. } = *self.scanner.progress;
        (refusal.previous, refusal.mode) =
            (Some(last_shifted).filter(|last| last.end > 0), last_mode);
        self.filter.lexical_error(refusal)
    }
}

impl<T: FastLexer> LexemeSource for StreamScanner<'_, T> {
    fn byte(&mut self, at: usize) -> OrPause<Option<u8>> {
        self.at = self.at.max(at);
        // Only the end of a very long skip can lie before the window, and that counts as a blank.
        let Some(at) = at.checked_sub(self.view.base) else { return Ok(Some(b' ')) };
        let byte = self.view.text.raw_bytes().get(at);
        if byte.is_some() || self.supply == InputStatus::Ended {
            Ok(byte.copied())
        } else {
            Err(Paused)
        }
    }

    /// If the skip was open when the last piece ended, `catch_up` may have passed it already.
    fn skip(&mut self, at: usize) -> OrPause<Option<usize>> {
        if self.at == at && self.inner.flags_at(at - self.view.base) & MAY_SKIP != 0 {
            self.lexeme(None)?;
        }
        Ok((self.at > at).then_some(self.at))
    }

    fn is_in_default_mode(&self) -> bool {
        self.inner.is_in_default_mode()
    }

    fn fork(&self) -> (impl LexemeSource, &Input) {
        LexemeSource::fork(&self.inner)
    }

    fn token(&mut self, _: usize) -> OrPause<Token> {
        self.next_token(&mut |_| false)
    }
}

impl<T: FastLexer> StreamScanner<'_, T> {
    fn len(&self) -> usize {
        self.view.base + self.view.text.len()
    }

    #[inline(always)]
    fn next_token(&mut self, ask: IsValid<'_>) -> OrPause<Token> {
        let (tables, base) = (self.inner.tables, self.view.base);
        loop {
            let Token { kind, start, end } = self.lexeme(Some(ask))?;
            if kind != tables.skip_kind() {
                let is_unclosed = T::HAS_MODES && kind == tables.unclosed_kind();
                let comment = self.progress.comment.filter(|_| is_unclosed);
                let start = comment.map_or(base + start, |comment| comment.start);
                return Ok(Token { kind, start, end: base + end });
            }
        }
    }

    /// Returns the next token or skip, with offsets in the window. With nothing to `ask`, it only looks
    /// at a token and stays before it.
    #[inline(always)]
    fn lexeme(&mut self, ask: Option<IsValid<'_>>) -> OrPause<Token> {
        let (bytes, start, skip) =
            (self.view.text.raw_bytes(), self.at - self.view.base, self.inner.tables.skip_kind());
        if start == bytes.len() {
            return (self.supply == InputStatus::Ended)
                .then(|| self.inner.token_at_end())
                .ok_or(Paused);
        }
        let (before, only_looks) =
            ((self.inner.modes.current, self.inner.modes.outer.len()), ask.is_none());
        self.inner.read_until = 0;
        // The token starts out undecided, so that the general scanner reads it both when the fast
        // lexer is not run and when that cannot decide.
        let mut token = Token::empty(TokenKind(skip.0 + 1), start);
        let soft_context = self.progress.soft_context;
        if !only_looks && self.inner.failed.is_empty() {
            token = fast::read::<T, true>(&mut self.inner, bytes, start, soft_context, true);
        }
        if token.kind > skip {
            token = self.scan_generally(start, ask);
        }
        let read_until = token.end.max(self.inner.read_until);
        let may_depend_on_cut =
            read_until == bytes.len() || read_until - start > self.progress.token_limit;
        if may_depend_on_cut && !self.confirm(token, read_until, before)? {
            return Ok(Token { kind: skip, ..token });
        }
        if only_looks && token.kind != skip {
            self.undo(before);
        } else {
            self.move_on(before.0, self.view.base + token.end);
        }
        Ok(token)
    }

    #[inline(never)]
    fn scan_generally(&mut self, start: usize, mut ask: Option<IsValid<'_>>) -> Token {
        let (tables, soft_context) = (self.inner.tables, self.progress.soft_context);
        self.inner.seek(start);
        let is_valid = |ask: &mut IsValid<'_>, kind| is_valid_in(tables, soft_context, kind, ask);
        self.inner.token_or_skip(&mut |kind| ask.as_mut().is_some_and(|ask| is_valid(ask, kind)))
    }

    /// Moves on to `end`, past a lexeme that was read in `mode`.
    #[inline(always)]
    fn move_on(&mut self, mode: Mode, end: usize) {
        if T::HAS_MODES {
            let comment = self.progress.comment.unwrap_or(Span::empty(self.at));
            self.progress.comment = self.inner.modes.current.skipped_from.map(|_| comment);
            self.progress.last_mode = mode.number;
        }
        self.at = end;
    }

    /// Undoes the last lexeme's change of mode, given the mode before it and the number of outer ones.
    fn undo(&mut self, (mode, depth): (Mode, usize)) {
        let modes = &mut self.inner.modes;
        modes.outer.resize(depth, modes.current);
        modes.current = mode;
        self.inner.failed.clear();
    }

    /// Checks a lexeme that may depend on where the text was cut. It returns true if the lexeme stands,
    /// and false if it has passed over a skip in its place.
    #[cold]
    fn confirm(&mut self, token: Token, read_until: usize, before: (Mode, usize)) -> OrPause<bool> {
        let mut open = OpenLexeme::new(self.at, self.inner.tables.dfa_start(before.0.number));
        let mut ending = self.read_on(&mut open);
        if ending == Ending::Complete && read_until - token.start > self.progress.token_limit {
            ending = Ending::TooLong;
        }
        if ending != Ending::Complete {
            self.undo(before);
            return self.end_open_lexeme(open, ending).map(|()| false);
        }
        let (tables, reaches_end) = (self.inner.tables, token.end == self.view.text.len());
        let is_faulty = token.kind == tables.invalid_kind() || token.kind == tables.unclosed_kind();
        let has_function = open.flags & CALLS_SCAN_FUNCTION != 0;
        let may_grow = || has_function && reaches_end && self.could_grow(token, before.0);
        if self.supply != InputStatus::Ended && (is_faulty || may_grow()) {
            self.undo(before);
            self.progress.retry_at = self.len() + 1 + (self.len() - self.at) / GROWTH_BEFORE_RETRY;
            return Err(Paused);
        }
        Ok(true)
    }

    fn read_on(&self, open: &mut OpenLexeme) -> Ending {
        let is_last = self.supply == InputStatus::Ended;
        open.read_on(self.inner.tables, self.view, self.progress.token_limit, is_last)
    }

    /// Passes over an open lexeme that has ended as a skip. Otherwise the scanner must pause.
    fn end_open_lexeme(&mut self, open: OpenLexeme, ending: Ending) -> OrPause<()> {
        let Ending::Skipped(lexeme, end) = ending else {
            (self.progress.open, self.is_too_long) = (Some(open), ending == Ending::TooLong);
            return Err(Paused);
        };
        let mode = self.inner.modes.current;
        self.inner.change_mode(lexeme, 0, 0);
        self.move_on(mode, end);
        Ok(())
    }

    /// Says whether a `%scan` function that took all the text would take more, if one more character came.
    fn could_grow(&self, token: Token, mode: Mode) -> bool {
        let (mut text, len) = (self.view.text[token.start..].to_owned(), token.end - token.start);
        (0..=u8::MAX).any(|byte| {
            // In UTF-8, a byte above ASCII is tried as the second of a pair.
            let (pair, is_alone) = ([0xC3, byte], byte.is_ascii() || self.view.is_bytes());
            text.truncate(len);
            Input::valid_prefix(&pair[usize::from(is_alone)..]).0.append_to(&mut text);
            let mut scanner = Scanner::new(self.inner.tables, &text, 0, Modes::new(mode));
            scanner.token_or_skip(&mut |kind| kind == token.kind).end != len
        })
    }

    /// Returns the error that has made the scanner pause, unless it only needs more text.
    #[cold]
    fn check_limit(&self) -> ParseResult {
        if !self.is_too_long {
            return Ok(());
        }
        let mut message = String::from("what starts here is too long: the limit for a token is ");
        add_number(&mut message, self.progress.token_limit, 10);
        Err(fatal_error(ErrorKind::TooLong, self.at..self.at, message + " bytes", Some(self.view)))
    }
}
