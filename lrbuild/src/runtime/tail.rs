// A lexeme that reaches the end of what a stream has been fed. The DFA keeps its state here, and
// goes on with each piece until the lexeme can grow no more.

use super::letters::Letters;
use super::scanner::{GOES_ON, MAY_BE_TOKEN, class_of};
use super::window::View;
use super::{HARD_MATCH, MODE_START, PROSPECT, lexer_step};

pub struct Tail {
    pub start: usize,
    state: usize,
    at: usize,
    /// Once it is sure to be a skip: the lexeme that it was when it last matched, up to `from`.
    skip: usize,
    from: usize,
    /// The prospects of all states on the way.
    pub prospects: usize,
}

pub enum Ending {
    /// More text may belong to it.
    Open,
    /// The lexer has all that it needs, from the start.
    Closed,
    /// It is this skip, up to there.
    Skipped(usize, usize),
    TooLong,
}

impl Tail {
    pub fn new(start: usize, mode: usize) -> Self {
        Self {
            start,
            state: MODE_START[mode] as usize,
            at: start,
            skip: 0,
            from: start,
            prospects: 0,
        }
    }

    /// What is before this is never read again. A skip may be of any length.
    pub fn needs_from(&self, limit: usize) -> usize {
        if self.at - self.from > limit { self.at } else { self.from }
    }

    pub fn go_on(&mut self, view: View<'_>, limit: usize, is_last: bool) -> Ending {
        while PROSPECT[self.state] as usize & GOES_ON != 0 {
            let (state, len) = match view.letter(self.at) {
                Some((letter, len)) => (lexer_step(self.state, class_of(letter)), len),
                None if is_last => break,
                None => return Ending::Open,
            };
            if state == 0 {
                break;
            }
            (self.state, self.at) = (state, self.at + len);
            self.prospects |= PROSPECT[state] as usize;
            match (PROSPECT[state] as usize & MAY_BE_TOKEN, HARD_MATCH[state] as usize) {
                (0, 0) => {}
                (0, skip) => (self.skip, self.from) = (skip, self.at),
                _ if self.at - self.start > limit => return Ending::TooLong,
                _ => {}
            }
        }
        match self.skip {
            _ if self.at - self.from > limit => Ending::TooLong,
            0 => Ending::Closed,
            skip => Ending::Skipped(skip, self.from),
        }
    }
}
