// The token filter of `%indent`, which follows Python's rules.
//
// A line end is a lexeme like any other, and the filter drops it between brackets. After one that it
// keeps, it finds the next line that holds a token, and gives the dedents or the indent before that.

use ::core::mem;

use super::filter::{ErrorCheck, Filter, LexemeSource, OrPause};
use super::unclosed_brackets::{LINE_END, PLAIN, UnclosedBrackets};
use crate::runtime::error::{Refusal, has_name};
use crate::runtime::prelude::*;

const DEPENDS_ON_TABS: &str =
    "the meaning of this indentation depends on the width of a tab; indent all lines alike";
const NO_SUCH_LEVEL: &str =
    "this line is indented less than the last, but not to the level of any open block";

#[derive(Clone, Default)]
pub struct Indentation {
    phase: Phase,
    /// These are the open blocks, the innermost last.
    levels: Vec<Level>,
    open_brackets: usize,
    line: Line,
    /// The last line end that became a token ends here.
    last_line_end: usize,
    /// These tokens are still to come before the first of the line, in this order.
    pending_dedents: usize,
    is_error_pending: bool,
    is_indent_pending: bool,
    /// This says what is wrong with the indentation of the line.
    error: Option<&'static str>,
    unclosed: UnclosedBrackets,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Phase {
    /// The last token was a line end, or there was none.
    #[default]
    FindingLine,
    BeforeFirstToken,
    InLine,
}

#[derive(Clone, Copy, Default)]
struct Level {
    width: Width,
    /// A faulty line's width counts as this level too, so that the lines after it give no more errors.
    alias: Width,
    /// The parser refused the indent that opened this block, so the block ends with no dedent.
    is_silent: bool,
}

/// This is the width of an indentation, measured twice: with a tab that reaches the next multiple
/// of eight, and with a tab as one column. Two lines are level only if they agree in both.
#[derive(Clone, Copy, Default, PartialEq)]
struct Width(usize, usize);

impl Filter for Indentation {
    #[inline(always)]
    fn next<L: LexemeSource>(
        &mut self,
        tables: impl Tables,
        lexemes: &mut L,
        mut at: usize,
        mut read: impl FnMut(&mut L, usize) -> OrPause<Token>,
    ) -> OrPause<Token> {
        if self.phase != Phase::InLine {
            if let Some(token) = self.start_line(tables, lexemes)? {
                return Ok(token);
            }
            at = self.line.first;
        }
        loop {
            let token = read(lexemes, at)?;
            if tables.layout_role(token.kind) != LINE_END {
                self.note_decided(tables, token.kind);
                return Ok(token);
            }
            match self.end_line(tables, lexemes, token.kind, token.end) {
                Some(kind) => return Ok(Token { kind, ..token }),
                None => at = token.end,
            }
        }
    }

    #[inline(always)]
    fn note_decided(&mut self, tables: impl Tables, kind: TokenKind) {
        self.open_brackets = (self.open_brackets + tables.layout_role(kind)).saturating_sub(PLAIN);
    }

    fn expect_errors(&mut self, check: Option<ErrorCheck>) {
        (self.unclosed.is_on, self.unclosed.check) = (true, check);
    }

    fn pinned(&self) -> Option<usize> {
        Some(self.line.start)
    }

    fn lexical_error(
        &mut self,
        refusal: &mut Refusal<'_, impl Tables, impl Text>,
    ) -> Option<ParseError> {
        let (token, [_, indent, dedent]) = (refusal.token, kinds(refusal.tables));
        // Under `%stream` the first error must be found without reading ahead, but later ones need not.
        (self.unclosed.is_on, self.unclosed.line_has_error) = (true, true);
        let is_own =
            self.phase == Phase::BeforeFirstToken && token.kind == refusal.tables.invalid_kind();
        // A faulty indentation is one error, so it gives no indent that the parser would refuse next.
        let drops_indent = is_own
            && !has_name(refusal.expected, refusal.tables.name(indent.0))
            && mem::take(&mut self.is_indent_pending);
        if let Some(level) = self.levels.last_mut().filter(|_| token.kind == indent || drops_indent)
        {
            level.is_silent = true;
        }
        if let Some(message) = self.error.filter(|_| is_own) {
            let span = token.span().range();
            return Some(refusal.error(ErrorKind::InvalidToken, span, message.into()));
        }
        // A message shows a dedent at the first token of the next line. If the text ends there, it
        // says "end of input" in place of the layout token's name.
        if token.start == token.end {
            let at = if token.kind == dedent { self.line.first } else { token.start };
            let is_end = refusal.text.is_some_and(|text| text.char_at(at).is_none());
            refusal.shown = Token::empty(if is_end { END } else { token.kind }, at);
        }
        refusal.malformed_token()
    }
}

#[inline(always)]
fn kinds(tables: impl Tables) -> [TokenKind; 3] {
    tables.settings().indentation.unwrap_or([END; 3])
}

impl Indentation {
    /// Returns the next token that comes before the first of the line. A dedent lies where its block
    /// ends, so that the block's span takes in no comment of the next statement.
    #[inline(never)]
    fn start_line(
        &mut self,
        tables: impl Tables,
        lexemes: &mut impl LexemeSource,
    ) -> OrPause<Option<Token>> {
        if self.phase == Phase::FindingLine {
            let mut line = self.line;
            let has_token = line.find(lexemes);
            self.line = line;
            // The end of the input closes every block.
            self.change_level(if has_token? { line.width } else { Width::default() });
        }
        let ([_, indent, dedent], Line { start, first, .. }) = (kinds(tables), self.line);
        Ok(if self.pending_dedents > 0 {
            self.pending_dedents -= 1;
            Some(Token::empty(dedent, self.last_line_end))
        } else if mem::take(&mut self.is_error_pending) {
            Some(Token { kind: tables.invalid_kind(), start, end: first })
        } else if mem::take(&mut self.is_indent_pending) {
            Some(Token::empty(indent, first))
        } else {
            self.phase = Phase::InLine;
            None
        })
    }

    #[inline]
    fn change_level(&mut self, width: Width) {
        (self.phase, self.error) = (Phase::BeforeFirstToken, None);
        let fits = |level: &Level| level.width == width || level.alias == width;
        let mut closed = None;
        while let Some(level) = self.levels.pop_if(|top| top.width.0 > width.0 && !fits(top)) {
            self.pending_dedents += usize::from(!level.is_silent);
            closed = Some(level);
        }
        let top = self.levels.last().copied().unwrap_or_default();
        if fits(&top) {
            return;
        }
        let mut level = Level { width, alias: width, is_silent: false };
        if top.width.0 == width.0 {
            (level, self.error) = (Level { alias: width, ..top }, Some(DEPENDS_ON_TABS));
            self.levels.pop();
        } else if let Some(closed) = closed {
            (level, self.error) = (Level { alias: width, ..closed }, Some(NO_SUCH_LEVEL));
            self.pending_dedents -= usize::from(!closed.is_silent);
        } else {
            self.is_indent_pending = true;
            self.error = (width.1 <= top.width.1).then_some(DEPENDS_ON_TABS);
        }
        self.is_error_pending = self.error.is_some();
        self.levels.push(level);
    }

    /// Returns the kind that a line end or the end of input has here, or `None` if it is dropped.
    #[inline(never)]
    fn end_line(
        &mut self,
        tables: impl Tables,
        lexemes: &impl LexemeSource,
        kind: TokenKind,
        end: usize,
    ) -> Option<TokenKind> {
        if kind == END && (self.line.first == end || !lexemes.is_in_default_mode()) {
            return Some(END);
        }
        if kind != END && self.open_brackets > 0 {
            let width = self.line.width;
            let next_line = || {
                let mut line = Line::at(end);
                let _ = line.find(&mut lexemes.fork().0);
                (line.first, line.width.0 > width.0)
            };
            (self.unclosed.is_on && self.unclosed.ends_line(tables, lexemes, end, next_line))
                .then_some(())?;
        }
        (self.phase, self.open_brackets, self.last_line_end) = (Phase::FindingLine, 0, end);
        (self.line, self.unclosed.line_has_error) = (Line::at(end), false);
        Some(kinds(tables)[0])
    }
}

/// This is a line that holds a token, or the search for one.
#[derive(Clone, Copy, Default)]
struct Line {
    start: usize,
    width: Width,
    /// The first token starts here. During the search this is how far that has come.
    first: usize,
    step: Step,
}

/// A stream can pause the search for a line at each of these steps.
#[derive(Clone, Copy, Default)]
enum Step {
    #[default]
    Measure,
    Look,
    Skip,
}

impl Line {
    #[inline(always)]
    fn at(start: usize) -> Self {
        Self { start, first: start, ..Self::default() }
    }

    /// Passes over blank lines and lines of skipped text. It returns false at the end of the input.
    #[inline(always)]
    fn find(&mut self, lexemes: &mut impl LexemeSource) -> OrPause<bool> {
        let is_line_end = |byte| matches!(byte, Some(b'\n' | b'\r'));
        loop {
            match self.step {
                Step::Measure => self.measure(lexemes)?,
                Step::Look => match lexemes.byte(self.first)? {
                    None => return Ok(false),
                    byte if is_line_end(byte) && lexemes.is_in_default_mode() => {
                        *self = Self::at(self.first + 1);
                    }
                    Some(_) => self.step = Step::Skip,
                },
                Step::Skip => {
                    let Some(end) = lexemes.skip(self.first)? else { return Ok(true) };
                    // As in Python, after a backslash in the first column the indentation is still to come.
                    let is_continued =
                        self.first == self.start && is_line_end(lexemes.byte(end - 1)?);
                    (self.first, self.step) = (end, Step::Look);
                    if is_continued {
                        *self = Self::at(end);
                    }
                }
            }
        }
    }

    /// A form feed starts the count again.
    #[inline(always)]
    fn measure(&mut self, lexemes: &mut impl LexemeSource) -> OrPause<()> {
        loop {
            let Width(wide, narrow) = self.width;
            self.width = match lexemes.byte(self.first)? {
                Some(b' ') => Width(wide + 1, narrow + 1),
                Some(b'\t') => Width((wide | 7) + 1, narrow + 1),
                Some(b'\x0C') => Width(0, 0),
                _ => break,
            };
            self.first += 1;
        }
        self.step = Step::Look;
        Ok(())
    }
}
