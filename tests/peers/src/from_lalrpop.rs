//! The grammars in `lalrpop`.

use std::fmt::Debug;

use lalrpop_util::ParseError;

use crate::{Outcome, Place, tokens};

fn their_outcome<V: Debug, L, T, E: Debug>(
    result: Result<V, ParseError<L, T, E>>,
    offset: impl Fn(L) -> usize,
) -> Outcome {
    match result {
        Ok(value) => Outcome::Value(format!("{value:?}")),
        Err(ParseError::User { error }) => Outcome::Failed(format!("{error:?}")),
        Err(ParseError::UnrecognizedToken { token, .. } | ParseError::ExtraToken { token }) => {
            Outcome::Refused(Some(offset(token.0)))
        }
        Err(_) => Outcome::Refused(None),
    }
}

macro_rules! cases {
    ($($name:ident $(: |$text:ident| $theirs:expr, $ours:expr)?;)*) => { $(cases!(@one $name $($text $theirs, $ours)?);)* };
    (@one $name:ident) => {
        cases!(@one $name text their_outcome(theirs::TopParser::new().parse(text), |at| at), outcome(text, ours::parse_top(text)));
    };
    (@one $name:ident $text:ident $theirs:expr, $ours:expr) => {
        mod $name {
            #[allow(unused_imports)]
            use {super::*, crate::*};

            #[allow(warnings, clippy::all)]
            mod theirs {
                include!(concat!(env!("OUT_DIR"), "/theirs/", stringify!($name), ".rs"));
            }
            crate::ours!($name);

            #[test]
            fn gives_the_same() {
                let grammar = include_str!(concat!("../lalrpop/", stringify!($name), ".lalrpop"));
                crate::compare(grammar, |$text| $theirs, |$text| $ours);
            }
        }
    };
}

cases! {
    selections;
    inference;
    groups;
    places;
    macros;
    precedence;
    fallible;
    lexer;
    two_ranks;
    features;
    one_parameter: |text| {
        let mut log = Vec::new();
        their_outcome(theirs::TopParser::new().parse(&mut log, text).map(|value| (value, log)), |at| at)
    }, {
        let mut log = Vec::new();
        outcome(text, ours::parse_top(&mut log, text).map(|value| (value, log)))
    };
    parameters: |text| {
        let mut log = String::new();
        their_outcome(theirs::TopParser::new().parse(3, &[7_u8, 8], &mut log, &|n| n + 1, text).map(|value| (value, log)), |at| at)
    }, {
        let mut log = String::new();
        outcome(text, ours::parse_top(&mut (3, &[7_u8, 8][..], &mut log, &|n| n + 1), text).map(|value| (value, log)))
    };
    external: |text| {
        let tokens = tokens(text).map(|(start, token, end)| (Place(start), token, Place(end)));
        their_outcome(theirs::TopParser::new().parse(tokens), |at| at.0)
    }, outcome(text, ours::parse_top(tokens(text).map(|(start, token, end)| Ok((token, start..end)))));
    borrowed_error: |text| {
        match their_outcome(theirs::TopParser::new().parse(text), |at| at) {
            Outcome::Failed(words) => Outcome::Failed(format!("{words:?}")),
            other => other,
        }
    }, outcome(text, ours::parse_top(text));
    recovery: |text| {
        let mut errors = Vec::new();
        match theirs::TopParser::new().parse(&mut errors, text) {
            Ok(value) if errors.is_empty() => Outcome::Value(format!("{value:?}")),
            _ => Outcome::Refused(None),
        }
    }, {
        assert_eq!(ours::recover_top(&mut Vec::new(), "1; + + + + + +; 2;").0, Some(vec![Some(1), None, Some(2)]));
        match outcome(text, ours::parse_top(&mut Vec::new(), text)) {
            Outcome::Refused(_) => Outcome::Refused(None),
            other => other,
        }
    };
}
