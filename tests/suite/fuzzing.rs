//! A short, seeded run of the targets in `fuzz`.

use lrbuild_tests::random::damaged;
use lrbuild_tests::{Random, fuzz_targets};

use crate::support::files_in;

const PIECES: [&str; 24] = [
    "%", "%%", "<", ">", "(", ")", "*", "?", "|", ";", "\"", "'", "{", "}", "->", ":", "ε", "\n",
    " error ", "%inline ", " pub ", "%prec ", "r\"", "\\",
];

#[test]
fn damaged_grammars_give_a_parser_or_an_error() {
    let folders = ["grammars", "cases/faults", "cases/conflicts", "cases/yacc", "cases/textbook"];
    let (mut random, mut generated) = (Random(5), 0);
    for path in folders.into_iter().flat_map(|folder| files_in(folder, &["lr", "y", "bnf"])) {
        let text = std::fs::read_to_string(&path).unwrap();
        for _ in 0..40 {
            let text = damaged(&mut random, &text, &PIECES);
            let outcome = std::panic::catch_unwind(|| {
                fuzz_targets::grammar(path.to_str().unwrap(), text.as_bytes())
            });
            generated += usize::from(outcome.unwrap_or_else(|_| panic!("{text}")));
        }
    }
    assert!(generated > 200, "{generated}");
}

#[test]
fn damaged_lua_is_always_repaired_or_refused() {
    let sound = "local t = {1, 'a', [2] = f(x):g{}} --[[c]] if a < #t then for i = 1, 2 do print(-i .. [[s]]) end end";
    let mut random = Random(6);
    let repaired =
        (0..400).filter(|_| fuzz_targets::lua(&damaged(&mut random, sound, &PIECES))).count();
    assert!(repaired > 380, "{repaired}");
}
