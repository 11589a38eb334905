//! A short, seeded run of the targets in `fuzz`.

use lrbuild_tests::fuzz_targets::{self, PIECES};
use lrbuild_tests::random::damaged;
use lrbuild_tests::{Random, Rounds, test_in_rounds};

use crate::support::files_in;

fn damaged_grammars_give_a_parser_or_an_error(rounds: Rounds) {
    let folders = ["grammars", "cases/faults", "cases/conflicts", "cases/yacc", "cases/textbook"];
    let (mut random, mut generated) = (Random(5), 0);
    for path in folders.into_iter().flat_map(|folder| files_in(folder, &["lr", "y", "bnf"])) {
        let text = std::fs::read_to_string(&path).unwrap();
        for _ in 0..rounds.of(40) {
            let text = damaged(&mut random, &text, &PIECES);
            let outcome = std::panic::catch_unwind(|| {
                fuzz_targets::grammar(path.to_str().unwrap(), text.as_bytes())
            });
            generated += usize::from(outcome.unwrap_or_else(|_| panic!("{text}")));
        }
    }
    assert!(generated > rounds.of(200), "{generated}");
}
test_in_rounds!(damaged_grammars_give_a_parser_or_an_error);
