//! Checks that a crate parses alike before and after its move, and prints counts and best times.
//! `src/imports.rs` builds it, with one of the `rivals`. Its argument names a list of files.

mod rivals;

use std::time::Instant;

const FAULTS_IN_A_FILE: usize = 5;

/// How many offsets differ. Panics unless all else is equal, and no token lies between the two.
fn moved_offsets(text: &str, theirs: &str, ours: &str, path: &str) -> usize {
    let mut tokens = Vec::new();
    rivals::lex(text, |span| tokens.extend(Some(span).filter(|span| !text[span.clone()].trim().is_empty())));
    let runs = |tree| str::as_bytes(tree).chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    assert_eq!(runs(theirs).count(), runs(ours).count(), "{path}: the trees differ");
    let differing = runs(theirs).zip(runs(ours)).filter(|pair| pair.0 != pair.1);
    let check = |&(theirs, ours): &(&[u8], &[u8])| {
        let number = |run| String::from_utf8_lossy(run).parse::<usize>().unwrap_or_else(|_| panic!("{path}: the trees differ"));
        let (start, end) = (number(theirs).min(number(ours)), number(theirs).max(number(ours)));
        assert!(tokens.iter().all(|token| token.end <= start || end <= token.start), "{path}: {start}..{end} is not blank");
    };
    differing.inspect(check).count()
}

/// Copies with one token left out, or put in the place of another.
fn faulty(text: &str) -> Vec<String> {
    let mut tokens = Vec::new();
    rivals::lex(text, |span| tokens.push(span));
    let pick = |salt: usize| tokens[(text.len() * 31 + salt).wrapping_mul(2_654_435_761) % tokens.len()].clone();
    let copy = |round: usize| {
        let (old, new) = (pick(round), if round % 2 == 0 { "" } else { &text[pick(round + 99)] });
        [&text[..old.start], new, &text[old.end..]].concat()
    };
    (0..FAULTS_IN_A_FILE).filter(|_| !tokens.is_empty()).map(copy).collect()
}

/// Dropping the results is not counted.
fn time<T>(texts: &[String], parse: impl Fn(&str) -> T) -> f64 {
    let one = |text: &String| {
        let started = Instant::now();
        let _result = std::hint::black_box(parse(text));
        started.elapsed().as_secs_f64()
    };
    texts.iter().map(one).sum()
}

fn race() {
    let paths = std::fs::read_to_string(std::env::args().nth(1).unwrap()).unwrap();
    let (mut sound, mut shifted, mut offsets, mut copies, mut refused) = (Vec::new(), 0, 0, 0, 0);
    for (path, text) in paths.lines().filter_map(|path| Some((path, std::fs::read_to_string(path).ok()?))) {
        let (theirs, ours) = (rivals::theirs(&text), rivals::ours(&text));
        assert_eq!(theirs.is_some(), ours.is_some(), "{path}: the verdicts differ");
        let Some((theirs, ours)) = theirs.zip(ours) else { continue };
        let moved = moved_offsets(&text, &format!("{theirs:?}"), &format!("{ours:?}"), path);
        (shifted, offsets) = (shifted + usize::from(moved > 0), offsets + moved);
        for copy in faulty(&text) {
            let is_sound = rivals::theirs(&copy).is_some();
            assert_eq!(is_sound, rivals::ours(&copy).is_some(), "{path}: the verdicts on a copy differ");
            (copies, refused) = (copies + 1, refused + usize::from(!is_sound));
        }
        assert!(rivals::recognise(&text), "{path}");
        sound.push(text);
    }
    let mut best = [f64::INFINITY; 4];
    let rounds = (60_000_000 / sound.iter().map(String::len).sum::<usize>()).clamp(3, 50);
    for _ in 0..rounds {
        let times = [
            time(&sound, rivals::theirs),
            time(&sound, rivals::ours),
            time(&sound, rivals::recognise),
            time(&sound, |text| rivals::lex(text, drop)),
        ];
        best = std::array::from_fn(|at| best[at].min(times[at]));
    }
    let [theirs, ours, recogniser, lexer] = best;
    println!("{} {shifted} {offsets} {copies} {refused} {theirs} {ours} {recogniser} {lexer}", sound.len());
}

fn main() {
    // The crates' trees are printed and dropped by recursion.
    std::thread::Builder::new().stack_size(1 << 30).spawn(race).unwrap().join().unwrap();
}
