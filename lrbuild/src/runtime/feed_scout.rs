// Reads ahead in the caller's tokens for a repair.

use ::core::iter::Fuse;

use super::alloc::collections::VecDeque;
use super::feed::{Classified, Feed, Item};
use super::recover::Scouted;
use super::token::{END, Token};

pub struct Queued<I: Iterator> {
    read: VecDeque<I::Item>,
    rest: Fuse<I>,
}

impl<I: Iterator, T> Feed<Queued<I>, T> {
    pub fn queued(items: I) -> Self {
        Self::new(Queued { read: VecDeque::new(), rest: items.fuse() })
    }
}

impl<I: Iterator> Iterator for Queued<I> {
    type Item = I::Item;

    #[inline]
    fn next(&mut self) -> Option<I::Item> {
        self.read.pop_front().or_else(|| self.rest.next())
    }
}

impl<T: Classified, I: Iterator<Item = Item<T>>> Scouted for Feed<Queued<I>, T> {
    /// Nothing is read past an error, which looks like the end.
    fn scout(&mut self, last: Token) -> impl FnMut(usize) -> [usize; 2] {
        let Queued { read, rest } = &mut self.items;
        move |index| {
            while read.len() < index && !matches!(read.back(), Some(Err(_))) {
                let Some(item) = rest.next() else { break };
                read.push_back(item);
            }
            match index.checked_sub(1).map(|index| read.get(index)) {
                None => [last.kind; 2],
                Some(Some(Ok((token, _)))) => [token.lrbuild_kind(); 2],
                Some(_) => [END; 2],
            }
        }
    }
}
