//! Decodes a file as people save it. Every later stage sees UTF-8 with `\n` line ends.

use super::diagnostic::{Diagnostic, Span};

/// A grammar's text: one file, and after it those that it includes. So one offset names any place.
#[derive(Clone, Debug)]
pub struct Source {
    pub text: String,
    pub files: Vec<SourceFile>,
    /// What the path of each `%include` leads to, by its offset: a file's index, or why it has none.
    pub links: Vec<(usize, Result<usize, String>)>,
    /// What the text was translated from, which is then what messages show.
    pub origin: Option<Box<Origin>>,
    /// Bytes that were not valid in the file's encoding. They are harmless only in comments.
    pub undecoded: Vec<Span>,
    line_starts: Vec<usize>,
}

#[derive(Clone, Debug)]
pub struct SourceFile {
    /// The name that messages show.
    pub name: String,
    pub span: Span,
    /// Whether rustc, given the file, would read this same text.
    pub is_rust_source: bool,
}

#[derive(Clone, Debug)]
pub struct Origin {
    pub source: Source,
    /// Each piece of the translation by its start, ascending, with what it stands for.
    pub pieces: Vec<(usize, Span)>,
}

impl Source {
    pub fn decode(name: &str, bytes: &[u8]) -> Self {
        let (mut characters, mut is_rust_source) = characters(bytes);
        let (mut text, mut undecoded) = (String::with_capacity(bytes.len()), Vec::new());
        // DOS editors end a file with Ctrl-Z.
        if characters.last() == Some(&Ok('\u{1A}')) {
            characters.pop();
            is_rust_source = false;
        }
        for (index, &character) in characters.iter().enumerate() {
            let start = text.len();
            match character {
                Ok('\u{FEFF}') if start == 0 => is_rust_source &= index == 0,
                Ok('\r') if characters.get(index + 1) == Some(&Ok('\n')) => {}
                Ok(line_end @ ('\r' | '\n')) => {
                    is_rust_source &= line_end == '\n';
                    text.push('\n');
                }
                Ok(character) => text.push(character),
                Err(guess) => {
                    text.push(guess);
                    undecoded.push(Span::new(start, text.len()));
                    is_rust_source = false;
                }
            }
        }
        Self { undecoded, ..Self::of_text(name, text, is_rust_source) }
    }

    /// Input that is only shown, with every offset as it was.
    #[cfg(feature = "cli")]
    pub fn verbatim(name: &str, text: &str) -> Self {
        Self::of_text(name, text.replace("\r\n", " \n").replace('\r', "\n"), false)
    }

    /// An editor's text. Lines and columns hold, since a blank takes the place of a byte-order mark.
    #[cfg(feature = "cli")]
    pub fn edited(name: &str, text: &str) -> Self {
        let mut text = text.replace("\r\n", "\n").replace('\r', "\n");
        if text.starts_with('\u{FEFF}') {
            text.replace_range(..3, " ");
        }
        Self::of_text(name, text, false)
    }

    /// Where the line of this number, from 0, starts. It counts through all files.
    #[cfg(feature = "cli")]
    pub fn line_start(&self, line: usize) -> Option<usize> {
        self.line_starts.get(line).copied()
    }

    fn of_text(name: &str, text: String, is_rust_source: bool) -> Self {
        let line_starts =
            [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
        let span = Span::new(0, text.len());
        let files = vec![SourceFile { name: name.to_owned(), span, is_rust_source }];
        Self { text, files, links: Vec::new(), origin: None, undecoded: Vec::new(), line_starts }
    }

    /// Adds a file that has just been decoded, and returns its index.
    pub fn append(&mut self, other: Source) -> usize {
        self.text.push('\n');
        let offset = self.text.len();
        self.text += &other.text;
        self.line_starts.extend(other.line_starts.iter().map(|start| offset + start));
        self.undecoded.extend(other.undecoded.iter().map(|span| span.moved(offset)));
        let moved = |file: SourceFile| SourceFile { span: file.span.moved(offset), ..file };
        self.files.extend(other.files.into_iter().map(moved));
        self.files.len() - 1
    }

    /// That of the first file.
    pub fn name(&self) -> &str {
        &self.files[0].name
    }

    /// With no folder in any name, for output that must not depend on where the grammar lies.
    #[cfg(feature = "report")]
    pub fn without_folders(&self) -> Self {
        let mut bare = self.clone();
        bare.files.iter_mut().for_each(|file| file.name = file.bare_name());
        bare.origin.iter_mut().for_each(|origin| origin.source = origin.source.without_folders());
        bare
    }

    pub fn slice(&self, span: Span) -> &str {
        &self.text[span.range()]
    }

    /// The index of the file that holds `offset`.
    pub fn file_of(&self, offset: usize) -> usize {
        self.files.partition_point(|file| file.span.start <= offset) - 1
    }

    /// The text that the user wrote, and the place in it that `span` stands for.
    pub fn as_written(&self, span: Span) -> (&Source, Span) {
        let Some(Origin { source, pieces }) = self.origin.as_deref() else { return (self, span) };
        let piece = |offset: usize| {
            let after = pieces.partition_point(|piece| piece.0 <= offset);
            pieces[..after].last().map(|piece| piece.1).unwrap_or_default()
        };
        let (first, last) = (piece(span.start), piece(span.end.saturating_sub(1).max(span.start)));
        let is_run = first.end <= last.start
            && source.line_of(last.end) <= source.line_of(first.start) + 5
            && source.file_of(first.start) == source.file_of(last.start);
        (source, if is_run { first.to(last) } else { first })
    }

    /// Counts from 1, in the file that holds `offset`.
    pub fn line_of(&self, offset: usize) -> usize {
        let lines_to = |offset: usize| self.line_starts.partition_point(|&start| start <= offset);
        lines_to(offset) - lines_to(self.files[self.file_of(offset)].span.start) + 1
    }

    /// Counts characters, from 1.
    #[cfg(feature = "cli")]
    pub fn column_of(&self, offset: usize) -> usize {
        self.text[..offset].chars().rev().take_while(|&character| character != '\n').count() + 1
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

impl SourceFile {
    pub fn bare_name(&self) -> String {
        let name = std::path::Path::new(&self.name).file_name();
        name.unwrap_or_default().to_string_lossy().into_owned()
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

/// If the bytes are UTF-16, whether the high half of each unit comes first.
pub fn utf16_order(bytes: &[u8]) -> Option<bool> {
    match bytes {
        // Without a mark, the zero half of an ASCII first character gives UTF-16 away.
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, _, 0, ..] => Some(false),
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, 0, _, ..] => Some(true),
        _ => None,
    }
}

/// Each character, or a guess where there is none; and whether the encoding is UTF-8.
fn characters(bytes: &[u8]) -> (Vec<Result<char, char>>, bool) {
    let unit: fn([u8; 2]) -> u16 = match utf16_order(bytes) {
        Some(false) => u16::from_le_bytes,
        Some(true) => u16::from_be_bytes,
        None => {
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
