//! Checks that three parsers of SQL agree, and prints their best times. `src/sql` builds it.

use std::ffi::{c_int, c_long};
use std::time::Instant;

unsafe extern "C" {
    static bison_tokens: [c_int; 0];
    fn bison_first_error(tokens: *const c_int) -> c_long;
}

fn read<T>(file: &str, token: impl Fn(usize) -> T) -> Vec<Vec<T>> {
    let statement =
        |line: &str| line.split_whitespace().map(|at| token(at.parse().unwrap())).collect();
    std::fs::read_to_string(file).unwrap().lines().map(statement).collect()
}

/// For each parser, a function that parses every statement and adds up where the errors are.
fn rivals(file: &str) -> [Box<dyn Fn() -> usize>; 3] {
    fn rival<T: 'static>(
        all: Vec<Vec<T>>,
        parse: fn(&[T]) -> Option<usize>,
    ) -> Box<dyn Fn() -> usize> {
        let add = |sum: usize, error: Option<usize>| {
            sum.wrapping_mul(31).wrapping_add(error.map_or(0, |at| at + 1))
        };
        Box::new(move || all.iter().map(|tokens| parse(tokens)).fold(0, add))
    }
    // SAFETY: the array has a code for each token, and the parser stops at the 0 that ends its input.
    let mut codes = read(file, |at| unsafe { *bison_tokens.as_ptr().add(at) });
    codes.iter_mut().for_each(|statement| statement.push(0));
    [
        rival(read(file, |at| auto::TOKENS[at]), auto::first_error),
        rival(read(file, |at| tables::TOKENS[at]), tables::first_error),
        rival(codes, |tokens| unsafe { bison_first_error(tokens.as_ptr()) }.try_into().ok()),
    ]
}

fn main() {
    let (sound, faulty) = (rivals("sound"), rivals("faulty").map(|rival| rival()));
    assert!(faulty[0] != 0 && faulty == [faulty[0]; 3], "the parsers disagree: {faulty:?}");
    let mut best = [f64::INFINITY; 3];
    for _ in 0..200 {
        for (rival, best) in sound.iter().zip(&mut best) {
            let started = Instant::now();
            assert_eq!(rival(), 0);
            *best = best.min(started.elapsed().as_secs_f64());
        }
    }
    println!("{} {} {}", best[0], best[1], best[2]);
}
