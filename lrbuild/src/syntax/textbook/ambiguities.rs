//! Finds what was read as terminals but may have been meant otherwise, and says so once.

use super::pieces::{Group, Piece, Rule};
use crate::base::diagnostic::Diagnostics;

const EMPTY_WORDS: [&str; 9] =
    ["eps", "Eps", "EPS", "epsilon", "Epsilon", "<empty>", "<epsilon>", "∈", "Є"];
/// These could as well be terminals.
const AMBIGUOUS_EMPTY_WORDS: [&str; 2] = ["empty", "lambda"];

/// A word for the empty string means that only where it is a whole alternative. `λx.E` has a `λ`.
pub fn settle_empty_words(groups: &mut [Group<'_>], diagnostics: &mut Diagnostics) {
    let heads: Vec<String> = groups.iter().map(|group| group.head.value.clone()).collect();
    for alternative in
        groups.iter_mut().flat_map(|group| group.body.split_mut(|piece| piece.kind == Rule::bar))
    {
        match alternative {
            [only]
                if !EMPTY_WORDS.contains(&only.text)
                    && !AMBIGUOUS_EMPTY_WORDS.contains(&only.text) => {}
            [only] if heads.contains(&super::pieces::plain_name(only.text)) => {}
            [only] => {
                only.kind = Rule::empty;
                if AMBIGUOUS_EMPTY_WORDS.contains(&only.text) {
                    let help = format!("for a terminal, write `'{}'`", only.text);
                    diagnostics.warning(only.span, "this was read as the empty string", help);
                }
            }
            several => several
                .iter_mut()
                .filter(|piece| matches!(piece.text, "λ" | "Λ"))
                .for_each(|piece| piece.kind = Rule::signs),
        }
    }
}

/// The first piece from which on `pieces` pass the test.
fn starting<'a, 'b>(
    pieces: &'a [Piece<'b>],
    test: fn(&[Piece<'_>]) -> bool,
) -> Option<&'a Piece<'b>> {
    (0..pieces.len()).find(|&at| test(&pieces[at..])).map(|at| &pieces[at])
}

/// `has_notation` is whether brackets and repeats are notation in this file, and `is_bnf` whether
/// its rules are named in angle brackets.
pub fn warn(groups: &[Group<'_>], has_notation: bool, is_bnf: bool, diagnostics: &mut Diagnostics) {
    let alternatives =
        || groups.iter().flat_map(|group| group.body.split(|piece| piece.kind == Rule::bar));
    let has_quotes = alternatives().flatten().any(|piece| piece.kind == Rule::quoted);
    let ends_in = |group: &Group<'_>, signs: &[&str]| {
        group.body.last().is_some_and(|last| signs.contains(&last.text))
    };
    let is_prose = groups.len() > 1
        && groups.iter().all(|group| ends_in(group, &[".", ","]))
        && groups.last().is_some_and(|last| ends_in(last, &["."]));
    let mut given = Vec::new();
    for pieces in alternatives() {
        let texts: Vec<&str> = pieces.iter().map(|piece| piece.text).collect();
        let is_attached = matches!(pieces, [.., word, last] if word.span.end == last.span.start && word.text.len() > 1);
        let find = |wanted: fn(&Piece<'_>) -> bool| pieces.iter().find(|piece| wanted(piece));
        let ambiguities = [
            (find(|piece| piece.kind == Rule::arrow && piece.text != ":"), "each rule needs a line of its own, with no label before it"),
            (find(|piece| matches!(piece.text, "..." | "…")), "write all the alternatives out"),
            (find(|piece| piece.text == ",").filter(|_| has_quotes), "symbols need no comma between them"),
            (pieces.last().filter(|last| last.text == "$"), "the end of input needs no symbol"),
            (pieces.last().filter(|last| last.text == "." && is_prose), "a rule needs no closing dot"),
            (pieces.last().filter(|last| last.text == "," && is_prose), "a rule needs no closing comma"),
            (starting(pieces, |run| matches!(run, [hash, word, ..] if hash.text == "#" && word.kind == Rule::word && word.text.len() > 1)), "a comment after a rule starts with `//`"),
            (starting(pieces, |run| matches!(run, [open, _, dash, ..] if open.text == "[" && dash.text == "-" && open.span.end + 1 == dash.span.start)).and_then(|_| find(|piece| piece.text == "-")), "there are no ranges; write the alternatives out, or use one terminal for all"),
            (find(|piece| piece.text == "{").filter(|_| is_bnf && !has_quotes && texts.contains(&"}")), "braces repeat only in a file that quotes its terminals"),
            (pieces.last().filter(|last| matches!(last.text, "*" | "+" | "?") && is_attached && !has_notation), "it repeats only in a file that quotes its terminals"),
            (pieces.last().filter(|_| matches!(texts[..], [_, .., "(", number, ")"] if number.parse::<u8>().is_ok())), "a rule's number stands before it"),
        ];
        for (piece, advice) in ambiguities {
            if let Some(piece) = piece.filter(|_| !given.contains(&advice)) {
                given.push(advice);
                diagnostics.warning(
                    piece.span,
                    format!("`{}` was read as a terminal", piece.text),
                    format!("{advice}; if it is one, put it in quotes"),
                );
            }
        }
    }
    if let [first, second, ..] = groups
        && matches!(first.body[..], [only] if only.text == second.head.value)
        && first.head.value == format!("{}'", second.head.value)
    {
        diagnostics.warning(
            first.head.span,
            "lrbuild adds a start rule like this one itself",
            "remove it to get the textbook's numbers",
        );
    }
}
