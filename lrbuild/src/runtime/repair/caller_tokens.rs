// Lets a repair read ahead in the caller's tokens.

use super::edit::{RepairSource, TokenKinds};
use crate::runtime::parse::{ReadAhead, Source};
use crate::runtime::prelude::*;

impl<I: Source> RepairSource for ReadAhead<I> {
    /// An error of the caller's iterator looks like the end of input.
    fn lookahead(&mut self, refused: Token) -> impl FnMut(usize) -> TokenKinds {
        move |index| {
            while self.queue.len() < index && self.read_one().is_some() {}
            let later = |index: usize| self.queue.get(index).map_or(END, |(token, _)| token.kind);
            let kind = index.checked_sub(1).map_or(refused.kind, later);
            TokenKinds { soft: kind, hard: kind }
        }
    }
}
