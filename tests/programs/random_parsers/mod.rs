//! Compiles random grammars, with random lexers and actions, through both back ends, and compares
//! all that they do with the interpreter. Clippy's pedantic lints must find nothing in them.

mod case;
mod oracle;

use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use lrbuild::internals::grammar::END;
use lrbuild::internals::pipeline::Analysis;
use lrbuild::internals::workbench::parses::sample::Sampler;
use lrbuild::{Backend, Config};
use lrbuild_tests::random::damaged;
use lrbuild_tests::{Random, Rounds, analyse, loops, test_in_rounds};

use crate::support::{Folder, Output};
use case::{Case, Declarations};

const DIGITS: &str = "0123456789abcdefghij";
const DAMAGE: [&str; 14] =
    [" ", "/*", "*/", "\"", "é", "β", "<", "{", "}", "1.", "\n", "interfac", "\u{2003}", "#"];

fn both_back_ends_agree_with_the_interpreter(rounds: Rounds) {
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
        "if !scanner.failed.is_empty() { return give_up",
        "depth -= ",
    ];
    compare_seeds(rounds, (&[1], 0..40), |_| Declarations::default(), &marks);
}
test_in_rounds!(both_back_ends_agree_with_the_interpreter);

fn they_agree_with_soft_tokens_modes_trees_start_rules_and_the_callers_tokens(rounds: Rounds) {
    let marks = [
        "next = decider.decide(",
        "return (undecided(",
        "scanner.modes.enter(",
        "scanner.modes.leave(",
        "Accepted::Start1(take",
        "next = read(tokens, &[]",
        "tree.branch(Kind::",
        "pub struct R0Stream",
    ];
    compare_seeds(rounds, (&[2, 7], 0..24), Declarations::of, &marks);
}
test_in_rounds!(they_agree_with_soft_tokens_modes_trees_start_rules_and_the_callers_tokens);

fn they_agree_under_glr(rounds: Rounds) {
    let marks = [
        "chosen = decider.choose(&lexer",
        "chosen = decider.choose(tokens",
        "tokens.note_empty_symbol(",
        "next = decider.decide(",
    ];
    compare_seeds(rounds, (&[2], 0..24), Declarations::general, &marks);
}
test_in_rounds!(they_agree_under_glr);

/// Under `Rounds::All`, each mark must stand in some generated code, and `RANDOM_PARSERS=first..end`
/// tries other seeds.
fn compare_seeds(
    rounds: Rounds,
    (some, all): (&[u64], Range<u64>),
    declare: fn(u64) -> Declarations,
    marks: &[&str],
) {
    let all = std::env::var("RANDOM_PARSERS").map_or(all, |range| {
        let (first, end) = range.split_once("..").unwrap();
        first.parse().unwrap()..end.parse().unwrap()
    });
    let seeds = rounds.choose(some.to_vec(), all.collect());
    let trials = on_all_cores(&seeds, |seed| compare(seed, declare(seed)));
    // The inputs must be varied, in each half of a long run.
    for part in trials.chunks(seeds.len().div_ceil(rounds.choose(1, 2))) {
        let output: String = part.iter().flatten().map(|trial| trial.output.as_str()).collect();
        let accepted = output.lines().filter(|line| line.starts_with("Ok")).count();
        assert!(accepted * 5 > output.lines().count());
        assert_eq!(output.contains(" is ambiguous: "), declare(0).is_generalised);
    }
    if rounds == Rounds::All {
        let is_tried = |mark: &str| trials.iter().flatten().any(|trial| trial.code.contains(mark));
        assert_eq!(marks.iter().find(|mark| !is_tried(mark)), None, "a path was never tried");
    }
}

/// Each core takes the next seed when it is free, since some seeds take ten times as long as others.
fn on_all_cores<T: Send + Sync>(seeds: &[u64], work: impl Fn(u64) -> T + Sync) -> Vec<T> {
    let results: Vec<OnceLock<T>> = seeds.iter().map(|_| OnceLock::new()).collect();
    let next = AtomicUsize::new(0);
    std::thread::scope(|scope| {
        for _ in 0..std::thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(|| {
                while let Some((result, &seed)) =
                    results.iter().zip(seeds).nth(next.fetch_add(1, Ordering::Relaxed))
                {
                    result.get_or_init(|| work(seed));
                }
            });
        }
    });
    results.into_iter().map(|result| result.into_inner().unwrap()).collect()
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
    if grammar.has_caller_tokens {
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
        inputs = [2, 20, if case.declarations.is_generalised { 40 } else { 200 }].map(list).into();
    }
    inputs.extend(inputs.clone().iter().flat_map(|input| {
        // The search for repairs is slow, so a long input gets few faults.
        let (joined, stretched) = match is_list {
            true => (String::new(), format!("{input}{}", pieces[0])),
            false => (input.replace(' ', ""), stretched(random, input)),
        };
        let shouted = (case.declarations.has_starts && !grammar.has_caller_tokens && !is_list)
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
    if case.declarations.has_caller_tokens {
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

/// What was tried for one seed.
struct Trial {
    /// The parsers of both back ends.
    code: String,
    /// A line for each input.
    output: String,
}

/// Compares both back ends with the interpreter, unless a build would refuse the seed's grammar.
fn compare(seed: u64, declarations: Declarations) -> Option<Trial> {
    let mut random = Random(seed);
    let mut case = Case::new(&mut random, declarations);
    let analysis = analyse("case.lr", &case.text, None).unwrap();
    if loops(&analysis) {
        return None;
    }
    let counts = analysis.table.core_conflict_counts();
    case.text += &format!("%expect {}; %expect_rr {};", counts.shift_reduce, counts.reduce_reduce);
    let mut expected = Vec::new();
    for start in 0..case.starts.len() {
        for input in inputs(&case, &analysis, start, seed, &mut random) {
            expected.push((start, case.expected(&analysis, start, &input), input));
        }
    }

    let folder = Folder::new();
    let is_wrapped = seed.is_multiple_of(2);
    let text = if is_wrapped { format!("grammar! {{ {} }}", case.text) } else { case.text.clone() };
    let path = folder.write("case.lr", text);
    let (mut modules, mut entries, mut code) = (String::new(), Vec::new(), String::new());
    let (mut requests, mut expectations) = (String::new(), Vec::new());
    for (name, backend) in [("direct", Backend::Direct), ("tables", Backend::Tables)] {
        Config::new().backend(backend).out_dir(folder.path(name)).compile(&path).unwrap();
        for (start, line, input) in &expected {
            requests += &format!("{} {input}\0", entries.len() + start);
            expectations.push((line, format!("seed {seed}, {name}, start {start}, on {input:?}")));
        }
        let file = format!("{name}/case.rs");
        modules += &format!("mod {name} {{ include!({file:?}); }}\n");
        entries.extend(case.starts.iter().map(|&rule| entry(&case, name, rule)));
        code += &folder.read(&file);
    }
    let parsers = format!("const PARSERS: &[fn(&str) -> String] = &[\n{}];\n", entries.concat());
    folder.write("main.rs", [include_str!("program.rs.txt"), &modules, &parsers].concat());

    // The allowances are for the actions and for the program, and not for generated code.
    let allowed =
        ["-Aclippy::uninlined_format_args", "-Aclippy::used_underscore_items", "-Aunused_macros"];
    // Optimising would take about as long as the slowest programs run, and most run far sooner.
    let options = ["--edition=2021", "-Dwarnings"];
    let succeeded = |output: Output| {
        assert_eq!(output.status, 0, "seed {seed}:\n{}\n{}", case.text, output.err);
        output.out
    };
    succeeded(folder.clippy(&[&options[..], &allowed].concat()));
    let output = succeeded(folder.run_main(&requests));
    assert_eq!(output.lines().count(), expectations.len(), "seed {seed}");
    for (actual, (expected, about)) in output.lines().zip(expectations) {
        assert_eq!(actual, expected, "{about}:\n{}", case.text);
    }
    Some(Trial { code, output })
}
