// Turns offsets into lines and columns.

use crate::runtime::alloc::vec::Vec;

/// The locator remembers its count after every this many bytes.
const STRIDE: usize = 256;

/// It reads a text about once, in whatever order it is asked about offsets.
#[derive(Default)]
pub struct Locator {
    /// These are the lines and the columns that lie before the end of each stride.
    counts: Vec<(usize, usize)>,
}

impl Locator {
    /// Both count from 1, and the column counts characters. LF, CRLF and CR each end a line.
    #[inline(never)]
    pub fn line_and_column(&mut self, text: &[u8], is_utf8: bool, offset: usize) -> (usize, usize) {
        let known = self.counts.len().min(offset / STRIDE);
        let (mut lines, mut columns) = *self.counts.get(known.wrapping_sub(1)).unwrap_or(&(0, 0));
        for at in known * STRIDE..offset.min(text.len()) {
            match text[at] {
                b'\r' if text.get(at + 1) == Some(&b'\n') => {}
                b'\r' | b'\n' => (lines, columns) = (lines + 1, 0),
                0x80..=0xBF if is_utf8 => {}
                _ => columns += 1,
            }
            if at + 1 == (self.counts.len() + 1) * STRIDE {
                self.counts.push((lines, columns));
            }
        }
        (lines + 1, columns + 1)
    }
}
