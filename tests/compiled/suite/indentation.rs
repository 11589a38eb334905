//! `%indent` and `%brackets`.

use std::process::Command;
use std::sync::LazyLock;

use lrbuild::internals::interpret::{self, Input, Kind};
use lrbuild::internals::pipeline::Analysis;
use lrbuild_tests::process::run;
use lrbuild_tests::{Random, analyse};

static BLOCKS: LazyLock<Analysis> =
    LazyLock::new(|| analyse("blocks.lr", include_str!("../../grammars/blocks.lr"), None).unwrap());

/// Lines of these, each with one of a few indentations and line ends.
fn random_text(random: &mut Random, lines: &[&str], ends: &[&str]) -> String {
    const INDENTS: [&str; 10] =
        ["  ", "    ", "\t", "        ", " \t", "\x0C", " \x0C  ", "\\\n  ", "  \\\n", "\t\t"];
    let (mut text, mut levels) = (String::new(), vec![String::new()]);
    for _ in 0..random.below(8) {
        levels.truncate(
            levels.len() - random.below(4 * levels.len()).saturating_sub(3 * levels.len()),
        );
        let indent = if random.below(8) == 0 {
            random.pick(&INDENTS).unwrap()
        } else {
            &levels[levels.len() - 1]
        }
        .to_owned();
        let line = random.pick(lines).unwrap();
        text += &[&indent, line, random.pick(ends).unwrap()].concat();
        if line.ends_with(':') {
            levels.push(indent + INDENTS[random.below(3)]);
            text += &[&levels[levels.len() - 1], "a", random.pick(ends).unwrap()].concat();
        }
    }
    text + ["", "", "a", "  ", "# b"][random.below(5)]
}

with_both_backends! { compiled = blocks;
    use lrbuild::internals::interpret::{self, Input};
    use lrbuild_tests::Random;

    use crate::indentation::{BLOCKS, random_text};

    fn read(text: &str) -> String {
        parse_lines(text).unwrap_or_else(|error| error.to_string())
    }

    #[test]
    fn only_lines_with_tokens_count() {
        for text in [
            "if a:\n  b\n  if c:\n    d\ne\n",
            "if a:\r\n\tb\r\n\r\n\tif c:\r\t\td\re",
            "\n# x\nif a: # y\n  b\n# less\n      # more\n  \x0C\n  if \\\nc:\n\x0C    d /* \n*/\n /* z */\ne\n  # last",
            "if a:\n\\\n  b\n  /* x\n */ if c:\n    \\\n d\ne  ",
        ] {
            assert_eq!(read(text), "if a {b; if c {d;}} e;", "{text:?}");
        }
        assert_eq!(read("if [a,\nb(\n\n      c)]:\n `x\n  y`"), "if [a,b(c)] {Some(\"x\\n  y\");}");
        assert_eq!([read(""), read(" \n#")], ["", ""]);
    }

    #[test]
    fn a_fault_of_indentation_says_so_once() {
        for (text, message) in [
            ("if a:\n    b\n  c\n  d\ne\n", "3:1: this line is indented less than the last, but not to the level of any open block"),
            ("if a:\n\tb\n        c\n        d\n", "3:1: the meaning of this indentation depends on the width of a tab; indent all lines alike"),
            ("if a:\n  if b:\n\tc\n", "3:1: the meaning of this indentation depends on the width of a tab; indent all lines alike"),
            ("if a:\n    b\n\tc\n\td\n    e\nf\n", "3:1: the meaning of this indentation depends on the width of a tab; indent all lines alike"),
            ("a\n  b\n  c\nd\n", "2:3: expected ```, NAME, `if`, `[` or end of input, found an indent"),
            ("if a:\n  if b:\n\n# c\nd\n", "5:1: expected an indent, found a dedent"),
            ("if a:\n  if b:", "2:8: expected an indent, found end of input"),
        ] {
            assert_eq!(read(text), message);
            assert!(matches!(&tree_lines(text).1[..], [only] if only.to_string() == message), "{text:?}: {:?}", tree_lines(text).1);
        }
        assert!(matches!(parse_lines("if a:\n").unwrap_err().kind(), ErrorKind::UnexpectedEnd));
    }

    #[test]
    fn a_bracket_that_is_never_closed_is_one_error_and_leaves_the_rest_alone() {
        for (text, line) in [("f(a, b\n", 1), ("f(a,\n  [b], # c\n  d\n\n", 3), ("if f(a:\n  b\n", 1), ("[\n  f(a,\n  b\n]\n", 4)] {
            let text = format!("{text}if x:\n  y(\nz)\nw\n");
            let (value, errors) = recover_lines(&text);
            assert!(value.is_some_and(|all| all.ends_with("if x {y(z);} w;")), "{text:?}");
            assert_eq!(errors.iter().map(ParseError::line).collect::<Vec<_>>(), [line], "{errors:?}");
            assert_eq!(read(&text), errors[0].to_string());
        }
    }

    /// Looking to the end for each bracket would take 10^10 steps.
    #[test]
    fn looking_for_closers_takes_linear_time() {
        let text = "f(\na)\n".repeat(50_000) + "g(a\n" + &"f(\na)\n".repeat(50_000);
        assert_eq!(tree_lines(&text).1.len(), 1);
    }

    #[test]
    fn errors_and_repairs_are_the_interpreters_and_the_tree_is_lossless() {
        let lines = ["a", "if", "if a:", "if a:", "f(a,\n b)", "", "# c", "/* a\n*/ b", "/ a", "`\n `", "f(a", "]", "a b", "/*"];
        let (mut random, mut sound) = (Random(5), 0);
        for round in 0..1000 {
            let text = random_text(&mut random, &lines[..if round % 2 == 0 { 8 } else { 14 }], &["\n", "\n", "\r\n", "\r"]);
            let (tree, errors) = tree_lines(&text);
            assert_eq!(tree.root().descendants().filter(|node| node.is_leaf()).map(Node::text).collect::<String>(), text);
            let ours = errors.iter().map(|error| (error.span(), error.message(), error.repairs().iter().map(ToString::to_string).collect::<Vec<_>>()));
            let run = interpret::recover_tree(BLOCKS.machine(), 0, Input::scanned(BLOCKS.machine(), &text));
            let theirs = run.errors.iter().map(|error| (error.span.clone(), error.message.as_str(), error.repairs.clone()));
            assert_eq!(ours.collect::<Vec<_>>(), theirs.collect::<Vec<_>>(), "{text:?}");
            assert_eq!(parse_lines(&text).err().map(|error| error.to_string()), errors.first().map(ToString::to_string), "{text:?}");
            sound += usize::from(errors.is_empty());
        }
        assert!((250..750).contains(&sound), "{sound}");
    }
}

#[test]
#[ignore = "it needs Python 3.13 as `PYTHON`, so `.ci/run` runs it"]
fn the_tokens_are_those_of_cpython() {
    const SCRIPT: &str = "import io, sys, tokenize
for text in sys.stdin.buffer.read().decode().split('\\0'):
    try:
        tokens = tokenize.generate_tokens(io.StringIO(text, newline=None).readline)
        print(*(tokenize.tok_name[one.type] if one.type != tokenize.OP else one.string for one in tokens
            if one.type not in (tokenize.NL, tokenize.COMMENT, tokenize.ENDMARKER)))
    except IndentationError:
        print('fault')";
    let lines = ["a", "a :", "a :", "f(a,\n b)", "[\n\n# c\n]", "", "# c", "a \\\n b"];
    let mut random = Random(7);
    let texts: Vec<String> =
        (0..20_000).map(|_| random_text(&mut random, &lines, &["\n", "\r\n", "\r"])).collect();
    let mut python =
        Command::new(std::env::var_os("PYTHON").expect("`PYTHON` names the interpreter"));
    let answers = run(python.args(["-c", SCRIPT]), texts.join("\0").as_bytes()).ok();
    assert_eq!(answers.lines().count(), texts.len());
    for (text, answer) in texts.iter().zip(answers.lines()) {
        let name = |token: interpret::Token| match token.kind {
            Kind::Token(kind) => Some(BLOCKS.grammar.tokens[kind].name.as_str()),
            _ => None,
        };
        let names: Option<Vec<&str>> =
            Input::scanned(BLOCKS.machine(), text).read_all().into_iter().map(name).collect();
        assert_eq!(names.map_or("fault".to_owned(), |names| names.join(" ")), answer, "{text:?}");
    }
    assert!(answers.lines().filter(|answer| *answer == "fault").count() > 500);
}
