//! Random grammars, really compiled. Each accessor must give the children that are found by matching
//! the grammar's own text against the interpreter's derivation, which knows nothing of places.

use std::collections::BTreeMap;
use std::fmt::Write;

use lrbuild::internals::grammar::{Grammar, Symbol};
use lrbuild::internals::interpret::{self, Input};
use lrbuild::internals::pipeline::Analysis;
use lrbuild::internals::workbench::parses::sample::Sampler;
use lrbuild::internals::workbench::parses::trace::ParseTree;
use lrbuild::{Backend, Config};
use lrbuild_tests::{Random, Rounds, analyse, loops, test_in_rounds};

use crate::support::Folder;

const TOKENS: [&str; 7] = ["a", "b", "c", "d", "e", "f", "g"];
const RULES: usize = 3;

#[derive(Clone)]
enum Piece {
    /// A token or a rule, as a rule writes it.
    Symbol(String),
    Bound(String, Box<Piece>),
    Sequence(Vec<Piece>),
    Choice(Vec<Piece>),
    /// With its operator, and its separator.
    Repeat(Box<Piece>, &'static str, Option<String>),
    /// How it is written, and what an `%inline` rule makes of that.
    Inline(String, Box<Piece>),
}

struct Maker<'a> {
    random: &'a mut Random,
    names: usize,
    inline_rules: String,
}

impl Maker<'_> {
    fn token(&mut self) -> String {
        format!("{:?}", TOKENS[self.random.below(TOKENS.len())])
    }

    fn symbol(&mut self) -> Piece {
        Piece::Symbol(match self.random.below(8) {
            0 | 1 => format!("R{}", self.random.below(RULES)),
            2 => format!("Held<R{}>", RULES - 1),
            _ => self.token(),
        })
    }

    fn name(&mut self) -> String {
        self.names += 1;
        format!("n{}", self.names)
    }

    fn repeated(&mut self, piece: Piece) -> Piece {
        let operator = ["?", "*", "+", "**", "++", "", "", ""][self.random.below(8)];
        let separator = (operator.len() == 2).then(|| self.token());
        if operator.is_empty() {
            piece
        } else {
            Piece::Repeat(Box::new(piece), operator, separator)
        }
    }

    fn sequence(&mut self, depth: usize) -> Piece {
        Piece::Sequence((0..=self.random.below(3)).map(|_| self.item(depth)).collect())
    }

    fn item(&mut self, depth: usize) -> Piece {
        let inner = match self.random.below(if depth < 2 { 9 } else { 6 }) {
            0 | 1 => return Piece::Symbol(self.token()),
            2 => Piece::Choice(vec![Piece::Symbol(self.token()), Piece::Symbol(self.token())]),
            3 => {
                let argument = self.symbol();
                let body = Piece::Sequence(vec![
                    Piece::Inline("\"(\"".into(), Box::new(Piece::Sequence(Vec::new()))),
                    argument.clone(),
                ]);
                Piece::Inline(format!("Marked<{}>", argument.text()), Box::new(body))
            }
            4 | 5 => self.symbol(),
            6 | 7 => {
                let choices =
                    (0..=self.random.below(2)).map(|_| self.sequence(depth + 1)).collect();
                return self.repeated(Piece::Choice(choices));
            }
            _ => {
                let (name, body) = (self.name().to_uppercase(), self.sequence(depth + 1));
                writeln!(self.inline_rules, "%inline {name} -> {};", body.text()).unwrap();
                return self.repeated(Piece::Inline(name, Box::new(body)));
            }
        };
        Piece::Bound(self.name(), Box::new(self.repeated(inner)))
    }
}

/// The children that each name has so far, by their positions.
type Found = BTreeMap<String, Vec<usize>>;

impl Piece {
    fn text(&self) -> String {
        let all = |pieces: &[Piece], gap: &str| {
            pieces.iter().map(Piece::text).collect::<Vec<_>>().join(gap)
        };
        match self {
            Self::Symbol(text) | Self::Inline(text, _) => text.clone(),
            Self::Bound(name, inner) => format!("{name}:{}", inner.text()),
            Self::Sequence(pieces) => all(pieces, " "),
            Self::Choice(pieces) => format!("({})", all(pieces, " | ")),
            Self::Repeat(inner, operator, separator) => {
                format!("{} {operator} {}", inner.text(), separator.as_deref().unwrap_or(""))
            }
        }
    }

    /// Each name, with whether it is required and whether it repeats.
    fn names(&self, (is_required, repeats): (bool, bool), all: &mut Vec<(String, bool, bool)>) {
        let under =
            |operator: &str| (is_required && operator.starts_with('+'), repeats || operator != "?");
        match self {
            Self::Symbol(_) => {}
            Self::Bound(name, inner) => {
                let count = if let Self::Repeat(_, operator, _) = **inner {
                    under(operator)
                } else {
                    (is_required, repeats)
                };
                all.push((name.clone(), count.0, count.1));
            }
            Self::Inline(_, inner) => inner.names((is_required, repeats), all),
            Self::Sequence(pieces) => {
                pieces.iter().for_each(|piece| piece.names((is_required, repeats), all))
            }
            Self::Choice(pieces) => pieces
                .iter()
                .for_each(|piece| piece.names((is_required && pieces.len() == 1, repeats), all)),
            Self::Repeat(inner, operator, _) => inner.names(under(operator), all),
        }
    }

    /// Every way to match from `at`: where it ends, and what has been found by then.
    fn matches(
        &self,
        children: &[&str],
        name: Option<&str>,
        (at, found): (usize, Found),
    ) -> Vec<(usize, Found)> {
        let take = |text: &str, name: Option<&str>, (at, mut found): (usize, Found)| {
            name.into_iter().for_each(|name| found.entry(name.to_owned()).or_default().push(at));
            (children.get(at) == Some(&text)).then_some((at + 1, found))
        };
        match self {
            Self::Symbol(text) => take(text, name, (at, found)).into_iter().collect(),
            Self::Inline(text, _) if text.starts_with('"') => {
                take(text, None, (at, found)).into_iter().collect()
            }
            Self::Inline(_, inner) => inner.matches(children, name, (at, found)),
            Self::Bound(name, inner) => inner.matches(children, Some(name), (at, found)),
            Self::Choice(pieces) => pieces
                .iter()
                .flat_map(|piece| piece.matches(children, name, (at, found.clone())))
                .collect(),
            Self::Sequence(pieces) => pieces.iter().fold(vec![(at, found)], |ways, piece| {
                ways.into_iter().flat_map(|way| piece.matches(children, name, way)).collect()
            }),
            Self::Repeat(inner, operator, separator) => {
                let mut all =
                    if operator.starts_with('+') { Vec::new() } else { vec![(at, found.clone())] };
                let mut ways = inner.matches(children, name, (at, found));
                while !ways.is_empty() {
                    all.extend(ways.iter().cloned());
                    ways.retain(|_| *operator != "?");
                    let after = |way| {
                        separator
                            .as_ref()
                            .map_or(Some(Clone::clone(&way)), |text| take(text, None, way))
                    };
                    ways = ways
                        .into_iter()
                        .filter_map(after)
                        .flat_map(|way| inner.matches(children, name, way))
                        .collect();
                }
                all
            }
        }
    }
}

struct Case {
    text: String,
    /// By the rule's name, the view of each alternative and its text.
    rules: BTreeMap<String, Vec<(String, Piece)>>,
    analysis: Analysis,
}

fn case(random: &mut Random) -> Option<Case> {
    let mut maker = Maker { random, names: 0, inline_rules: String::new() };
    let (mut rules, mut text) = (BTreeMap::new(), String::new());
    for rule in 0..RULES {
        let all: Vec<(String, Piece)> =
            (0..2).map(|at| (format!("R{rule}L{at}"), maker.sequence(0))).collect();
        let written: Vec<String> =
            all.iter().enumerate().map(|(at, one)| format!("{} => L{at}", one.1.text())).collect();
        writeln!(
            text,
            "{}R{rule} -> {};",
            if rule == 0 { "pub " } else { "" },
            written.join(" | ")
        )
        .unwrap();
        rules.insert(format!("R{rule}"), all);
    }
    text += &format!(
        "%ast; %skip \" \"; Held<T> -> \"[\" held:T* \"]\"; %inline Marked<T> -> \"(\" only:T;\n{}",
        maker.inline_rules
    );
    let last = format!("R{}", RULES - 1);
    if text.contains("Held<R") {
        let items = Piece::Repeat(Box::new(Piece::Symbol(last.clone())), "*", None);
        let [open, close] = ["\"[\"", "\"]\""].map(|text| Piece::Symbol(text.into()));
        let body = Piece::Sequence(vec![open, Piece::Bound("held".into(), Box::new(items)), close]);
        rules.insert(format!("Held<{last}>"), vec![(format!("Held{last}"), body)]);
    }
    let analysis = analyse("case.lr", &text, None).ok()?;
    let is_rich = maker.names >= 9
        && analysis
            .grammar
            .nonterminals
            .iter()
            .take(RULES)
            .all(|rule| !rule.productions.is_empty());
    (is_rich && analysis.table.conflicts().count() == 0 && !loops(&analysis)).then_some(Case {
        text,
        rules,
        analysis,
    })
}

fn has_node(grammar: &Grammar, symbol: Symbol, case: &Case) -> bool {
    symbol.token().is_some() || case.rules.contains_key(grammar.spell(symbol))
}

/// For each rule's node, parents first: its view, and the positions among its children of each name's.
fn expected(case: &Case, text: &str) -> String {
    let (grammar, machine) = (&case.analysis.grammar, case.analysis.machine());
    let run = interpret::recover_tree(machine, 0, Input::scanned(machine, text));
    if !run.reached_end {
        return String::new();
    }
    let tree = ParseTree::of_events(grammar, &run.events).shape;
    let (mut lines, mut pending) = (String::new(), vec![tree.root]);
    while let Some(node) = pending.pop() {
        let Some(below) = &tree.nodes[node].children else { continue };
        let (mut children, mut open) =
            (Vec::new(), below.iter().rev().copied().collect::<Vec<_>>());
        while let Some(next) = open.pop() {
            match has_node(grammar, tree.nodes[next].symbol, case) {
                true => children.push(next),
                false => open.extend(tree.nodes[next].children.iter().flatten().rev()),
            }
        }
        let words: Vec<&str> =
            children.iter().map(|&child| grammar.spell(tree.nodes[child].symbol)).collect();
        let ways =
            case.rules[grammar.spell(tree.nodes[node].symbol)].iter().flat_map(|(view, piece)| {
                piece
                    .matches(&words, None, (0, Found::new()))
                    .into_iter()
                    .filter(|way| way.0 == words.len())
                    .map(move |way| (view, way.1))
            });
        let [(view, found)] = &ways.collect::<Vec<_>>()[..] else {
            panic!("{}\n{text}", case.text)
        };
        write!(lines, "{view}{found:?} ").unwrap();
        pending.extend(children.into_iter().rev());
    }
    lines
}

/// It takes each accessor as the type that the grammar's text promises.
fn printer(case: &Case, module: &str) -> String {
    let mut code = format!(
        "mod {module} {{ include!(\"{module}.rs\"); pub fn show(text: &str) {{ let (tree, _) = tree_r0(text); \
        for node in tree.root().descendants().filter(|_| ast::R0::cast(tree.root()).is_some()) {{ \
        let at = |child: Node| node.children().filter(|one| !matches!(one.kind(), Kind::Skipped | Kind::Error)).position(|one| one == child).unwrap();\n"
    );
    for (view, piece) in case.rules.values().flatten() {
        let mut names = Vec::new();
        piece.names((true, false), &mut names);
        write!(code, "if let Some(it) = ast::{view}::cast(node) {{ let mut found = std::collections::BTreeMap::<&str, Vec<usize>>::new();").unwrap();
        for (name, is_required, repeats) in names {
            let all = if repeats {
                format!("Iterator::fuse(it.{name}())")
            } else if is_required {
                format!("[it.{name}()]")
            } else {
                format!("Option::into_iter(it.{name}())")
            };
            write!(code, "for child in {all} {{ found.entry({name:?}).or_default().push(at(child.node())); }}").unwrap();
        }
        writeln!(code, "print!(\"{view}{{found:?}} \"); }}").unwrap();
    }
    code + "} println!(); } impl Node<'_, '_> { fn node(self) -> Self { self } } }\n"
}

/// Only one random grammar in about 900 is rich and has no conflict. Each of these seeds gives one at
/// the first try, which saves minutes of searching.
const SEEDS: [u64; 16] = [
    0xC7D6_99D0_814A_D7A3,
    0x0E5C_1C16_AED4_7D81,
    0xD7E4_56FC_9875_2554,
    0xCCD0_B310_20FF_F2AB,
    0x43A8_CBBA_6F0F_7C39,
    0x5EF8_F533_733F_5DDD,
    0x67A8_80B7_257B_4D3B,
    0x5912_3B98_57D0_DFC1,
    0x5EEF_0764_1FF6_02FF,
    0x46A5_C0EC_D908_4299,
    0xEDA3_D972_0EDC_0C81,
    0xD0B7_07F0_27DD_70AE,
    0x1166_E729_73B5_5EB1,
    0xF4E6_8B1F_74C5_8DBF,
    0x6A18_898E_FEBB_BE36,
    0xD3DA_BD24_FAFE_2A9A,
];

fn every_accessor_gives_the_child_that_the_derivation_says(rounds: Rounds) {
    let mut random = Random(0);
    let first_usable = |&seed: &u64| {
        random = Random(seed);
        std::iter::repeat_with(|| case(&mut random)).flatten().next().unwrap()
    };
    let cases: Vec<Case> =
        SEEDS[..rounds.choose(2, SEEDS.len())].iter().map(first_usable).collect();
    let (folder, mut main, mut calls, mut wanted) =
        (Folder::new(), String::new(), String::new(), Vec::new());
    for (index, case) in cases.iter().enumerate() {
        let mut sampler = Sampler::new(&case.analysis, 0, 1);
        let mut texts: Vec<String> = (0..40).filter_map(|_| sampler.sentence()).collect();
        texts.extend(texts.clone().iter().map(|text| {
            lrbuild_tests::random::damaged(&mut random, text, &["a", "b", "(", "]", "?", "? ? ?"])
        }));
        for (name, backend) in [("direct", Backend::Direct), ("tables", Backend::Tables)] {
            let module = format!("{name}{index}");
            Config::new()
                .backend(backend)
                .out_dir(folder.path(""))
                .compile(folder.write(&format!("{module}.lr"), &case.text))
                .unwrap();
            main += &printer(case, &module);
            writeln!(calls, "for text in {texts:?} {{ {module}::show(text); }}").unwrap();
            wanted.extend(texts.iter().map(|text| (index, text.clone(), expected(case, text))));
        }
    }
    folder.write("main.rs", format!("#![allow(warnings)]\n{main}fn main() {{ {calls} }}"));
    crate::support::run(
        std::process::Command::new("rustc")
            .current_dir(folder.path(""))
            .args(["--edition=2021", "main.rs"]),
        b"",
    )
    .ok();
    let printed = folder.run_main("").ok();
    assert_eq!(printed.lines().count(), wanted.len());
    for (line, (index, text, expected)) in printed.lines().zip(&wanted) {
        assert_eq!(line, expected, "{}\n{text}", cases[*index].text);
    }
    let accessed = printed.matches(": [").count();
    assert!(accessed > rounds.of(5000), "{accessed}");
}
test_in_rounds!(every_accessor_gives_the_child_that_the_derivation_says);
