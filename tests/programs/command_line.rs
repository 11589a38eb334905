//! The Rust that the commands write compiles and runs.

use std::process::Command;

use crate::support::{Folder, run};

#[test]
fn a_parser_that_is_checked_in_passes_rustfmt_and_pedantic_clippy() {
    let sum = "%token NUM: i64; pub Sum: i64 -> sum:Sum \"+\" next:NUM => { sum + next } | NUM;";
    let folder = Folder::with("main.rs", "mod sum;\nfn main() {}\n");
    folder.write("sum.lr", sum);
    folder.lrbuild(&["generate", "sum.lr", "-o", "sum.rs"]).ok();
    run(
        Command::new("rustfmt").args(["--check", "--edition=2024"]).arg(folder.path("sum.rs")),
        b"",
    )
    .ok();
    folder.clippy(&["-Dwarnings", "--emit=metadata"]).ok();
}

#[test]
fn a_yacc_file_becomes_a_parser_of_supplied_tokens() {
    let folder = Folder::with(
        "sum.y",
        "%token NUM\n%left '+'\n%%\nsum: sum '+' sum { $$ = $1 + $3; } | NUM;",
    );
    folder.lrbuild(&["generate", "sum.y", "-o", "sum.rs"]).ok();
    folder.write("main.rs", "include!(\"sum.rs\");\nfn main() {\n    let parse = |all: &[Tok]| parse_sum(all.iter().map(|&token| Ok((token, 0..0)))).is_ok();\n    print!(\"{} {}\", parse(&[Tok::NUM, Tok::Plus, Tok::NUM]), parse(&[Tok::Plus]));\n}\n");
    folder.clippy(&["-Dwarnings"]).ok();
    assert_eq!(folder.run_main("").ok(), "true false");
}

#[test]
fn the_descent_recogniser_compiles_and_recognises() {
    let folder = Folder::with(
        "g.bnf",
        "E -> T E'\nE' -> '+' T E' | ε\nT -> '(' E ')' | '\"' type\ntype -> '\\'",
    );
    folder.write("main.rs", folder.lrbuild(&["show", "descent", "g.bnf"]).ok());
    folder.clippy(&["-Dwarnings", "-Aclippy::pedantic"]).ok();
    assert_eq!(folder.run_main("( \" \\ + \" \\ )").ok(), "accepted\n");
    assert_eq!(folder.run_main("( \" \\").out, "rejected at token 3: expected )\n");
    assert!(
        Folder::with("g.bnf", "E -> E a | a")
            .lrbuild(&["show", "descent", "g.bnf"])
            .err
            .contains("left recursion")
    );
}
