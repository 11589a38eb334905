//! The reader for textbook notation. The first rule's left side is the start symbol, and a name
//! with no rule is a terminal. Where the text can be read in two ways, a warning says which it was.

mod ambiguities;
mod ebnf;
mod lines;
mod pieces;
mod words;

use pest::Parser;

use super::tree::{self, Alternative, File, Format, Item, Subject};
use crate::base::diagnostic::{Diagnostic, Diagnostics, Span};
use crate::base::limits::Limits;
use crate::base::source::Source;
use pieces::{Group, Piece, Rule, TextbookParser, extend, sequence_at};

pub fn read(source: &Source, limits: &Limits, diagnostics: &mut Diagnostics) -> Option<File> {
    let pairs = TextbookParser::parse(Rule::file, &source.text)
        .map_err(|_| Diagnostic::error("the file cannot be read as a grammar"));
    let mut pieces = Vec::new();
    for pair in
        diagnostics.check(pairs)?.next()?.into_inner().filter(|pair| pair.as_rule() != Rule::EOI)
    {
        let text = if pair.as_rule() == Rule::double_bar { "||" } else { pair.as_str() };
        let span = Span::new(pair.as_span().start(), pair.as_span().start() + text.len());
        diagnostics.check(source.require_decoded(span))?;
        if let Some((at, control)) =
            text.char_indices().find(|(_, c)| c.is_control() && !c.is_whitespace())
        {
            diagnostics.push(super::expectation::stray_character(control, span.start + at));
            return None;
        }
        pieces.push(Piece { kind: pair.as_rule(), text, span });
    }
    let mut groups = lines::groups(&pieces, source, diagnostics)?;
    ambiguities::settle_empty_words(&mut groups, diagnostics);
    let reader = words::Words::new(&groups, source);
    let is_ebnf = ebnf::is_meant(&groups, diagnostics);
    ambiguities::warn(&groups, is_ebnf, reader.has_angled_names, diagnostics);
    let mut file = File { format: Format::Textbook, ..File::default() };
    file.starts.extend(groups.first().map(|group| group.head.clone()));
    for group in &groups {
        let sequences = match is_ebnf {
            true => ebnf::alternatives(group, &reader, limits, diagnostics)?,
            false => plain_alternatives(group, &reader, diagnostics),
        };
        let alternative = |sequence: tree::Sequence| {
            let items = sequence
                .items
                .into_iter()
                .map(|item| Item { binding: None, subject: Subject::Symbol(item) });
            Alternative { span: sequence.span, items: items.collect(), ..Alternative::default() }
        };
        let alternatives = sequences.into_iter().map(alternative).collect();
        file.rules.push(tree::Rule {
            name: group.head.clone(),
            alternatives,
            ..tree::Rule::default()
        });
    }
    Some(file)
}

fn plain_alternatives(
    group: &Group<'_>,
    reader: &words::Words<'_>,
    diagnostics: &mut Diagnostics,
) -> Vec<tree::Sequence> {
    let mut sequences = vec![sequence_at(group.arrow)];
    for piece in &group.body {
        match (piece.kind, sequences.last_mut()) {
            (Rule::bar, _) | (_, None) => sequences.push(sequence_at(piece.span)),
            (_, Some(sequence)) => extend(sequence, reader.symbols(piece, diagnostics), piece.span),
        }
    }
    sequences
}
