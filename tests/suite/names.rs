//! Whatever a user may name or write must compile, wherever the grammar lies.

use std::collections::BTreeSet;
use std::process::Command;

use lrbuild::{Backend, Config};

use crate::support::{Folder, here, run, with_both_backends};

/// Every word of the generated code, but for Rust's keywords and the names of primitive types.
fn generated_words() -> BTreeSet<String> {
    const TAKEN: &str = "Self _ as bool box break char const continue crate do dyn else enum error extern \
        false final fn for if impl in let loop macro match mod move mut pub ref return self static str \
        struct super trait true try type u16 u32 u64 u8 unsafe use usize where while yield";
    let folder = Folder::new();
    Config::new().out_dir(folder.path("")).compile(here("released")).unwrap();
    let code = ["text.rs", "tokens.rs", "own.rs"].map(|file| folder.read(file)).concat();
    let lines = code.lines().filter(|line| !line.trim_start().starts_with("//"));
    let words = lines.flat_map(|line| line.split(|c: char| !c.is_ascii_alphanumeric() && c != '_'));
    let is_free = |word: &&str| {
        word.starts_with(|c: char| c.is_ascii_alphabetic())
            && !word.to_lowercase().starts_with("lrbuild")
            && TAKEN.split(' ').all(|taken| taken != *word)
    };
    words.filter(is_free).map(str::to_owned).collect()
}

#[test]
#[ignore = "it is a long comparison, so `.ci/run` runs it"]
fn any_word_of_the_generated_code_can_name_a_parameter_a_rule_a_token_or_a_value() {
    let words = generated_words();
    let (types, values): (Vec<&String>, Vec<&String>) =
        words.iter().partition(|word| word.starts_with(char::is_uppercase));
    assert!(types.len() > 100 && values.len() > 300);
    let each = |words: &[&String], spell: fn(&str) -> String| {
        words.iter().map(|word| spell(word)).collect::<String>()
    };
    let (parameters, lifetimes) = (
        each(&types, |name| format!("{name}, ")),
        each(&values[..40], |name| format!("&'{name} (), ")),
    );
    let binding = |name: &str| format!("| \"{name}\" {name}:V => {{ {name} }}\n");
    let rules: Vec<&String> = types
        .iter()
        .copied()
        .filter(|name| !["V", "Start", "Named"].contains(&name.as_str()))
        .collect();
    let (uses, definitions) = (
        each(&rules, |name| format!("{name} ")),
        each(&rules, |name| format!("{name} -> \"{name}\";\n")),
    );
    // Each action repeats every parameter, so the many actions have a grammar of their own.
    let grammars =
        [
            (
                "types",
                format!(
            "%context<{parameters}> cx: (({parameters}), ({lifetimes}&'any (), &'context ()));
            pub Start: (Token, Vec) -> {uses} _a:Named _b:V => {{ loop {{}} }};
            pub Named: u8 -> V {};\n{definitions}", binding("end")),
            ),
            (
                "values",
                format!(
                    "%context cx: ({lifetimes}&'any (), &'context ()); pub Named: u8 -> V {};",
                    each(&values, binding)
                ),
            ),
        ];
    let folder = Folder::new();
    for (name, rules) in grammars {
        let held = if name == "types" { "%token _Held: Lexer;" } else { "" };
        folder.write(
            &format!("in/text_{name}.lr"),
            format!(
                "%recover; %tree; %soft \"end\"; %token V: u8 = r\"[0-9]\" => {{ 0 }}; {rules}"
            ),
        );
        folder.write(
            &format!("in/tokens_{name}.lr"),
            format!("%recover; %token V: u8; {held} {rules}"),
        );
    }
    let mut main = String::from("#![allow(warnings)]\n");
    for (name, backend) in [("direct", Backend::Direct), ("tables", Backend::Tables)] {
        Config::new()
            .backend(backend)
            .out_dir(folder.path(name))
            .compile(folder.path("in"))
            .unwrap();
        main.extend(
            ["text_types", "tokens_types", "text_values", "tokens_values"]
                .map(|file| format!("mod {name}_{file} {{ include!(\"{name}/{file}.rs\"); }}\n")),
        );
    }
    folder.write("main.rs", main);
    let mut rustc = Command::new("rustc");
    rustc.current_dir(folder.path("")).args([
        "main.rs",
        "--edition=2024",
        "--crate-type=lib",
        "--emit=metadata",
    ]);
    run(&mut rustc, b"").ok();
}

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
fn the_output_does_not_depend_on_where_the_grammar_lies() {
    let [one, other] = [(); 2].map(|()| {
        let folder = Folder::with("grammars/g.lr", "grammar! { pub S: u8 -> \"s\" => { 1 }; }");
        Config::new().out_dir(folder.path("src/made")).compile(folder.path("grammars")).unwrap();
        folder.read("src/made/g.rs")
    });
    assert!(one == other && one.contains("include!(\"../../grammars/g.lr\")"));
}

with_both_backends! { ranked = "ranked.rs";
    #[test]
    fn chains_rank_tokens_and_skips_and_a_literal_is_one_token_in_all_modes() {
        let mut out = (String::new(), 0);
        parse_line(&mut out, "- ab AB abc abx px PX [[]] --").unwrap();
        assert_eq!(out.0, "suuhwpun");
    }
}

with_both_backends! { supplied = "supplied.rs";
    #[test]
    fn many_errors_are_located_at_once_in_any_order() {
        let text = "1\n+ +\n\n+";
        let error = |at: usize| parse_sum([Ok((Tok::Plus, at..at + 1))]).unwrap_err();
        let errors = [7, 2, 4, 2].map(error);
        assert_eq!(ParseError::locate_all(&errors, text), [(4, 1), (2, 1), (2, 3), (2, 1)]);
    }
}
