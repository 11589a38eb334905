// The part of a stream's text that is still needed. The window has what is not yet scanned. Before it,
// pins keep the first token of each symbol on the stack. Offsets count from the start of the input.

use ::core::ops::{Index, Range};

use crate::runtime::alloc::borrow::ToOwned;
use crate::runtime::prelude::*;

pub type Owned = <Input as ToOwned>::Owned;

type LineAndColumn = (usize, usize);

pub trait Buffer: ToOwned {
    /// Returns the whole characters that `bytes` start with, and whether no more bytes could mend the rest.
    fn valid_prefix(bytes: &[u8]) -> (&Self, bool);
    fn append_to(&self, buffer: &mut Self::Owned);
}

impl Buffer for str {
    #[inline]
    fn valid_prefix(bytes: &[u8]) -> (&Self, bool) {
        // A character that is cut must not cost a second reading of all before it.
        let last = bytes.iter().rposition(|byte| !matches!(byte, 0x80..=0xBF)).unwrap_or(0);
        let is_cut = ::core::str::from_utf8(&bytes[last..])
            .is_err_and(|error| error.valid_up_to() == 0 && error.error_len().is_none());
        match ::core::str::from_utf8(if is_cut { &bytes[..last] } else { bytes }) {
            Ok(text) => (text, false),
            Err(error) => (
                Self::valid_prefix(&bytes[..error.valid_up_to()]).0,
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
    fn valid_prefix(bytes: &[u8]) -> (&Self, bool) {
        (bytes, false)
    }

    fn append_to(&self, buffer: &mut Vec<u8>) {
        buffer.extend_from_slice(self);
    }
}

/// A piece of text that is kept although it lies before the window.
struct Pin {
    span: Span,
    /// Its text starts here in `Pinned::text`.
    at: usize,
    place: LineAndColumn,
}

pub struct Pinned {
    /// These are in the order of the input.
    pins: Vec<Pin>,
    text: Owned,
    /// The window starts at this line and column.
    place: LineAndColumn,
}

pub struct Window {
    pub text: Owned,
    pub base: usize,
    pinned: Pinned,
}

/// Actions and messages read the input through this, whether it is a window or a whole text.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub text: &'a Input,
    pub base: usize,
    pinned: Option<&'a Pinned>,
}

impl Window {
    pub fn new() -> Self {
        let pinned = Pinned { pins: Vec::new(), text: Owned::new(), place: (1, 1) };
        Self { text: Owned::new(), base: 0, pinned }
    }

    pub fn view(&self) -> View<'_> {
        View { text: &self.text, base: self.base, pinned: Some(&self.pinned) }
    }

    /// Says whether dropping the text before `keep` would pay for pinning `count` spans anew.
    pub fn is_worth_sliding(&self, keep: usize, count: usize) -> bool {
        let rest = self.base + self.text.len() - keep;
        keep - self.base > 1024 + 32 * count + self.pinned.text.len() + rest
    }

    /// Drops the text before `keep`, but for these spans.
    pub fn slide(&mut self, mut keep: usize, mut spans: Vec<Span>) {
        let view = self.view();
        // Whether a CR ends a line depends on the next byte, so a last one is kept.
        keep -= usize::from(view.text.raw_bytes()[keep - self.base - 1] == b'\r');
        spans.retain(|span| span.start < keep);
        spans.sort_unstable_by_key(|span| (span.start, usize::MAX - span.end));
        spans.dedup_by_key(|span| span.start);
        let (mut pins, mut text) = (Vec::with_capacity(spans.len()), Owned::new());
        let (mut place, mut passed) = (self.pinned.place, 0);
        let mut pass_to = |at: usize| {
            place = after(place, view.text, passed..at - view.base);
            passed = at - view.base;
            place
        };
        for span in spans {
            let old = (span.start < view.base)
                .then(|| view.line_and_column(span.start, &mut Locator::default()));
            let place = old.unwrap_or_else(|| pass_to(span.start));
            pins.push(Pin { span, at: text.len(), place });
            view[span.range()].append_to(&mut text);
        }
        self.pinned = Pinned { pins, text, place: pass_to(keep) };
        self.text.drain(..keep - self.base);
        self.base = keep;
    }
}

/// Returns the line and the column after a range of `text`, given those before it.
#[allow(clippy::needless_bitwise_bool)]
fn after((line, column): LineAndColumn, text: &Input, range: Range<usize>) -> LineAndColumn {
    let (bytes, rest) = (&text.raw_bytes()[range.clone()], &text.raw_bytes()[range.start..]);
    let ends_line = |byte: u8, next: u8| (byte == b'\n') | (byte == b'\r') & (next != b'\n');
    // Sums of bytes, with no branch, let the compiler test many at once.
    let pieces = bytes.chunks(224).zip(rest.get(1..).unwrap_or_default().chunks(224));
    let add = |sum: u8, (&byte, &next): (&u8, &u8)| sum.wrapping_add(ends_line(byte, next).into());
    let count = |(piece, next): (&[u8], &[u8])| piece.iter().zip(next).fold(0, add) as usize;
    let ends_at = |at: &usize| ends_line(rest[*at], rest.get(at + 1).copied().unwrap_or(0));
    let last = bytes.len().checked_sub(1).filter(|_| bytes.len() == rest.len()).filter(ends_at);
    let lines = pieces.map(count).sum::<usize>() + usize::from(last.is_some());
    let start = (lines > 0).then(|| (0..bytes.len()).rfind(ends_at)).flatten();
    let is_character =
        |byte: &&u8| **byte != b'\r' && (text.is_bytes() || !matches!(byte, 0x80..=0xBF));
    let columns = bytes[start.map_or(0, |at| at + 1)..].iter().filter(is_character).count();
    (line + lines, columns + if lines > 0 { 1 } else { column })
}

impl<'a> View<'a> {
    #[inline]
    pub fn whole(text: &'a Input) -> Self {
        Self { text, base: 0, pinned: None }
    }

    /// Returns the text of the last pin that starts at or before `at`, with its offset, line and
    /// column.
    #[cold]
    fn pin_at(self, at: usize) -> Option<(&'a Input, usize, LineAndColumn)> {
        let Pinned { pins, text, .. } = self.pinned?;
        let Pin { span, at, place } =
            pins[..pins.partition_point(|pin| pin.span.start <= at)].last()?;
        Some((&text[*at..at + span.range().len()], span.start, *place))
    }
}

impl Index<Range<usize>> for View<'_> {
    type Output = Input;

    #[inline(always)]
    fn index(&self, span: Range<usize>) -> &Input {
        if span.start >= self.base {
            return &self.text[span.start - self.base..span.end - self.base];
        }
        let (text, start, _) = self.pin_at(span.start).unwrap_or_default();
        text.get(span.start - start..span.end - start).unwrap_or_default()
    }
}

impl Text for View<'_> {
    fn char_at(self, at: usize) -> Option<(char, usize)> {
        match at.checked_sub(self.base) {
            Some(at) => self.text.char_at(at),
            None => self.pin_at(at).and_then(|(text, start, _)| text.char_at(at - start)),
        }
    }

    fn is_bytes(self) -> bool {
        self.text.is_bytes()
    }

    fn line_and_column(self, at: usize, locator: &mut Locator) -> LineAndColumn {
        let Some(pinned) = self.pinned else { return self.text.line_and_column(at, locator) };
        let pin = (at < self.base).then(|| self.pin_at(at)).flatten();
        let (text, start, place) = pin.unwrap_or((self.text, self.base, pinned.place));
        after(place, text, 0..at.saturating_sub(start).min(text.len()))
    }
}
