//! Compiles random grammars, with random lexers and actions, through both back ends, and compares
//! all that they do with the interpreter. Clippy's pedantic lints must find nothing in them.

use std::ops::Range;

use lrbuild::internals::grammar::END;
use lrbuild::internals::interpret::{self, Event, Input, Run};
use lrbuild::internals::pipeline::Analysis;
use lrbuild::internals::workbench::parses::sample::Sampler;
use lrbuild::{Backend, Config};
use lrbuild_tests::random::{Alternative, RandomGrammar, Symbol, damaged};
use lrbuild_tests::{Random, analyse, loops};

use crate::support::Folder;

const LITERALS: [&str; 18] = [
    "if",
    "in",
    "do",
    "end",
    "else",
    "interface",
    "a",
    "ab",
    "+",
    "++",
    "+++=",
    "/",
    "*",
    "(",
    ")",
    ".",
    "→",
    "\n",
];
const PATTERNS: [&str; 9] = [
    "[a-z][a-z0-9]*",
    r"[0-9]+(\.[0-9]+)?",
    r#""[^"\\]*(\\.[^"\\]*)*""#,
    r"\p{Greek}+",
    "<[^>]*>",
    "'.'",
    "[A-Z]{2,3}|@+",
    "~[acegikmoq]*",
    "=(-+>)?",
];
const SKIPS: [&str; 5] = [
    r#"r" +""#,
    r#"r"\s+""#,
    r##"r"[ \t]"; %skip r"#[^\n]*""##,
    r#"r" +"; %skip r"/\*.*?\*/""#,
    r#"" "; %skip "{" %push Note; %mode Note { %skip "}" %pop; %skip r"[^}]"; } "#,
];
const DAMAGE: [&str; 14] =
    [" ", "/*", "*/", "\"", "é", "β", "<", "{", "}", "1.", "\n", "interfac", "\u{2003}", "#"];

#[derive(Clone, Copy)]
enum Style {
    /// It names these symbols, by their bits, and perhaps its span.
    Action {
        bound: usize,
        has_span: bool,
    },
    NoAction,
}

struct Case {
    shape: RandomGrammar,
    /// Each token's spelling, and whether it has a value.
    tokens: Vec<(String, bool)>,
    types: Vec<Option<&'static str>>,
    styles: Vec<Style>,
    text: String,
}

impl Case {
    fn new(random: &mut Random) -> Self {
        let size = [4, 8, 16][random.below(3)];
        let has_precedence = random.below(2) == 0;
        let mut shape = RandomGrammar::new(random, size, size, has_precedence);
        // Direct code shares rules that differ only in an operator, so some must.
        for rule in (0..shape.rules.len()).filter(|_| random.below(4) == 0).collect::<Vec<_>>() {
            let operand = Symbol::Rule(rule + random.below(shape.rules.len() - rule));
            let operation = |token| Alternative {
                symbols: vec![Symbol::Rule(rule), Symbol::Token(token), operand],
                precedence: None,
            };
            shape.rules[rule].extend((0..shape.token_count).rev().take(3).map(operation));
        }
        let mut pool: Vec<(String, bool)> =
            LITERALS.iter().map(|text| (format!("{text:?}"), false)).collect();
        pool.extend(PATTERNS.iter().map(|text| (format!("r#\"{text}\"#"), true)));
        // Half of the lexers have names and keywords.
        let mut tokens: Vec<(String, bool)> = if random.below(2) == 0 {
            [18, 3, 2, 1, 0].map(|at| pool.remove(at)).into()
        } else {
            Vec::new()
        };
        tokens.extend((0..shape.token_count).map(|_| pool.swap_remove(random.below(pool.len()))));
        tokens.truncate(shape.token_count);
        let types = shape
            .rules
            .iter()
            .map(|_| [None, Some("String"), Some("String"), Some("Box<str>")][random.below(4)])
            .collect();
        let mut case = Self { shape, tokens, types, styles: Vec::new(), text: String::new() };
        case.write(random);
        case
    }

    fn type_of(&self, symbol: Symbol) -> Option<&'static str> {
        match symbol {
            Symbol::Token(token) => self.tokens[token].1.then_some("&str"),
            Symbol::Rule(rule) => self.types[rule],
        }
    }

    fn can_bind(&self, symbol: Symbol) -> bool {
        matches!(symbol, Symbol::Token(_)) || self.type_of(symbol).is_some()
    }

    fn write(&mut self, random: &mut Random) {
        let mut text = format!(
            "%context log: Vec<String>; %recover; %skip {};\n",
            SKIPS[random.below(SKIPS.len())]
        );
        text.extend(
            self.tokens
                .iter()
                .enumerate()
                .map(|(at, token)| format!("%token _T{at} = {};\n", token.0)),
        );
        text += ["", "", "", "", "", "%soft _T1;\n", "%max_depth 5;\n", "%algorithm slr;\n"]
            [random.below(8)];
        let with_placeholder =
            (0..self.tokens.len()).filter(|&at| self.tokens[at].1 && random.below(8) > 0);
        text.extend(with_placeholder.map(|at| format!("%placeholder _T{at} => {{ \"?\" }};\n")));
        for (directive, tokens) in &self.shape.precedence {
            text += &format!(
                "{directive}{};\n",
                tokens.iter().map(|token| format!(" _T{token}")).collect::<String>()
            );
        }
        let uses_spans = random.below(2) == 0;
        for (rule, alternatives) in self.shape.rules.clone().iter().enumerate() {
            let mut texts = Vec::new();
            for alternative in alternatives {
                let valued: Vec<&str> =
                    alternative.symbols.iter().filter_map(|&symbol| self.type_of(symbol)).collect();
                let needs_action = self.types[rule].is_some_and(|ty| valued != [ty]);
                let style = Style::Action {
                    bound: random.below(16),
                    has_span: uses_spans && random.below(3) == 0,
                };
                self.styles.push(if needs_action || random.below(2) == 0 {
                    style
                } else {
                    Style::NoAction
                });
                texts.push(self.spell(rule, alternative));
            }
            let ty = self.types[rule].map(|ty| format!(": {ty}")).unwrap_or_default();
            text += &format!(
                "{}R{rule}{ty} -> {};\n",
                if rule == 0 { "pub " } else { "" },
                texts.join("\n  | ")
            );
        }
        self.text = text;
    }

    fn spell(&self, rule: usize, alternative: &Alternative) -> String {
        let number = self.styles.len();
        let Style::Action { bound, has_span } = self.styles[number - 1] else {
            return self.symbols(alternative, 0).0;
        };
        let (symbols, mut shown) = self.symbols(alternative, bound);
        shown += if has_span { "@{span:?}" } else { "" };
        let result = ["", "shown", "shown.into_boxed_str()"]
            [self.types[rule].map_or(0, |ty| 1 + usize::from(ty != "String"))];
        let span = if has_span { "span:@span " } else { "" };
        format!(
            "{span}{symbols} => {{ let shown = format!(\"({{}}{shown})\", {number}); log.push(shown.clone()); {result} }}"
        )
    }

    fn symbols(&self, alternative: &Alternative, bound: usize) -> (String, String) {
        let (mut text, mut shown) = (String::new(), String::new());
        for (at, &symbol) in alternative.symbols.iter().enumerate() {
            if bound >> at & 1 == 1 && self.can_bind(symbol) {
                text += &format!("value{at}:");
                shown += &format!(" {{value{at}}}");
            }
            text += &match symbol {
                Symbol::Token(token) => format!("_T{token} "),
                Symbol::Rule(rule) => format!("R{rule} "),
            };
        }
        (
            text + &alternative
                .precedence
                .map(|token| format!("%prec _T{token}"))
                .unwrap_or_default(),
            shown,
        )
    }

    /// What the actions log, worked out from the interpreter's steps.
    fn log(&self, analysis: &Analysis, run: &Run, input: &str) -> Vec<String> {
        let alternatives: Vec<&Alternative> = self.shape.rules.iter().flatten().collect();
        let mut stack: Vec<(String, Option<Range<usize>>)> = Vec::new();
        let (mut log, mut end) = (Vec::new(), 0);
        for event in &run.events {
            if let Event::Shift(token) = event {
                stack
                    .push((input[token.start..token.end].to_owned(), Some(token.start..token.end)));
                end = token.end;
            } else if let Event::Reduce(production) = event {
                let number = analysis.grammar.number_of(*production);
                let symbols = &alternatives[number - 1].symbols;
                let parts = stack.split_off(stack.len() - symbols.len());
                let span =
                    parts.iter().find_map(|part| part.1.clone()).map(|first| first.start..end);
                let value = match self.styles[number - 1] {
                    Style::NoAction => (0..parts.len())
                        .find(|&at| self.type_of(symbols[at]).is_some())
                        .map(|at| parts[at].0.clone())
                        .unwrap_or_default(),
                    Style::Action { bound, has_span } => {
                        let named = (0..parts.len())
                            .filter(|&at| bound >> at & 1 == 1 && self.can_bind(symbols[at]));
                        let place =
                            has_span.then(|| format!("@{:?}", span.clone().unwrap_or(end..end)));
                        log.push(format!(
                            "({number}{})",
                            named
                                .map(|at| format!(" {}", parts[at].0))
                                .chain(place)
                                .collect::<String>()
                        ));
                        log[log.len() - 1].clone()
                    }
                };
                stack.push((value, span));
            }
        }
        log
    }

    /// The line that the compiled program should print.
    fn expected(&self, analysis: &Analysis, input: &str) -> String {
        let grammar = &analysis.grammar;
        let [plain, repaired] = [false, true].map(|recover| {
            interpret::parse(
                grammar,
                &analysis.table,
                0,
                Input::scanned(grammar, &analysis.lexer, input),
                recover,
            )
        });
        let outcome = plain.errors.first().map_or_else(
            || Ok(self.log(analysis, &plain, input)),
            |error| {
                Err((
                    &error.span,
                    &error.message,
                    error
                        .expected
                        .iter()
                        .map(|&token| &grammar.tokens[token].display)
                        .collect::<Vec<_>>(),
                ))
            },
        );
        let errors: Vec<_> =
            repaired.errors.iter().map(|error| (&error.span, &error.repairs)).collect();
        format!("{outcome:?} {} {errors:?}", repaired.reached_end)
    }
}

/// Repeats some characters, so that runs end at every place in a word of eight bytes.
fn stretched(random: &mut Random, input: &str) -> String {
    let mut count = || if random.below(8) == 0 { random.below(20) } else { 1 };
    input.chars().flat_map(|character| std::iter::repeat_n(character, count())).collect()
}

const MAIN: &str = r#"
macro_rules! parsers {
    ($($name:ident $file:literal)*) => {
        $(mod $name { include!($file); })*
        const PARSERS: &[fn(&str) -> String] = &[$(|input| {
            let mut log = Vec::new();
            let outcome = $name::parse_r0(&mut log, input).map(|_| log);
            let outcome = outcome.as_ref().map_err(|error| (error.span(), error.message(), error.expected().collect::<Vec<_>>()));
            let (value, errors) = $name::recover_r0(&mut Vec::new(), input);
            let errors = errors.iter().map(|error| (error.span(), error.repairs().iter().map(ToString::to_string).collect::<Vec<_>>()));
            format!("{outcome:?} {} {:?}", value.is_some(), errors.collect::<Vec<_>>())
        }),*];
    };
}

fn main() {
    for request in std::io::read_to_string(std::io::stdin()).unwrap().split_terminator('\0') {
        let (index, input) = request.split_once(' ').unwrap();
        println!("{}", PARSERS[index.parse::<usize>().unwrap()](input));
    }
}
"#;

/// `RANDOM_PARSERS=first..end` tries other seeds. Repairs may differ where the search runs out of
/// steps, as with seed 5022, since default reductions count as steps.
#[test]
fn both_back_ends_agree_with_the_interpreter() {
    let range = std::env::var("RANDOM_PARSERS").unwrap_or("0..40".into());
    let (first, end) = range
        .split_once("..")
        .map(|(first, end)| (first.parse::<u64>().unwrap(), end.parse().unwrap()))
        .unwrap();
    // This is the longest test, so it takes two cores.
    let middle = first.midpoint(end);
    let all_direct = std::thread::scope(|scope| {
        let earlier = scope.spawn(|| compare(first..middle));
        let later = compare(middle..end);
        earlier.join().unwrap() + later.as_str()
    });
    let marks = [
        "chosen = CHOICE",
        "let step0 = match state",
        "match label",
        "fn keyword(",
        "inside ^= low",
        "stops |= ",
        "!= Some(&[",
        "discard(&mut top",
        "BYTE_SET_0",
        "fn scan_",
        "lexer.doomed.is_empty() {",
        "depth -= ",
    ];
    assert_eq!(
        marks.into_iter().find(|mark| !all_direct.contains(mark)),
        None,
        "an optimisation was never tried"
    );
}

/// Returns the direct code that was tried.
fn compare(seeds: Range<u64>) -> String {
    let folder = Folder::new();
    let (mut modules, mut requests, mut expectations) = (Vec::new(), String::new(), Vec::new());
    for seed in seeds {
        let mut random = Random(seed);
        let mut case = Case::new(&mut random);
        let analysis = analyse("case.lr", &case.text, None).unwrap();
        if loops(&analysis) {
            continue;
        }
        let counts = analysis.table.core_conflict_counts();
        case.text +=
            &format!("%expect {}; %expect_rr {};", counts.shift_reduce, counts.reduce_reduce);
        let path = folder.write(
            &format!("case{seed}.lr"),
            if seed % 2 == 0 { format!("grammar! {{ {} }}", case.text) } else { case.text.clone() },
        );
        let mut sampler = Sampler::new(&analysis, 0, seed);
        let mut inputs: Vec<String> =
            (0..15).map_while(|_| sampler.sentence()).chain([String::new()]).collect();
        let literals = analysis
            .grammar
            .input_tokens()
            .filter(|&token| token != END)
            .filter_map(|token| analysis.grammar.tokens[token].literal.as_deref());
        let pieces: Vec<&str> = literals.chain(DAMAGE).collect();
        inputs.extend(inputs.clone().iter().flat_map(|input| {
            [
                input.replace(' ', ""),
                stretched(&mut random, input),
                damaged(&mut random, input, &pieces),
                damaged(&mut random, input, &pieces),
            ]
        }));
        let expected: Vec<(String, String)> =
            inputs.into_iter().map(|input| (case.expected(&analysis, &input), input)).collect();

        for (name, backend) in [("direct", Backend::Direct), ("tables", Backend::Tables)] {
            Config::new().backend(backend).out_dir(folder.path(name)).compile(&path).unwrap();
            for (line, input) in &expected {
                requests += &format!("{} {input}\0", modules.len());
                expectations.push((
                    line.clone(),
                    format!("seed {seed}, {name}, on {input:?}:\n{}", case.text),
                ));
            }
            modules.push(format!("{name}{seed} \"{name}/case{seed}.rs\"\n"));
        }
    }
    let all_direct: String = modules
        .iter()
        .filter_map(|module| module.split('"').nth(1))
        .map(|file| folder.read(file))
        .collect();
    folder.write("main.rs", format!("{MAIN}parsers! {{ {} }}", modules.concat()));
    // The one allowance is for the actions above, and not for generated code.
    folder.clippy(&["--edition=2021", "-Dwarnings", "-Aclippy::uninlined_format_args"]).ok();
    let output = folder.run_main(&requests).ok();
    assert_eq!(output.lines().count(), expectations.len());
    output
        .lines()
        .zip(&expectations)
        .for_each(|(actual, (expected, case))| assert_eq!(actual, expected, "{case}"));
    assert!(output.lines().filter(|line| line.starts_with("Ok")).count() * 5 > expectations.len());
    all_direct
}
