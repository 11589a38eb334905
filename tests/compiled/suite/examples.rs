//! Whole parsers at work: JSON, expressions, repairs and trees.

with_both_backends! { json = json;
    use lrbuild_tests::{Random, Rounds, random::damaged, test_in_rounds};
    use serde_json::Value;

    #[test]
    fn real_json_gives_the_value_that_serde_json_gives() {
        let mut cargo = std::process::Command::new(env!("CARGO"));
        let text = lrbuild_tests::process::run(cargo.args(["metadata", "--format-version=1", "--no-deps"]), b"").ok();
        assert_eq!(parse_json(&text).unwrap(), serde_json::from_str::<Value>(&text).unwrap());
    }

    #[test]
    fn an_escape_is_decoded_wherever_it_stands_in_a_long_string() {
        for (before, between) in (0..40).flat_map(|before| (0..40).map(move |between| (before, between))) {
            let (before, between) = ("a".repeat(before), format!("é{}", "b".repeat(between)));
            let text = format!(r#""{before}\\{between}\ud83d\ude00{before}""#);
            assert_eq!(parse_json(&text).unwrap(), format!("{before}\\{between}😀{before}"));
        }
    }

    fn damaged_json_is_judged_as_serde_json_judges_it(rounds: Rounds) {
        let sound = r#"{"a": [0, -0, 1.5e3, -9223372036854775808, 18446744073709551615, 1E-2], "\ud83d\ude00\n\/é": {"": [true, null, false]}}"#;
        let (mut random, mut accepted) = (Random(2), 0);
        for round in 0..rounds.of(20_000) {
            let text = damaged(&mut random, sound, &["\\", "\\ud800", "\\udc00", "\"", "9", "e999", "-", ".", ",", "\t", "\u{1}", "]"]);
            let ours = parse_json(&text).ok();
            assert_eq!(ours, serde_json::from_str::<Value>(&text).ok(), "{text}");
            // An unoptimised search for a repair is slow.
            if ours.is_some() || round % 4 == 0 {
                let (recovered, errors) = recover_json(&text);
                assert_eq!(recovered.filter(|_| errors.is_empty()), ours, "{text}");
            }
            accepted += usize::from(ours.is_some());
        }
        assert!(accepted > rounds.of(2000));
    }
    test_in_rounds!(damaged_json_is_judged_as_serde_json_judges_it);
}

with_both_backends! { expr = expr;
    #[test]
    fn a_million_parentheses_need_no_stack() {
        let text = format!("{}6*7{}", "(".repeat(1_000_000), ")".repeat(1_000_000));
        let thread = std::thread::Builder::new().stack_size(256 << 10).spawn(move || (parse_e(&text).unwrap(), parse_e(&text[1..]).is_err()));
        assert_eq!(thread.unwrap().join().unwrap(), (42, true));
    }
}

with_both_backends! { statements = statements;
    use lrbuild_tests::{Random, Rounds, random::damaged, test_in_rounds};

    fn recover(text: &str) -> (String, Vec<String>) {
        let (value, errors) = recover_program(&mut 0, text);
        let repairs = errors.iter().map(|error| error.repairs().iter().map(ToString::to_string).collect::<Vec<_>>().join(", "));
        (value.unwrap().join(" "), repairs.collect())
    }

    #[test]
    fn each_error_gets_its_cheapest_repair() {
        let (value, repairs) = recover("a = (1 + 2; b = ; c = 3 §§ ; { d = 4; e = 5 f = 6;");
        assert_eq!(value, "a=3 b=0 c=3 {d=4 e=5 f=6}");
        assert_eq!(repairs, ["insert `)`", "insert a number", "delete `§§`", "insert `;`", "insert `}`"]);
    }

    #[test]
    fn a_value_with_no_placeholder_is_never_made_up() {
        assert_eq!(recover("a = 1; = ; b = 2;"), ("a=1 b=2".into(), vec!["delete `=`, delete `;`".into()]));
    }

    #[test]
    fn actions_run_once_on_the_repaired_input() {
        let mut calls = 0;
        assert_eq!(recover_program(&mut calls, "a = 1 b = (2; c = 3;").1.len(), 2);
        assert_eq!(calls, 3);
    }

    #[test]
    fn an_error_alternative_comes_first_and_gets_the_error() {
        assert_eq!(recover("try (1 + = 2; a = 1;").0, "<0..13 expected a number or `(`, found `=`> a=1");
        assert!(parse_program(&mut 0, "try = ;").is_err());
    }

    #[test]
    fn all_that_is_open_at_the_end_is_closed() {
        let (value, repairs) = recover(&format!("{}a = {}1", "{".repeat(300), "(".repeat(3000)));
        assert_eq!((value.len(), repairs.len()), (603, 1));
    }

    fn garbage_is_passed_in_linear_time(rounds: Rounds) {
        let mut random = Random(3);
        let garbage: String = (0..rounds.of(60_000)).map(|_| random.pick(&["= ", ") ", "a ", "+ ", "§ ", "} ", "( ", "1 "]).unwrap()).collect();
        let errors = recover_program(&mut 0, &garbage).1;
        assert!(errors.is_sorted_by_key(|error| error.span().start) && errors.len() > rounds.of(100));
    }
    test_in_rounds!(garbage_is_passed_in_linear_time);

    #[test]
    fn a_tree_shows_rules_tokens_and_all_between() {
        let (tree, errors) = tree_program(" a = ? 1 # c\n");
        let expected = r##"Program 0..13
  skipped 0..1 " "
  Statement 1..8
    NAME 1..2 "a"
    skipped 2..3 " "
    "=" 3..4 "="
    skipped 4..5 " "
    error 5..6 "?"
    skipped 6..7 " "
    Sum 7..8
      Atom 7..8
        NUM 7..8 "1"
    ";" 8..8 ""
  skipped 8..13 " # c\n"
"##;
        assert_eq!((tree.to_string().as_str(), errors.len()), (expected, 1));
    }

    #[test]
    fn the_leaves_spell_any_input_and_children_tile_their_parent() {
        let mut random = Random(4);
        for _ in 0..3000 {
            let text = damaged(&mut random, "a = (1+2); { try 3 !; # x\n b = 4; } ", &["try", "é", "(", "}", ";", "="]);
            let (tree, errors) = tree_program(&text);
            assert_eq!(tree.root().descendants().filter(|node| node.is_leaf()).map(Node::text).collect::<String>(), text);
            for node in tree.root().descendants().filter(|node| !node.is_leaf()) {
                assert_eq!(node.children().map(Node::text).collect::<String>(), node.text(), "{text}");
            }
            assert_eq!(errors.is_empty(), parse_program(&mut 0, &text).is_ok());
        }
    }

    #[test]
    fn a_deep_tree_is_walked_printed_and_dropped_without_recursion() {
        let text = format!("a={}1{};", "(".repeat(50_000), ")".repeat(50_000));
        let count = move || tree_program(&text).0.to_string().lines().count();
        assert_eq!(std::thread::Builder::new().stack_size(256 << 10).spawn(count).unwrap().join().unwrap(), 200_008);
    }
}
