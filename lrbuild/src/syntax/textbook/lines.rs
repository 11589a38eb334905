//! Finds where each rule starts and ends.

use super::pieces::{Group, Piece, Rule, plain_name};
use crate::base::diagnostic::{Diagnostic, Diagnostics, Span, Spanned};
use crate::base::source::Source;

pub fn groups<'a>(
    pieces: &[Piece<'a>],
    source: &'a Source,
    diagnostics: &mut Diagnostics,
) -> Option<Vec<Group<'a>>> {
    let pieces = join_dashed_names(&without_iso_signs(pieces), source);
    // The C standard has no bars: a rule's head stands alone, and each line below is an alternative.
    let has_bars = pieces.iter().any(|piece| piece.kind == Rule::bar);
    let errors_before = diagnostics.error_count();
    let usual_arrow =
        pieces.iter().find(|piece| piece.kind == Rule::arrow).map_or("", |arrow| arrow.text);
    let mut groups: Vec<Group<'a>> = Vec::new();
    let mut at = 0;
    while let Some(&piece) = pieces.get(at) {
        let before = at.checked_sub(1).map(|before| pieces[before]);
        let starts_line = before.is_none_or(|before| before.kind == Rule::line_end);
        // `S -> B B; B -> b` is two rules, but in `S -> a ; b : c` the colon is a terminal.
        let follows_rule = before.is_some_and(|before| matches!(before.text, ";" | ","));
        let arrow = head_at(&pieces, at).filter(|&arrow| {
            starts_line || follows_rule && pieces[arrow].text == usual_arrow && usual_arrow != ":"
        });
        if let Some(arrow) = arrow {
            groups.last_mut().filter(|_| !starts_line).map(|group| group.body.pop());
            let head = Spanned { value: plain_name(piece.text), span: piece.span };
            let is_iso = pieces[arrow].text == "=";
            groups.push(Group { head, arrow: pieces[arrow].span, is_iso, body: Vec::new() });
            at = arrow + 1;
            continue;
        }
        let line = pieces[at..].iter().take_while(|next| next.kind != Rule::line_end);
        match groups.last_mut() {
            _ if piece.kind == Rule::line_end => {}
            Some(group) if !starts_line || continues(group, line.clone(), source) => {
                let is_listed = group.body.first().is_some_and(|first| {
                    source.line_of(first.span.start) > source.line_of(group.arrow.start)
                });
                if starts_line && is_listed && !has_bars && piece.text != ";" {
                    group.body.push(Piece { kind: Rule::bar, text: "|", span: piece.span });
                }
                group.body.push(piece)
            }
            _ => {
                diagnostics.push(not_a_rule(line.clone()));
                at += line.count() - 1;
            }
        }
        at += 1;
    }
    drop_closing_semicolons(&mut groups, diagnostics);
    (diagnostics.error_count() == errors_before).then_some(groups)
}

/// In a file with no arrow, `=` is one, as in ISO's EBNF. Commas then only part symbols, if
/// terminals are in quotes.
fn without_iso_signs<'a>(pieces: &[Piece<'a>]) -> Vec<Piece<'a>> {
    let mut pieces = pieces.to_vec();
    let first = pieces.iter().find(|piece| piece.kind == Rule::arrow || piece.text == "=");
    if first.is_some_and(|first| first.text == "=")
        && pieces.iter().all(|piece| piece.kind != Rule::arrow || piece.text == ":")
    {
        let has_quotes = pieces.iter().any(|piece| piece.kind == Rule::quoted);
        pieces.retain(|piece| !has_quotes || piece.text != ",");
        let mut is_first = true;
        for piece in &mut pieces {
            if piece.text == "=" && std::mem::take(&mut is_first) {
                piece.kind = Rule::arrow;
            }
            is_first |= piece.kind == Rule::line_end || has_quotes && piece.text == ";";
        }
    }
    pieces
}

/// Where the arrow stands, if a rule starts at `at`.
fn head_at(pieces: &[Piece<'_>], at: usize) -> Option<usize> {
    matches!(pieces[at].kind, Rule::word | Rule::angled).then_some(())?;
    (at + 1..pieces.len())
        .find(|&next| pieces[next].kind != Rule::line_end)
        .filter(|&next| pieces[next].kind == Rule::arrow)
}

fn continues<'a>(
    group: &Group<'_>,
    mut line: impl Iterator<Item = &'a Piece<'a>> + Clone,
    source: &Source,
) -> bool {
    let has_arrow = line.clone().any(|piece| piece.kind == Rule::arrow && piece.text != ":");
    let Some(first) = line.next() else { return false };
    let is_indented = source.column_of(first.span.start) > source.column_of(group.head.span.start);
    let is_awaited = group.body.last().is_none_or(|last| last.kind == Rule::bar);
    first.kind == Rule::bar || first.text == ";" || !has_arrow && (is_indented || is_awaited)
}

fn not_a_rule<'a>(line: impl Iterator<Item = &'a Piece<'a>> + Clone) -> Diagnostic {
    let span = line.clone().map(|piece| piece.span).reduce(Span::to).unwrap_or_default();
    let help = match line.into_iter().any(|piece| piece.kind == Rule::arrow) {
        true => "one name stands before the arrow; write a name of several words as `<two words>`",
        false => {
            "a rule is written `S -> a B | b`; a line that goes on starts with `|`, and a comment with `#`"
        }
    };
    Diagnostic::error("this line is not a rule").at(span).help(help)
}

/// `if-stmt` is one name if it heads a rule. Otherwise `E-T` is three symbols.
fn join_dashed_names<'a>(pieces: &[Piece<'a>], source: &'a Source) -> Vec<Piece<'a>> {
    let is_part = |piece: &Piece<'_>| piece.kind == Rule::word || piece.text == "-";
    let runs =
        || pieces.chunk_by(move |a, b| a.span.end == b.span.start && is_part(a) && is_part(b));
    let joined = |run: &[Piece<'a>]| {
        let span = run[0].span.to(run[run.len() - 1].span);
        Piece { kind: run[0].kind, text: source.slice(span), span }
    };
    let all: Vec<Piece<'a>> = runs().map(joined).collect();
    let starts_line = |at: &usize| *at == 0 || all[at - 1].kind == Rule::line_end;
    let heads: rustc_hash::FxHashSet<&str> = (0..all.len())
        .filter(starts_line)
        .filter(|&at| head_at(&all, at).is_some())
        .map(|at| all[at].text)
        .collect();
    runs()
        .flat_map(
            |run| if heads.contains(joined(run).text) { vec![joined(run)] } else { run.to_vec() },
        )
        .collect()
}

/// A last `;` is a terminal, unless every rule has one, the file quotes its terminals, or it
/// closes a row of rules on one line.
fn drop_closing_semicolons(groups: &mut [Group<'_>], diagnostics: &mut Diagnostics) {
    let closer =
        |group: &Group<'_>| group.body.last().filter(|last| last.text == ";").map(|last| last.span);
    let pieces = || groups.iter().flat_map(|group| &group.body);
    let quotes_signs = pieces().any(|piece| piece.kind == Rule::quoted)
        && !pieces()
            .any(|piece| piece.kind == Rule::signs && !matches!(piece.text, "*" | "+" | "?"));
    let is_attached = |group: &Group<'_>| matches!(group.body[..], [.., before, last] if before.span.end == last.span.start && before.kind != Rule::bar);
    let inner_count = pieces().filter(|piece| piece.text == ";").count()
        - groups.iter().filter_map(closer).count();
    let is_spaced = groups
        .iter()
        .any(|group| group.body.windows(2).any(|pair| pair[0].span.end < pair[1].span.start));
    let all_close = groups.iter().all(|group| closer(group).is_some());
    let count = groups.len();
    for (index, group) in groups.iter_mut().enumerate() {
        let Some(span) = closer(group) else { continue };
        let ends_file = index + 1 == count && is_spaced && inner_count == 0 && is_attached(group);
        if all_close || quotes_signs || ends_file {
            if !quotes_signs && (count == 1 && !is_attached(group) || !all_close) {
                diagnostics.warning(
                    span,
                    "this `;` was read as the end of the rule",
                    "if it is a terminal, write `';'`",
                );
            }
            group.body.pop();
        }
    }
}
