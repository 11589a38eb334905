// The part of a stream's text that is still needed: what is not yet scanned, and the first token of
// each symbol on the stack. Offsets count from the start of the whole input.

use ::core::ops::{Index, Range};

use super::Input;
use super::alloc::borrow::ToOwned;
use super::alloc::{string::String, vec::Vec};
use super::diagnosis::Mark;
use super::letters::{Letters, Whole};
use super::message::Locator;

pub type Owned = <Input as ToOwned>::Owned;

/// A line and a column.
type Place = (usize, usize);

pub trait Buffer: ToOwned {
    /// The letters that `bytes` start with, and whether what follows them can become no letter.
    fn valid(bytes: &[u8]) -> (&Self, bool);
    fn append_to(&self, buffer: &mut Self::Owned);
}

impl Buffer for str {
    #[inline]
    fn valid(bytes: &[u8]) -> (&Self, bool) {
        // A character that is cut must not cost a second reading of all before it.
        let last = bytes.iter().rposition(|byte| !matches!(byte, 0x80..=0xBF)).unwrap_or(0);
        let is_cut = ::core::str::from_utf8(&bytes[last..])
            .is_err_and(|error| error.valid_up_to() == 0 && error.error_len().is_none());
        match ::core::str::from_utf8(if is_cut { &bytes[..last] } else { bytes }) {
            Ok(text) => (text, false),
            Err(error) => (
                Self::valid(&bytes[..error.valid_up_to()]).0,
                is_cut || error.error_len().is_some(),
            ),
        }
    }

    fn append_to(&self, buffer: &mut String) {
        buffer.push_str(self);
    }
}

impl Buffer for [u8] {
    #[inline]
    fn valid(bytes: &[u8]) -> (&Self, bool) {
        (bytes, false)
    }

    fn append_to(&self, buffer: &mut Vec<u8>) {
        buffer.extend_from_slice(self);
    }
}

/// Text before the window that is kept.
struct Pin {
    span: Mark,
    /// Where it lies in `Past::text`.
    at: usize,
    place: Place,
}

pub struct Past {
    /// Ascending.
    pins: Vec<Pin>,
    text: Owned,
    /// Of the window's start.
    place: Place,
}

pub struct Window {
    pub text: Owned,
    pub base: usize,
    past: Past,
}

/// What actions and messages read: a window, or a whole text.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub text: &'a Input,
    pub base: usize,
    past: Option<&'a Past>,
}

impl Window {
    pub fn new() -> Self {
        let past = Past { pins: Vec::new(), text: Owned::new(), place: (1, 1) };
        Self { text: Owned::new(), base: 0, past }
    }

    pub fn view(&self) -> View<'_> {
        View { text: &self.text, base: self.base, past: Some(&self.past) }
    }

    /// Whether dropping the text before `keep` would pay for pinning `count` spans anew.
    pub fn is_worth_sliding(&self, keep: usize, count: usize) -> bool {
        let rest = self.base + self.text.len() - keep;
        keep - self.base > 1024 + 32 * count + self.past.text.len() + rest
    }

    /// Drops the text before `keep`, but for these spans.
    pub fn slide(&mut self, mut keep: usize, mut spans: Vec<Mark>) {
        let view = self.view();
        // Whether it ends a line depends on the next byte.
        keep -= usize::from(view.text.raw()[keep - self.base - 1] == b'\r');
        spans.retain(|span| span.0 < keep);
        spans.sort_unstable_by_key(|span| (span.0, usize::MAX - span.1));
        spans.dedup_by_key(|span| span.0);
        let (mut pins, mut text) = (Vec::with_capacity(spans.len()), Owned::new());
        let (mut place, mut passed) = (self.past.place, 0);
        let mut pass_to = |at: usize| {
            place = after(place, view.text, passed..at - view.base);
            passed = at - view.base;
            place
        };
        for span in spans {
            let place = if span.0 < view.base {
                view.place_of(span.0, &mut Locator::default())
            } else {
                pass_to(span.0)
            };
            pins.push(Pin { span, at: text.len(), place });
            view[span.0..span.1].append_to(&mut text);
        }
        self.past = Past { pins, text, place: pass_to(keep) };
        self.text.drain(..keep - self.base);
        self.base = keep;
    }
}

/// The place after a stretch of `text`, from that before it.
#[allow(clippy::needless_bitwise_bool)]
fn after((line, column): Place, text: &Input, stretch: Range<usize>) -> Place {
    let (bytes, rest) = (&text.raw()[stretch.clone()], &text.raw()[stretch.start..]);
    let ends_line = |byte: u8, next: u8| (byte == b'\n') | (byte == b'\r') & (next != b'\n');
    // Sums of bytes, with no branch, let the compiler test many at once.
    let pieces = bytes.chunks(224).zip(rest.get(1..).unwrap_or_default().chunks(224));
    let count = |(piece, next): (&[u8], &[u8])| {
        piece
            .iter()
            .zip(next)
            .fold(0_u8, |sum, (&byte, &next)| sum.wrapping_add(u8::from(ends_line(byte, next))))
            as usize
    };
    let ends_at = |at: &usize| ends_line(rest[*at], rest.get(at + 1).copied().unwrap_or(0));
    let last = bytes.len().checked_sub(1).filter(|_| bytes.len() == rest.len()).filter(ends_at);
    let lines = pieces.map(count).sum::<usize>() + usize::from(last.is_some());
    let start = (lines > 0).then(|| (0..bytes.len()).rfind(ends_at)).flatten();
    let is_letter =
        |byte: &&u8| **byte != b'\r' && (text.is_bytes() || !matches!(byte, 0x80..=0xBF));
    let columns = bytes[start.map_or(0, |at| at + 1)..].iter().filter(is_letter).count();
    (line + lines, columns + if lines > 0 { 1 } else { column })
}

impl<'a> View<'a> {
    #[inline]
    pub fn whole(text: &'a Input) -> Self {
        Self { text, base: 0, past: None }
    }

    /// The text of the last pin that starts by `at`, with its start and its place.
    #[cold]
    fn pinned(self, at: usize) -> Option<(&'a Input, usize, Place)> {
        let past = self.past?;
        let pin = &past.pins[past.pins.partition_point(|pin| pin.span.0 <= at).checked_sub(1)?];
        Some((&past.text[pin.at..pin.at + pin.span.1 - pin.span.0], pin.span.0, pin.place))
    }
}

impl Index<Range<usize>> for View<'_> {
    type Output = Input;

    #[inline(always)]
    fn index(&self, span: Range<usize>) -> &Input {
        if span.start >= self.base {
            return &self.text[span.start - self.base..span.end - self.base];
        }
        let pinned = self
            .pinned(span.start)
            .and_then(|(text, start, _)| text.get(span.start - start..span.end - start));
        pinned.unwrap_or_default()
    }
}

impl Letters for View<'_> {
    fn letter(&self, at: usize) -> Option<(char, usize)> {
        match at.checked_sub(self.base) {
            Some(at) => self.text.letter(at),
            None => self.pinned(at).and_then(|(text, start, _)| text.letter(at - start)),
        }
    }

    fn is_bytes(&self) -> bool {
        self.text.is_bytes()
    }

    fn place_of(&self, at: usize, locator: &mut Locator) -> Place {
        let Some(past) = self.past else { return self.text.place_of(at, locator) };
        let pinned = (at < self.base).then(|| self.pinned(at)).flatten();
        let (text, start, place) = pinned.unwrap_or((self.text, self.base, past.place));
        after(place, text, 0..at.saturating_sub(start).min(text.len()))
    }
}
