//! In a file that quotes its terminals, bare brackets and `*`, `+` and `?` are notation.

use super::pieces::{Group, Piece, Rule, extend, sequence_at};
use super::words::Words;
use crate::base::diagnostic::{Diagnostic, Diagnostics, Spanned};
use crate::base::limits::{Limit, Limits};
use crate::syntax::tree::{Form, Sequence};

fn is_notation(piece: &Piece<'_>) -> bool {
    matches!(piece.text, "(" | ")" | "[" | "]" | "{" | "}" | "*" | "+" | "?")
}

pub fn is_meant(groups: &[Group<'_>], diagnostics: &mut Diagnostics) -> bool {
    let pieces = || groups.iter().flat_map(|group| &group.body);
    // These can be written in no other way, so their quotes say nothing about the file.
    let needs_quotes = |piece: &Piece<'_>| {
        piece.text.chars().count() == 2 || piece.text.contains(['|', '#', ' ', 'ε'])
    };
    let Some(first) = pieces().find(|piece| is_notation(piece)) else { return false };
    if !pieces().any(|piece| piece.kind == Rule::quoted && !needs_quotes(piece)) {
        return false;
    }
    if groups.iter().all(|group| group.is_iso) {
        return true;
    }
    let is_bare_sign = |piece: &Piece<'_>| {
        matches!(piece.kind, Rule::signs | Rule::bracket | Rule::arrow) && !is_notation(piece)
    };
    let is_infix = |pair: &[Piece<'_>]| {
        matches!(pair[1].text, "*" | "+")
            && (pair[0].span.end < pair[1].span.start || pair[0].kind == Rule::bar)
    };
    let has_infix = groups.iter().any(|group| {
        group.body.windows(3).any(|three| is_infix(three) && three[2].kind == Rule::word)
    });
    let is_plain = has_infix
        || pieces().any(is_bare_sign)
        || groups.iter().any(|group| has_idle_parentheses(&group.body));
    if !is_plain && !pieces().any(|piece| matches!(piece.text, "(" | "*" | "+" | "?")) {
        let message =
            format!("`{}` was read as notation, for something optional or repeated", first.text);
        diagnostics.warning(
            first.span,
            message,
            "as a terminal it needs quotes, as the others have",
        );
    }
    if is_plain {
        let help =
            "brackets and `*`, `+` and `?` are notation only where every other sign is in quotes";
        diagnostics.warning(first.span, format!("`{}` was read as a terminal", first.text), help);
    }
    !is_plain
}

/// As notation, `( E )` with no bar in it and no operator after it would say nothing.
fn has_idle_parentheses(body: &[Piece<'_>]) -> bool {
    let mut has_bar = Vec::new();
    body.iter().enumerate().any(|(at, piece)| {
        match (piece.text, has_bar.last_mut()) {
            ("(", _) => has_bar.push(false),
            (_, Some(innermost)) if piece.kind == Rule::bar => *innermost = true,
            _ => {}
        }
        piece.text == ")"
            && has_bar.pop() == Some(false)
            && !body.get(at + 1).is_some_and(|next| matches!(next.text, "*" | "+" | "?"))
    })
}

pub fn alternatives(
    group: &Group<'_>,
    words: &Words<'_>,
    limits: &Limits,
    diagnostics: &mut Diagnostics,
) -> Option<Vec<Sequence>> {
    const HELP: &str =
        "in a file that quotes its terminals this is notation; as a terminal it needs quotes";
    // The brackets that are open, each with the alternatives that stand around it.
    let mut open: Vec<(Piece<'_>, Vec<Sequence>)> = Vec::new();
    let mut sequences = vec![sequence_at(group.arrow)];
    let mut follows_operator = false;
    for piece in &group.body {
        let fault = |message: &str| {
            Diagnostic::error(format!("this `{}` {message}", piece.text)).at(piece.span).help(HELP)
        };
        let is_operator = matches!(piece.text, "*" | "+" | "?");
        match piece.text {
            "(" | "[" | "{" if open.len() >= limits.get(Limit::Nesting) => {
                return diagnostics.check(Err(limits
                    .refusal(Limit::Nesting)
                    .at(piece.span)
                    .help("give an inner part a rule of its own")));
            }
            "(" | "[" | "{" => open
                .push((*piece, std::mem::replace(&mut sequences, vec![sequence_at(piece.span)]))),
            ")" | "]" | "}" => {
                let matching = open.pop().filter(|(opener, _)| {
                    matches!((opener.text, piece.text), ("(", ")") | ("[", "]") | ("{", "}"))
                });
                let (opener, outer) =
                    diagnostics.check(matching.ok_or_else(|| fault("closes nothing")))?;
                let span = opener.span.to(piece.span);
                let inner =
                    Spanned { value: Form::Group(std::mem::replace(&mut sequences, outer)), span };
                let value =
                    if opener.text == "(" { inner.value } else { repeated(inner, opener.text) };
                extend(sequences.last_mut()?, vec![Spanned { value, span }], span);
            }
            _ if is_operator => {
                let sequence = sequences.last_mut()?;
                let item = sequence.items.pop().filter(|_| !follows_operator);
                let item = diagnostics.check(item.ok_or_else(|| fault("follows no symbol")))?;
                let span = item.span.to(piece.span);
                extend(sequence, vec![Spanned { value: repeated(item, piece.text), span }], span);
            }
            _ if piece.kind == Rule::bar => sequences.push(sequence_at(piece.span)),
            _ => extend(sequences.last_mut()?, words.symbols(piece, diagnostics), piece.span),
        }
        follows_operator = is_operator;
    }
    let unclosed = |(opener, _): (Piece<'_>, _)| {
        Diagnostic::error(format!("this `{}` is never closed", opener.text))
            .at(opener.span)
            .help(HELP)
    };
    diagnostics.check(open.pop().map(unclosed).map_or(Ok(sequences), Err))
}

fn repeated(item: Spanned<Form>, sign: &str) -> Form {
    match sign {
        "?" | "[" => Form::Optional(Box::new(item)),
        _ => Form::Repeat { item: Box::new(item), separator: None, may_be_empty: sign != "+" },
    }
}
