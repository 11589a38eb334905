// Indentation by Python's rules: which tokens a line end and the start of a line make.

use super::alloc::{rc::Rc, vec::Vec};

// The roles of tokens.
pub const CLOSER: usize = 0;
pub const PLAIN: usize = 1;
pub const OPENER: usize = 2;
/// A line end, or the end of the input.
pub const ENDING: usize = 3;

/// With a tab to the next eighth column, and with a tab as one. Levels must agree by both.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Width(usize, usize);

impl Width {
    /// Of the blanks from `at`, and where they end. A form feed starts the count again.
    #[inline]
    pub fn measure(bytes: &[u8], mut at: usize) -> (Self, usize) {
        let mut width = Self(0, 0);
        loop {
            width = match bytes.get(at) {
                Some(b' ') => Self(width.0 + 1, width.1 + 1),
                Some(b'\t') => Self((width.0 | 7) + 1, width.1 + 1),
                Some(b'\x0C') => Self(0, 0),
                _ => return (width, at),
            };
            at += 1;
        }
    }
}

/// One that has a token, or else the end of the input.
#[derive(Clone, Copy, Default)]
pub struct Line {
    pub start: usize,
    pub width: Width,
    /// Where its first token starts.
    pub first: usize,
}

impl Line {
    /// Whether its indentation is still to come after a skip that ends in `last`, as in Python it
    /// is after a backslash in the first column.
    #[inline]
    pub fn is_continued(&self, skip_start: usize, last: u8) -> bool {
        skip_start == self.start && matches!(last, b'\n' | b'\r')
    }
}

pub trait Skipper {
    /// Where the skip at `at` ends, if there is one.
    fn skip(&mut self, at: usize) -> Option<usize>;
    fn is_in_default_mode(&self) -> bool;
}

/// Passes over blank lines, and lines of skipped text.
#[inline]
pub fn find_line(lexer: &mut impl Skipper, bytes: &[u8], mut start: usize) -> Line {
    loop {
        let (width, first) = Width::measure(bytes, start);
        let mut line = Line { start, width, first };
        start = loop {
            let end = match bytes.get(line.first) {
                Some(b'\n' | b'\r') if lexer.is_in_default_mode() => break line.first + 1,
                Some(_) => lexer.skip(line.first),
                None => None,
            };
            match end {
                Some(end) if line.is_continued(line.first, bytes[end - 1]) => break end,
                Some(end) => line.first = end,
                None => return line,
            }
        };
    }
}

#[derive(Clone, Copy, Default)]
struct Level {
    width: Width,
    /// That of a faulty line, so that the lines after it are not faulty again.
    alias: Width,
    /// Its indent was refused, so it ends with no dedent.
    is_silent: bool,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Phase {
    /// The last token was a line end, or there was none.
    #[default]
    Fresh,
    Owing,
    Within,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Made {
    Dedent,
    Fault,
    Indent,
}

#[derive(Clone, Default)]
pub struct Layout {
    phase: Phase,
    levels: Vec<Level>,
    /// How many brackets are open.
    depth: usize,
    pub line: Line,
    /// Where the last line end that was a token ends.
    pub after: usize,
    /// What is owed before the line's first token, in this order.
    dedents: usize,
    owes_fault: bool,
    owes_indent: bool,
    fault: Option<&'static str>,
    pub wariness: Wariness,
}

impl Layout {
    #[inline(always)]
    pub fn is_within(&self) -> bool {
        self.phase == Phase::Within
    }

    #[inline(always)]
    pub fn is_owing(&self) -> bool {
        self.phase == Phase::Owing
    }

    #[inline(always)]
    pub fn count(&mut self, role: usize) {
        self.depth = (self.depth + role).saturating_sub(PLAIN);
    }

    #[inline(always)]
    pub fn is_in_brackets(&self) -> bool {
        self.depth > 0
    }

    #[inline]
    pub fn end_line(&mut self, after: usize) {
        (self.phase, self.depth, self.after) = (Phase::Fresh, 0, after);
        self.wariness.has_erred = false;
    }

    /// With `is_end` it is the end of the input, which closes every level.
    #[inline]
    pub fn begin_line(&mut self, line: Line, is_end: bool) {
        let width = if is_end { Width::default() } else { line.width };
        (self.phase, self.line, self.fault) = (Phase::Owing, line, None);
        let fits = |level: &Level| level.width == width || level.alias == width;
        let mut left = None;
        while let Some(level) = self.levels.pop_if(|top| top.width.0 > width.0 && !fits(top)) {
            self.dedents += usize::from(!level.is_silent);
            left = Some(level);
        }
        let top = self.levels.last().copied().unwrap_or_default();
        if fits(&top) {
            return;
        }
        let mut level = Level { width, alias: width, is_silent: false };
        match left {
            _ if top.width.0 == width.0 => {
                (level, self.fault) = (Level { alias: width, ..top }, Some(BY_TABS));
                self.levels.pop();
            }
            Some(left) => {
                (level, self.fault) = (Level { alias: width, ..left }, Some(NO_LEVEL));
                self.dedents -= usize::from(!left.is_silent);
            }
            None => {
                self.owes_indent = true;
                self.fault = (width.1 <= top.width.1).then_some(BY_TABS);
            }
        }
        self.owes_fault = self.fault.is_some();
        self.levels.push(level);
    }

    /// The next token before the line's first, with its start and end. A dedent lies where its block
    /// ends, so that the block's span takes in no comment of the next statement.
    #[inline]
    pub fn owed(&mut self) -> Option<(Made, usize, usize)> {
        let Line { start, first, .. } = self.line;
        if self.dedents > 0 {
            self.dedents -= 1;
            Some((Made::Dedent, self.after, self.after))
        } else if ::core::mem::take(&mut self.owes_fault) {
            Some((Made::Fault, start, first))
        } else if ::core::mem::take(&mut self.owes_indent) {
            Some((Made::Indent, first, first))
        } else {
            self.phase = Phase::Within;
            None
        }
    }

    /// Notes that the parser has refused the last token. If that was a fault, returns its words.
    pub fn refuse(&mut self, is_indent: bool, is_invalid: bool) -> Option<&'static str> {
        self.wariness.has_erred = true;
        if let Some(top) = self.levels.last_mut().filter(|_| is_indent) {
            top.is_silent = true;
        }
        self.fault.filter(|_| is_invalid && self.is_owing())
    }

    /// For a line end in brackets, which ends at `after`: whether to ask if they are ever closed.
    /// That is so once the line has had an error, or if the next one is indented no further.
    pub fn doubts_brackets(&mut self, after: usize, next_line: impl FnOnce() -> Line) -> bool {
        let wariness = &mut self.wariness;
        if wariness.has_erred || after <= wariness.next_line {
            return wariness.has_erred;
        }
        let next = next_line();
        wariness.next_line = next.first;
        next.width.0 <= self.line.width.0
    }
}

const BY_TABS: &str =
    "the meaning of this indentation depends on the width of a tab; indent all lines alike";
const NO_LEVEL: &str =
    "this line is indented less than the last, but not to the level of any open block";

/// In a faulty text, a bracket that is never closed must not take all later line ends away.
#[derive(Clone, Default)]
pub struct Wariness {
    pub is_on: bool,
    /// The start rule, while it is not known whether the text is faulty.
    #[allow(dead_code, reason = "the interpreter finds out beforehand")]
    pub unproved: Option<usize>,
    has_erred: bool,
    next_line: usize,
    /// Whatever is open before this is known to close.
    closed_until: usize,
    /// Once the end was reached, the stretches within which a bracket does close. Scouts share them.
    closed: Option<Rc<Vec<(usize, usize)>>>,
}

impl Wariness {
    /// Whether no bracket that is open at `at` closes. `rest` gives each later token's role and start.
    pub fn is_never_closed(
        &mut self,
        at: usize,
        rest: impl Iterator<Item = (usize, usize)>,
    ) -> bool {
        if self.closed.is_none() && at > self.closed_until {
            // Each with how many stretches lie before it.
            let (mut openers, mut closed) = (Vec::new(), Vec::new());
            for (role, start) in rest {
                match (role, openers.pop_if(|_| role == CLOSER)) {
                    (OPENER, _) => openers.push((start, closed.len())),
                    (CLOSER, Some((opener, count))) => {
                        closed.truncate(count);
                        closed.push((opener, start));
                    }
                    (CLOSER, None) => {
                        self.closed_until = start;
                        return false;
                    }
                    _ => {}
                }
            }
            self.closed = Some(Rc::new(closed));
        }
        self.closed.as_ref().is_some_and(|closed| {
            closed.get(closed.partition_point(|pair| pair.1 < at)).is_none_or(|pair| pair.0 >= at)
        })
    }
}
