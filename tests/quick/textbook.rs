//! The tables, traces and counts that compiler courses print.

use serde_json::{Value, json};

use crate::support::{Folder, Output};

const AB: &str = "S -> A B; A -> a; B -> b";
const BB: &str = "S -> B B; B -> a B | b";
const DECLARATION: &str = "S -> var IDS : T; IDS -> i | IDS , i; T -> real | int";
const EXPR: &str = "E -> E + T | T; T -> T * F | F; F -> ( E ) | id";
const EXPR_AMBIGUOUS: &str = "E -> E + E | E * E | ( E ) | id";
const EXPR_LL: &str = "E -> T E'; E' -> + T E' | ε; T -> F T'; T' -> * F T' | ε; F -> ( E ) | int";
const EXPR_RIGHT: &str = "E -> T + E | T; T -> int * T | int | ( E )";
const NOT_LR: &str = "S -> B | C; B -> a B b | ε; C -> a C c | ε";
const NOT_SLR: &str = "S -> A a | B b | b A b; A -> a; B -> a";
const NULLABLE: &str = "T -> a B d | ε; B -> T b | ε";
const PARENS: &str = "S -> ( S ) | a";
const PREDICTIVE: &str = "S -> A S | B; A -> a; B -> b";
const SLR: &str = "S -> A a | B b | a c; A -> a; B -> a";
const SUM_AMBIGUOUS: &str = "E -> E + E | int";

fn command(grammar: &str, before: &[&str], after: &[&str]) -> Output {
    Folder::with("g.bnf", grammar).lrbuild(&[before, &["g.bnf"], after].concat())
}

fn object(grammar: &str, before: &[&str], after: &[&str]) -> Value {
    command(grammar, before, &[after, &["--format", "json"]].concat()).json()
}

/// The chosen columns of a sheet, a row a line, with `.` for an empty cell.
fn columns(sheet: &Value, names: &str) -> Vec<String> {
    let header = sheet["columns"].as_array().unwrap();
    let places: Vec<usize> = names
        .split('|')
        .map(|name| header.iter().position(|other| other == name).unwrap())
        .collect();
    let cell = |row: &Value, at: usize| {
        row[at].as_str().filter(|text| !text.is_empty()).unwrap_or(".").to_owned()
    };
    sheet["rows"]
        .as_array()
        .unwrap()
        .iter()
        .map(|row| places.iter().map(|&at| cell(row, at)).collect::<Vec<_>>().join(" "))
        .collect()
}

fn table(grammar: &str, algorithm: &str, names: &str) -> Vec<String> {
    columns(&object(grammar, &["show", "table"], &["--algorithm", algorithm]), names)
}

#[test]
fn state_counts_and_classes() {
    let rows = [
        (AB, 6, 6, "yyyyy"),
        (BB, 7, 10, "yyyyy"),
        (DECLARATION, 11, 11, "nyyyy"),
        (EXPR, 12, 22, "nnyyy"),
        (EXPR_AMBIGUOUS, 10, 18, "nnnnn"),
        (EXPR_LL, 16, 30, "ynyyy"),
        (EXPR_RIGHT, 11, 20, "nnyyy"),
        (NOT_LR, 9, 14, "nnnnn"),
        (NOT_SLR, 11, 11, "nnnyy"),
        (NULLABLE, 7, 10, "ynyyy"),
        (PARENS, 6, 10, "yyyyy"),
        (PREDICTIVE, 7, 7, "yyyyy"),
        (SLR, 8, 8, "nnyyy"),
        (SUM_AMBIGUOUS, 5, 5, "nnnnn"),
    ];
    for (grammar, lr0, lr1, classes) in rows {
        assert_eq!(
            ["lr0", "lr1"].map(|algorithm| object(
                grammar,
                &["check"],
                &["--algorithm", algorithm]
            )["states"]
                .clone()),
            [lr0, lr1],
            "{grammar}"
        );
        let found = object(grammar, &["classify"], &[]);
        for (key, letter) in ["ll1", "lr0", "slr", "lalr", "lr1"].into_iter().zip(classes.chars()) {
            assert_eq!(
                (&found[key], found["why_not"][key].is_null()),
                (&json!(letter == 'y'), letter == 'y'),
                "{key} of {grammar}"
            );
        }
    }
}

#[test]
fn the_lr0_table_of_bb() {
    let expected = [
        "s3 s4 . 1 2",
        ". . acc . .",
        "s3 s4 . . 5",
        "s3 s4 . . 6",
        "r3 r3 r3 . .",
        "r1 r1 r1 . .",
        "r2 r2 r2 . .",
    ];
    assert_eq!(table(BB, "lr0", "a|b|$|S|B"), expected);
}

#[test]
fn the_lr0_table_of_expressions_and_its_inadequate_states() {
    let expected = [
        "s5 . . s4 . . 1 2 3",
        ". s6 . . . acc . . .",
        "r2 r2 s7/r2 r2 r2 r2 . . .",
        "r4 r4 r4 r4 r4 r4 . . .",
        "s5 . . s4 . . 8 2 3",
        "r6 r6 r6 r6 r6 r6 . . .",
        "s5 . . s4 . . . 9 3",
        "s5 . . s4 . . . . 10",
        ". s6 . . s11 . . . .",
        "r1 r1 s7/r1 r1 r1 r1 . . .",
        "r3 r3 r3 r3 r3 r3 . . .",
        "r5 r5 r5 r5 r5 r5 . . .",
    ];
    assert_eq!(table(EXPR, "lr0", "id|+|*|(|)|$|E|T|F"), expected);
    assert!(!table(EXPR, "slr", "*").concat().contains('/'));
    let mut inadequate =
        columns(&object(EXPR, &["show", "items"], &[]), "inadequate|state|viable prefix");
    inadequate.retain(|row| row.starts_with("yes"));
    inadequate.dedup();
    assert_eq!(inadequate, ["yes 1 E", "yes 2 T", "yes 9 E + T"]);
}

#[test]
fn follow_sets_settle_some_conflicts_and_not_others() {
    assert_eq!(table(SLR, "slr", "a|b|c")[4], "r4 r5 s7");
    assert_eq!(table(NOT_SLR, "slr", "b").iter().filter(|cell| *cell == "r4/r5").count(), 1);
    let counts = |grammar: &str, algorithm: &str| {
        ["shift_reduce", "reduce_reduce"].map(|key| {
            object(grammar, &["check"], &["--algorithm", algorithm])[key].as_u64().unwrap()
        })
    };
    assert!(counts(NULLABLE, "lr0").iter().all(|&count| count > 0));
    assert_eq!([counts(NULLABLE, "slr"), counts(SUM_AMBIGUOUS, "lr1")], [[0, 0], [1, 0]]);
}

#[test]
fn reductions_come_in_the_known_order() {
    let cases = [
        (BB, "b a b", json!([3, 3, 2, 1])),
        (PARENS, "( ( a ) )", json!([2, 1, 1])),
        (AB, "a b", json!([2, 3, 1])),
        (DECLARATION, "var i , i : real", json!([2, 3, 4, 1])),
        (EXPR_RIGHT, "int * int + int", json!([4, 3, 4, 2, 1])),
    ];
    cases.into_iter().for_each(|(grammar, input, order)| {
        assert_eq!(object(grammar, &["parse"], &["--tokens", input])["reductions"], order)
    });
}

#[test]
fn the_derivation_marks_each_handle() {
    let derivation = &object(
        DECLARATION,
        &["parse"],
        &["--text", "var i,i:real", "--show", "derivation"],
    )["derivation"];
    assert_eq!(
        columns(derivation, "rightmost derivation"),
        ["S", "⟦var IDS : T⟧", "var IDS : ⟦real⟧", "var ⟦IDS , i⟧ : real", "var ⟦i⟧ , i : real"]
    );
}

#[test]
fn trying_every_choice_finds_every_tree() {
    let count = |grammar: &str, input: &str| {
        object(grammar, &["parse"], &["--all", "--tokens", input])["trees"]
            .as_array()
            .unwrap()
            .len()
    };
    assert_eq!(
        ["id + ( id + id )", "id + id * id"].map(|input| count(EXPR_AMBIGUOUS, input)),
        [1, 2]
    );
    assert_eq!(
        ["a a b b", "a a c c", "a a b c", ""].map(|input| count(NOT_LR, input)),
        [1, 1, 0, 2]
    );
    let endless = object(
        "S -> S S | S | a | ε",
        &["parse"],
        &["--all", "--max-trees", "4", "--tokens", "a a"],
    );
    assert_eq!((endless["trees"].as_array().unwrap().len(), &endless["more"]), (4, &json!(true)));
}

#[test]
fn removing_left_recursion_gives_the_ll1_grammar() {
    assert_eq!(
        command(EXPR, &["rewrite"], &["--left-recursion"]).ok(),
        EXPR_LL.replace("int", "id").replace("; ", "\n") + "\n"
    );
    let sets = object(EXPR_LL, &["show", "sets"], &[]);
    assert_eq!(
        columns(&sets, "rule|nullable|FIRST"),
        ["E no ( int", "E' yes +", "T no ( int", "T' yes *", "F no ( int"]
    );
    assert_eq!(columns(&sets, "FOLLOW"), [") $", ") $", "+ ) $", "+ ) $", "+ * ) $"]);
    assert_eq!(
        columns(&object(EXPR_LL, &["show", "ll1"], &[]), "+|*|(|)|int|$")
            .concat()
            .matches('→')
            .count(),
        13
    );
}

#[test]
fn the_predictive_parser_takes_the_known_steps() {
    let top_down = |grammar: &str, input: &str| {
        object(grammar, &["parse"], &["--algorithm", "ll1", "--show", "trace", "--tokens", input])
    };
    assert_eq!(columns(&top_down(EXPR_LL, "int + int * int")["trace"], "action").len(), 17);
    assert_eq!(top_down(PREDICTIVE, "a a b")["expansions"], json!([1, 3, 1, 3, 2, 4]));
    assert_eq!(top_down(EXPR_LL, "int )")["expected"], json!(["$", "+", "*"]));
}
