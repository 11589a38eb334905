//! The fast path loses nothing: no error, no expected token and no value.

pub fn panic_in_scan(_: &str, rest: &str) -> Option<usize> {
    assert!(rest.is_empty(), "as the test wants");
    Some(0)
}

with_both_backends! { ending = ending;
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

with_both_backends! { supplied = supplied;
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

with_both_backends! { shared = shared;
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
