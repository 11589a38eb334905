//! A file as people really save it gives what a clean one gives.

use lrbuild_tests::encodings::{GRAMMARS, variants};

use crate::support::Folder;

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
fn a_bad_byte_outside_a_comment_is_refused() {
    let output = Folder::with("g.lr", b"pub S -> \"caf\xE9\";").lrbuild(&["check", "g.lr"]);
    assert!(
        output.status == 1
            && output.err.contains("not valid UTF-8")
            && output.err.contains("g.lr:1:14"),
        "{output:?}"
    );
}
