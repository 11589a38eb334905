//! What is said about conflicts is true.

use lrbuild::Algorithm;
use lrbuild::internals::base::diagnostic::{Diagnostics, Footer};
use lrbuild::internals::explain::{Effort, Kind};
use lrbuild_tests::random::RandomGrammar;
use lrbuild_tests::recogniser::derivations;
use lrbuild_tests::{Random, Rounds, analyse, test_in_rounds};

use crate::support::{Folder, files_in};

fn every_example_called_ambiguous_has_two_derivations(rounds: Rounds) {
    let (mut ambiguous, mut others) = (0, 0);
    for seed in 0..rounds.of(500) {
        let text = RandomGrammar::new(&mut Random(seed), 4, 4, seed % 2 == 0).yacc();
        let analysis = analyse(
            "random.y",
            &text,
            Some([Algorithm::Slr, Algorithm::Lalr, Algorithm::Ielr][seed as usize % 3]),
        )
        .unwrap();
        for example in analysis
            .judge(Effort::Build, &mut Diagnostics::default())
            .into_iter()
            .filter_map(|explanation| explanation.example)
        {
            let [first, second] = example
                .derivations
                .each_ref()
                .map(|tree| (tree.nodes[tree.root].symbol.nonterminal().unwrap(), tree.sentence()));
            let counts = [&first, &second]
                .map(|(root, sentence)| derivations(&analysis.grammar, *root, sentence));
            if example.kind == Kind::Ambiguous {
                assert_eq!((&first, counts), (&second, [2, 2]), "{text}");
                ambiguous += 1;
            } else {
                assert!(!counts.contains(&0), "{text}");
                others += 1;
            }
        }
    }
    assert!(ambiguous > rounds.of(200) && others > rounds.of(50), "{ambiguous} and {others}");
}
test_in_rounds!(every_example_called_ambiguous_has_two_derivations);

/// The grammar as it is after each fix by precedence for its first conflict, with the words of the fix.
fn with_each_fix_typed_in(original: &str) -> Vec<(String, String)> {
    let mut diagnostics = Diagnostics::default();
    analyse("case.lr", original, None).unwrap().judge(Effort::Full, &mut diagnostics);
    let mut all = Vec::new();
    for footer in &diagnostics.sorted()[0].footers {
        let Footer::Help(help) = footer else { continue };
        if !help.starts_with("for reading") && !help.starts_with("let the token bind") {
            continue;
        }
        let (mut before, mut text) = (String::new(), original.to_owned());
        for line in help.lines().filter_map(|line| line.strip_prefix("  ")) {
            match line.split_once(" -> ").and_then(|(_, marked)| marked.split_once(" %prec ")) {
                Some((symbols, name)) => {
                    text = text.replacen(
                        &format!(" {symbols}\n"),
                        &format!(" {symbols} %prec {name}\n"),
                        1,
                    )
                }
                None if line.ends_with("before the other such lines") => {
                    before += &format!("{line}\n")
                }
                None => text += &format!("{line}\n"),
            }
        }
        all.push((before + &text, help.clone()));
    }
    all
}

fn suggested_precedence_cures_the_grammar_when_it_is_typed_in(rounds: Rounds) {
    let mut cured = 0;
    for path in files_in("cases/conflicts", &["lr"]) {
        // The search for this grammar's example uses up its whole budget of steps.
        if rounds == Rounds::Some && path.ends_with("undecided.lr") {
            continue;
        }
        for (text, _) in with_each_fix_typed_in(&std::fs::read_to_string(&path).unwrap()) {
            assert_eq!(
                analyse("case.lr", &text, None).unwrap().table.conflicts().count(),
                0,
                "{text}"
            );
            cured += 1;
        }
    }
    assert!(cured >= 8, "{cured}");
}
test_in_rounds!(suggested_precedence_cures_the_grammar_when_it_is_typed_in);

#[test]
fn each_fix_gives_the_reading_that_it_names_and_the_usual_one_comes_first() {
    let cases = [
        (include_str!("../cases/conflicts/apply.lr"), "v v v", [1, 2]),
        (include_str!("../cases/conflicts/compare.lr"), "v + v == v", [1, 2]),
        ("%left \"+\"; pub T -> T \"+\" T | T \"*\" T | \"v\";\n", "v + v * v", [2, 1]),
        ("%left \"+\"; pub T -> T \"=\" T | T \"+\" T | \"v\";\n", "v = v + v", [2, 1]),
    ];
    for (grammar, sentence, order) in cases {
        let given = with_each_fix_typed_in(grammar).into_iter().map(|(text, help)| {
            let analysis = analyse("case.lr", text, None).unwrap();
            let names = sentence
                .split(' ')
                .map(|name| lrbuild_tests::token_named(&analysis.grammar, name).unwrap());
            let run = lrbuild_tests::parse_tokens(&analysis, &names.collect::<Vec<_>>());
            // In reading 1 the first two operands are joined before the third is made.
            let third = run.reductions().nth(2).unwrap();
            let reading = if analysis.grammar.productions[third].rhs.len() > 1 { 1 } else { 2 };
            assert!(help.starts_with(&format!("for reading {reading}")), "{sentence}: {help}");
            reading
        });
        assert_eq!(given.collect::<Vec<_>>(), order, "{sentence}");
    }
}

#[test]
fn a_build_shows_five_causes_and_says_how_to_see_the_rest() {
    let rules: String = (0..8).map(|n| format!("pub R{n} -> \"a\" | \"a\";\n")).collect();
    let folder = Folder::with("many.lr", rules);
    let message = lrbuild::Config::new()
        .out_dir(folder.path("out"))
        .compile(folder.path("many.lr"))
        .unwrap_err()
        .to_string();
    assert_eq!(message.matches("reduce/reduce conflict on").count(), 5);
    assert!(message.contains("not shown: 3 other causes; `lrbuild check`"), "{message}");
    assert_eq!(
        folder.lrbuild(&["check", "many.lr"]).err.matches("reduce/reduce conflict on").count(),
        8
    );
}
