//! Turns a diagnostic's fixes and spelling suggestions into edits of the text.

use std::cell::LazyCell;

use serde_json::{Value, json};

use super::checks::Job;
use super::documents::{range, uri_in};
use super::index::Index;
use crate::base::diagnostic::{Change, Diagnostic, Diagnostics, Footer, Span};
use crate::base::source::Source;
use crate::build::load::{Loaded, identity, is_lr, load_with};
use crate::grammar::Associativity;
use crate::syntax;

type Edit = (Span, String);

pub struct Mender<'a> {
    job: &'a Job,
    written: &'a Loaded,
    source: &'a Source,
    /// Of all its files, which are one text.
    index: LazyCell<Index, Box<dyn FnOnce() -> Index + 'a>>,
}

impl<'a> Mender<'a> {
    pub fn new(job: &'a Job, written: &'a Loaded, source: &'a Source) -> Self {
        Self {
            job,
            written,
            source,
            index: LazyCell::new(Box::new(|| Index::new(&written.paths[0], &source.text))),
        }
    }

    /// `shown` is the diagnostic as the client has it.
    pub fn actions(&self, diagnostic: &Diagnostic, shown: &Value) -> Vec<Value> {
        let mut all: Vec<(String, Vec<Edit>)> = self
            .small_fix(diagnostic)
            .filter(|_| self.source.origin.is_none())
            .into_iter()
            .collect();
        for fix in diagnostic.fixes.iter().filter(|_| is_lr(&self.written.paths[0])) {
            let edits: Option<Vec<Vec<Edit>>> =
                fix.changes.iter().map(|change| self.edits(change, diagnostic.span())).collect();
            let lines: Vec<&str> = fix
                .words
                .lines()
                .enumerate()
                .filter(|(at, line)| *at == 0 || line.starts_with(' '))
                .map(|line| line.1)
                .collect();
            let title = lines
                .iter()
                .map(|line| line.split("  //").next().unwrap_or(line).trim())
                .collect::<Vec<_>>()
                .join(" ");
            all.extend(
                edits
                    .map(|edits| joined(edits.concat()))
                    .filter(|edits| self.still_reads(edits))
                    .map(|edits| (title, edits)),
            );
        }
        let action = |(at, (title, edits)): (usize, (String, Vec<Edit>))| {
            let mut changes = json!({});
            for (span, text) in edits {
                let path = identity(&self.written.paths[self.source.file_of(span.start)]);
                let text = self
                    .job
                    .open
                    .get(&path)
                    .map_or(text.clone(), |document| document.with_own_line_ends(&text));
                let list = &mut changes[uri_in(&self.job.open, &path)];
                let earlier = list.as_array().into_iter().flatten().cloned();
                *list = earlier
                    .chain([json!({ "range": range(self.source, span), "newText": text })])
                    .collect();
            }
            json!({ "title": title, "kind": "quickfix", "diagnostics": [shown], "isPreferred": at == 0, "edit": { "changes": changes } })
        };
        all.into_iter().enumerate().map(action).collect()
    }

    fn small_fix(&self, diagnostic: &Diagnostic) -> Option<(String, Vec<Edit>)> {
        let (span, label) = diagnostic.labels.first()?;
        if label == "add `;` here" {
            return Some(("add the `;`".to_owned(), vec![(*span, ";".to_owned())]));
        }
        let meant = diagnostic.footers.iter().find_map(|footer| match footer {
            Footer::Help(words) => words.strip_prefix("did you mean `")?.strip_suffix("`?"),
            Footer::Note(_) => None,
        })?;
        // The place may be a whole use of a rule, or a whole declaration, of which one word is wrong.
        let (text, wrong) = (self.source.slice(*span), diagnostic.message.split('`').nth(1)?);
        let start = span.start
            + text
                .rfind(wrong)
                .filter(|_| !text.starts_with(wrong))
                .or(text.starts_with(wrong).then_some(0))?;
        Some((
            format!("change it to `{meant}`"),
            vec![(Span::new(start, start + wrong.len()), meant.to_owned())],
        ))
    }

    /// `place` is that of the diagnostic.
    fn edits(&self, change: &Change, place: Option<Span>) -> Option<Vec<Edit>> {
        let (index, at) = (&*self.index, |offset: usize| Span::new(offset, offset));
        let word_of = |declaration: &Span| {
            index
                .lexemes_in(*declaration)
                .first()
                .map(|first| (first.span, self.source.slice(first.span)))
        };
        let mut ranks = index.declarations.iter().filter(|one| {
            word_of(one).is_some_and(|word| Associativity::of_directive(word.1).is_some())
        });
        Some(match change {
            Change::Rank(first, last) => match (ranks.clone().next(), ranks.next_back()) {
                (Some(lowest), Some(highest)) => {
                    vec![self.lines_before(*lowest, first, ""), self.lines_after(*highest, last)]
                }
                _ => vec![self.lines_before(
                    self.first_rule(place)?,
                    &[first.as_slice(), last].concat(),
                    "\n",
                )],
            },
            Change::Associate(spelling, directive) => {
                let line = ranks.find(|line| {
                    index
                        .lexemes_in(**line)
                        .iter()
                        .any(|one| self.source.slice(one.span) == spelling)
                })?;
                vec![(word_of(line)?.0, (*directive).to_owned())]
            }
            Change::Mark(span, name) => vec![(at(span.end), format!(" %prec {name}"))],
            Change::Inline(name) => vec![(at(name.start), "%inline ".to_owned())],
            Change::Remove(span) => {
                let whole = index.declarations.iter().find(|one| one.contains(*span))?;
                let leads: Vec<Span> =
                    index.leads.iter().copied().filter(|lead| whole.contains(*lead)).collect();
                let own = leads.partition_point(|lead| lead.start <= span.start).checked_sub(1)?;
                let end = leads
                    .get(own + 1)
                    .map_or(whole.end - 1, |next| if own == 0 { next.end } else { next.start });
                vec![(
                    Span::new(if own == 0 { leads[0].end } else { leads[own].start }, end),
                    String::new(),
                )]
            }
            Change::Set(directive, value) => {
                let line = format!("{};", format!("{directive} {value}").trim_end());
                match index
                    .declarations
                    .iter()
                    .find(|one| word_of(one).is_some_and(|word| word.1 == *directive))
                {
                    Some(old) => vec![(*old, line)],
                    None => vec![self.lines_before(self.first_rule(place)?, &[line], "")],
                }
            }
        })
    }

    /// In the file of `place`.
    fn first_rule(&self, place: Option<Span>) -> Option<Span> {
        let file =
            self.source.files[place.map_or(0, |place| self.source.file_of(place.start))].span;
        let lead = self.index.leads.iter().find(|lead| file.contains(**lead))?;
        self.index.declarations.iter().copied().find(|one| one.contains(*lead))
    }

    /// They go above its comments and attributes too.
    fn lines_before(&self, declaration: Span, lines: &[String], gap: &str) -> Edit {
        let (text, mut start) = (&self.source.text, declaration.start);
        let line_start = |at: usize| text[..at].rfind('\n').map_or(0, |end| end + 1);
        let indent =
            Some(&text[line_start(start)..start]).filter(|before| before.trim().is_empty());
        while let Some(above) =
            indent.and(line_start(start).checked_sub(1)).map(|end| &text[line_start(end)..end])
        {
            if !above.trim_start().starts_with("///") && !above.trim_start().starts_with("#[") {
                break;
            }
            start = line_start(start) - 1 - above.trim_start().len();
        }
        let mut added: String =
            lines.iter().map(|line| format!("{line}\n{}", indent.unwrap_or_default())).collect();
        added.extend((!lines.is_empty() && indent == Some("")).then_some(gap));
        (Span::new(start, start), added)
    }

    /// They go after a comment on its line.
    fn lines_after(&self, declaration: Span, lines: &[String]) -> Edit {
        let rest = self.source.text[declaration.end..].split('\n').next().unwrap_or_default();
        let end =
            declaration.end + if rest.trim_start().starts_with("//") { rest.len() } else { 0 };
        (Span::new(end, end), lines.iter().map(|line| format!("\n{line}")).collect())
    }

    /// A fix was checked on the rules. This shows that the text has room for it.
    fn still_reads(&self, edits: &[Edit]) -> bool {
        let (source, options) = (self.source, &self.job.options);
        let edited = |path: &std::path::Path| {
            let file =
                &source.files[self.written.paths.iter().position(|own| identity(own) == path)?];
            let mut text = source.slice(file.span).to_owned();
            for (span, added) in edits.iter().rev().filter(|edit| file.span.contains(edit.0)) {
                text.replace_range(span.start - file.span.start..span.end - file.span.start, added);
            }
            Some(Source::edited(&file.name, &text))
        };
        let errors = |source: &Source| {
            let mut diagnostics = Diagnostics::default();
            syntax::read(source, &options.limits, &options.features, &mut diagnostics);
            diagnostics.error_count()
        };
        edits.windows(2).all(|pair| pair[0].0.end <= pair[1].0.start)
            && load_with(&self.written.paths[0], &options.limits, &edited)
                .is_ok_and(|after| errors(&after.source) <= errors(source))
    }
}

/// In the order of the text, each once, and with insertions at one place as one.
fn joined(mut edits: Vec<Edit>) -> Vec<Edit> {
    edits.retain(|edit| edit.0.start < edit.0.end || !edit.1.is_empty());
    edits.sort_by_key(|edit| (edit.0, !edit.1.contains('\n')));
    edits.dedup();
    edits.dedup_by(|later, earlier| {
        (later.0 == earlier.0 && later.0.start == later.0.end)
            .then(|| earlier.1 += &later.1)
            .is_some()
    });
    edits
}
