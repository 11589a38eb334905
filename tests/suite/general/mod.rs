//! `%glr`.

mod random;

use lrbuild::{Backend, Config};
use serde_json::json;

use crate::support::{Folder, here};

const SUMS: &str = r#"%glr; %expect 1; %skip " "; pub E -> E "+" E | "n";"#;

#[test]
fn both_back_ends_pass_where_other_generalised_parsers_have_failed() {
    for backend in [Backend::Direct, Backend::Tables] {
        let folder = Folder::with("main.rs", include_str!("program.rs.txt"));
        for name in ["texts.lr", "tokens.lr"] {
            Config::new()
                .backend(backend)
                .out_dir(folder.path(""))
                .compile(here("suite/general").join(name))
                .unwrap();
        }
        folder
            .clippy(&[
                "-Dwarnings",
                "-Aclippy::wildcard_imports",
                "-Aclippy::redundant_allocation",
                "-Aclippy::vec_box",
                "-Aclippy::range_plus_one",
            ])
            .ok();
        assert_eq!(folder.run_main("").ok(), "done\n");
    }
}

#[test]
fn a_grammar_without_it_holds_none_of_it() {
    let folder = Folder::with("plain.lr", SUMS.replace("%glr;", "%recover; %tree;"));
    let code = folder.lrbuild(&["generate", "plain.lr"]).ok().to_lowercase();
    assert!(
        code.contains("fn recover_e")
            && ["glr", "ambigu", "forest", "rival"].iter().all(|word| !code.contains(word))
    );
}

#[test]
fn the_json_says_that_a_text_is_ambiguous() {
    let folder = Folder::with("sums.lr", SUMS);
    let answer = |text: &str| {
        folder.lrbuild(&["parse", "sums.lr", "--format", "json", "--text", text]).json()
    };
    let ambiguous = answer("n + n + n");
    assert_eq!([&ambiguous["accepted"], &ambiguous["ambiguous"]], [&json!(false), &json!(true)]);
    assert_eq!(answer("n + n"), json!({ "accepted": true, "reductions": [2, 2, 1] }));
    assert_eq!(answer("n + n + n +").get("ambiguous"), None);
}

#[test]
fn the_fix_that_names_it_builds_and_takes_both_sentences() {
    let rules = r#"pub S -> A "x" "y" | B "x" "z"; A -> "a"; B -> "a";"#;
    let folder = Folder::with("late.lr", rules);
    let advice = folder.lrbuild(&["check", "late.lr"]).err;
    assert!(
        advice.contains("declare `%glr;` and") && advice.contains("`%expect_rr 1;`"),
        "{advice}"
    );
    folder.write("late.lr", format!("%glr; %expect_rr 1; {rules}"));
    assert_eq!(folder.lrbuild(&["check", "late.lr"]).err, "");
    for text in ["axy", "axz"] {
        assert_eq!(folder.lrbuild(&["parse", "late.lr", "--text", text]).ok(), "accepted\n");
    }
}

#[test]
fn a_yacc_file_is_read_and_imported_with_its_ranks() {
    let yacc = "%glr-parser\n%expect-rr 1\n%%\ns: a %dprec 1 | b %dprec 2;\na: 'x';\nb: 'x';";
    let folder = Folder::with("ranked.y", yacc);
    folder.write("ranked.lr", folder.lrbuild(&["import", "ranked.y"]).ok());
    for file in ["ranked.y", "ranked.lr"] {
        let answer = folder.lrbuild(&["parse", file, "--format", "json", "--tokens", "x"]).json();
        assert_eq!(answer["reductions"], json!([4, 2]), "{file}");
    }
}

crate::support::with_both_backends! {
    precedents = "precedents.rs";

    #[test]
    fn a_doubt_that_comes_again_is_settled_by_its_own_stack() {
        let (mut random, mut text, mut expected) = (lrbuild_tests::Random(18), String::new(), String::new());
        // There are more shapes than are remembered.
        for _ in 0..20_000 {
            let (first, last, depth) = (random.below(2), random.below(2), random.below(3));
            let gap: String = (0..=random.below(30)).map(|_| ['.', ','][random.below(2)]).collect();
            text.extend([&"(".repeat(depth), ["1n", "2n"][first], &gap, ["x", "y"][last], &")".repeat(depth)]);
            expected.push(if first == last { 'a' } else { 'b' });
        }
        assert_eq!(parse_all(&text).unwrap(), expected);
        let error = parse_all("1n.x1n.x1n.x1n.(").unwrap_err();
        assert_eq!(error.span(), 15..16);
        let item = format!("1n{}x", ".".repeat(20));
        let deep = format!("{}{}{item}{}", item.repeat(3), "(".repeat(30), ")".repeat(30));
        assert!(matches!(parse_all(&deep).unwrap_err().kind(), ErrorKind::TooDeep));
    }
}
