//! What is said about conflicts is true.

use lrbuild::Algorithm;
use lrbuild::internals::base::diagnostic::{Diagnostics, Footer};
use lrbuild::internals::explain::{Effort, Kind};
use lrbuild_tests::random::RandomGrammar;
use lrbuild_tests::recogniser::derivations;
use lrbuild_tests::{Random, analyse};

use crate::support::{Folder, files_in};

#[test]
fn every_example_called_ambiguous_has_two_derivations() {
    let (mut ambiguous, mut others) = (0, 0);
    for seed in 0..500 {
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
    assert!(ambiguous > 200 && others > 50, "{ambiguous} and {others}");
}

#[test]
fn suggested_precedence_cures_the_grammar_when_it_is_typed_in() {
    let mut cured = 0;
    for path in files_in("cases/conflicts", &["lr"]) {
        let (mut text, mut diagnostics) =
            (std::fs::read_to_string(&path).unwrap(), Diagnostics::default());
        analyse("case.lr", &text, None).unwrap().judge(Effort::Full, &mut diagnostics);
        let Some(Footer::Help(help)) = diagnostics.sorted()[0].footers.last() else { continue };
        if !help.starts_with("declare precedence") && !help.starts_with("let the token bind") {
            continue;
        }
        for line in help.lines().filter_map(|line| line.strip_prefix("  ")) {
            text = match line
                .split_once(" -> ")
                .and_then(|(_, marked)| marked.split_once(" %prec "))
            {
                Some((symbols, name)) => text.replacen(
                    &format!(" {symbols}\n"),
                    &format!(" {symbols} %prec {name}\n"),
                    1,
                ),
                None => format!("{text}{line}\n"),
            };
        }
        assert_eq!(analyse("case.lr", &text, None).unwrap().table.conflicts().count(), 0, "{text}");
        cured += 1;
    }
    assert!(cured >= 3, "{cured}");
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
