//! Lays a `.lr` file out in the one style. It changes nothing but blanks and line breaks.

pub mod pieces;
mod printer;
pub mod saved;

use crate::base::diagnostic::{Diagnostic, Diagnostics};
use crate::base::limits::Limits;
use crate::base::source::Source;
use pieces::{Part, Piece, Role, split};
use printer::{Gap, Printer, WIDTH};

/// Where an alternative's symbols begin.
const MARGIN: usize = 7;
/// An alternative whose symbols reach further does not push the actions of the others to the right.
const MOST_ALIGNED: usize = 56;

/// Returns `None` if the file has a syntax error.
pub fn format(source: &Source, limits: &Limits, diagnostics: &mut Diagnostics) -> Option<String> {
    let pieces = split(source, limits, diagnostics)?;
    let mut printer = Printer::new(&source.text, &pieces);
    let (mut indent, mut gap) = (0, Gap::Line(0));
    for (at, part) in pieces.parts.iter().enumerate() {
        let next_own = pieces.parts[at..].iter().find(|part| !matches!(part, Part::Attribute(_)));
        let is_tall =
            matches!(next_own, Some(Part::Declaration(all)) if is_tall_rule(&printer, all));
        if is_tall && matches!(gap, Gap::Kept(_)) {
            gap = Gap::Blank(indent);
        }
        match part {
            Part::Open { pieces, is_wrapper } => {
                printer.put_all(pieces, gap, indent + 4);
                (indent, gap) = if *is_wrapper { (0, Gap::Blank(0)) } else { (4, Gap::Line(4)) };
            }
            Part::Close { brace, is_wrapper } => {
                printer.put_comments_before(*brace, gap);
                printer.put(*brace, if *is_wrapper { Gap::Blank(0) } else { Gap::Line(0) }, 0);
                (indent, gap) = (0, Gap::Kept(0));
            }
            Part::Attribute(piece) => {
                printer.put(*piece, gap, indent);
                gap = Gap::Line(indent);
            }
            Part::Declaration(all) => {
                if is_tall {
                    rule(&mut printer, all, gap)
                } else {
                    printer.put_all(all, gap, indent + 4)
                }
                gap = if is_tall { Gap::Blank(indent) } else { Gap::Kept(indent) };
            }
        }
    }
    let text = printer.finish(gap);
    diagnostics.check(require_the_same(source, &text, limits)).map(|()| text)
}

/// A fault of the formatter must not cost anyone their grammar.
fn require_the_same(source: &Source, text: &str, limits: &Limits) -> Result<(), Diagnostic> {
    let solid = |text: &str| {
        text.chars()
            .filter(|&letter| !letter.is_whitespace() && !matches!(letter, '\u{200E}' | '\u{200F}'))
            .collect::<String>()
    };
    let is_readable =
        split(&Source::decode("", text.as_bytes()), limits, &mut Diagnostics::default()).is_some();
    match is_readable && solid(&source.text) == solid(text) {
        true => Ok(()),
        false => Err(Diagnostic::error("lrbuild cannot lay this file out without changing it")
            .help("please report this, with the file")),
    }
}

/// The pieces of each of a rule's alternatives, with the `->` or the `|` before it.
fn alternatives(all: &[Piece]) -> Vec<&[Piece]> {
    all[..all.len() - 1].chunk_by(|_, next| next.role != Role::Lead).skip(1).collect()
}

/// Whether these are the pieces of a rule that takes a line for each alternative.
fn is_tall_rule(printer: &Printer<'_>, all: &[Piece]) -> bool {
    let has_outcome = all.iter().any(|piece| piece.role == Role::Outcome);
    match alternatives(all).len() {
        0 => false,
        2.. if has_outcome => true,
        _ => printer.width(all).is_none_or(|width| width > WIDTH),
    }
}

fn rule(printer: &mut Printer<'_>, all: &[Piece], gap: Gap) {
    let (alternatives, semicolon) = (alternatives(all), all[all.len() - 1]);
    let head = all.iter().take_while(|piece| piece.role != Role::Lead).count();
    printer.put_all(&all[..head], gap, 4);
    let halves = alternatives.iter().map(|one| {
        one.split_at(one.iter().take_while(|piece| piece.role != Role::Outcome).count())
    });
    let halves: Vec<(&[Piece], &[Piece])> = halves.collect();
    let ends = halves.iter().filter(|(_, outcome)| !outcome.is_empty()).filter_map(
        |(symbols, outcome)| {
            let end = MARGIN + printer.width(&symbols[1..])? + usize::from(symbols.len() > 1);
            (end <= MOST_ALIGNED && end + printer.width(outcome)? <= WIDTH).then_some(end)
        },
    );
    let column = ends.max().unwrap_or(MARGIN);
    let is_alone = alternatives.len() == 1;
    // A list of keywords or operators fills its lines.
    let is_list = printer.width(all).is_some() && alternatives.iter().all(|one| one.len() == 2);
    for (at, (symbols, outcome)) in halves.into_iter().enumerate() {
        let has_room = |width: usize| printer.column() + 1 + width <= WIDTH;
        if at > 0 && is_list && printer.width(symbols).is_some_and(has_room) {
            symbols.iter().for_each(|&piece| printer.put(piece, Gap::Space, MARGIN));
            continue;
        }
        if at > 0 {
            printer.put_deeper_comments(symbols[0], MARGIN + 1);
        }
        printer.put_comments_before(symbols[0], if at == 0 { Gap::Line(4) } else { Gap::Kept(4) });
        printer.put_all(symbols, if at == 0 { Gap::Line(4) } else { Gap::Kept(5) }, MARGIN);
        let Some((&arrow, rest)) = outcome.split_first() else { continue };
        let fits = |start: usize| {
            printer.width(outcome).map(|width| start + width + usize::from(is_alone) <= WIDTH)
        };
        let here = printer.column() + 1;
        let gap = match (fits(column), fits(here)) {
            (Some(true), _) if here <= column => Gap::Column(column),
            (_, Some(true) | None) => Gap::Space,
            (Some(true), _) => Gap::Line(column),
            _ if here == MARGIN => Gap::Space,
            _ => Gap::Line(MARGIN),
        };
        printer.put(arrow, gap, MARGIN);
        rest.iter().for_each(|&piece| printer.put(piece, Gap::Space, MARGIN));
    }
    printer.put_deeper_comments(semicolon, MARGIN + 1);
    printer.put(semicolon, if is_alone { Gap::None } else { Gap::Line(5) }, 5);
}
