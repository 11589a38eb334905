//! Writes a formatted text back as its file was saved: its encoding, its mark and its line ends.

use crate::base::source::{Source, utf16_order};

/// The line end that most lines of the text have.
pub fn line_end(text: &str) -> &'static str {
    let pairs = text.matches("\r\n").count();
    let counts = [
        (text.matches('\r').count() - pairs, "\r"),
        (pairs, "\r\n"),
        (text.matches('\n').count() - pairs, "\n"),
    ];
    counts.into_iter().max_by_key(|count| count.0).map_or("\n", |count| count.1)
}

/// Encodes `text` as `bytes` were encoded. `source` is what they decoded to, and `text` differs
/// from that only in blanks.
pub fn encode(bytes: &[u8], source: &Source, text: &str) -> Vec<u8> {
    let is_big_endian = utf16_order(bytes);
    let original = match is_big_endian {
        None => String::from_utf8_lossy(bytes).into_owned(),
        Some(is_big) => {
            let units = bytes.chunks_exact(2).map(|pair| {
                u16::from_le_bytes([pair[usize::from(is_big)], pair[usize::from(!is_big)]])
            });
            String::from_utf16_lossy(&units.collect::<Vec<_>>())
        }
    };
    let [mark, stop] =
        [(original.starts_with('\u{FEFF}'), "\u{FEFF}"), (original.ends_with('\u{1A}'), "\u{1A}")]
            .map(|(has, sign)| if has { sign } else { "" });
    let lines = text.replace('\n', line_end(&original));
    if let Some(is_big) = is_big_endian {
        let units = [mark, &lines, stop].into_iter().flat_map(str::encode_utf16);
        return units
            .flat_map(|unit| if is_big { unit.to_be_bytes() } else { unit.to_le_bytes() })
            .collect();
    }
    let (mut out, mut wide) =
        (mark.as_bytes().to_vec(), source.text.char_indices().filter(|own| !own.1.is_ascii()));
    for letter in lines.chars().chain(stop.chars()) {
        // A comment may hold a byte that is not UTF-8, which is written back as it was.
        let place = (!letter.is_ascii()).then(|| wide.find(|own| own.1 == letter)).flatten();
        match place.filter(|place| {
            source.undecoded.binary_search_by_key(&place.0, |span| span.start).is_ok()
        }) {
            Some(_) => out.push(letter as u8),
            None => out.extend(letter.encode_utf8(&mut [0; 4]).bytes()),
        }
    }
    out
}
