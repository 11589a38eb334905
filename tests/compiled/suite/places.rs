//! `@start`, `@end`, `@input`, tuple patterns, `%if` and `#[cfg]`.

with_both_backends! { compiled = places;
    #[test]
    fn a_place_goes_by_the_tokens_beside_it() {
        assert_eq!(parse_between(" ab  cd ").unwrap(), [1, 1, 3, 5, 7, 7]);
    }

    #[test]
    fn beside_empty_symbols_it_stays_within_its_alternative() {
        assert_eq!(parse_beside("<  ?  !  >").unwrap(), [3, 4, 6, 7]);
        assert_eq!(parse_beside("<  ?  >").unwrap(), [3, 4, 4, 4]);
        assert_eq!(parse_beside("<  !  >").unwrap(), [3, 3, 3, 4]);
        assert_eq!(parse_beside("<    >").unwrap(), [1; 4]);
    }

    #[test]
    fn in_an_inline_rule_it_looks_into_the_holder() {
        assert_eq!(parse_held(" a  bc ").unwrap(), [(1, "a", 2), (4, "bc", 6)]);
        assert_eq!(parse_within("a   ;").unwrap(), Some(("a", 4)));
    }

    #[test]
    fn the_input_and_tuples_can_be_bound() {
        assert_eq!(parse_sliced(" ( a b )").unwrap(), " a b ");
        assert_eq!(parse_swapped("a bcd").unwrap(), ("a!".to_owned(), 3));
    }

    #[test]
    fn an_alternative_exists_for_some_arguments_and_features() {
        assert_eq!(parse_chosen("! ?").unwrap(), (2, 3));
        // A literal that is only tested is no keyword.
        assert_eq!(parse_chosen("all plain").unwrap(), (1, 1));
        assert_eq!(parse_chosen("; ;").unwrap(), (5, 5));
        assert!(["? ?", "! !", "# ?"].iter().all(|text| parse_chosen(text).is_err()));
    }
}
