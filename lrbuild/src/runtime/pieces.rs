// The lexer of a stream. It is the ordinary one, on the text so far, but a lexeme stands only if no
// later text could change it.

use super::alloc::{borrow::ToOwned, string::String, vec::Vec};
use super::diagnosis::{Diagnosis, Mark};
use super::error::{ErrorKind, ParseError};
use super::letters::{Letters, Whole};
use super::message::{Locator, add, add_number};
use super::peek::{DOUBT, fits, peek_on};
use super::refusal::{Refuser, Witness};
use super::reparse::find_break;
use super::scanner::{HANDS_OVER, Lexer, Mode, Takes};
use super::tail::{Ending, Tail};
use super::token::{INVALID, SKIP, Token, UNCLOSED};
use super::window::{Buffer, View};
use super::{HAS_MODES, HAS_NAMED_MODES, HAS_SCANS, HAS_SOFT, Input, TOKEN_COUNT, token_name};

/// What only a `%scan` function can end is tried again once it has grown by one part in this many.
const PATIENCE: usize = 1024;
/// As much of a comment as a message shows.
const COMMENT_HEAD: usize = 160;

#[derive(Clone, Copy, PartialEq)]
pub enum Supply {
    More,
    /// None comes for now, so nothing is put off.
    Paused,
    Last,
}

/// What lasts from one piece to the next. Offsets count from the start of the whole input.
#[derive(Default)]
pub struct Progress {
    pub limit: usize,
    at: usize,
    mode: Mode,
    outer_modes: Vec<Mode>,
    tail: Option<Tail>,
    /// The lexeme at `at` is not tried again before the text is so long.
    retry_at: usize,
    /// The start of the skipped text that has entered a mode.
    comment: Option<Mark>,
    /// The last token that was shifted, and the mode of the last that was read.
    pub last: Mark,
    last_mode: usize,
    // %indent {
    layout: super::layout::Layout,
    /// It is measured, and its first token is still to come.
    line: Option<super::layout::Line>,
    // }
}

impl Progress {
    /// Where the text that it still needs starts, and what it needs of the text before that.
    pub fn needs(&mut self, view: View<'_>) -> (usize, Vec<Mark>) {
        let mut keep = self.tail.as_ref().map_or(self.at, |tail| tail.needs_from(self.limit));
        let mut spans = Vec::from([self.last, (self.at, self.at)]);
        if let Some((start, end)) = self.comment.as_mut().filter(|comment| comment.0 >= view.base) {
            let head =
                (*start + COMMENT_HEAD..=keep).find(|&at| view.text.can_cut_at(at - view.base));
            (*end, keep) = head.map_or((*start, *start), |head| (head, keep));
        }
        spans.extend(self.comment);
        // %indent {
        if let Some(line) = self.line {
            spans.push((line.start, line.start));
            // The last letter of a skip may be a line end.
            keep =
                (view.base..keep).rfind(|&at| view.text.can_cut_at(at - view.base)).unwrap_or(keep);
        }
        // }
        (keep, spans)
    }
}

pub struct Pieces<'a> {
    pub progress: &'a mut Progress,
    lexer: Lexer<'a>,
    view: View<'a>,
    supply: Supply,
}

impl<'a> Pieces<'a> {
    pub fn resume(progress: &'a mut Progress, view: View<'a>, supply: Supply) -> Self {
        let mut pieces = Self { progress, lexer: Lexer::new(view.text), view, supply };
        pieces.swap();
        pieces
    }

    /// Between pieces the lexer's state is in `progress`.
    pub fn swap(&mut self) {
        ::core::mem::swap(&mut self.lexer.mode, &mut self.progress.mode);
        ::core::mem::swap(&mut *self.lexer.outer_modes, &mut self.progress.outer_modes);
        // %indent {
        ::core::mem::swap(&mut self.lexer.layout, &mut self.progress.layout);
        // }
    }

    fn len(&self) -> usize {
        self.view.base + self.view.text.len()
    }

    /// Takes up the lexeme that the last piece left open, and says whether the lexer can go on.
    pub fn catch_up(&mut self) -> Result<bool, ParseError> {
        if let Some(mut tail) = self.progress.tail.take() {
            match tail.go_on(self.view, self.progress.limit, self.supply == Supply::Last) {
                Ending::Closed => {}
                ending => return self.end_tail(tail, &ending),
            }
        }
        Ok(self.supply != Supply::More || self.len() >= self.progress.retry_at)
    }

    /// The next token, unless more text must come first.
    #[inline(always)]
    pub fn next(&mut self, context: usize, ask: Takes<'_>) -> Result<Option<Token>, ParseError> {
        let base = self.view.base;
        loop {
            // %indent {
            if super::HAS_INDENT && !self.lexer.layout.is_within() {
                if !self.lexer.layout.is_owing() && !self.find_line()? {
                    return Ok(None);
                }
                if let Some(token) = super::lines::owed(&mut self.lexer.layout) {
                    return Ok(Some(token));
                }
            }
            // }
            let Some(mut token) = self.lexeme(context, Some(ask))? else { return Ok(None) };
            // %indent {
            if super::HAS_INDENT {
                token.kind = self.lexer.lay_out(token, base);
            }
            // }
            if token.kind != SKIP {
                let start = self
                    .progress
                    .comment
                    .filter(|_| HAS_MODES && token.kind == UNCLOSED)
                    .map_or(base + token.start, |comment| comment.0);
                return Ok(Some(Token { kind: token.kind, start, end: base + token.end }));
            }
        }
    }

    /// The next token or skip, with offsets in the window. With nothing to `ask`, a token is only
    /// looked at, and the lexer stays before it.
    #[inline(always)]
    fn lexeme(
        &mut self,
        context: usize,
        ask: Option<Takes<'_>>,
    ) -> Result<Option<Token>, ParseError> {
        let (bytes, start) = (self.view.text.raw(), self.progress.at - self.view.base);
        if start == bytes.len() {
            return Ok((self.supply == Supply::Last).then(|| self.lexer.last_token()));
        }
        let (before, is_look) = ((self.lexer.mode, self.lexer.outer_modes.len()), ask.is_none());
        self.lexer.reach = 0;
        let mut token = Token { kind: DOUBT, start, end: start };
        if !is_look && self.lexer.doomed.is_empty() {
            token = peek_on::<true>(&mut self.lexer, bytes, start, context, true);
        }
        if token.kind >= DOUBT {
            token = self.scan_generally(start, context, ask);
        }
        let reach = token.end.max(self.lexer.reach);
        let is_in_doubt = reach == bytes.len() || reach - start > self.progress.limit;
        if let Some(is_skipped) = if is_in_doubt { self.doubt(token, reach, before)? } else { None }
        {
            return Ok(is_skipped.then_some(Token { kind: SKIP, ..token }));
        }
        if is_look && token.kind != SKIP {
            self.undo(before);
        } else {
            self.pass(before.0, self.view.base + token.end);
        }
        Ok(Some(token))
    }

    #[inline(never)]
    fn scan_generally(
        &mut self,
        start: usize,
        context: usize,
        mut ask: Option<Takes<'_>>,
    ) -> Token {
        self.lexer.seek(start);
        self.lexer.lexeme_or_end(&mut |kind| {
            HAS_SOFT && ask.as_mut().is_some_and(|ask| fits(context, kind, ask))
        })
    }

    /// Moves on to `end`, from a lexeme that was read in `mode`.
    #[inline(always)]
    fn pass(&mut self, mode: Mode, end: usize) {
        let progress = &mut *self.progress;
        if HAS_MODES {
            let comment = progress.comment.unwrap_or((progress.at, progress.at));
            progress.comment = self.lexer.mode.skipped_from.map(|_| comment);
            progress.last_mode = mode.number;
        }
        progress.at = end;
    }

    fn undo(&mut self, (mode, depth): (Mode, usize)) {
        if self.lexer.outer_modes.len() < depth {
            self.lexer.outer_modes.push(self.lexer.mode);
        }
        self.lexer.outer_modes.truncate(depth);
        self.lexer.mode = mode;
        self.lexer.doomed.clear();
    }

    /// For a lexeme that may depend on where the text was cut. Unless it stands as it is, this says
    /// whether it was passed over as a skip.
    #[cold]
    fn doubt(
        &mut self,
        token: Token,
        reach: usize,
        before: (Mode, usize),
    ) -> Result<Option<bool>, ParseError> {
        let (limit, is_last) = (self.progress.limit, self.supply == Supply::Last);
        let mut tail = Tail::new(self.progress.at, before.0.number);
        let ending = tail.go_on(self.view, limit, is_last);
        if !matches!(ending, Ending::Closed) {
            self.undo(before);
            return self.end_tail(tail, &ending).map(Some);
        }
        if reach - token.start > limit {
            return Err(self.too_long());
        }
        let is_handed =
            HAS_SCANS && tail.prospects & HANDS_OVER != 0 && token.end == self.view.text.len();
        if !is_last
            && (matches!(token.kind, INVALID | UNCLOSED)
                || is_handed && self.could_grow(token, before.0))
        {
            self.undo(before);
            self.wait();
            return Ok(Some(false));
        }
        Ok(None)
    }

    fn wait(&mut self) {
        self.progress.retry_at = self.len() + 1 + (self.len() - self.progress.at) / PATIENCE;
    }

    /// Says whether the lexer can go on.
    fn end_tail(&mut self, tail: Tail, ending: &Ending) -> Result<bool, ParseError> {
        match *ending {
            Ending::TooLong => return Err(self.too_long()),
            Ending::Skipped(lexeme, end) => {
                let mode = self.lexer.mode;
                self.lexer.obey(lexeme, 0, 0);
                self.pass(mode, end);
            }
            _ => self.progress.tail = Some(tail),
        }
        Ok(self.progress.tail.is_none())
    }

    /// Whether a `%scan` function that took all the text would take more, if one more letter came.
    fn could_grow(&self, token: Token, mode: Mode) -> bool {
        let (mut text, len) = (self.view.text[token.start..].to_owned(), token.end - token.start);
        (0..=u8::MAX).any(|byte| {
            let pair = [0xC3, byte];
            let is_alone = byte.is_ascii() || self.view.text.is_bytes();
            text.truncate(len);
            Input::valid(&pair[usize::from(is_alone)..]).0.append_to(&mut text);
            let mut lexer = Lexer::new(&text);
            lexer.mode = mode;
            lexer.lexeme_or_end(&mut |kind| kind == token.kind).end != len
        })
    }

    fn too_long(&self) -> ParseError {
        let (mut words, start) = (String::new(), self.progress.at);
        add(&mut words, &["what starts here is too long: the limit for a token is "]);
        add_number(&mut words, self.progress.limit, 10);
        add(&mut words, &[" bytes"]);
        ParseError::new(
            ErrorKind::TooLong,
            start..start,
            Locator::default().locate(self.view, start),
            words,
        )
    }

    // %indent {
    /// As that of `layout`, a lexeme at a time. It says whether it has found one.
    #[inline(never)]
    fn find_line(&mut self) -> Result<bool, ParseError> {
        use super::layout::{Line, Width};
        use super::scanner::MAY_SKIP;

        let (bytes, base, is_last) =
            (self.view.text.raw(), self.view.base, self.supply == Supply::Last);
        loop {
            let start = self.progress.at;
            let Some(line) = self.progress.line else {
                let (width, end) = Width::measure(bytes, start - base);
                if base + end - start > self.progress.limit {
                    return Err(self.too_long());
                }
                if end == bytes.len() && !is_last {
                    self.wait();
                    return Ok(false);
                }
                (self.progress.line, self.progress.at) =
                    (Some(Line { start, width, first: base + end }), base + end);
                continue;
            };
            // Until the line is found, `first` is where its last skip started.
            if start > line.first.max(base)
                && line.is_continued(line.first, bytes[start - base - 1])
            {
                self.progress.line = None;
                continue;
            }
            let is_skipped = match bytes.get(start - base) {
                None if is_last => false,
                None => return Ok(false),
                Some(b'\n' | b'\r') if self.lexer.mode.number == 0 => {
                    (self.progress.line, self.progress.at) = (None, start + 1);
                    continue;
                }
                Some(_) if self.lexer.prospect(start - base) & MAY_SKIP == 0 => false,
                Some(_) => {
                    self.progress.line = Some(Line { first: start, ..line });
                    let Some(token) = self.lexeme(0, None)? else { return Ok(false) };
                    token.kind == SKIP
                }
            };
            if !is_skipped {
                self.progress.line = None;
                self.lexer.layout.begin_line(Line { first: start, ..line }, start == self.len());
                return Ok(true);
            }
        }
    }
    // }
}

impl Witness for Pieces<'_> {
    fn mode(&self, _: Token) -> Option<&'static str> {
        HAS_NAMED_MODES.then(|| token_name(TOKEN_COUNT + self.progress.last_mode))
    }

    // %indent {
    fn shown(&self, token: Token) -> Token {
        super::lines::shown(&self.lexer.layout, token, self.len())
    }

    // }
    fn broken(
        &mut self,
        refuser: &mut Refuser,
        token: &mut Token,
        _: Option<Mark>,
        expected: &[&str],
    ) -> Option<Diagnosis> {
        // %indent {
        if let Some(verdict) = super::lines::refuse(&mut self.lexer.layout, *token) {
            return verdict;
        }
        // }
        let last = Some(self.progress.last).filter(|last| last.1 > 0);
        find_break((self.view, self.progress.last_mode), refuser, token, last, expected)
    }
}
