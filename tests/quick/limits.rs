//! Past a limit the refusal names it. Below them, large grammars work.

use lrbuild::internals::interpret::{self, Input};
use lrbuild_tests::{Rounds, analyse, test_in_rounds};

use crate::support::Folder;

/// Each rule remembers which letters it has seen, so the states double with every letter.
fn exponential(letters: usize) -> String {
    let rule = |own: usize| {
        let others: String = (0..letters)
            .filter(|&other| other != own)
            .map(|other| format!("\"a{other}\" R{own} | "))
            .collect();
        format!("R{own} -> {others}\"b{own}\";\n")
    };
    let starts: Vec<String> = (0..letters).map(|own| format!("R{own}")).collect();
    format!("pub S -> {};\n{}", starts.join(" | "), (0..letters).map(rule).collect::<String>())
}

#[test]
fn each_limit_is_named_and_can_be_raised() {
    let cases = [
        ("file-size", 100, format!("pub S -> \"a\";{}", " ".repeat(200))),
        ("nesting", 10, format!("pub S -> {}\"a\"{};", "(".repeat(20), ")".repeat(20))),
        ("expansion", 100, "%inline X -> \"a\" | \"b\"; pub S -> X X X X X X X X;".to_owned()),
        ("states", 100, exponential(7)),
        ("lexer-states", 100, "pub S -> r\"[ab]*a[ab]{8}\";".to_owned()),
    ];
    for (limit, low, text) in cases {
        let folder = Folder::with("g.lr", text);
        let refusal = folder.lrbuild(&["check", "g.lr", "--limit", &format!("{limit}={low}")]);
        assert!(
            refusal.status == 1
                && refusal.err.contains(&format!("--limit {limit}=N"))
                && refusal.err.contains("help:"),
            "{refusal:?}"
        );
        folder.lrbuild(&["check", "g.lr"]).ok();
    }
}

#[test]
fn the_default_limits_stop_what_would_exhaust_the_machine() {
    let cases = [
        ("nesting", format!("pub S -> {}\"a\"{};", "(".repeat(100_000), ")".repeat(100_000))),
        ("expansion", format!("%inline X -> \"a\" | \"b\"; pub S -> {};", "X ".repeat(60))),
        ("states", exponential(24)),
        ("lexer-states", "pub S -> r\"[ab]*a[ab]{40}\";".to_owned()),
    ];
    for (limit, text) in cases {
        assert!(
            Folder::with("g.lr", text)
                .lrbuild(&["check", "g.lr"])
                .err
                .contains(&format!("--limit {limit}=N")),
            "{limit}"
        );
    }
}

fn long_rules_wide_rules_long_chains_and_deep_actions_are_taken(rounds: Rounds) {
    let size: usize = rounds.of(10_000);
    let alternatives: Vec<String> = (0..size).map(|n| format!("\"k{n}\"")).collect();
    let texts = [
        format!("pub S -> {};", alternatives.join(" | ")),
        format!("pub S -> {};", "\"a\" ".repeat(size)),
        format!(
            "pub {}R{size} -> \"a\";",
            (0..size).map(|n| format!("R{n} -> R{};\n", n + 1)).collect::<String>()
        ),
        format!("pub S -> \"a\" => {}{};", "{".repeat(100_000), "}".repeat(100_000)),
    ];
    for text in texts {
        assert!(
            Folder::with("g.lr", text)
                .lrbuild(&["generate", "g.lr"])
                .ok()
                .contains("pub fn parse_")
        );
    }
}
test_in_rounds!(long_rules_wide_rules_long_chains_and_deep_actions_are_taken);

#[test]
fn unicode_identifiers_do_not_bloat_the_output() {
    let [ascii, unicode] = ["[a-z]+", r"\p{XID_Start}\p{XID_Continue}*"].map(|pattern| {
        let folder = Folder::with("g.lr", format!("pub S -> \"if\" | r\"{pattern}\";"));
        folder.lrbuild(&["generate", "g.lr"]).ok().len()
    });
    assert!(unicode < ascii + 30_000, "{ascii}, {unicode}");
}

#[test]
fn a_repair_that_goes_too_deep_fails_where_its_token_is_made_up() {
    let grammar = r#"%recover; %max_depth 2; %skip " "; pub S -> "a" "b" "c" "d";"#;
    let analysis = analyse("deep.lr", grammar, None).unwrap();
    let input = Input::scanned(analysis.machine(), "a b  d");
    let run = interpret::recover(analysis.machine(), 0, input);
    let errors: Vec<_> =
        run.errors.iter().map(|error| (error.span.clone(), error.repairs.join(", "))).collect();
    assert_eq!(errors, [(3..3, String::new()), (5..6, "insert `c`".to_owned())]);
}

#[test]
fn nesting_that_is_allowed_has_the_stack_for_it() {
    let groups = |depth| format!("pub S -> {}\"a\"{};", "(".repeat(depth), ")".repeat(depth));
    let folder = Folder::with("g.lr", groups(1200));
    let mut config = lrbuild::Config::new();
    config.limit(lrbuild::Limit::Nesting, usize::MAX).out_dir(folder.path("out"));
    config.compile(folder.path("g.lr")).unwrap();
    folder.lrbuild(&["check", "g.lr", "--limit", "nesting=1200"]).ok();
    let refusal = config.compile(folder.write("g.lr", groups(100_000))).unwrap_err().to_string();
    assert!(refusal.contains("more than 10000 deep") && refusal.contains("cannot be raised"));
}

/// A build script has pest without its guard on the stack, so only our own count stops these.
#[test]
fn no_closer_of_another_kind_hides_nesting() {
    let hidden = [
        format!("pub S -> {}{}:\"a\";", "(>".repeat(100), ")".repeat(100)),
        format!("pub S: V{} -> \"a\";", "<->".repeat(100)),
    ];
    for text in hidden {
        let refusal = Folder::with("g.lr", text).lrbuild(&["check", "g.lr"]).err;
        assert!(refusal.contains("nested more than 64 deep"), "{refusal}");
    }
    let quoted = format!("pub S: V<m!(\"{}\")> -> \"a\" => {{ v() }};", "<".repeat(100_000));
    Folder::with("g.lr", quoted).lrbuild(&["check", "g.lr"]).ok();
}
