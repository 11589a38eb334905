//! The words that follow `%` and `@`. They are taken from the strings of `lr.pest`, so that a new
//! one needs no second list.

use std::sync::LazyLock;

use crate::base::order::Order;

const GRAMMAR: &str = include_str!("lr.pest");

/// The directives that start a declaration, without their `%`.
pub static DECLARING: LazyLock<Vec<&str>> = LazyLock::new(|| {
    let (declarations, _) =
        GRAMMAR.split_once("// Parts of declarations").expect("the grammar has this heading");
    words_after("\"%", declarations)
});

/// Every directive, without its `%`.
pub static DIRECTIVES: LazyLock<Vec<&str>> = LazyLock::new(|| words_after("\"%", GRAMMAR));

/// The markers, without their `@`.
#[cfg(feature = "cli")]
pub static MARKERS: LazyLock<Vec<&str>> = LazyLock::new(|| words_after("\"@", GRAMMAR));

/// The words that stand between `opener` and a closing quote, in the order of the alphabet.
fn words_after(opener: &str, grammar: &'static str) -> Vec<&'static str> {
    let mut words = Vec::new();
    for rest in grammar.split(opener).skip(1) {
        let len = rest.bytes().take_while(|byte| matches!(byte, b'a'..=b'z' | b'_')).count();
        if len > 0 && rest[len..].starts_with('"') {
            words.push(&rest[..len]);
        }
    }
    words.order_distinct();
    words
}
