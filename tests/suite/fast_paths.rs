//! No declaration takes a parser off the fast path, and the fast path loses nothing.

use lrbuild::Config;

use crate::support::{Folder, files_in, with_both_backends};

pub fn panic_in_scan(_: &str, rest: &str) -> Option<usize> {
    assert!(rest.is_empty(), "as the test wants");
    Some(0)
}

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
    assert!(!generated(keys).contains("mod asker"));
    assert!(!generated(include_str!("../grammars/shifts.lr")).contains("mod asker"));
    let nested = r#"%token NAME = r"[a-z]+"; %soft "end"; pub S -> Item NAME | "(" Item "end"; Item -> ".";"#;
    assert!(generated(nested).contains("mod asker"));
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

with_both_backends! { ending = "ending.rs";
    #[test]
    fn the_end_of_input_is_shifted_and_takes_no_room() {
        assert_eq!(parse_lines("a ;, bc  ").unwrap(), [0..3, 5..7]);
        assert_eq!(parse_lines("a,").unwrap_err().to_string(), "1:2: expected `;` or end of input, found `,`");
        assert_eq!(tree_lines("a ").0.to_string(), "Lines 0..2\n  Line 0..1\n    NAME 0..1 \"a\"\n  skipped 1..2 \" \"\n");
    }

    #[test]
    fn an_action_does_not_hide_the_syntax_error_that_made_it_run() {
        assert_eq!(parse_lines("fail a, ;").unwrap_err().message(), "failed");
        assert_eq!(parse_lines("fail a ;").unwrap_err().message(), "expected `,` or end of input, found `;`");
    }
}

with_both_backends! { supplied = "supplied.rs";
    fn parse(tokens: Vec<Tok<'_>>) -> Result<i64, ParseError> {
        parse_sum((0..).zip(tokens).map(|(at, token)| Ok((token, at..at + 1))))
    }

    #[test]
    fn an_action_does_not_hide_the_syntax_error_that_made_it_run() {
        assert_eq!(parse(vec![Tok::WORD("x"), Tok::Plus]).unwrap_err().message(), "bad word x");
        let error = parse(vec![Tok::WORD("x"), Tok::RightParen]).unwrap_err();
        assert_eq!(error.message(), "expected `+` or end of input, found `)`");
    }

    #[test]
    fn the_expected_tokens_are_exact_after_any_length_and_depth() {
        for (depth, len) in (0..600).step_by(37).flat_map(|depth| (240..270).map(move |len| (depth, len))) {
            let mut tokens = vec![Tok::LeftParen; depth];
            tokens.extend((0..len).flat_map(|_| [Tok::NUM(1), Tok::Plus]).chain([Tok::NUM(1)]));
            let closed = depth * (len % 2) + depth / 2 * (1 - len % 2);
            tokens.extend(vec![Tok::RightParen; closed].into_iter().chain([Tok::NUM(1)]));
            let (count, error) = (tokens.len(), parse(tokens).unwrap_err());
            assert_eq!(error.span(), count - 1..count);
            assert!(error.expected().eq(["`+`", if closed < depth { "`)`" } else { "end of input" }]));
        }
    }
}

with_both_backends! { shared = "shared.rs";
    #[test]
    fn a_panic_in_a_scan_function_drops_every_value() {
        let mut owner = std::rc::Rc::new(());
        assert_eq!(parse_list(&mut owner, "x(x)!").unwrap().len(), 2);
        for text in ["x!x", "xx(x!x", "x((x))!x", "x(!x"] {
            let parse = std::panic::AssertUnwindSafe(|| parse_list(&mut owner, text).is_ok());
            assert!(std::panic::catch_unwind(parse).is_err());
            assert_eq!(std::rc::Rc::strong_count(&owner), 1, "{text}");
        }
    }
}
