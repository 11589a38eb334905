//! `%glr`.

with_both_backends! { precedents = precedents;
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
