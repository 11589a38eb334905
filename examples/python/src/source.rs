//! The text of a file: UTF-8, unless a comment in its first two lines names another encoding.

use encoding_rs::Encoding;

/// Fails with the reason.
pub fn decode(bytes: &[u8]) -> Result<String, String> {
    let (bytes, has_mark) =
        bytes.strip_prefix(b"\xEF\xBB\xBF").map_or((bytes, false), |rest| (rest, true));
    let name = declared_encoding(bytes).unwrap_or_default().to_lowercase().replace('_', "-");
    let is = |known: &str| name == known || name.starts_with(&format!("{known}-"));
    // Here CPython does not take `utf8` for `utf-8`.
    if has_mark && !name.is_empty() && !is("utf-8") {
        return Err(format!(
            "it starts with the mark of UTF-8, so it must declare utf-8, not {name}"
        ));
    }
    if name.is_empty() || is("utf-8") || name == "utf8" {
        return String::from_utf8(bytes.to_vec()).map_err(|error| {
            let line =
                bytes[..error.utf8_error().valid_up_to()].split(|&byte| byte == b'\n').count();
            format!("line {line} is not UTF-8, and no other encoding is declared")
        });
    }
    // On the web these names mean Windows-1252.
    if ["latin-1", "latin1", "iso-8859-1", "iso-latin-1"].into_iter().any(is) {
        return Ok(bytes.iter().copied().map(char::from).collect());
    }
    let encoding = [name.replace("cp932", "shift_jis"), name.replace('-', "_")]
        .iter()
        .find_map(|label| Encoding::for_label(label.as_bytes()));
    let text = encoding
        .ok_or(format!("the encoding {name} is not known"))?
        .decode_without_bom_handling_and_without_replacement(bytes);
    text.filter(|text| name != "ascii" || text.is_ascii())
        .map(String::from)
        .ok_or(format!("it is not in {name}, as it declares"))
}

fn declared_encoding(bytes: &[u8]) -> Option<String> {
    let lines = bytes
        .split(|&byte| byte == b'\n')
        .take(2)
        .map(|line| String::from_utf8_lossy(line.trim_ascii()));
    lines.take_while(|line| line.is_empty() || line.starts_with('#')).find_map(|line| {
        let rest = line
            .match_indices("coding")
            .find_map(|(at, word)| line[at + word.len()..].strip_prefix([':', '=']))?;
        let name = rest
            .trim_start()
            .split(|letter: char| !letter.is_ascii_alphanumeric() && !"-_.".contains(letter))
            .next();
        name.filter(|name| !name.is_empty()).map(str::to_owned)
    })
}
