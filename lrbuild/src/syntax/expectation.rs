//! Turns pest's failures into the words of a grammar's author.

use pest::RuleType;
use pest::error::{Error, ErrorVariant, InputLocation};

use crate::base::diagnostic::{Diagnostic, Span};
use crate::base::phrase::{excerpt, list, look_alike};

pub fn offset_of<R: RuleType>(error: &Error<R>) -> usize {
    match error.location {
        InputLocation::Pos(at) | InputLocation::Span((at, _)) => at,
    }
}

/// `expected A or B, found C`, where `describe` has the words for pest's rules.
pub fn mismatch<R: RuleType>(
    error: &Error<R>,
    describe: fn(R) -> Option<&'static str>,
    found: Span,
    text: &str,
) -> Diagnostic {
    let ErrorVariant::ParsingError { positives, .. } = &error.variant else {
        // The only other failure is pest's guard on its own stack.
        return Diagnostic::error("this is nested too deeply").at(found);
    };
    let mut expected: Vec<&str> = Vec::new();
    for words in positives.iter().filter_map(|&rule| describe(rule)) {
        if !expected.contains(&words) {
            expected.push(words);
        }
    }
    let shown = match &text[found.range()] {
        "" => "the end of the grammar".to_owned(),
        word => excerpt(word),
    };
    let diagnostic = Diagnostic::error(format!("unexpected {}", shown.trim_start_matches("the ")));
    if expected.is_empty() {
        return diagnostic.at(found);
    }
    diagnostic.at(found).help(format!("expected {}", list(&expected, "or")))
}

/// The error for a character that the notation has no use for.
pub fn stray_character(character: char, start: usize) -> Diagnostic {
    let span = Span::new(start, start + character.len_utf8());
    let code = u32::from(character);
    match look_alike(character) {
        Some((name, help)) => {
            Diagnostic::error(format!("found {name} (U+{code:04X})")).at(span).help(help)
        }
        None => Diagnostic::error(format!("unexpected character `{character}` (U+{code:04X})"))
            .at(span)
            .help("if it is meant as a token, put it in quotes"),
    }
}
