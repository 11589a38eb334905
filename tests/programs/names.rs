//! Whatever a user may name or write must compile.

use std::collections::BTreeSet;
use std::process::Command;

use lrbuild::{Backend, Config};

use crate::support::{Folder, here, run};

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
