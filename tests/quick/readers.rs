//! What pest derives for the readers of a build script is checked in, so that no user compiles pest_derive.

use crate::support::here;

/// With `UPDATE_SNAPSHOTS=1` the code is rewritten, and the test fails.
#[test]
fn the_derived_code_is_that_of_the_pest_grammars() {
    let readers = [
        ("lr/tokens", "Tokenizer"),
        ("lr/declaration", "DeclarationParser"),
        ("yacc/yacc", "YaccParser"),
    ];
    let mut stale = Vec::new();
    for (stem, name) in readers {
        let grammar = here(&format!("../lrbuild/src/syntax/{stem}.pest"));
        let input = format!("#[grammar = {:?}] struct {name};", grammar.to_str().unwrap());
        let code = pest_generator::derive_parser(input.parse().unwrap(), false);
        let text = format!(
            "// @generated from the file beside it, by `UPDATE_SNAPSHOTS=1 cargo test readers`.\n\
             #![allow(warnings, bindings_with_variant_name, clippy::all)]\npub struct {name};\n{code}\n"
        );
        let path = grammar.with_extension("pest.rs");
        if std::fs::read_to_string(&path).unwrap().lines().ne(text.lines()) {
            stale.push(stem);
            if std::env::var_os("UPDATE_SNAPSHOTS").is_some() {
                std::fs::write(path, text).unwrap();
            }
        }
    }
    assert!(
        stale.is_empty(),
        "{stale:?} have changed: run `UPDATE_SNAPSHOTS=1 cargo test readers`"
    );
}
