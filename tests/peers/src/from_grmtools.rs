//! The grammars in `grmtools`.

use crate::Outcome;

macro_rules! cases {
    ($($name:ident $(($argument:expr))?;)*) => { $(
        mod $name {
            use super::*;

            #[allow(warnings, clippy::all)]
            mod theirs {
                include!(concat!(env!("OUT_DIR"), "/theirs/", stringify!($name), ".l.rs"));
                include!(concat!(env!("OUT_DIR"), "/theirs/", stringify!($name), ".y.rs"));
                pub use {lexer::lexerdef, parser::parse};
            }
            crate::ours!($name);

            #[test]
            fn gives_the_same() {
                let definition = theirs::lexerdef();
                // grmtools lexes the whole text first, so only the verdicts on faulty ones can agree.
                let theirs = |text: &str| match theirs::parse(&definition.lexer(text) $(, $argument)?) {
                    (Some(value), errors) if errors.is_empty() => Outcome::Value(format!("{value:?}")),
                    _ => Outcome::Refused(None),
                };
                let ours = |text: &str| match outcome(text, ours::parse_top($(&mut $argument,)? text)) {
                    Outcome::Refused(_) => Outcome::Refused(None),
                    other => other,
                };
                crate::compare(include_str!(concat!("../grmtools/", stringify!($name), ".y")), theirs, ours);
            }
        }
    )* };
}

cases! {
    sums;
    lexemes;
    one_type(10);
    patterns;
    states;
}
