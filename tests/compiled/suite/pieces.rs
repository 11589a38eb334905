//! `%stream` and `%bytes`.

use lrbuild::internals::interpret::{self, Input};
use lrbuild_tests::{Random, analyse};

/// It takes all that there is, if no blank comes.
pub fn rest_of_word(_: &str, rest: &str) -> Option<usize> {
    (!rest.starts_with('(')).then(|| rest.find(char::is_whitespace).unwrap_or(rest.len()))
}

pub fn counted(opener: &[u8], rest: &[u8]) -> Option<usize> {
    Some(usize::from(opener[1])).filter(|&len| len <= rest.len())
}

/// Mostly `sound` pieces, in any order, with now and then one of `faulty`.
fn mixed(random: &mut Random, sound: &[&[u8]], faulty: &[&[u8]]) -> Vec<u8> {
    let count = [3, 10, 400][random.below(3)];
    let mut piece = || {
        let pieces = if random.below(count) == 0 { faulty } else { sound };
        random.pick(pieces).unwrap()
    };
    (0..count).flat_map(|_| piece().to_vec()).collect()
}

fn cut<'a>(random: &mut Random, mut bytes: &'a [u8]) -> Vec<&'a [u8]> {
    let longest = [1, 3, 40, 3000][random.below(4)];
    std::iter::from_fn(|| {
        let len = bytes.len().min(random.below(longest + 1));
        (!bytes.is_empty()).then(|| bytes.split_off(..len).unwrap())
    })
    .collect()
}

with_both_backends! { records = flowing;
    use lrbuild_tests::{Random, Rounds, test_in_rounds};

    use crate::pieces::{cut, mixed};

    #[test]
    fn an_unclosed_bracket_is_one_error_though_the_grammar_has_a_stream() {
        let text = format!("[a\n{}", "b c\n[d]\n".repeat(10));
        let (count, errors) = recover_records(&mut Vec::new(), &text);
        assert!(count >= Some(20) && errors.len() == 1, "{count:?}, {errors:?}");
        assert_eq!(errors[0].to_string(), fed(&[text.as_bytes()], 99).unwrap_err().to_string());
    }

    fn fed(pieces: &[&[u8]], limit: usize) -> Result<(usize, Vec<String>), ParseError> {
        let (mut stream, mut log) = (RecordsStream::new(), Vec::new());
        stream.set_token_limit(limit);
        pieces.iter().try_for_each(|piece| stream.feed(&mut log, piece))?;
        Ok((stream.finish(&mut log)?, log))
    }

    fn whole(text: &str) -> Result<(usize, Vec<String>), ParseError> {
        let mut log = Vec::new();
        Ok((parse_records(&mut log, text)?, log))
    }

    fn any_cuts_give_what_the_whole_text_does(rounds: Rounds) {
        let sound = [
            "é ü 名\r\n", "a \"b\\n\"\n", "k:\r\n\ta\n\n\tb:\r\t\tc\n", "x=y→z\n", "[a,\n  \"b\" # c\r\n]\n", "  # note\n",
            "a /* b /* \n */ */ c\n", "\\\nb \\\r\n c\n", "<!-- a\n --> \n", "k:\n  /* a */ b\n", "/* and a comment that is longer than any message would show of it, and then some more, so that the window slides within it */\n",
        ].map(str::as_bytes);
        let faulty = ["\"a\\q\"", "\"", "??", "/* é", "<!-- a", "  x\n", "k:\n    a\n  b\n", "k:\n\ta\n        b\n", "[", "]", "! a\n", "x=(", "k:", "a", "x=y"].map(str::as_bytes);
        let (mut random, mut accepted) = (Random(19), 0);
        for _ in 0..rounds.of(1500) {
            let bytes = mixed(&mut random, &sound, &faulty);
            let text = str::from_utf8(&bytes).unwrap();
            assert_eq!(format!("{:?}", fed(&cut(&mut random, &bytes), 1 << 20)), format!("{:?}", whole(text)), "{text:?}");
            accepted += usize::from(whole(text).is_ok());
            // Bytes that are not UTF-8, and a limit, have no whole text to agree with.
            let mut broken = bytes.clone();
            broken.insert(random.below(bytes.len()), [0xFF, 0xC3, b' '][random.below(3)]);
            let limit = [6, 30, 1 << 20][random.below(3)];
            assert_eq!(format!("{:?}", fed(&cut(&mut random, &broken), limit)), format!("{:?}", fed(&[&broken], limit)), "{limit}: {}", broken.escape_ascii());
        }
        assert!((rounds.of(300)..rounds.of(1200)).contains(&accepted), "{accepted}");
    }
    test_in_rounds!(any_cuts_give_what_the_whole_text_does);

    #[test]
    fn a_record_is_handled_as_soon_as_it_is_complete() {
        let (mut stream, mut log) = (RecordsStream::new(), Vec::new());
        for (piece, count) in [("a b", 0), (" \"c\"\n", 1), ("k:\n x\r", 1), ("\n", 2), ("z", 3), ("=1\n", 4)] {
            stream.feed(&mut log, piece.as_bytes()).unwrap();
            assert_eq!(log.len(), count, "after {piece:?}");
        }
        assert_eq!(log, ["a [\"b\"] Some(\"c\")", "x [] None", "k holds 1 at 8..15", "z=1"]);
        assert_eq!(stream.finish(&mut log).unwrap(), 3);
    }

    #[test]
    fn bytes_that_are_no_utf8_and_long_tokens_are_refused_for_good() {
        let error = fed(&[b"a\n\xC3\xA9\xC3", b"("], 99).unwrap_err();
        assert!(matches!(error.kind(), ErrorKind::InvalidToken));
        assert_eq!((error.to_string().as_str(), error.span()), ("2:2: the input is not UTF-8, at the byte `\\xc3`", 4..5));
        let (mut stream, mut log) = (RecordsStream::new(), Vec::new());
        stream.set_token_limit(5);
        let error = stream.feed(&mut log, b"abcde\nabcdef").unwrap_err();
        assert!(matches!(error.kind(), ErrorKind::TooLong));
        assert_eq!(error.to_string(), "2:1: what starts here is too long: the limit for a token is 5 bytes");
        assert_eq!(stream.feed(&mut log, b"\n").unwrap_err().to_string(), error.to_string());
    }

    /// Scanning each again from its start would take 10^11 steps.
    #[test]
    #[ignore = "it takes long, so `.ci/run` runs it"]
    fn a_long_token_may_come_a_byte_at_a_time_and_a_skip_may_be_of_any_length() {
        let long = "x".repeat(500_000);
        let text = format!("a \"{long}\"\n");
        assert_eq!(fed(&text.as_bytes().chunks(1).collect::<Vec<_>>(), 1 << 20).unwrap().1[0].len(), 500_013);
        let text = format!("a #{long}\n/*{long}*/ b <!--{long}-->\n");
        assert_eq!(fed(&text.as_bytes().chunks(1).collect::<Vec<_>>(), 100).unwrap().0, 2);
    }

    #[test]
    fn a_made_up_token_still_has_its_placeholder() {
        let mut log = Vec::new();
        assert_eq!(recover_records(&mut log, "[a, , b]\n\"c\"\n").0, Some(2));
        assert_eq!(log, ["a+?+b", "? [] Some(\"c\")"]);
    }
}

const FRAMES: [&[u8]; 7] = [
    b"+ok \xE9\r\n",
    b"\xFF\x80\x81 ",
    "αβ ".as_bytes(),
    b"'\x00\n\xFE'",
    "é+\n)".as_bytes(),
    b"\x00 ",
    b";\xFF\n",
];
const FAULTS: [&[u8]; 7] = [b"\x80", b"\xCE", b"'", b"'\xFF'", b"+", b")", "é".as_bytes()];

/// The errors with their repairs, and the tokens.
fn by_interpreter(bytes: &[u8]) -> String {
    static FRAMES: std::sync::LazyLock<lrbuild::internals::pipeline::Analysis> =
        std::sync::LazyLock::new(|| {
            analyse("frames.lr", include_str!("../../grammars/frames.lr"), None).unwrap()
        });
    let text = FRAMES.grammar.letters(bytes);
    let run = interpret::recover_tree(FRAMES.machine(), 0, Input::scanned(FRAMES.machine(), &text));
    let span =
        |start: usize, end: usize| text[..start].chars().count()..text[..end].chars().count();
    let errors = run
        .errors
        .iter()
        .map(|error| (span(error.span.start, error.span.end), &error.message, &error.repairs));
    let tokens = run.events.iter().filter_map(|event| match event {
        interpret::Event::Shift(token) => Some(span(token.start, token.end)),
        _ => None,
    });
    format!("{:?} {:?}", errors.collect::<Vec<_>>(), tokens.collect::<Vec<_>>())
}

with_both_backends! { frames = frames;
    use lrbuild_tests::Random;

    use crate::pieces::{FAULTS, FRAMES, by_interpreter, cut, mixed};

    #[test]
    fn any_bytes_are_read_as_the_interpreter_reads_them() {
        let mut random = Random(3);
        for _ in 0..300 {
            let mut bytes = mixed(&mut random, &FRAMES, &FAULTS);
            bytes.truncate(200);
            let (tree, errors) = tree_frames(&bytes);
            let leaves = tree.root().descendants().filter(|node| node.is_leaf());
            assert_eq!(leaves.clone().flat_map(Node::text).copied().collect::<Vec<_>>(), bytes);
            let tokens = leaves.filter(|leaf| !matches!(leaf.kind(), Kind::Skipped | Kind::Error) && !leaf.span().is_empty());
            let errors = errors.iter().map(|error| (error.span(), error.message(), error.repairs().iter().map(ToString::to_string).collect::<Vec<_>>()));
            assert_eq!(format!("{:?} {:?}", errors.collect::<Vec<_>>(), tokens.map(Node::span).collect::<Vec<_>>()), by_interpreter(&bytes), "{}", bytes.escape_ascii());
        }
    }

    #[test]
    fn any_cuts_give_what_the_whole_input_does() {
        let (mut random, sound) = (Random(4), [&FRAMES[..], &[b"$\x03\n$\xFF", b"$\x00"]].concat());
        for _ in 0..1000 {
            let bytes = mixed(&mut random, &sound, &[&FAULTS[..], &[b"$\x1F"]].concat());
            let (mut stream, mut fed, mut whole) = (FramesStream::new(), Vec::new(), Vec::new());
            let outcome = cut(&mut random, &bytes).into_iter().try_for_each(|piece| stream.feed(&mut fed, piece));
            let outcome = outcome.and_then(|()| stream.finish(&mut fed)).map(|()| fed);
            assert_eq!(format!("{outcome:?}"), format!("{:?}", parse_frames(&mut whole, &bytes).map(|()| whole)), "{}", bytes.escape_ascii());
        }
    }

    #[test]
    fn a_field_that_gives_its_length_waits_for_no_more() {
        let (mut stream, mut log) = (FramesStream::new(), Vec::new());
        stream.feed(&mut log, b"$\x02\xFF").unwrap();
        assert!(log.is_empty());
        stream.feed(&mut log, b"\n").unwrap();
        assert_eq!(log, [b"\xFF\n"]);
    }

    #[test]
    fn messages_and_trees_show_bytes_escaped() {
        let error = parse_frames(&mut Vec::new(), b"+\n\xFF\x80 \x01\x90").unwrap_err();
        assert!(error.to_string().starts_with("2:4: ") && error.message().ends_with("found `\\x01\\x90`"), "{error}");
        let (tree, _) = tree_frames(b";\xE9\n\xFF");
        assert!(tree.to_string().contains("HIGH 3..4 \"\\xff\""), "{tree}");
        let first = ast::Frames::cast(tree.root()).unwrap().frames().next().unwrap();
        assert!(first.node().comments_before().eq([b";\xE9"]));
    }
}
