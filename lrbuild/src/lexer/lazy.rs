//! Finds the alternatives that a lazy repeat shuts out. With one, a pattern ends where the regex
//! crate would end it, so an earlier alternative wins over a later one that is longer.

use std::collections::VecDeque;

use regex_syntax::ast::{self, Ast};
use rustc_hash::FxHashSet;

use super::alphabet::Alphabet;
use super::pattern::{self, Node};
use crate::base::diagnostic::{Diagnostic, Diagnostics, Spanned};
use crate::base::ids::Id;
use crate::base::limits::{Limit, Limits};
use crate::base::phrase::excerpt;
use crate::grammar::{Grammar, Lexeme, Matcher};

/// Each takes another automaton or two to check.
const MOST_ALTERNATIVES: usize = 24;

/// `whole` is the lexeme's automaton.
pub fn check(
    grammar: &Grammar,
    lexeme: &Lexeme,
    whole: &[Node],
    alphabet: &Alphabet,
    limits: &Limits,
    diagnostics: &mut Diagnostics,
) {
    let Matcher::Regex(text) = &lexeme.matcher.value else { return };
    let Ok(tree) = ast::parse::Parser::new().parse(text) else { return };
    let parts = pattern::syntax_parts(&tree);
    if !parts.iter().any(|part| matches!(part, Ast::Repetition(repeat) if !repeat.greedy)) {
        return;
    }
    // The automaton of the pattern without what stands at `place`.
    let without = |place: std::ops::Range<usize>| {
        let mut changed = text.clone();
        changed.replace_range(place, "");
        let matcher = Spanned { value: Matcher::Regex(changed), span: lexeme.matcher.span };
        let pattern =
            pattern::parse(grammar, &Lexeme { matcher, ..lexeme.clone() }, limits).ok()?;
        pattern.automaton(alphabet, limits.get(Limit::LexerStates))
    };
    let choices = parts
        .iter()
        .filter_map(|part| if let Ast::Alternation(choice) = part { Some(choice) } else { None });
    let later = choices.flat_map(|choice| {
        choice.asts[1..].iter().map(|one| (choice.span.start.offset, one.span()))
    });
    for (first, span) in later.take(MOST_ALTERNATIVES) {
        let (start, end) = (span.start.offset, span.end.offset);
        if without(start - 1..end).is_some_and(|rest| difference(whole, &rest, alphabet).is_none())
        {
            let Some(lost) =
                without(first..start).and_then(|own| difference(&own, whole, alphabet))
            else {
                continue;
            };
            let warning = Diagnostic::warning("this alternative can never match")
                .at(pattern::place(lexeme, span));
            let note = format!(
                "in a pattern with a lazy repeat the first alternative that matches wins, so {} is no token",
                excerpt(&lost)
            );
            diagnostics.push(
                warning.note(note).help("put it before the alternatives that match its beginning"),
            );
        }
    }
}

/// A shortest text that `one` matches and `other` does not.
fn difference(one: &[Node], other: &[Node], alphabet: &Alphabet) -> Option<String> {
    let (examples, mut seen) = (alphabet.examples(), FxHashSet::default());
    let mut pending = VecDeque::from([(0, Some(0), String::new())]);
    while let Some((ours, theirs, text)) = pending.pop_front() {
        if one[ours].is_match && !theirs.is_some_and(|node: usize| other[node].is_match) {
            return Some(text);
        }
        for &(class, next) in &one[ours].edges {
            let theirs = theirs
                .and_then(|node| other[node].edges.iter().find(|edge| edge.0 == class))
                .map(|edge| edge.1);
            if seen.insert((next, theirs)) {
                pending.push_back((next, theirs, format!("{text}{}", examples[class.index()][0])));
            }
        }
    }
    None
}
