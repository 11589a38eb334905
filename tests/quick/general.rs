//! `%glr` on the command line.

use serde_json::json;

use crate::support::Folder;

const SUMS: &str = r#"%glr; %expect 1; %skip " "; pub E -> E "+" E | "n";"#;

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
