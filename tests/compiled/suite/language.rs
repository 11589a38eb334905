//! The features of the `.lr` language, each in a compiled parser of either back end.

pub fn raw_string_end(opener: &str, rest: &str) -> Option<usize> {
    let closer: String = opener.chars().rev().collect();
    Some(rest.find(&closer)? + closer.len())
}

pub mod clashing {
    pub type Result<T> = core::result::Result<T, u8>;
    pub struct Token(pub usize);
    pub struct Option;
    pub struct Parser;
    pub struct Values;
}

pub mod arena {
    pub struct Builder<'arena, W> {
        pub arena: &'arena bumpalo::Bump,
        pub log: &'arena mut W,
    }

    #[derive(Debug, PartialEq)]
    pub enum Node<'arena, 'input> {
        Leaf(&'input str),
        Pair(&'arena Self, &'arena Self),
    }
}

pub mod drops {
    use std::rc::Rc;

    #[derive(Default)]
    pub struct Census(Rc<()>);
    pub struct Counted(#[expect(dead_code)] Rc<()>);

    impl Census {
        pub fn make(&self) -> Counted {
            Counted(Rc::clone(&self.0))
        }

        pub fn alive(&self) -> usize {
            Rc::strong_count(&self.0) - 1
        }
    }
}

pub mod external {
    #[derive(logos::Logos)]
    #[logos(skip " +")]
    pub enum Lexeme<'input> {
        #[token(",")]
        Comma,
        #[token("=")]
        Equal,
        #[token(":")]
        Colon,
        #[token("?")]
        Unused,
        #[regex("[a-z]+")]
        Name(&'input str),
        #[regex("[0-9]+", |lexer| lexer.slice().parse().ok())]
        Number(u32),
    }

    pub enum Line {
        Text(String),
        Indent,
        Dedent,
    }

    pub fn lines(text: &str) -> Vec<(Line, std::ops::Range<usize>)> {
        let (mut tokens, mut depths, mut at) = (Vec::new(), vec![0], 0);
        for line in text.split_inclusive('\n').chain([""]) {
            let depth = line.len() - line.trim_start_matches(' ').len();
            while depths.pop_if(|open| *open > depth).is_some() {
                tokens.push((Line::Dedent, at..at));
            }
            if depths.last() != Some(&depth) {
                depths.push(depth);
                tokens.push((Line::Indent, at..at + depth));
            }
            tokens.extend(
                (!line.is_empty())
                    .then(|| (Line::Text(line.trim().into()), at + depth..at + line.len())),
            );
            at += line.len();
        }
        tokens
    }
}

with_both_backends! { contextual = contextual;
    #[test]
    fn a_soft_keyword_is_a_name_elsewhere() {
        assert_eq!(parse_item("async fn async").unwrap(), "async fn async");
        assert_eq!(parse_item("fn größe_变量").unwrap(), "fn größe_变量");
        assert_eq!(parse_item("fn fn").unwrap_err().to_string(), "1:4: expected NAME, found `fn`");
    }

    #[test]
    fn a_literal_in_any_case_stays_reserved() {
        assert_eq!(parse_item("SeLect selects").unwrap(), "SeLect selects");
        assert!(parse_item("fn SELECT").is_err());
    }
}

with_both_backends! { shifts = shifts;
    #[test]
    fn two_closers_are_not_a_shift() {
        assert_eq!(parse_let("let Vec<Vec<T>>= a >> b>>c").unwrap(), "Vec[Vec[T]] := ((a shr b) shr c)");
        assert!(parse_let("let T = a > > b").is_err());
    }
}

with_both_backends! { regex_literal = regex_literal;
    #[test]
    fn a_slash_divides_after_an_operand() {
        assert_eq!(parse_expr("a/b/c").unwrap(), "((a div b) div c)");
        assert_eq!(parse_expr("/b/ / /c d/").unwrap(), "(regex/b/ div regex/c d/)");
    }
}

with_both_backends! { modes = modes;
    #[test]
    fn comments_nest() {
        assert_eq!(parse_words("a /* b /* c */ * d */ e").unwrap(), ["A", "E"]);
        let error = parse_words("a\n /* b /* c */").unwrap_err();
        assert!(matches!(error.kind(), ErrorKind::InvalidToken));
        assert_eq!(error.to_string(), "2:2: `/* b /* c */` is never closed");
    }

    #[test]
    fn strings_interpolate() {
        assert_eq!(parse_words(r#""a \{ {"b{ c /**/ }"}." d"#).unwrap(), ["a { bC.", "D"]);
        assert_eq!(recover_words(r#""a {b"#).1[0].repairs().len(), 2);
    }

    #[test]
    fn a_function_finds_the_end() {
        assert_eq!(parse_words(r###"a ##"x"#y"## b"###).unwrap(), ["A", r###"##"x"#y"##"###, "B"]);
        assert_eq!(parse_words(r##"a #"x"##).unwrap_err().span(), 2..5);
    }
}

with_both_backends! { lexing = lexing;
    #[test]
    fn the_longest_match_wins_but_a_lazy_repeat_stops() {
        let tokens = parse_tokens("iffy /* a */ * /* b */ 1..2.5 αβ/// d\n// e").unwrap();
        let expected = "word iffy|comment /* a */|*|comment /* b */|number 1|..|number 2.5|word αβ|doc /// d|line // e";
        assert_eq!(tokens.join("|"), expected);
    }

    /// In quadratic time this would take hours.
    #[test]
    fn unclosed_openers_are_lexed_in_linear_time() {
        assert_eq!(parse_tokens(&"/* ".repeat(200_000)).unwrap().len(), 400_000);
    }

    #[test]
    fn columns_count_characters_and_every_line_end_is_one() {
        let error = parse_tokens("// \r\n// \r// \nαβγ §§ 1").unwrap_err();
        assert_eq!((error.line(), error.column(), error.span().len()), (4, 5, 4));
    }
}

with_both_backends! { sugar = sugar;
    #[test]
    fn options_and_repeats_have_their_values() {
        assert_eq!(["[]", "[1]", "[1,2,]"].map(|text| parse_list(text).unwrap()), [vec![], vec![1], vec![1, 2]]);
        assert_eq!(parse_pairs("{a:1 b:2}").unwrap(), [("a", 1), ("b", 2)]);
        assert_eq!([parse_counts("...!").unwrap(), parse_counts("").unwrap()], [(3, true), (0, false)]);
        assert_eq!(parse_clauses("#BKT").unwrap(), 4);
        assert_eq!((parse_marks("!!").unwrap().len(), parse_function("f").unwrap()(1)), (2, 2));
    }

    #[test]
    fn precedence_survives_inlining_parameters_and_groups() {
        assert_eq!(parse_sum("1+2*-3*4+5").unwrap(), "((1+((2*(-3))*4))+5)");
        assert_eq!(parse_grouped("1-2*3+4").unwrap(), "((1±(2*3))±4)");
    }

    #[test]
    fn else_goes_with_the_nearest_if() {
        assert_eq!(parse_if_stmt("if a then if b then c else d").unwrap(), "[a [b c d] ]");
    }

    #[test]
    fn empty_symbols_do_not_stretch_a_span() {
        assert_eq!(parse_spans(" <  ab  1 2  >  ").unwrap(), [1..14, 2..2, 4..6, 8..11, 14..14]);
    }
}

with_both_backends! { names = names;
    #[test]
    fn no_name_clashes_and_no_action_is_misread() {
        assert_eq!(parse_self("abc (").unwrap(), Ok(3 + 5 + 4 + 1));
        assert!(parse_http_header("\"}\\").is_ok());
        assert!(matches!(parse_self("a !").unwrap_err().into_kind(), ErrorKind::Action(word) if word == "no"));
        let kinds: Vec<Kind> = tree_self("(").0.root().descendants().map(Node::kind).collect();
        assert_eq!(kinds, [Kind::Self_, Kind::Vec, Kind::Result, Kind::r#type, Kind::LeftParen]);
    }
}

with_both_backends! { with_arena = arena;
    use crate::arena::{Builder, Node};

    #[test]
    fn values_borrow_from_the_arena_and_the_input() {
        let arena = bumpalo::Bump::new();
        let mut builder = Builder { arena: &arena, log: &mut String::new() };
        let tree = parse_node(&mut builder, "(a,b)").unwrap();
        assert_eq!((tree, builder.log.as_str()), (&Node::Pair(&Node::Leaf("a"), &Node::Leaf("b")), "a;b;"));
    }
}

with_both_backends! { counted = drops;
    use lrbuild_tests::{Random, random::damaged};

    use crate::drops::Census;

    #[test]
    fn every_value_is_dropped_once_whatever_happens() {
        let (mut census, mut random, mut outcomes) = (Census::default(), Random(1), [0; 3]);
        for _ in 0..3000 {
            let text = damaged(&mut random, "([xx,x])x<[]([x])>x[]", &["!", "{[][]}", "x", "(", ">", "?"]);
            let parsed = parse_list(&mut census, &text);
            assert_eq!(census.alive(), parsed.as_ref().map_or(0, Vec::len), "{text}");
            outcomes[parsed.map_or_else(|error| 1 + usize::from(matches!(error.kind(), ErrorKind::Action(_))), |_| 0)] += 1;
            let (value, _errors) = recover_list(&mut census, &text);
            assert_eq!(census.alive(), value.as_ref().map_or(0, Vec::len), "{text}");
        }
        assert!(outcomes.iter().all(|&count| count > 20), "{outcomes:?}");
    }

    #[test]
    fn an_action_error_spans_its_alternative_or_token() {
        let spans = ["[]x({[][]})", "(!)"].map(|text| parse_list(&mut Census::default(), text).err().unwrap().span());
        assert_eq!(spans, [4..10, 1..2]);
    }

    #[test]
    fn the_depth_limit_is_kept() {
        let parse = |depth: usize| parse_list(&mut Census::default(), &format!("{}[]{}", "(".repeat(depth), ")".repeat(depth)));
        assert!(parse(36).is_ok());
        assert!(matches!(parse(45).err().unwrap().kind(), ErrorKind::TooDeep));
    }

    #[test]
    fn the_depth_limit_drops_every_value_wherever_it_strikes() {
        let (mut census, mut refused) = (Census::default(), 0);
        for depth in 30..42 {
            for inner in ["[]", "[x]", "[xx,x]", "<[][]>", "(([x]))"] {
                let text = format!("[]x{}{inner}{}", "(".repeat(depth), ")".repeat(depth));
                let parsed = parse_list(&mut census, &text);
                assert_eq!(census.alive(), parsed.as_ref().map_or(0, Vec::len), "{text}");
                refused += usize::from(parsed.is_err_and(|error| matches!(error.kind(), ErrorKind::TooDeep)));
            }
        }
        assert!((20..50).contains(&refused), "{refused}");
    }
}

with_both_backends! { bare = bare;
    #[test]
    fn a_grammar_needs_no_rust() {
        assert!(parse_s("aabab").is_ok());
        let error = parse_s("ab").unwrap_err();
        assert!(matches!(error.kind(), ErrorKind::UnexpectedEnd));
        assert_eq!((error.span(), error.to_string().as_str()), (2..2, "1:3: expected `a` or `b`, found end of input"));
    }

    #[test]
    fn nonassoc_survives_default_reductions() {
        assert_eq!(parse_comparison("n<n<n").unwrap_err().expected().collect::<Vec<_>>(), ["end of input"]);
    }

    #[test]
    fn the_error_converts_into_anyhow() {
        let attempt = || -> anyhow::Result<()> { Ok(parse_s("c")?) };
        assert!(attempt().unwrap_err().is::<ParseError>());
    }
}

with_both_backends! { supplied = supplied;
    fn spanned(tokens: Vec<Tok<'_>>) -> impl Iterator<Item = Result<(Tok<'_>, std::ops::Range<usize>), String>> {
        tokens.into_iter().enumerate().map(|(at, token)| Ok((token, 2 * at..2 * at + 1)))
    }

    #[test]
    fn tokens_come_from_an_iterator() {
        assert_eq!(parse_sum(spanned(vec![Tok::NUM(1), Tok::Plus, Tok::WORD("2")])).unwrap(), 3);
        let error = parse_sum(spanned(vec![Tok::NUM(1), Tok::RightParen.clone()])).unwrap_err();
        assert_eq!((error.message(), error.locate("1\n)")), ("expected `+` or end of input, found `)`", (2, 1)));
        let failing = spanned(vec![Tok::NUM(1)]).chain([Err("unreadable".into())]);
        assert!(matches!(parse_sum(failing).unwrap_err().kind(), ErrorKind::Action(why) if why == "unreadable"));
    }

    #[test]
    fn a_token_is_checked_before_anything_is_reduced_on_it() {
        let error = parse_sum(spanned(vec![Tok::WORD("x"), Tok::RightParen])).unwrap_err();
        assert!(matches!(error.kind(), ErrorKind::UnexpectedToken));
    }

    #[test]
    fn supplied_tokens_are_repaired() {
        let (value, errors) = recover_sum(spanned(vec![Tok::LeftParen, Tok::NUM(1), Tok::NUM(2), Tok::Plus, Tok::NUM(3), Tok::RightParen, Tok::Plus, Tok::NUM(4), Tok::NUM(5)]));
        assert_eq!((value, errors.len()), (Some(15), 2));
    }

    #[test]
    fn tokens_can_be_pushed_and_a_refused_one_changes_nothing() {
        let mut parser = SumParser::new();
        parser.push(Tok::NUM(40), 0..2).unwrap();
        assert_eq!(parser.expected().collect::<Vec<_>>(), ["`+`", "end of input"]);
        assert!(!parser.accepts(&Tok::LeftParen) && parser.push(Tok::LeftParen, 2..3).is_err());
        parser.push(Tok::Plus, 2..3).unwrap();
        parser.push(Tok::NUM(2), 3..4).unwrap();
        assert_eq!(parser.finish().unwrap(), 42);
    }

    #[test]
    fn after_an_action_fails_nothing_more_is_taken() {
        let mut parser = SumParser::default();
        parser.push(Tok::WORD("x"), 0..1).unwrap();
        assert_eq!(parser.push(Tok::Plus, 1..2).unwrap_err().message(), "bad word x");
        assert!(parser.push(Tok::Plus, 1..2).is_err() && parser.finish().is_err());
    }
}

with_both_backends! { with_logos = logos;
    use logos::Logos;

    fn parse(text: &str) -> Result<Vec<(&str, u8)>, ParseError> {
        let lexer = crate::external::Lexeme::lexer(text).spanned();
        parse_settings(lexer.map(|(token, span)| token.map(|token| (token, span)).map_err(|()| "no token".into())))
    }

    #[test]
    fn logos_supplies_the_tokens() {
        assert_eq!(parse("a = 1, b: 2").unwrap(), [("a", 1), ("b", 2)]);
        assert_eq!(parse("a = 300").unwrap_err().span(), 4..7);
        assert!(matches!(parse("a ?").unwrap_err().kind(), ErrorKind::InvalidToken));
    }
}

with_both_backends! { indentation = indentation;
    #[test]
    fn indentation_nests() {
        let parse = |text: &str| parse_outline(crate::external::lines(text).into_iter().map(Ok));
        assert_eq!(parse("a\n  b\n    c\n  d\ne\n").unwrap(), "a(b(c) d) e");
        assert_eq!(parse("  a\n").unwrap_err().message(), "expected a line, found an indented line");
    }
}

with_both_backends! { ranked = ranked;
    #[test]
    fn chains_rank_tokens_and_skips_and_a_literal_is_one_token_in_all_modes() {
        let mut out = (String::new(), 0);
        parse_line(&mut out, "- ab AB abc abx px PX [[]] --").unwrap();
        assert_eq!(out.0, "suuhwpun");
    }
}
