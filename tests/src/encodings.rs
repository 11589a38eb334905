//! Small grammars, and the ways in which people really save a file.

/// Each has a file name. A test replaces the words `COMMENT` and `FAULT` in its text.
pub const GRAMMARS: [(&str, &str); 3] = [
    (
        "g.lr",
        "// COMMENT\ngrammar! {\npub Größe: usize -> \"é\" rest:Größe => {\n rest + \"a\nb\".len() }\n | FAULT \"→\" => { 0 };\n}\n",
    ),
    ("g.y", "/* COMMENT */\n%%\ngröße: \"é\" größe {\n\n}\n | FAULT \"→\";\n"),
    ("g.bnf", "# COMMENT\nGröße -> é Größe\n\n\n\n | FAULT '→'\n"),
];

/// The bytes of `text` in each way of saving it, with that way's name.
pub fn variants(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let utf16 = |unit: fn(u16) -> [u8; 2]| {
        format!("\u{FEFF}{}", text.replace('\n', "\r\n")).encode_utf16().flat_map(unit).collect()
    };
    let (before, after) = text.split_once("COMMENT").unwrap();
    vec![
        ("a byte-order mark", format!("\u{FEFF}{text}").into()),
        ("UTF-16LE", utf16(u16::to_le_bytes)),
        ("UTF-16BE", utf16(u16::to_be_bytes)),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("tabs", text.replace(" | ", "\t|\t").into()),
        ("no final newline", text.trim_end().into()),
        ("Latin-1", [before.as_bytes(), b"caf\xE9", after.as_bytes()].concat()),
    ]
}
