//! Compiles random grammars, with random lexers and actions, through both back ends, and compares
//! all that they do with the interpreter. Clippy's pedantic lints must find nothing in them.

mod case;
mod oracle;

use std::ops::Range;

use lrbuild::internals::grammar::END;
use lrbuild::internals::pipeline::Analysis;
use lrbuild::internals::workbench::parses::sample::Sampler;
use lrbuild::{Backend, Config};
use lrbuild_tests::random::damaged;
use lrbuild_tests::{Random, analyse, loops};

use crate::support::Folder;
use case::{Case, Declarations};

const DIGITS: &str = "0123456789abcdefghij";
const DAMAGE: [&str; 14] =
    [" ", "/*", "*/", "\"", "é", "β", "<", "{", "}", "1.", "\n", "interfac", "\u{2003}", "#"];

#[test]
#[ignore = "it takes minutes, so `.ci/run` runs it"]
fn both_back_ends_agree_with_the_interpreter() {
    let marks = [
        "chosen = CHOICE",
        "let step0 = match state",
        "match label",
        "KEYWORDS_0",
        "inside ^= low",
        "stops |= ",
        "!= Some(&[",
        "discard(&mut top",
        "BYTE_SET_0",
        "fn scan_1",
        "if !lexer.doomed.is_empty() { return give_up",
        "depth -= ",
    ];
    compare_on_two_cores(0..40, |_| Declarations::default(), &marks);
}

#[test]
#[ignore = "it takes minutes, so `.ci/run` runs it"]
fn they_agree_with_soft_tokens_modes_trees_start_rules_and_the_callers_tokens() {
    let marks = [
        "next = asker.settle(",
        "return (doubt(",
        "lexer.enter(",
        "lexer.leave(",
        "Accepted::Start1(take",
        "next = read(tokens, &[]",
        "tree.branch(Kind::",
        "pub struct R0Stream",
    ];
    compare_on_two_cores(0..24, Declarations::of, &marks);
}

#[test]
#[ignore = "it takes minutes, so `.ci/run` runs it"]
fn they_agree_under_glr() {
    let marks = [
        "chosen = asker.decide(",
        "chosen = tokens.decide(",
        "tokens.mark_empty(",
        "next = asker.settle(",
    ];
    compare_on_two_cores(0..24, Declarations::general, &marks);
}

/// Each mark must stand in some generated code. `RANDOM_PARSERS=first..end` tries other seeds.
fn compare_on_two_cores(usual: Range<u64>, declare: fn(u64) -> Declarations, marks: &[&str]) {
    let seeds = std::env::var("RANDOM_PARSERS").map_or(usual, |range| {
        let (first, end) = range.split_once("..").unwrap();
        first.parse().unwrap()..end.parse().unwrap()
    });
    let middle = seeds.start.midpoint(seeds.end);
    let code = std::thread::scope(|scope| {
        let earlier = scope.spawn(|| compare(seeds.start..middle, declare));
        let later = compare(middle..seeds.end, declare);
        earlier.join().unwrap() + later.as_str()
    });
    assert_eq!(marks.iter().find(|mark| !code.contains(**mark)), None, "a path was never tried");
}

/// Repeats some characters, so that runs end at every place in a word of eight bytes.
fn stretched(random: &mut Random, input: &str) -> String {
    let mut count = || if random.below(8) == 0 { random.below(20) } else { 1 };
    input.chars().flat_map(|character| std::iter::repeat_n(character, count())).collect()
}

/// Sound and faulty inputs for the start rule at this index.
fn inputs(
    case: &Case,
    analysis: &Analysis,
    start: usize,
    seed: u64,
    random: &mut Random,
) -> Vec<String> {
    let (grammar, is_list) = (&analysis.grammar, start > 0 && start + 1 == case.starts.len());
    let mut sampler = Sampler::new(analysis, if is_list { 0 } else { start }, seed);
    let count = if start == 0 || is_list { 15 } else { 3 };
    let mut inputs: Vec<String> =
        (0..count).map_while(|_| sampler.sentence()).chain([String::new()]).collect();
    let tokens = grammar.input_tokens().filter(|&token| token != END);
    let (mut pieces, mut separator): (Vec<&str>, _) = (Vec::new(), " ; ");
    if grammar.is_external {
        let digit = |number: usize| &DIGITS[number..=number];
        let digits = |names: &String| {
            names.split_whitespace().map(|name| digit(name[2..].parse().unwrap())).collect()
        };
        inputs = inputs.iter().map(digits).collect();
        pieces.extend((0..tokens.count()).map(digit));
        separator = pieces[pieces.len() - 1];
    } else {
        pieces.extend(
            tokens.filter_map(|token| grammar.tokens[token].literal.as_deref()).chain(DAMAGE),
        );
    }
    if is_list {
        // Conflicts and modes can make a list of sentences no sentence, with an error at every one.
        inputs.retain(|input| Case::accepts(analysis, start, &[input.as_str(); 3].join(separator)));
        let list = |len: usize| {
            inputs.iter().cycle().take(len).cloned().collect::<Vec<_>>().join(separator)
        };
        // Where its sentences can run into one another, a list takes cubic time.
        inputs = [2, 20, if case.declarations.is_general { 40 } else { 200 }].map(list).into();
    }
    inputs.extend(inputs.clone().iter().flat_map(|input| {
        // The search for repairs is slow, so a long input gets few faults.
        let (joined, stretched) = match is_list {
            true => (String::new(), format!("{input}{}", pieces[0])),
            false => (input.replace(' ', ""), stretched(random, input)),
        };
        let shouted = (case.declarations.has_starts && !grammar.is_external && !is_list)
            .then(|| input.to_uppercase());
        [joined, stretched, damaged(random, input, &pieces), damaged(random, input, &pieces)]
            .into_iter()
            .chain(shouted)
    }));
    inputs
}

/// The macro call in `program.rs.txt` that runs one start rule.
fn entry(case: &Case, module: &str, rule: usize) -> String {
    let names = format!("{module} parse_r{rule} recover_r{rule}");
    if case.declarations.is_external {
        let digits = &DIGITS[..=case.shape.token_count];
        return format!(
            "from_tokens!({names} R{rule}Parser {digits:?} |text| {}),\n",
            case.supplied_token()
        );
    }
    let tree = if case.declarations.has_tree { format!("tree_r{rule}") } else { String::new() };
    let stream =
        if case.declarations.has_stream { format!("; R{rule}Stream") } else { String::new() };
    format!("from_text!({names} {tree}{stream}),\n")
}

/// Returns the code that was tried.
fn compare(seeds: Range<u64>, declare: fn(u64) -> Declarations) -> String {
    let folder = Folder::new();
    let (mut modules, mut entries, mut code) = (String::new(), Vec::new(), String::new());
    let (mut requests, mut expectations) = (String::new(), Vec::new());
    let is_general = declare(seeds.start).is_general;
    for seed in seeds {
        let mut random = Random(seed);
        let mut case = Case::new(&mut random, declare(seed));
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
        let mut expected = Vec::new();
        for start in 0..case.starts.len() {
            for input in inputs(&case, &analysis, start, seed, &mut random) {
                expected.push((start, case.expected(&analysis, start, &input), input));
            }
        }
        for (name, backend) in [("direct", Backend::Direct), ("tables", Backend::Tables)] {
            Config::new().backend(backend).out_dir(folder.path(name)).compile(&path).unwrap();
            for (start, line, input) in &expected {
                requests += &format!("{} {input}\0", entries.len() + start);
                let about =
                    format!("seed {seed}, {name}, start {start}, on {input:?}:\n{}", case.text);
                expectations.push((line.clone(), about));
            }
            let (module, file) = (format!("{name}{seed}"), format!("{name}/case{seed}.rs"));
            modules += &format!("mod {module} {{ include!({file:?}); }}\n");
            entries.extend(case.starts.iter().map(|&rule| entry(&case, &module, rule)));
            code += &folder.read(&file);
        }
    }
    let parsers = format!("const PARSERS: &[fn(&str) -> String] = &[\n{}];\n", entries.concat());
    folder.write("main.rs", [include_str!("program.rs.txt"), &modules, &parsers].concat());
    // The allowances are for the actions and the program above, and not for generated code.
    let allowed =
        ["-Aclippy::uninlined_format_args", "-Aclippy::used_underscore_items", "-Aunused_macros"];
    // The search for repairs takes longer unoptimised than it takes to optimise.
    let options = ["--edition=2021", "-Dwarnings", "-Copt-level=1", "-Cdebug-assertions=on"];
    folder.clippy(&[&options[..], &allowed].concat()).ok();
    let output = folder.run_main(&requests).ok();
    assert_eq!(output.lines().count(), expectations.len());
    output
        .lines()
        .zip(&expectations)
        .for_each(|(actual, (expected, case))| assert_eq!(actual, expected, "{case}"));
    assert!(output.lines().filter(|line| line.starts_with("Ok")).count() * 5 > expectations.len());
    assert_eq!(output.contains(" is ambiguous: "), is_general);
    code
}
