//! Turns the quick fixes of a diagnostic, which are data, into edits of the text.

use std::cell::OnceCell;

use serde_json::{Value, json};

use super::documents::{range, uri_in};
use super::report::Job;
use crate::base::diagnostic::{Change, Diagnostic, Diagnostics, Fix, Span};
use crate::base::source::Source;
use crate::build::load::{Loaded, identity, is_lr, load_with};
use crate::syntax;
use crate::syntax::lr::{Kind, Node, Tree, parse};

type Edit = (Span, String);

pub struct QuickFixes<'a> {
    job: &'a Job,
    written: &'a Loaded,
    source: &'a Source,
    /// The syntax tree of each file, once a fix has needed them.
    trees: OnceCell<Vec<Tree<'a>>>,
}

impl<'a> QuickFixes<'a> {
    pub fn new(job: &'a Job, written: &'a Loaded, source: &'a Source) -> Self {
        Self { job, written, source, trees: OnceCell::new() }
    }

    /// The code actions for a diagnostic. `shown` is the diagnostic as the client has it.
    pub fn actions(&self, diagnostic: &Diagnostic, shown: &Value) -> Vec<Value> {
        // The places in a translation are not those of the user's file.
        let fixes = diagnostic.fixes.iter().filter(|_| self.source.origin.is_none());
        let possible = fixes.filter_map(|fix| Some((fix, self.edits(fix, diagnostic.span())?)));
        let action = |(at, (fix, edits)): (usize, (&Fix, Vec<Edit>))| json!({ "title": fix.title, "kind": "quickfix", "diagnostics": [shown], "isPreferred": at == 0, "edit": { "changes": self.by_uri(edits) } });
        possible.enumerate().map(action).collect()
    }

    fn by_uri(&self, edits: Vec<Edit>) -> Value {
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
        changes
    }

    /// Returns `None` if the text has no room for the fix. `place` is that of the diagnostic.
    fn edits(&self, fix: &Fix, place: Option<Span>) -> Option<Vec<Edit>> {
        // These two may let the reader get further, and so bring more errors to light.
        let is_slip = matches!(fix.changes[..], [Change::Insert(..) | Change::Respell { .. }]);
        if !is_slip && !is_lr(&self.written.paths[0]) {
            return None;
        }
        let all = fix.changes.iter().map(|change| self.edits_of(change, place));
        let edits = joined(all.collect::<Option<Vec<_>>>()?.concat());
        (is_slip || self.still_reads(&edits)).then_some(edits)
    }

    fn edits_of(&self, change: &Change, place: Option<Span>) -> Option<Vec<Edit>> {
        let insert = |offset: usize, text: String| vec![(Span::new(offset, offset), text)];
        Some(match change {
            Change::Insert(offset, text) => insert(*offset, (*text).to_owned()),
            Change::Respell { wrong, meant } => vec![(self.word_in(place?, wrong)?, meant.clone())],
            Change::AddPrecedence { lowest, highest } => {
                match self.declarations(&[Kind::precedence])[..] {
                    [] => {
                        let lines = [lowest.as_slice(), highest].concat();
                        vec![self.lines_before(self.first_rule(place)?, &lines, "\n")]
                    }
                    ref all => vec![
                        self.lines_before(all[0].0, lowest, ""),
                        self.lines_after(all[all.len() - 1].0.span(), highest),
                    ],
                }
            }
            Change::SetAssociativity { token, directive } => {
                let mut lines = self.declarations(&[Kind::precedence]).into_iter();
                let (_, line) =
                    lines.find(|(_, line)| line.children().any(|one| one.text() == token))?;
                vec![(line.child(Kind::associativity)?.span(), (*directive).to_owned())]
            }
            Change::AddPrec(alternative, name) => insert(alternative.end, format!(" %prec {name}")),
            Change::Inline(name) => insert(name.start, "%inline ".to_owned()),
            Change::RemoveAlternative(span) => {
                vec![(self.alternative_with_bar(*span)?, String::new())]
            }
            Change::Set { directive, value } => {
                let line = format!("{};", format!("{directive} {value}").trim_end());
                let settings =
                    self.declarations(&[Kind::algorithm, Kind::number_setting, Kind::switch]);
                let has_directive = |body: Node<'_>| {
                    self.word_in(body.span(), directive)
                        .is_some_and(|at| at.start == body.span().start)
                };
                match settings.into_iter().find(|(_, body)| has_directive(*body)) {
                    Some((old, body)) => vec![(body.span().to(old.span()), line)],
                    None => vec![self.lines_before(self.first_rule(place)?, &[line], "")],
                }
            }
        })
    }

    /// Where `word` first stands within `place` as a whole word, or as a whole directive.
    fn word_in(&self, place: Span, word: &str) -> Option<Span> {
        let text = self.source.slice(place);
        let is_letter = |letter: char| letter.is_alphanumeric() || letter == '_' || letter == '%';
        let (start, _) = text.match_indices(word).find(|&(start, _)| {
            !text[..start].ends_with(is_letter)
                && !text[start + word.len()..].starts_with(is_letter)
        })?;
        Some(Span::new(start, start + word.len()).moved(place.start))
    }

    /// The declarations of all the files whose bodies are of these kinds, each with its body.
    fn declarations(&self, kinds: &[Kind]) -> Vec<(Node<'_>, Node<'_>)> {
        let parse = |file: usize| parse(self.source, file, &self.job.options.limits);
        let trees = self.trees.get_or_init(|| (0..self.source.files.len()).map(parse).collect());
        let parents =
            trees.iter().map(|tree| tree.root().child(Kind::wrapper).unwrap_or(tree.root()));
        let all = parents.flat_map(|parent| parent.children_of(Kind::declaration));
        all.filter_map(|one| Some((one, one.body().filter(|body| kinds.contains(&body.kind()))?)))
            .collect()
    }

    /// The declaration of the first rule in the file of `place`.
    fn first_rule(&self, place: Option<Span>) -> Option<Node<'_>> {
        let file =
            self.source.files[place.map_or(0, |place| self.source.file_of(place.start))].span;
        let mut rules =
            self.declarations(&[Kind::rule, Kind::extend]).into_iter().map(|rule| rule.0);
        rules.find(|rule| file.contains(rule.span()))
    }

    /// The alternative at `place` with the `|` before it, or the one after it if it is the first.
    fn alternative_with_bar(&self, place: Span) -> Option<Span> {
        let mut rules = self.declarations(&[Kind::rule, Kind::extend]).into_iter();
        let (declaration, rule) = rules.find(|(_, rule)| rule.span().contains(place))?;
        let leads = rule.children().filter(|child| matches!(child.kind(), Kind::arrow | Kind::bar));
        let leads: Vec<Span> =
            leads.chain(declaration.child(Kind::semicolon)).map(Node::span).collect();
        match leads.partition_point(|lead| lead.start <= place.start).checked_sub(1)? {
            0 if leads.len() > 2 => Some(Span::new(leads[0].end, leads[1].end)),
            0 => Some(Span::new(leads[0].end, leads[1].start)),
            own => Some(Span::new(leads[own].start, leads[own + 1].start)),
        }
    }

    /// Adds lines above a declaration and its doc comments, and then `gap` if it is not indented.
    fn lines_before(&self, declaration: Node<'_>, lines: &[String], gap: &str) -> Edit {
        let start = declaration.span_with_docs().start;
        let before = self.source.text[..start].rsplit('\n').next();
        let indent = before.filter(|before| before.trim().is_empty());
        let mut added: String =
            lines.iter().map(|line| format!("{line}\n{}", indent.unwrap_or_default())).collect();
        added.extend((!lines.is_empty() && indent == Some("")).then_some(gap));
        (Span::new(start, start), added)
    }

    /// Adds lines below a declaration, and below a comment on its line.
    fn lines_after(&self, declaration: Span, lines: &[String]) -> Edit {
        let rest = self.source.text[declaration.end..].split('\n').next().unwrap_or_default();
        let end =
            declaration.end + if rest.trim_start().starts_with("//") { rest.len() } else { 0 };
        (Span::new(end, end), lines.iter().map(|line| format!("\n{line}")).collect())
    }

    /// A conflict's fix was checked on the rules. This checks that it adds no syntax error.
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

/// The edits in the order of the text, each once, and with the insertions at one place joined.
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
