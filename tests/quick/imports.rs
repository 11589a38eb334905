//! LALRPOP's and grmtools' files at the command line. `tests/peers` runs the results beside those tools.

use lrbuild_tests::random::damaged;
use lrbuild_tests::{Random, Rounds, fuzz_targets, test_in_rounds};

use crate::support::{Folder, files_in, lrbuild_in, matches_snapshot};

#[test]
fn the_text_and_the_advice_are_as_recorded() {
    let mut all_match = true;
    for path in files_in("cases/imports", &["lalrpop", "y"]) {
        let (name, lexer) = (path.file_name().unwrap().to_str().unwrap(), path.with_extension("l"));
        let mut arguments = vec!["import", name, "--module", "syntax::parser"];
        arguments.extend(
            ["--lexer", lexer.file_name().unwrap().to_str().unwrap()]
                .into_iter()
                .filter(|_| lexer.exists()),
        );
        let output = lrbuild_in(path.parent().unwrap(), &arguments);
        let text = format!("{}{}exit status {}\n", output.out, output.err, output.status);
        all_match &= matches_snapshot(&path.with_extension("out"), &text);
    }
    assert!(all_match);
}

#[test]
fn a_conflict_is_explained_in_the_lalrpop_file() {
    let folder = Folder::with(
        "g.lalrpop",
        "grammar;\n\npub E: i32 = {\n    <l:E> \"-\" <r:E> => l - r,\n    \"1\" => 1,\n};\n",
    );
    let output = folder.lrbuild(&["check", "g.lalrpop"]);
    assert_eq!(output.status, 1);
    assert!(
        output.err.contains("g.lalrpop:4:") && output.err.contains("<l:E> \"-\" <r:E>"),
        "{}",
        output.err
    );
    let build = lrbuild::Config::new().out_dir(folder.path("")).compile(folder.path("g.lalrpop"));
    assert!(build.unwrap_err().to_string().contains("`lrbuild import`"));
}

/// The formatter moves the translation's text about, here by wrapping a long alternative.
#[test]
fn a_message_marks_its_own_symbol_in_the_original() {
    let symbols = "\"é\" Word ".repeat(30);
    let grammar = format!(
        "grammar;\nWord: () = \"w\" => ();\npub S: () = {{\n\t{symbols}\n\t\tr\"[z-a]\" Word => (),\n}};\n"
    );
    let output = Folder::with("g.lalrpop", grammar).lrbuild(&["check", "g.lalrpop"]);
    assert!(output.status == 1 && output.err.contains("g.lalrpop:5:3"), "{}", output.err);
}

#[test]
fn a_type_with_an_arrow_stays_one_type_from_either_tool() {
    let folder = Folder::with("g.lalrpop", "grammar; pub S: fn() -> u8 = \"a\" => f;");
    folder.write("g.y", "%grmtools{yacckind: Grmtools}\n%%\nS -> fn() -> u8: 'a' { f };\n");
    for name in ["g.lalrpop", "g.y"] {
        let text = folder.lrbuild(&["import", name]).ok();
        assert!(text.contains("pub S: (fn() -> u8) -> "), "{text}");
    }
    let elsewhere = "grammar(make: fn() -> u8);
        extern { type Error = fn() -> i8; enum Tok { A => Tok::A(<fn() -> u16>) } }
        pub S: u8 = A => make();";
    folder.write("g.lalrpop", elsewhere);
    let text = folder.lrbuild(&["import", "g.lalrpop"]).ok();
    for declaration in ["make: (fn() -> u8);", "%error (fn() -> i8);", "%token A: (fn() -> u16) ="]
    {
        assert!(text.contains(declaration), "{text}");
    }
}

#[test]
fn every_command_reads_lalrpop_as_people_save_it() {
    let text = include_str!("../peers/lalrpop/precedence.lalrpop");
    let folder = Folder::with("g.lalrpop", text);
    for command in
        ["check", "classify", "show table", "sample", "report", "generate", "parse --text 1+2"]
    {
        let arguments: Vec<&str> = command.split(' ').chain(["g.lalrpop"]).collect();
        assert!(!folder.lrbuild(&arguments).ok().is_empty(), "{command}");
    }
    let clean = folder.lrbuild(&["import", "g.lalrpop"]).ok();
    let wide: Vec<u8> =
        "\u{FEFF}".encode_utf16().chain(text.encode_utf16()).flat_map(u16::to_le_bytes).collect();
    for saved in [format!("\u{FEFF}{}", text.replace('\n', "\r\n")).into_bytes(), wide] {
        folder.write("g.lalrpop", saved);
        assert_eq!(folder.lrbuild(&["import", "g.lalrpop"]).ok(), clean);
    }
}

#[test]
fn deep_nesting_is_refused_or_copied() {
    let deep = |open: &str, inside: &str, close: &str| {
        format!("{}{inside}{}", open.repeat(20_000), close.repeat(20_000))
    };
    let rules = [
        deep("(", "\"a\"", ")"),
        deep("", "\"a\"", "?"),
        deep("M<", "\"a\"", ">"),
        deep("/*", "", "*/") + "(",
        deep("<(", "", ")"),
    ];
    for rule in rules {
        let output = Folder::with("g.lalrpop", format!("grammar; pub S = {rule};"))
            .lrbuild(&["import", "g.lalrpop"]);
        assert!(output.status == 1 && output.err.contains("g.lalrpop:1:"), "{}", output.status);
    }
    let folder = Folder::with(
        "g.lalrpop",
        format!("grammar; pub S: u8 = \"a\" => {};", deep("(", "1", ")")),
    );
    folder.lrbuild(&["import", "g.lalrpop"]).ok();
}

fn damaged_files_give_a_grammar_or_an_error_with_its_place(rounds: Rounds) {
    let pieces = [
        "<", ">", "(", ")", "{", "}", "\"", "'", ",", ";", ":", "=>", "#", "!", "@L", "$", "%",
        "\\", "\n", " ", "é", "`", "<>", "/*",
    ];
    let (mut random, mut translated) = (Random(7), 0);
    let read = |path: &std::path::Path| std::fs::read_to_string(path).unwrap();
    for path in
        [files_in("peers/lalrpop", &["lalrpop"]), files_in("peers/grmtools", &["y"])].concat()
    {
        for round in 0..rounds.of(120) {
            let mut texts = vec![read(&path)];
            texts
                .extend(path.with_extension("l").exists().then(|| read(&path.with_extension("l"))));
            let at = round % texts.len();
            texts[at] = damaged(&mut random, &texts[at], &pieces);
            let outcome = std::panic::catch_unwind(|| {
                fuzz_targets::translation(texts[0].as_bytes(), texts.get(1).map(String::as_bytes))
            });
            translated += usize::from(outcome.unwrap_or_else(|_| panic!("{}", texts[at])));
        }
    }
    assert!(translated > rounds.of(400), "{translated}");
}
test_in_rounds!(damaged_files_give_a_grammar_or_an_error_with_its_place);
