//! The one syntax tree of a `.lr` file: it loses nothing, and a fault costs only its declaration.

use lrbuild::internals::base::diagnostic::Span;
use lrbuild::internals::base::limits::Limits;
use lrbuild::internals::base::source::Source;
use lrbuild::internals::syntax::lr::spellings::{DECLARING, DIRECTIVES, MARKERS};
use lrbuild::internals::syntax::lr::{Kind, Node, Tree, parse};
use lrbuild_tests::{Random, random};

use crate::support::{Folder, all_files};

fn with_tree<T>(text: &str, look: impl FnOnce(&Source, &Tree<'_>) -> T) -> T {
    let source = Source::decode("g.lr", text.as_bytes());
    look(&source, &parse(&source, 0, &Limits::default()))
}

/// Spells a node from the top down: its own leaves, and each child's in its place.
fn spell(node: Node<'_>, source: &Source, out: &mut String) {
    let own_leaves = |span: Span, out: &mut String| {
        for leaf in node.tree().leaves_in(span) {
            assert!(span.contains(leaf.span), "a node ends inside {leaf:?}:\n{}", source.text);
            *out += source.slice(leaf.span);
        }
    };
    let mut start = node.span().start;
    for child in node.children() {
        own_leaves(Span::new(start, child.span().start), out);
        spell(child, source, out);
        start = child.span().end;
    }
    own_leaves(Span::new(start, node.span().end), out);
}

/// Returns whether the text has no fault.
fn assert_lossless(text: &str) -> bool {
    with_tree(text, |source, tree| {
        let mut spelled = String::new();
        spell(tree.root(), source, &mut spelled);
        assert_eq!(spelled, source.text);
        for blank in tree.leaves.iter().filter(|leaf| leaf.kind == Kind::blank) {
            let is_blank = |c: char| c.is_whitespace() || matches!(c, '\u{200E}' | '\u{200F}');
            assert!(source.slice(blank.span).chars().all(is_blank), "{blank:?}:\n{text}");
        }
        for node in tree.root().descendants() {
            assert_eq!(node.kind() == Kind::broken, node.fault().is_some(), "{text}");
            // Only trivia may lie outside every declaration, so the grammar has passed over nothing.
            if node.kind() == Kind::file {
                let outside = tree.leaves.iter().filter(|leaf| !leaf.is_trivia()).count()
                    - node
                        .children()
                        .flat_map(Node::leaves)
                        .filter(|leaf| !leaf.is_trivia())
                        .count();
                assert_eq!(outside, 0, "{text}");
            }
        }
        tree.faults.is_empty() && tree.root().descendants().all(|node| node.fault().is_none())
    })
}

#[test]
fn the_leaves_spell_every_grammar_and_damaged_copies_of_it() {
    let pieces = [
        "{",
        "}",
        "(",
        ")",
        "[",
        "]",
        "<",
        ">",
        ">>",
        "\"",
        "r#\"",
        "b\"é\"",
        "'",
        "'é'",
        "/*",
        "*/",
        "//",
        "/// d\n",
        "\\",
        ";",
        "|",
        "->",
        "=>",
        "%",
        "@",
        "#[",
        "\n",
        "😀",
        "`",
        "\u{200E}",
        "%mode M {",
        "grammar! {",
        "\npub ",
        "\n%token ",
    ];
    let (mut random, mut sound, mut faulty) = (Random(24), 0, 0);
    for (_, whole) in all_files(&["lr"]) {
        sound += usize::from(assert_lossless(&whole));
        let mut text: String = whole.chars().take(2000).collect();
        for _ in 0..8 {
            text = random::damaged(&mut random, &text, &pieces);
            faulty += usize::from(!assert_lossless(&text));
        }
    }
    assert!(sound > 90 && faulty > 700, "{sound} grammars are sound, and {faulty} copies faulty");
}

#[test]
fn a_half_typed_line_costs_no_other_declaration() {
    let lines = [
        "Half",
        "Half: Vec<u8> =",
        "Half -> a b",
        "Half -> ( a",
        "Half -> a ) } ]",
        "Half -> a => { f(",
        "Half -> \"a",
        "Half -> r#\"a",
        "Half -> a /* b",
        "Half -> a \\ 'bc' “d”",
        "%tokn HALF",
        "%token HALF: u8",
        "#[cfg(",
    ];
    let (before, after) = (
        "First -> \"a\" => { \"one\ntwo\" };\n",
        "\nSecond<T>: u8 -> \"b\" T;\n%mode M {\n    %token THIRD = \"c\";\n}\npub Fourth -> \"d\";\n",
    );
    let plain = lines.map(|line| format!("{before}{line}{after}"));
    let wrapped =
        plain.clone().map(|text| format!("grammar! {{\n{text}").replace('\n', "\n    ") + "\n}");
    for text in plain.into_iter().chain(wrapped) {
        with_tree(&text, |_, tree| {
            let kinds = [Kind::new_rule, Kind::new_token, Kind::new_mode, Kind::new_parameter];
            let defined = tree.root().descendants().filter(|node| kinds.contains(&node.kind()));
            let mut names: Vec<&str> = defined.map(Node::text).collect();
            names.retain(|name| !name.eq_ignore_ascii_case("half"));
            assert_eq!(names, ["First", "Second", "T", "M", "THIRD", "Fourth"], "{text}");
        });
    }
}

/// Work that grew with the square of these sizes would take minutes.
#[test]
#[ignore = "it takes long, so `.ci/run` runs it"]
fn a_long_run_of_one_fault_is_read_in_one_go() {
    let faults = ["(", "<", "{", "(]", "/*\n", "r#\"\n", "\\\"\n", "a:b\n", "A: (\n", "%mode M {"];
    for fault in faults {
        assert!(!assert_lossless(&format!("pub S -> {}", fault.repeat(20_000))), "{fault}");
    }
}

#[test]
fn a_mode_ends_at_its_brace_whatever_is_wrong_around_it() {
    let cases = [
        ("%mode 1 { }", "this is not how a mode is declared"),
        ("%mode M { %mode N { } }", "this is not how a mode is declared"),
        ("T -> \"t\" %mode M { }", "a `;` is missing"),
        ("T -> \"t\" % mode M { }", "a `;` is missing"),
    ];
    for (faulty, message) in cases {
        with_tree(&format!("{faulty} pub S -> \"s\";"), |_, tree| {
            let faults = tree.root().descendants().filter_map(Node::fault);
            assert_eq!(Vec::from_iter(faults.map(|fault| &fault.message)), [message], "{faulty}");
            let last = tree.root().children().last().and_then(Node::body).unwrap();
            assert_eq!((last.kind(), last.text()), (Kind::rule, "pub S -> \"s\""));
        });
    }
}

#[test]
fn the_directives_are_those_of_the_grammar() {
    assert_eq!(*MARKERS, ["end", "input", "span", "start"]);
    let inner: Vec<_> = DIRECTIVES.iter().filter(|word| !DECLARING.contains(word)).collect();
    assert_eq!(inner, [&"dprec", &"empty", &"if", &"pop", &"prec", &"push", &"scan"]);
    assert!(["inline", "mode", "token", "expect_rr"].iter().all(|word| DECLARING.contains(word)));
    // The reader must have an arm for each, or this would be a crash.
    let operands = [
        "",
        "A",
        "\"a\"",
        "1",
        "A B C",
        "A B",
        "A => {}",
        "\"a\" = \"b\"",
        "a: A",
        "A -> B",
        "A {}",
    ];
    let text: String = DECLARING
        .iter()
        .flat_map(|word| operands.map(|operand| format!("%{word} {operand};\n")))
        .collect();
    let output = Folder::with("g.lr", text).lrbuild(&["check", "g.lr"]);
    assert!(output.status == 1 && !output.err.contains("no directive"), "{output:?}");
}
