//! The views of `%ast`, as rustc and rustdoc see them.

mod random;

use crate::support::{Folder, run};

#[test]
fn a_new_alternative_breaks_a_match_and_docs_reach_rustdoc() {
    let main = "include!(\"g.rs\"); fn main() { match ast::S::cast(tree_s(\"a\").0.root()).unwrap() { ast::S::A(_) | ast::S::B(_) => {} } }";
    let folder = Folder::with("main.rs", main);
    let build = |more: &str| {
        let text = format!(
            "%ast; /// The rule.\npub S -> \"a\" => A\n/// The second.\n| \"b\" => B {more};"
        );
        lrbuild::Config::new()
            .out_dir(folder.path(""))
            .compile(folder.write("g.lr", text))
            .unwrap();
        folder.clippy(&["-Dwarnings", "--emit=metadata"])
    };
    assert!(build("| \"c\" => C").err.contains("C(_)` not covered"));
    build("").ok();
    let mut rustdoc = std::process::Command::new("rustdoc");
    run(
        rustdoc.current_dir(folder.path("")).args([
            "--edition=2024",
            "--crate-type=lib",
            "main.rs",
        ]),
        b"",
    )
    .ok();
    let page = folder.read("doc/main/ast/enum.S.html");
    assert!(page.contains("The rule.") && page.contains("The second."));
}
