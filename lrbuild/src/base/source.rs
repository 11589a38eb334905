//! Decodes a file as people save it. Every later stage sees UTF-8 with `\n` line ends.

use super::diagnostic::{Diagnostic, Span};

#[derive(Debug)]
pub struct Source {
    /// The name that messages show.
    pub name: String,
    pub text: String,
    /// Whether rustc, given the file, would read this same text.
    pub is_rust_source: bool,
    /// Bytes that were not valid in the file's encoding. They are harmless only in comments.
    pub undecoded: Vec<Span>,
    line_starts: Vec<usize>,
}

impl Source {
    pub fn decode(name: &str, bytes: &[u8]) -> Self {
        let (mut characters, is_utf8) = characters(bytes);
        let mut source = Self {
            name: name.to_owned(),
            text: String::with_capacity(bytes.len()),
            is_rust_source: is_utf8,
            undecoded: Vec::new(),
            line_starts: vec![0],
        };
        // DOS editors end a file with Ctrl-Z.
        if characters.last() == Some(&Ok('\u{1A}')) {
            characters.pop();
            source.is_rust_source = false;
        }
        for (index, &character) in characters.iter().enumerate() {
            let start = source.text.len();
            match character {
                Ok('\u{FEFF}') if start == 0 => source.is_rust_source &= index == 0,
                Ok('\r') if characters.get(index + 1) == Some(&Ok('\n')) => {}
                Ok(line_end @ ('\r' | '\n')) => {
                    source.is_rust_source &= line_end == '\n';
                    source.text.push('\n');
                    source.line_starts.push(start + 1);
                }
                Ok(character) => source.text.push(character),
                Err(guess) => {
                    source.text.push(guess);
                    source.undecoded.push(Span::new(start, source.text.len()));
                    source.is_rust_source = false;
                }
            }
        }
        source
    }

    /// Input that is only shown, with every offset as it was.
    #[cfg(feature = "cli")]
    pub fn verbatim(name: &str, text: &str) -> Self {
        let text = text.replace("\r\n", " \n").replace('\r', "\n");
        let line_starts =
            [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
        Self {
            name: name.to_owned(),
            text,
            is_rust_source: false,
            undecoded: Vec::new(),
            line_starts,
        }
    }

    pub fn slice(&self, span: Span) -> &str {
        &self.text[span.range()]
    }

    /// Counts from 1.
    pub fn line_of(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= offset)
    }

    /// Counts characters, from 1.
    #[cfg(feature = "cli")]
    pub fn column_of(&self, offset: usize) -> usize {
        self.text[self.line_starts[self.line_of(offset) - 1]..offset].chars().count() + 1
    }

    /// The error for the first undecoded byte in `span`, where a guess could change the parser.
    pub fn require_decoded(&self, span: Span) -> Result<(), Diagnostic> {
        let first = self.undecoded.partition_point(|byte| byte.start < span.start);
        match self.undecoded.get(first) {
            Some(&byte) if span.contains(byte) => Err(Diagnostic::error("this is not valid UTF-8")
                .label(byte, "shown here as Latin-1")
                .help("save the file as UTF-8; other encodings are taken only in comments")),
            _ => Ok(()),
        }
    }
}

/// The text for a parser, without its byte-order mark, or the line and column of a bad byte.
#[cfg(feature = "cli")]
pub fn decode_input(bytes: &[u8]) -> Result<String, (usize, usize)> {
    let text: Result<String, char> = characters(bytes).0.into_iter().collect();
    text.map(|text| text.strip_prefix('\u{FEFF}').map_or_else(|| text.clone(), str::to_owned))
        .map_err(|_| {
            let source = Source::decode("", bytes);
            let at = source.undecoded.first().map_or(0, |span| span.start);
            (source.line_of(at), source.column_of(at))
        })
}

/// Each character, or a guess where there is none; and whether the encoding is UTF-8.
fn characters(bytes: &[u8]) -> (Vec<Result<char, char>>, bool) {
    let unit: fn([u8; 2]) -> u16 = match bytes {
        // Without a mark, the zero half of an ASCII first character gives UTF-16 away.
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, _, 0, ..] => u16::from_le_bytes,
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, 0, _, ..] => u16::from_be_bytes,
        _ => {
            let mut characters = Vec::with_capacity(bytes.len());
            for chunk in bytes.utf8_chunks() {
                characters.extend(chunk.valid().chars().map(Ok));
                characters.extend(chunk.invalid().iter().map(|&byte| Err(char::from(byte))));
            }
            return (characters, true);
        }
    };
    // Half a unit at the end becomes a lone surrogate, and so is reported.
    let units = bytes.chunks(2).map(|pair| pair.try_into().map_or(0xD800, unit));
    (char::decode_utf16(units).map(|unit| unit.map_err(|_| '\u{FFFD}')).collect(), false)
}
