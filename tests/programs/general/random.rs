//! Random grammars with conflicts, compiled, beside a count of derivations, `--all` and Bison.

use std::process::Command;

use lrbuild::internals::interpret::{Event, Input};
use lrbuild::internals::pipeline::Analysis;
use lrbuild::internals::workbench::parses::all::{Parses, all_parses};
use lrbuild::{Backend, Config};
use lrbuild_tests::random::{Alternative, RandomGrammar, Symbol, all_sequences};
use lrbuild_tests::{
    Random, Rounds, analyse, derivations, parse_tokens, test_in_rounds, token_named,
};

use crate::support::{Folder, run};

struct Case {
    shape: RandomGrammar,
    /// By alternative, its `%dprec`, or 0.
    ranks: Vec<usize>,
    sentences: Vec<Vec<usize>>,
}

impl Case {
    /// An odd seed has no empty rule.
    fn new(seed: u64, has_ranks: bool) -> Self {
        let mut random = Random(seed);
        let shape = std::iter::repeat_with(|| RandomGrammar::new(&mut random, 3, 4, false))
            .find(|shape| {
                shape.rules.iter().flatten().any(|one| one.symbols.is_empty())
                    == seed.is_multiple_of(2)
                    && shape.needs_glr()
            })
            .unwrap();
        let ranks = shape
            .rules
            .iter()
            .flatten()
            .map(|_| if has_ranks { random.below(5) } else { 0 })
            .collect();
        let tokens: Vec<usize> = (0..shape.token_count).collect();
        Self { sentences: all_sequences(&tokens, 10 - 2 * tokens.len()), shape, ranks }
    }

    /// Each alternative logs its number. `tail` gives its action.
    fn rules(&self, arrow: &str, tail: impl Fn(usize) -> String) -> String {
        let mut number = 0;
        let mut spell = |alternative: &Alternative| {
            let symbols = alternative.symbols.iter().map(|symbol| match symbol {
                Symbol::Token(token) => format!("T{token} "),
                Symbol::Rule(rule) => format!("R{rule} "),
            });
            let rank = (self.ranks[number] > 0).then(|| format!("%dprec {} ", self.ranks[number]));
            number += 1;
            symbols.chain(rank).collect::<String>() + tail(number).as_str()
        };
        let rules = self.shape.rules.iter().enumerate();
        rules
            .map(|(rule, all)| {
                format!(
                    "R{rule} {arrow} {};\n",
                    all.iter().map(&mut spell).collect::<Vec<_>>().join(" | ")
                )
            })
            .collect()
    }

    fn lr(&self) -> (String, Analysis) {
        let tokens =
            (0..self.shape.token_count).map(|token| format!("%token T{token} = \"{token}\";\n"));
        let rules = self.rules("->", |number| format!("=> {{ log.push({number}) }}"));
        let text =
            format!("%glr; %context log: Vec<usize>;\n{}pub {rules}", tokens.collect::<String>());
        let analysis = analyse("case.lr", &text, None).unwrap();
        let counts = analysis.table.core_conflict_counts();
        (
            format!("{text}%expect {}; %expect_rr {};", counts.shift_reduce, counts.reduce_reduce),
            analysis,
        )
    }

    fn texts(&self) -> impl Iterator<Item = String> {
        self.sentences.iter().map(|sentence| sentence.iter().map(usize::to_string).collect())
    }

    /// `none`, `ambiguous`, or the rules that are reduced.
    fn by_interpreter(&self, analysis: &Analysis) -> Vec<String> {
        let answer = |sentence: &Vec<usize>| {
            let token = |token| token_named(&analysis.grammar, &format!("T{token}")).unwrap();
            let run = parse_tokens(analysis, &sentence.iter().map(token).collect::<Vec<_>>());
            match run.errors.first() {
                Some(error) => if error.is_ambiguity { "ambiguous" } else { "none" }.to_owned(),
                None => format!(
                    "{:?}",
                    run.reductions()
                        .map(|rule| analysis.grammar.number_of(rule))
                        .collect::<Vec<_>>()
                ),
            }
        };
        self.sentences.iter().map(answer).collect()
    }

    fn by_count(&self, analysis: &Analysis) -> Vec<String> {
        let Analysis { grammar, table, .. } = analysis;
        let answer = |(sentence, text): (&Vec<usize>, String)| match derivations::count(
            &self.shape,
            sentence,
        ) {
            0 => "none".to_owned(),
            1 => {
                let tokens = Input::scanned(analysis.machine(), &text).read_all();
                let Parses::Found(all, _) =
                    all_parses(grammar, &table.automaton.items, 0, &tokens, 1)
                else {
                    panic!("`--all` refuses {text}")
                };
                let rules = all[0].iter().filter_map(|event| {
                    if let Event::Reduce(rule) = event {
                        Some(grammar.number_of(*rule))
                    } else {
                        None
                    }
                });
                format!("{:?}", rules.collect::<Vec<_>>())
            }
            _ => "ambiguous".to_owned(),
        };
        self.sentences.iter().zip(self.texts()).map(answer).collect()
    }
}

fn has_every_kind(answers: &[String]) -> bool {
    ["none", "ambiguous", "["]
        .iter()
        .all(|kind| answers.iter().filter(|one| one.starts_with(kind)).count() > 50)
}

fn the_interpreter_finds_as_many_parses_as_there_are_derivations(rounds: Rounds) {
    let mut all = Vec::new();
    for case in (100..rounds.choose(130, 220)).map(|seed| Case::new(seed, false)) {
        let (text, analysis) = case.lr();
        for ((found, counted), sentence) in case
            .by_interpreter(&analysis)
            .into_iter()
            .zip(case.by_count(&analysis))
            .zip(case.texts())
        {
            assert_eq!(found, counted, "on {sentence:?}:\n{text}");
            all.push(found);
        }
    }
    assert!(has_every_kind(&all));
}
test_in_rounds!(the_interpreter_finds_as_many_parses_as_there_are_derivations);

/// What both back ends say of each sentence of each case, which must be what `judge` does.
fn compare_compiled(cases: &[Case], judge: impl Fn(&Case, &Analysis) -> Vec<String>) {
    let (folder, mut modules, mut calls, mut expected) =
        (Folder::new(), String::new(), String::new(), Vec::new());
    for (index, case) in cases.iter().enumerate() {
        let (text, analysis) = case.lr();
        let (path, answers) =
            (folder.write(&format!("case{index}.lr"), &text), judge(case, &analysis));
        for (name, backend) in [("direct", Backend::Direct), ("tables", Backend::Tables)] {
            Config::new().backend(backend).out_dir(folder.path(name)).compile(&path).unwrap();
            modules += &format!("mod {name}{index} {{ include!(\"{name}/case{index}.rs\"); }}\n");
            calls += &format!(
                "answer!({name}{index}, {:?});\n",
                case.texts().collect::<Vec<_>>().join(" ")
            );
            expected.extend(answers.iter().zip(case.texts()).map(|(answer, sentence)| {
                (answer.clone(), format!("{name} on {sentence:?}:\n{text}"))
            }));
        }
    }
    let answer = r#"macro_rules! answer { ($module:ident, $texts:literal) => { for text in $texts.split(' ') {
        let mut log = Vec::new();
        match $module::parse_r0(&mut log, text).map_err($module::ParseError::into_kind) {
            Ok(()) => println!("{log:?}"),
            Err($module::ErrorKind::Ambiguous) => println!("ambiguous"),
            Err(_) => println!("none"),
        }
    } }; }"#;
    folder.write("main.rs", format!("{answer}\n{modules}\nfn main() {{\n{calls}}}"));
    folder.clippy(&["-Aclippy::all", "-Aclippy::pedantic"]).ok();
    let output = folder.run_main("").ok();
    assert_eq!(output.lines().count(), expected.len());
    output
        .lines()
        .zip(&expected)
        .for_each(|(actual, (expected, about))| assert_eq!(actual, expected, "{about}"));
    assert!(has_every_kind(&output.lines().map(str::to_owned).collect::<Vec<_>>()));
}

#[test]
#[ignore = "it is a long comparison, so `.ci/run` runs it"]
fn compiled_parsers_find_as_many_parses_as_there_are_derivations() {
    compare_compiled(
        &(0..12).map(|seed| Case::new(seed, false)).collect::<Vec<_>>(),
        Case::by_count,
    );
}

/// Each answer of Bison's GLR parser, or `None` where it does not finish.
fn by_bison(case: &Case) -> Vec<Option<String>> {
    let tokens: String =
        (0..case.shape.token_count).map(|token| format!(" T{token} {}", 48 + token)).collect();
    let rules = case.rules(":", |number| format!("{{ note({number}); }}"));
    let folder = Folder::with(
        "case.y",
        format!("{}\n%token{tokens}\n%%\n{rules}", include_str!("driver.y.txt")),
    );
    run(Command::new("bison").current_dir(folder.path("")).args(["case.y", "-o", "case.c"]), b"")
        .ok();
    run(Command::new("cc").current_dir(folder.path("")).args(["case.c", "-o", "main"]), b"").ok();
    let output = folder.run_main(&case.texts().map(|text| text + "\n").collect::<String>()).ok();
    output.lines().map(|line| (line != "unfinished").then(|| line.to_owned())).collect()
}

#[test]
#[ignore = "it needs Bison and a C compiler, so `.ci/run` runs it"]
fn bison_agrees_wherever_it_finishes() {
    let cases: Vec<Case> = (1000..1060).map(|seed| Case::new(seed, seed % 3 > 0)).collect();
    let (mut agreed, mut unfinished, mut ranked_first, mut ambiguous_first) = (Vec::new(), 0, 0, 0);
    for case in &cases {
        let (text, analysis) = case.lr();
        let (ours, theirs) = (case.by_interpreter(&analysis), by_bison(case));
        assert_eq!(ours.len(), theirs.len());
        for ((ours, theirs), sentence) in ours.into_iter().zip(theirs).zip(case.texts()) {
            match theirs.as_deref() {
                None => unfinished += 1,
                // Bison stops at an ambiguity, even if a syntax error follows.
                Some("ambiguous") if ours == "none" => ambiguous_first += 1,
                // It also stops at two readings that tie, before it has met a third that beats both.
                Some("ambiguous")
                    if ours != "ambiguous"
                        && case.ranks.iter().filter(|&&rank| rank > 0).count() > 1 =>
                {
                    ranked_first += 1
                }
                Some(theirs) => {
                    assert_eq!(ours, theirs, "on {sentence:?}:\n{text}");
                    agreed.push(ours);
                }
            }
        }
    }
    println!(
        "{} alike, {unfinished} unfinished, {ambiguous_first} ambiguous before an error, {ranked_first} ties beaten",
        agreed.len()
    );
    assert!(has_every_kind(&agreed) && ranked_first * 100 < agreed.len());
    compare_compiled(&cases[..12], Case::by_interpreter);
}
