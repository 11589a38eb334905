//! The text of a generated file: its documentation, its names and its paths.

use lrbuild::Config;

use crate::support::Folder;

#[test]
fn doc_comments_and_names_are_read_as_rustc_reads_them() {
    let grammar = "/** a\n * **bold**\n *\n *     code\n */\npub पूर्णांक -> \"a\";\n/**\n  * item\n  plain\n*/ pub B -> \"b\";";
    let code = Folder::with("g.lr", grammar).lrbuild(&["generate", "g.lr"]).ok();
    let docs: Vec<&str> = code
        .lines()
        .filter_map(|line| line.strip_prefix("#[doc = \"")?.strip_suffix("\"]"))
        .collect();
    assert_eq!(docs, [" a", " **bold**", " ", "     code", " * item", " plain"]);
    assert!(code.contains("pub fn parse_पूर्णांक<"));
}

#[test]
fn the_output_does_not_depend_on_where_the_grammar_lies() {
    let [one, other] = [(); 2].map(|()| {
        let folder = Folder::with("grammars/g.lr", "grammar! { pub S: u8 -> \"s\" => { 1 }; }");
        Config::new().out_dir(folder.path("src/made")).compile(folder.path("grammars")).unwrap();
        folder.read("src/made/g.rs")
    });
    assert!(one == other && one.contains("include!(\"../../grammars/g.lr\")"));
}
