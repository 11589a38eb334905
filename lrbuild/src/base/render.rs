//! Draws diagnostics as rustc would, without colour and within 80 columns.

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use super::diagnostic::{Diagnostic, Diagnostics, Footer, Severity, Span};
use super::phrase::count;
use super::source::Source;

/// Room for the `error: ` or `  = note: ` before a line.
const TEXT_WIDTH: usize = 68;
/// More than this many of one severity are a wrong file, not a list of things to mend.
const MOST_SHOWN: usize = 100;

/// The diagnostics of one severity, with a blank line after each.
pub fn render_all(source: &Source, diagnostics: &Diagnostics, severity: Severity) -> String {
    let mut chosen = diagnostics.sorted();
    chosen.retain(|diagnostic| diagnostic.severity == severity);
    let shown = chosen.iter().take(MOST_SHOWN);
    let mut text: String = shown.map(|diagnostic| render(source, diagnostic) + "\n\n").collect();
    if chosen.len() > MOST_SHOWN {
        text += &format!("... and {}\n\n", count(chosen.len() - MOST_SHOWN, "other"));
    }
    text
}

pub fn render(source: &Source, diagnostic: &Diagnostic) -> String {
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
    };
    let mut group = Group::with_title(level.primary_title(&diagnostic.message));
    let mut files: Vec<usize> = Vec::new();
    let place = |(span, _): &(Span, String)| source.as_written(*span);
    for file in diagnostic.labels.iter().map(place).map(|(text, span)| text.file_of(span.start)) {
        files.extend((!files.contains(&file)).then_some(file));
    }
    if files.is_empty() {
        group = group.element(Origin::path(source.name()));
    }
    group = group.elements(files.into_iter().filter_map(|file| excerpt(source, file, diagnostic)));
    for footer in &diagnostic.footers {
        group = group.element(match footer {
            Footer::Note(text) => Level::NOTE.message(wrap(text)),
            Footer::Help(text) => Level::HELP.message(wrap(text)),
        });
    }
    // The renderer cuts source lines to fit, but leaves no room for a label beside one.
    let groups = [group];
    let draw = |width: usize| Renderer::plain().term_width(width).render(&groups);
    let overflows = |line: &str| line.trim_start().starts_with('|') && line.chars().count() > 80;
    let drawn = [80, 64]
        .into_iter()
        .map(draw)
        .find(|drawn| !drawn.lines().any(overflows))
        .unwrap_or_else(|| draw(52));
    drawn.lines().map(str::trim_end).collect::<Vec<_>>().join("\n")
}

/// Only the lines between the labels in one file, since the renderer's time follows the text that it gets.
fn excerpt<'a>(
    source: &'a Source,
    file: usize,
    diagnostic: &'a Diagnostic,
) -> Option<Snippet<'a, annotate_snippets::Annotation<'a>>> {
    let labels = diagnostic.labels.iter().map(|(span, text)| (source.as_written(*span).1, text));
    let source = source.as_written(Span::default()).0;
    let labels = labels.enumerate().filter(|(_, (span, _))| source.file_of(span.start) == file);
    let spans = || labels.clone().map(|(_, (span, _))| span);
    let (first, last) = (spans().map(|s| s.start).min()?, spans().map(|s| s.end).max()?);
    let start = source.text[..first].rfind('\n').map_or(0, |at| at + 1);
    let end = source.text[last..].find('\n').map_or(source.text.len(), |at| last + at);
    let mut snippet = Snippet::source(&source.text[start..end])
        .path(&source.files[file].name)
        .line_start(source.line_of(start));
    for (index, (span, text)) in labels {
        let kind = if index == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
        let label = (!text.is_empty()).then_some(text.as_str());
        snippet = snippet.annotation(kind.span(span.start - start..span.end - start).label(label));
    }
    Some(snippet)
}

/// Breaks long lines of prose. An indented line is a drawing, and stays as it is.
fn wrap(text: &str) -> String {
    let mut lines: Vec<String> = Vec::new();
    for line in text.lines() {
        // A grammar's text must not reach the terminal as a command to it.
        let line = line.replace(char::is_control, "\u{FFFD}");
        if line.starts_with(' ') {
            lines.push(line);
            continue;
        }
        let mut current = String::new();
        for word in words(&line) {
            if !current.is_empty() && current.chars().count() + word.chars().count() >= TEXT_WIDTH {
                lines.push(std::mem::take(&mut current));
            }
            current += if current.is_empty() { "" } else { " " };
            current += word;
        }
        lines.push(current);
    }
    lines.join("\n")
}

/// Something short in backquotes is one word, so that it can be copied.
fn words(line: &str) -> impl Iterator<Item = &str> {
    let mut quoted_len = None;
    line.split(move |character: char| {
        quoted_len = match (character, quoted_len) {
            ('`', None) => Some(0),
            ('`', Some(_)) => None,
            (_, len) => len.map(|len| len + 1),
        };
        character == ' ' && quoted_len.is_none_or(|len| len > TEXT_WIDTH * 2 / 3)
    })
}
