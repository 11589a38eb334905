//! The workbench's promises, on random grammars and on awkward text.

use std::collections::{BTreeMap, BTreeSet};

use lrbuild::Algorithm;
use lrbuild::internals::grammar::{END, Symbol};
use lrbuild::internals::interpret::Input;
use lrbuild::internals::pipeline::Analysis;
use lrbuild::internals::workbench::parses::all::{Parses, all_parses};
use lrbuild::internals::workbench::parses::sample::Sampler;
use lrbuild::internals::workbench::top_down::rewrite::Rewriter;
use lrbuild::internals::workbench::views::graph::Graph;
use lrbuild::internals::workbench::views::nfa::item_automaton;
use lrbuild::internals::workbench::views::states::Collection;
use lrbuild_tests::random::{RandomGrammar, all_sequences};
use lrbuild_tests::recogniser::derivations;
use lrbuild_tests::{Random, analyse, token_named};

use crate::support::{Folder, here, lrbuild_in};

fn random_grammar(seed: u64) -> (String, Analysis) {
    let text = RandomGrammar::new(&mut Random(seed), 2, 4, false).yacc();
    let analysis = analyse("random.y", &text, Some(Algorithm::Lr0)).unwrap();
    (text, analysis)
}

fn tree_count(analysis: &Analysis, words: &[&str]) -> u8 {
    let sentence: Option<Vec<Symbol>> =
        words.iter().map(|word| token_named(&analysis.grammar, word).map(Symbol::Token)).collect();
    sentence
        .map_or(0, |sentence| derivations(&analysis.grammar, analysis.grammar.starts[0], &sentence))
}

#[test]
fn the_powerset_of_the_item_automaton_is_the_lr0_automaton() {
    for (text, analysis) in (0..300).map(random_grammar) {
        let (nfa, dfa) =
            (item_automaton(&analysis.grammar), Graph::of_automaton(&Collection::new(&analysis)));
        let step = |set: &BTreeSet<usize>, on: Option<&String>| {
            nfa.edges
                .iter()
                .filter(|edge| set.contains(&edge.0) && edge.1.as_ref() == on)
                .map(|edge| edge.2)
                .collect::<BTreeSet<_>>()
        };
        let close = |set: BTreeSet<usize>| {
            (0..nfa.nodes.len()).fold(set, |set, _| &set | &step(&set, None))
        };
        let mut sets = BTreeMap::from([(0, close([0].into()))]);
        for (from, on, to) in &dfa.edges {
            let next = close(step(&sets[from], on.as_ref()));
            assert_eq!(sets.entry(*to).or_insert(next.clone()), &next, "{text}");
        }
        for (state, set) in &sets {
            let labels: BTreeSet<_> = nfa
                .edges
                .iter()
                .filter(|edge| set.contains(&edge.0))
                .filter_map(|edge| edge.1.as_ref())
                .collect();
            assert_eq!(
                labels,
                dfa.edges
                    .iter()
                    .filter(|edge| edge.0 == *state)
                    .filter_map(|edge| edge.1.as_ref())
                    .collect()
            );
            assert_eq!(
                set.iter().map(|&item| &nfa.nodes[item].name).collect::<BTreeSet<_>>(),
                dfa.nodes[*state].lines.iter().collect()
            );
        }
        assert_eq!(sets.values().collect::<BTreeSet<_>>().len(), dfa.nodes.len(), "{text}");
    }
}

#[test]
#[ignore = "it takes long, so `.ci/run` runs it"]
fn rewriting_keeps_the_language_and_does_its_job() {
    for (seed, (text, before)) in (0..400).map(random_grammar).enumerate() {
        let mut rewriter = Rewriter::new(&before.grammar);
        if seed % 3 > 0 {
            rewriter.remove_left_recursion(100_000).unwrap();
        }
        if seed % 3 < 2 {
            rewriter.left_factor();
        }
        let printed = rewriter.print(&Default::default());
        let after = analyse("rewritten.lr", &printed, Some(Algorithm::Lr0)).unwrap();
        for words in all_sequences(&["t0", "t1"], 4) {
            assert_eq!(
                tree_count(&before, &words) > 0,
                tree_count(&after, &words) > 0,
                "{text}{printed}{words:?}"
            );
        }
        let grammar = &after.grammar;
        let mut corners = vec![Vec::new(); grammar.nonterminals.len()];
        let mut first_symbols = BTreeSet::new();
        for rule in grammar.productions.iter() {
            let leading = lrbuild::internals::grammar::sets::leading(
                &rule.rhs,
                &after.table.automaton.items.nullable,
            );
            corners[rule.lhs.0 as usize].extend(
                leading
                    .iter()
                    .filter_map(|symbol| symbol.nonterminal())
                    .map(|inner| inner.0 as usize),
            );
            assert!(
                first_symbols.insert((rule.lhs, rule.rhs.first())) || seed % 3 == 2,
                "{printed}"
            );
        }
        assert!(
            seed % 3 == 0 || lrbuild::internals::base::graph::cycles(&corners).is_empty(),
            "{text}{printed}"
        );
    }
}

#[test]
#[ignore = "it takes long, so `.ci/run` runs it"]
fn all_finds_as_many_trees_as_there_are() {
    for (text, analysis) in (0..300).map(random_grammar) {
        let grammar = &analysis.grammar;
        for tokens in all_sequences(
            &grammar.input_tokens().filter(|&token| token != END).collect::<Vec<_>>(),
            4,
        ) {
            let found = match all_parses(
                grammar,
                &analysis.table.automaton.items,
                0,
                &Input::tokens(&tokens).read_all(),
                2,
            ) {
                Parses::Found(trees, _) => trees.len(),
                _ => 0,
            };
            let sentence: Vec<Symbol> = tokens.into_iter().map(Symbol::Token).collect();
            assert_eq!(
                found,
                usize::from(derivations(grammar, grammar.starts[0], &sentence)),
                "{text}{sentence:?}"
            );
        }
    }
}

#[test]
fn samples_are_seeded_and_are_sentences() {
    let sample = |grammar: &str, seed: &str| {
        lrbuild_in(&here("../grammars"), &["sample", grammar, "--count", "60", "--seed", seed]).ok()
    };
    assert_eq!(sample("json.lr", "1"), sample("json.lr", "1"));
    assert_ne!(sample("json.lr", "1"), sample("json.lr", "2"));
    let programs = sample("lua.lr", "3");
    assert!(programs.len() > 2000, "{programs}");
    // A compiled test gives these same sentences to the parser of Lua.
    let lua = analyse("lua.lr", include_str!("../../grammars/lua.lr"), None).unwrap();
    let mut sampler = Sampler::new(&lua, 0, 3);
    assert_eq!(programs, (0..60).map(|_| sampler.sentence().unwrap() + "\n").collect::<String>());
}

#[test]
fn sentences_are_sampled_with_their_indentation() {
    let blocks = analyse("blocks.lr", include_str!("../grammars/blocks.lr"), None).unwrap();
    let mut sampler = Sampler::new(&blocks, 0, 1);
    assert!((0..100).map(|_| sampler.sentence().unwrap()).any(|text| text.contains(":\n    ")));
}

#[test]
fn a_grammars_text_stays_text_in_every_format() {
    let folder = Folder::with("g.lr", r#"pub S -> "</script>" "\"" "\\" "|" "=1+1";"#);
    let show =
        |view: &str, format: &str| folder.lrbuild(&["show", view, "g.lr", "--format", format]).ok();
    assert!(show("table", "csv").starts_with("state,</script>,\"\"\"\",\\,|,'=1+1,$,S\n"));
    assert!(
        show("table", "markdown")
            .starts_with(r#"| state | \</script\> | " | \\ | \| | =1+1 | \$ | S |"#)
    );
    assert!(show("table", "latex").contains(r"\textless{}/script\textgreater{} & \texttt{\char34} & \textbackslash{} & \textbar{} & =1+1 & \$ & S \\"));
    assert!(
        show("automaton", "dot").contains(r#"[label="\""]"#)
            && show("nfa", "dot").contains(r#"[label="\\"]"#)
    );
    let page = folder.lrbuild(&["report", "g.lr"]).ok();
    assert_eq!(page.matches("</script>").count(), page.matches("<script").count());
}

#[test]
fn the_table_says_what_precedence_decided() {
    let folder = Folder::with(
        "g.lr",
        "%nonassoc \"<\"; %left \"+\"; pub E -> E \"<\" E | E \"+\" E | \"n\";",
    );
    let text = folder.lrbuild(&["show", "table", "g.lr"]).ok();
    let notes = [
        "on < takes err of s3/r1 (%nonassoc)",
        "on + takes s4 of s4/r1 (the token binds tighter)",
        "on + takes r2 of s4/r2 (%left)",
    ];
    assert!(notes.iter().all(|note| text.contains(note)), "{text}");
}
