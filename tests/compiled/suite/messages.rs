//! Syntax errors say what is needed, and repairs do what was meant.

with_both_backends! { worded = worded;
    fn error(text: &str) -> (String, &str, Option<&str>) {
        let error = parse_program(text).unwrap_err();
        assert_eq!(error.message(), recover_program(text).1[0].message());
        assert_eq!(error.message(), tree_program(text).1[0].message());
        (error.message().to_owned(), &text[error.span()], error.opener().map(|span| &text[span]))
    }

    fn repaired(text: &str) -> (String, Vec<String>) {
        let (value, errors) = recover_program(text);
        (value.unwrap().join(" "), errors.iter().flat_map(ParseError::repairs).map(ToString::to_string).collect())
    }

    #[test]
    fn operators_are_left_out_and_rules_are_named() {
        assert_eq!(error("let x = 1 2;"), ("expected `;`, found `2`".into(), "2", None));
        assert_eq!(parse_program("let x = 1 2;").unwrap_err().expected().count(), 8);
        assert_eq!(error("let x = 1 + ;").0, "expected an expression, found `;`");
        assert_eq!(error(";").0, "expected a statement or end of input, found `;`");
    }

    #[test]
    fn a_missing_closer_names_its_opener() {
        assert_eq!(error("f(1, (2) 3);"), ("expected `,` or `)` to close `(` at 1:2, found `3`".into(), "3", Some("(")));
        let text = "let x = 1;\r\n function f while x do end";
        assert_eq!(error(text), ("expected `end` to close `function` at 2:2, found end of input".into(), "", Some("function")));
    }

    #[test]
    fn a_token_that_breaks_off_is_named_where_it_fails() {
        assert_eq!(error("let x = \"ab\nf();"), ("the string that starts at 1:9 is never closed".into(), "", Some("\"")));
        assert_eq!(error("f(); /* é").0, "the comment that starts at 1:6 is never closed");
        assert_eq!(error("let x = 1.e;"), ("the number that starts at 1:9 is malformed: `1.` is not complete".into(), "e", Some("1")));
    }

    #[test]
    fn the_authors_words_serve_every_text_that_meets_their_error() {
        assert_eq!(error("function f let y end").0, "a `let` needs a value; write `let x = 0;`");
        assert_eq!(error(r#"f("a\tb");"#), (r#"only \", \\ and \n can be escaped"#.into(), "t", Some("\"")));
    }

    #[test]
    fn a_misspelled_keyword_is_replaced() {
        assert_eq!(repaired("fucntion f g(); end"), ("f[call]".into(), vec!["insert `function`".into(), "delete `fucntion`".into()]));
    }

    #[test]
    fn indentation_places_a_missing_closer_after_any_number_of_tokens() {
        for count in [0, 1000, 1021, 1024, 2045, 2048, 3000] {
            let text = "f();\n".repeat(count) + "function f\n  while x do\n    g();\n  let y = 1;\nend\n";
            let (value, repairs) = repaired(&text);
            assert_eq!((value.trim_start_matches("call "), repairs), ("f[while[call] y]", vec!["insert `end`".to_owned()]));
        }
    }
}

with_both_backends! { opener = supplied;
    #[test]
    fn the_callers_tokens_have_openers_at_any_distance() {
        for len in [0, 100, 127, 128, 5000] {
            let mut tokens = vec![Tok::NUM(0), Tok::Plus, Tok::LeftParen];
            tokens.extend((0..len).flat_map(|_| [Tok::LeftParen, Tok::NUM(1), Tok::RightParen, Tok::Plus]).chain([Tok::NUM(1)]));
            let error = parse_sum((0..).zip(tokens).map(|(at, token)| Ok((token, at..at + 1)))).unwrap_err();
            assert_eq!(error.opener(), Some(2..3));
        }
    }
}

with_both_backends! { supplied = supplied;
    #[test]
    fn many_errors_are_located_at_once_in_any_order() {
        let text = "1\n+ +\n\n+";
        let error = |at: usize| parse_sum([Ok((Tok::Plus, at..at + 1))]).unwrap_err();
        let errors = [7, 2, 4, 2].map(error);
        assert_eq!(ParseError::locate_all(&errors, text), [(4, 1), (2, 1), (2, 3), (2, 1)]);
    }
}
