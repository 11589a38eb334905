//! A file as people really save it gives what a clean one gives.

use crate::support::Folder;

const GRAMMARS: [(&str, &str); 3] = [
    (
        "g.lr",
        "// COMMENT\ngrammar! {\npub Größe: usize -> \"é\" rest:Größe => {\n rest + \"a\nb\".len() }\n | FAULT \"→\" => { 0 };\n}\n",
    ),
    ("g.y", "/* COMMENT */\n%%\ngröße: \"é\" größe {\n\n}\n | FAULT \"→\";\n"),
    ("g.bnf", "# COMMENT\nGröße -> é Größe\n\n\n\n | FAULT '→'\n"),
];

fn variants(text: &str) -> Vec<(&'static str, Vec<u8>)> {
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

#[test]
fn every_variant_gives_the_same_parser() {
    for (name, text) in GRAMMARS {
        let text = text.replace("FAULT ", "");
        let generate = |bytes: &[u8]| {
            Folder::with(&format!("it's \"a\" папка/{name}"), bytes)
                .lrbuild(&["generate", &format!("it's \"a\" папка/{name}")])
                .ok()
        };
        let clean = generate(text.as_bytes());
        variants(&text).into_iter().for_each(|(variant, bytes)| {
            assert!(generate(&bytes) == clean, "{name} with {variant}")
        });
    }
}

#[test]
fn every_variant_gives_the_same_place() {
    for (name, text) in GRAMMARS {
        for (variant, bytes) in variants(&text.replace("FAULT", "\u{1}")) {
            let found = &Folder::with(name, bytes)
                .lrbuild(&["check", name, "--format", "json"])
                .json()["diagnostics"][0];
            assert_eq!(
                (&found["line"], &found["column"]),
                (&6.into(), &4.into()),
                "{name} with {variant}"
            );
        }
    }
}

#[test]
fn a_wrapped_file_compiles_whether_or_not_rustc_can_read_it() {
    for (variant, bytes) in variants(&GRAMMARS[0].1.replace("FAULT ", "")) {
        let folder = Folder::with(
            "main.rs",
            "include!(\"g.rs\");\nfn main() { print!(\"{}\", parse_größe(\"éé→\").unwrap()); }",
        );
        lrbuild::Config::new()
            .out_dir(folder.path(""))
            .compile(folder.write("it's \"a\" папка/g.lr", bytes))
            .unwrap();
        folder.clippy(&[]).ok();
        assert_eq!(folder.run_main("").ok(), "6", "{variant}");
    }
}

#[test]
fn a_bad_byte_outside_a_comment_is_refused() {
    let output = Folder::with("g.lr", b"pub S -> \"caf\xE9\";").lrbuild(&["check", "g.lr"]);
    assert!(
        output.status == 1
            && output.err.contains("not valid UTF-8")
            && output.err.contains("g.lr:1:14"),
        "{output:?}"
    );
}
