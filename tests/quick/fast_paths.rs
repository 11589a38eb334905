//! No declaration takes a parser off the fast path.

use lrbuild::Config;

use crate::support::{Folder, files_in};

fn generated(grammar: &str) -> String {
    let folder = Folder::with("g.lr", grammar);
    Config::new().out_dir(folder.path("")).compile(folder.path("g.lr")).unwrap();
    folder.read("g.rs")
}

#[test]
fn every_test_grammar_gets_direct_code_by_default() {
    for path in files_in("grammars", &["lr"]) {
        let code = generated(&std::fs::read_to_string(&path).unwrap());
        assert!(code.contains("match run_direct(0, "), "{}", path.display());
    }
}

#[test]
fn start_rules_share_their_code() {
    let lua = include_str!("../../grammars/lua.lr");
    let more = ["Block", "Statement", "Expr", "Field", "Call", "Function"].iter();
    let many = more.fold(lua.to_owned(), |text, rule| {
        text.replace(&format!("\n{rule}: "), &format!("\npub {rule}: "))
    });
    let [one, seven] = [lua, &many].map(|text| generated(text).matches("next = read(").count());
    assert!(one > 50 && seven < one * 5 / 4, "{one}, {seven}");
}

#[test]
fn the_stack_is_asked_only_where_the_state_cannot_tell() {
    let keys = r#"%token KEY = r"[a-z0-9]+"; %token NUM = r"[0-9]+(\.[0-9]+)?"; %soft NUM "true";
        pub Pairs -> (KEY ++ "." "=" (NUM | "true")) ** ",";"#;
    assert!(!generated(keys).contains("CACHE_BIT: StoredState = 1 <<"));
    assert!(
        !generated(include_str!("../grammars/shifts.lr")).contains("CACHE_BIT: StoredState = 1 <<")
    );
    let nested = r#"%token NAME = r"[a-z]+"; %soft "end"; pub S -> Item NAME | "(" Item "end"; Item -> ".";"#;
    assert!(generated(nested).contains("CACHE_BIT: StoredState = 1 <<"));
}

#[test]
fn a_grammar_whose_direct_code_would_compile_slowly_gets_tables() {
    let grammar = |rules: usize| {
        let rule = |n: usize| {
            format!(
                "R{n}: u32 -> \"k{n}\" a:R{0} \",\" b:R{0} => {{ a + b }} | \".\" => {{ {n} }};\n",
                n + 1
            )
        };
        format!(
            "pub {}R{rules}: u32 -> \"!\" => {{ 0 }};",
            (0..rules).map(rule).collect::<String>()
        )
    };
    assert_eq!(
        [30, 300].map(|rules| generated(&grammar(rules)).contains("fn run_direct")),
        [true, false]
    );
}
