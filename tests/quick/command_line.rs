//! The commands' output and exit status.

use std::io::Read;
use std::process::{Command, Stdio};

use serde_json::{Value, json};

use crate::support::{Folder, LRBUILD, here, run};

fn assert_has(object: &Value, wanted: &Value) {
    wanted
        .as_object()
        .unwrap()
        .iter()
        .for_each(|(key, value)| assert_eq!(&object[key], value, "{key} of {object}"));
}

#[test]
fn check_prints_the_documented_object() {
    let output = Folder::with("sum.lr", "pub E -> E \"+\" E | \"n\";")
        .lrbuild(&["check", "sum.lr", "--format", "json"]);
    let conflict = json!({"state": 4, "token": "+", "ambiguous": true, "root": "E", "example": ["E", "+", "E", "+", "E"]});
    assert_has(
        &output.json(),
        &json!({"algorithm": "ielr", "rules": 2, "states": 5, "shift_reduce": 1, "reduce_reduce": 0, "conflicts": [conflict]}),
    );
    assert_eq!(output.status, 1);
}

#[test]
fn conflicts_fail_lr_and_textbook_files_but_not_yacc_ones() {
    let cases = [
        ("a.y", "%%\ne: e e | 'n';", 0),
        ("a.bnf", "E -> E E | n", 1),
        ("a.lr", "%expect 1; pub E -> E E | \"n\";", 0),
    ];
    cases.into_iter().for_each(|(name, text, status)| {
        assert_eq!(Folder::with(name, text).lrbuild(&["check", name]).status, status)
    });
}

#[test]
fn expect_does_not_change_when_states_are_split() {
    let folder = Folder::with("a.lr", "%expect 1; pub E -> E \"+\" E | \"(\" E \")\" | \"n\";");
    assert_eq!(
        folder.lrbuild(&["check", "a.lr", "--algorithm", "lr1", "--format", "json"]).json()["shift_reduce"],
        2
    );
    folder.lrbuild(&["check", "a.lr", "--algorithm", "lr1"]).ok();
}

#[test]
fn parse_takes_text_tokens_files_and_standard_input() {
    let folder = Folder::with("in.txt", "\u{FEFF}b\r\na b\r\n");
    let grammar = here("../grammars/bb.lr");
    let parse = |flags: &[&str]| {
        folder.lrbuild(&[&["parse", grammar.to_str().unwrap(), "--format", "json"], flags].concat())
    };
    for flags in [&["in.txt"][..], &["--text", "bab"], &["--tokens", "b a b"]] {
        assert_eq!(parse(flags).json(), json!({"accepted": true, "reductions": [3, 3, 2, 1]}));
    }
    assert_eq!(run(Command::new(LRBUILD).arg("parse").arg(&grammar), b"bb").ok(), "accepted\n");
    assert_has(
        &parse(&["--text", "b\nba"]).json(),
        &json!({"accepted": false, "at": 2, "expected": ["$"], "line": 2, "column": 2}),
    );
    assert_eq!(
        parse(&["--text", "ab", "--recover"]).json()["errors"][0]["repairs"],
        json!(["insert `b`"])
    );
    assert_has(&parse(&["--tokens", "b c"]).json(), &json!({"accepted": false, "at": 1}));
}

#[test]
fn odd_literals_are_quoted_and_start_rules_are_chosen() {
    let folder = Folder::with("a.lr", "pub A -> \"a\"; pub B -> \"$\" \"A\" \"x y\";");
    folder.lrbuild(&["parse", "a.lr", "--start", "B", "--tokens", r#""$" "A" "x y""#]).ok();
    assert_eq!(
        folder.lrbuild(&["parse", "a.lr", "--start", "B", "--text", "", "--format", "json"]).json()
            ["expected"],
        json!(["\"$\""])
    );
}

#[test]
fn parse_says_when_it_needs_the_users_rust() {
    let output =
        run(Command::new(LRBUILD).arg("parse").arg(here("../grammars/lua.lr")), b"x = [[long]]");
    assert!(output.status == 1 && output.err.contains("hands over to Rust"), "{output:?}");
}

#[test]
fn wrong_usage_is_status_two() {
    let folder = Folder::with("a.lr", "pub A -> \"a\";");
    let wrong: [&[&str]; 6] = [
        &[],
        &["check"],
        &["check", "a.lr", "--format", "dot"],
        &["check", "a.lr", "--start", "Z"],
        &["rewrite", "a.lr"],
        &["generate", "a.lr", "-o", "a.lr"],
    ];
    wrong
        .into_iter()
        .for_each(|arguments| assert_eq!(folder.lrbuild(arguments).status, 2, "{arguments:?}"));
    assert_eq!(folder.lrbuild(&["check", "absent.lr"]).status, 1);
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let mut command = Command::new(LRBUILD);
    let mut child = command
        .args(["sample", "--count", "100000000"])
        .arg(here("../grammars/expr.lr"))
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

#[test]
fn completions_know_the_commands() {
    assert!(Folder::new().lrbuild(&["completions", "bash"]).ok().contains("--left-recursion"));
}

#[test]
fn generate_checks_a_parser_that_is_checked_in() {
    let folder = Folder::with("g.lr", "pub S -> \"a\";");
    let check = || folder.lrbuild(&["generate", "g.lr", "-o", "g.rs", "--check"]);
    assert_eq!((check().status, folder.path("g.rs").exists()), (1, false));
    folder.lrbuild(&["generate", "g.lr", "-o", "g.rs"]).ok();
    let saved = folder.read("g.rs").replace('\n', "\r\n");
    folder.write("g.rs", &saved);
    check().ok();
    folder.write("g.lr", "pub S -> \"b\";");
    let stale = check();
    assert!(stale.status == 1 && stale.err.contains("g.rs is out of date"), "{stale:?}");
    assert_eq!(folder.read("g.rs"), saved);
    assert_eq!(folder.lrbuild(&["generate", "g.lr", "--check"]).status, 2);
}
