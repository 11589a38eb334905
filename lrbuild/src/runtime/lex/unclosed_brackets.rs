// Under `%indent`, line ends between brackets are dropped. So in a faulty text one bracket that is never
// closed would take all later line ends away. This finds such brackets, and lets their line end.

use super::filter::{ErrorCheck, LexemeSource};
use crate::runtime::alloc::rc::Rc;
use crate::runtime::prelude::*;

// These are the values of `Tables::layout_role`. For the first three, the role minus `PLAIN` is the
// change in the number of open brackets.
pub const CLOSER: usize = 0;
pub const PLAIN: usize = 1;
pub const OPENER: usize = 2;
/// The end of input has this role too.
pub const LINE_END: usize = 3;

#[derive(Clone, Default)]
pub struct UnclosedBrackets {
    pub is_on: bool,
    /// Reading ahead has no parser to ask about soft tokens, and may misread a valid text. So
    /// unless the text is known to have an error, this checks that it has one before any line is
    /// ended within brackets.
    pub check: Option<ErrorCheck>,
    pub line_has_error: bool,
    /// The indentation of the lines up to this offset has been looked at.
    looked_until: usize,
    /// Every bracket that is open before this offset is known to close.
    closed_until: usize,
    /// Once a search has reached the end, these are the outermost pairs that close. Snapshots share them.
    pairs: Option<Rc<Vec<(usize, usize)>>>,
}

impl UnclosedBrackets {
    /// Says whether the line end before `at` ends its line in spite of the open brackets. That is asked
    /// only once the line has had an error, or if the next line is indented no further. `next_line`
    /// returns where that one's first token starts, and whether it is indented further.
    #[cold]
    pub fn ends_line(
        &mut self,
        tables: impl Tables,
        lexemes: &impl LexemeSource,
        at: usize,
        next_line: impl FnOnce() -> (usize, bool),
    ) -> bool {
        let mut is_deeper = !self.line_has_error;
        if is_deeper && at > self.looked_until {
            (self.looked_until, is_deeper) = next_line();
        }
        if is_deeper {
            return false;
        }
        let (mut ahead, text) = lexemes.fork();
        if self.pairs.is_none() && at > self.closed_until {
            self.search(tables, &mut ahead, at);
        }
        let pairs = self.pairs.as_deref();
        let next_pair = pairs.map(|pairs| pairs.get(pairs.partition_point(|pair| pair.1 < at)));
        let is_unclosed = next_pair.is_some_and(|pair| pair.is_none_or(|pair| pair.0 >= at));
        if let Some((start, has_error)) = self.check.take_if(|_| is_unclosed) {
            self.is_on = has_error(start, text);
        }
        is_unclosed && self.is_on
    }

    /// Reads on until a bracket that is open at `at` closes, or else to the end.
    fn search(&mut self, tables: impl Tables, ahead: &mut impl LexemeSource, mut at: usize) {
        // Each opener comes with the number of pairs that lie before it.
        let (mut openers, mut pairs) = (Vec::new(), Vec::new());
        while let Some(token) = ahead.token(at).ok().filter(|token| token.kind != END) {
            let role = tables.layout_role(token.kind);
            match (role, openers.pop_if(|_| role == CLOSER)) {
                (OPENER, _) => openers.push((token.start, pairs.len())),
                (CLOSER, Some((opener, count))) => {
                    pairs.truncate(count);
                    pairs.push((opener, token.start));
                }
                (CLOSER, None) => return self.closed_until = token.start,
                _ => {}
            }
            at = token.end;
        }
        self.pairs = Some(Rc::new(pairs));
    }
}
