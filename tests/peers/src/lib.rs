//! Each grammar must give the same values and errors through its own tool and through the import.
#![cfg(test)]

mod from_grmtools;
mod from_lalrpop;
mod support;

pub use support::*;

/// The debug text of a value, or of an action's error; or where the syntax error is.
#[derive(Debug, PartialEq)]
enum Outcome {
    Value(String),
    Failed(String),
    Refused(Option<usize>),
}

/// Compares two parsers on the texts that `grammar` gives after `//>`, and on changed copies of them.
fn compare(grammar: &str, theirs: impl Fn(&str) -> Outcome, ours: impl Fn(&str) -> Outcome) {
    let texts: Vec<String> = grammar
        .lines()
        .filter_map(|line| Some(line.strip_prefix("//>")?.replace('⏎', "\n")))
        .collect();
    let words: Vec<&str> = texts.iter().flat_map(|text| text.split(' ')).chain(["§"]).collect();
    let mut seed = 1_u64;
    let mut below = |bound: usize| {
        seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (seed >> 33) as usize % bound
    };
    let (mut sound, mut faulty) = (0, 0);
    for text in &texts {
        assert!(!matches!(theirs(text), Outcome::Refused(_)), "{text}");
        for round in 0..1000 {
            let mut copy: Vec<&str> = text.split(' ').collect();
            for _ in 0..round % 4 {
                let at = below(copy.len() + 1);
                let (end, new) = (copy.len().min(at + below(2)), words[below(words.len())]);
                copy.splice(at..end, (below(3) > 0).then_some(new));
            }
            // Words that touch try the lexers' longest matches.
            let copy: String = copy
                .iter()
                .flat_map(|word| [*word, if round % 4 > 0 && below(16) == 0 { "" } else { " " }])
                .collect();
            match (theirs(&copy), ours(&copy)) {
                // Which of a syntax error and an action's comes first depends on when a tool reduces.
                (Outcome::Refused(_), Outcome::Failed(_))
                | (Outcome::Failed(_), Outcome::Refused(_))
                    if round > 0 => {}
                (theirs, ours) => {
                    assert_eq!(theirs, ours, "{copy:?}");
                    *(if matches!(ours, Outcome::Value(_)) { &mut sound } else { &mut faulty }) +=
                        1;
                }
            }
        }
    }
    assert!(sound > 260 && faulty > 10, "{sound} sound and {faulty} faulty");
}

/// Takes in lrbuild's parser, which must give no warning.
macro_rules! ours {
    ($name:ident) => {
        #[deny(warnings)]
        #[allow(clippy::all)]
        mod ours {
            include!(concat!(env!("OUT_DIR"), "/ours/", stringify!($name), ".rs"));
        }

        fn outcome<T: std::fmt::Debug>(
            text: &str,
            result: Result<T, ours::ParseError>,
        ) -> crate::Outcome {
            result.map_or_else(
                |error| match error.kind() {
                    ours::ErrorKind::Action(error) => crate::Outcome::Failed(format!("{error:?}")),
                    // A token that breaks off is blamed at its start there.
                    ours::ErrorKind::InvalidToken => crate::Outcome::Refused(None),
                    _ => crate::Outcome::Refused(
                        Some(error.span().start).filter(|&at| at < text.trim_end().len()),
                    ),
                },
                |value| crate::Outcome::Value(format!("{value:?}")),
            )
        }
    };
}
use ours;
