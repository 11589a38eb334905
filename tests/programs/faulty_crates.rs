//! What rustc and Clippy say about generated code, and where they say it.

use lrbuild::{Backend, Config};
use lrbuild_tests::{Rounds, test_in_rounds};
use serde_json::Value;

use crate::support::{Folder, files_in, here};

const MAIN: &str = "mod parser { include!(\"parser.rs\"); }\nfn main() {}\n";

fn generate(folder: &Folder, text: &str, backend: Backend) {
    Config::new()
        .backend(backend)
        .out_dir(folder.path(""))
        .compile(folder.write("parser.lr", text))
        .unwrap();
}

/// A line of a grammar in `faulty` may end in ``// error at `text`: code``.
fn faults_in_rust_are_reported_in_the_grammar_and_nothing_else_is(rounds: Rounds) {
    for (path, backend) in files_in("faulty", &["lr"])
        .into_iter()
        .flat_map(|path| [(path.clone(), Backend::Direct), (path, Backend::Tables)])
        .step_by(rounds.choose(3, 1))
    {
        let (folder, text) =
            (Folder::with("main.rs", MAIN), std::fs::read_to_string(&path).unwrap());
        generate(&folder, &text, backend);
        let expected = text.lines().enumerate().filter_map(|(index, line)| {
            let (marked, code) = line.split_once(" at `")?.1.split_once("`: ")?;
            Some(format!("parser.lr:{}:{}: {code}", index + 1, line.find(marked)? + 1))
        });
        let output = folder.clippy(&["--error-format=json", "--emit=metadata"]);
        let messages = output.err.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
        let places = messages.filter_map(|message| {
            let span =
                message["spans"].as_array()?.iter().find(|span| span["is_primary"] == true)?;
            Some(format!(
                "{}:{}:{}: {}",
                span["file_name"].as_str()?,
                span["line_start"],
                span["column_start"],
                message["code"]["code"].as_str().unwrap_or("?")
            ))
        });
        let [found, expected] =
            [places.collect::<std::collections::BTreeSet<_>>(), expected.collect()];
        assert_eq!(found, expected, "{}", path.display());
    }
}
test_in_rounds!(faults_in_rust_are_reported_in_the_grammar_and_nothing_else_is);

#[test]
fn a_panic_names_the_grammar() {
    let folder =
        Folder::with("main.rs", MAIN.replace("{}", "{ parser::parse_s(\"s\").unwrap(); }"));
    generate(
        &folder,
        "grammar! {\npub S -> \"s\" => { None::<()>.expect(\"boom\"); };\n}",
        Backend::Auto,
    );
    folder.clippy(&[]).ok();
    assert!(folder.run_main("").err.contains(" parser.lr:2:30"));
}

fn generated_code_is_clean_under_no_std_in_both_editions(rounds: Rounds) {
    let grammars = ["statements", "supplied", "sugar", "bare", "lexing", "shifts", "typed"];
    let folder = Folder::new();
    let mut main = String::from(
        "//! A crate.\n#![no_std]\n#![forbid(unsafe_code)]\n#![warn(missing_docs, missing_debug_implementations)]\n",
    );
    for (name, backend) in [("direct", Backend::Direct), ("tables", Backend::Tables)] {
        for grammar in &grammars[..rounds.choose(2, grammars.len())] {
            // Copied actions are held to the same lints as included ones.
            let text = std::fs::read_to_string(here(&format!("grammars/{grammar}.lr"))).unwrap();
            let text = text
                .split_once("grammar! {")
                .filter(|_| name == "tables")
                .map_or(text.as_str(), |(_, inside)| inside.trim_end().trim_end_matches('}'));
            Config::new()
                .backend(backend)
                .out_dir(folder.path(name))
                .compile(folder.write(&format!("{name}/{grammar}.lr"), text))
                .unwrap();
            main += &format!(
                "/// A parser.\npub mod {name}_{grammar} {{ include!(\"{name}/{grammar}.rs\"); }}\n"
            );
        }
    }
    folder.write("main.rs", main);
    for edition in [&["--edition=2021"][..], &[]] {
        folder
            .clippy(&[edition, &["--crate-type=lib", "--emit=metadata", "-Dwarnings"]].concat())
            .ok();
    }
}
test_in_rounds!(generated_code_is_clean_under_no_std_in_both_editions);

#[test]
fn large_values_in_many_rules_need_little_stack() {
    let alternatives: Vec<String> = (0..150)
        .map(|n| format!("\"k{n}\" inner:Big => {{ let mut big = inner; big[0] += 1; big }}"))
        .collect();
    let call = "{ let parse = || parser::parse_big(\"k7k9.\").unwrap()[0]; print!(\"{}\", std::thread::Builder::new().stack_size(256 << 10).spawn(parse).unwrap().join().unwrap()); }";
    for backend in [Backend::Direct, Backend::Tables] {
        let folder = Folder::with("main.rs", MAIN.replace("{}", call));
        generate(
            &folder,
            &format!(
                "pub Big: [u8; 4096] -> \".\" => {{ [0; 4096] }} | {};",
                alternatives.join(" | ")
            ),
            backend,
        );
        folder.clippy(&["-Dwarnings"]).ok();
        assert_eq!(folder.run_main("").ok(), "2");
    }
}

#[test]
fn a_grammars_text_cannot_break_out_of_generated_code() {
    let text = "/// */ \"] compile_error!(\"doc\"); /* \u{202E}\npub S -> \"\\\"; compile_error!(\\\"x\\\"); //\" | \"*/\\n\\r\\u{202E}`\" | N;\n%token N \"\\\" {} \\\\\" = \"{}\"; %tree;";
    let folder = Folder::with(
        "main.rs",
        MAIN.replace("{}", "{ print!(\"{}\", parser::parse_s(\"\").unwrap_err()); }"),
    );
    Config::new()
        .out_dir(folder.path(""))
        .compile(folder.write(
            "odd \"dir\"\n*/parser.lr",
            format!("grammar! {{\n{}\n}}", text.replace('\u{202E}', "")),
        ))
        .unwrap();
    folder.clippy(&[]).ok();
    generate(&folder, text, Backend::Auto);
    folder.clippy(&[]).ok();
    assert!(folder.run_main("").ok().ends_with("or \" {} \\, found end of input"));
}
