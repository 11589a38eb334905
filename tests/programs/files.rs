//! A file as people really save it gives a parser that compiles.

use lrbuild_tests::encodings::{GRAMMARS, variants};

use crate::support::Folder;

#[test]
#[ignore = "it takes long, so `.ci/run` runs it"]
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
