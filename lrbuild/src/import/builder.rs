//! Builds the tree of a translation in order, and weaves the original's comments into it.
//!
//! A reader gives only the spans of the comments. Before an importer adds what stands at some
//! offset, it calls `catch_up`, which adds the comments and the blank line before that offset.

use std::collections::VecDeque;

use super::code::{Code, indent_of};
use super::printer::print;
use super::tree::{Action, Comment, Declaration, Entry, File, Rule};
use crate::base::diagnostic::{Diagnostics, Span, Spanned};
use crate::base::limits::Limits;
use crate::base::source::{Origin, Source};

pub struct Translation {
    /// This is the `.lr` text. It knows its origin, so its faults are shown there.
    pub source: Source,
    /// Some input is now read in another way than the other tool read it.
    pub differs: bool,
    /// This tells the user what to change around the grammar.
    pub steps: String,
}

pub struct Builder<'a> {
    original: &'a Source,
    pub diagnostics: &'a mut Diagnostics,
    entries: Vec<Entry>,
    /// While a `%mode` block is open, this is the index of its first entry.
    mode_start: Option<usize>,
    /// These comments of the original are still to be added, in ascending order.
    comments: VecDeque<Span>,
    /// These remarks go before whatever is added next.
    remarks: Vec<String>,
    differs: bool,
}

impl<'a> Builder<'a> {
    pub fn new(
        original: &'a Source,
        comments: Vec<Span>,
        diagnostics: &'a mut Diagnostics,
    ) -> Self {
        Self {
            original,
            diagnostics,
            entries: Vec::new(),
            mode_start: None,
            comments: comments.into(),
            remarks: Vec::new(),
            differs: false,
        }
    }

    /// Prints the tree. The caller fills in the `steps`, which depend on the text.
    pub fn finish(&mut self, limits: &Limits) -> Translation {
        self.end_comments();
        let file = File { is_wrapped: true, entries: std::mem::take(&mut self.entries) };
        let printed = print(&file, limits);
        let mut source = Source::decode(self.original.name(), printed.text.as_bytes());
        source.origin =
            Some(Box::new(Origin { source: self.original.clone(), pieces: printed.pieces }));
        Translation { source, differs: self.differs, steps: String::new() }
    }

    /// Warns of something that has no equal in `.lr`, and says so in a remark too.
    pub fn no_equal(&mut self, span: Span, message: &str, help: &str) {
        self.diagnostics.warning(span, message, help);
        let file = self.original.files[self.original.file_of(span.start)].bare_name();
        let line = self.original.line_of(span.start);
        let remark = format!("{}:{line}: {message}; {help}.", file.escape_debug());
        self.remarks.extend((!self.remarks.contains(&remark)).then_some(remark));
    }

    /// This is [`Self::no_equal`] for a change by which some input is now read in another way.
    pub fn differs(&mut self, span: Span, message: &str, help: &str) {
        self.differs = true;
        self.no_equal(span, message, help);
    }

    /// Takes the pending remarks, for a caller that places them itself.
    pub fn take_remarks(&mut self) -> Vec<Comment> {
        self.remarks.drain(..).map(Comment::Remark).collect()
    }

    /// Returns the code at `span`, indented as if its first line stood at the margin.
    pub fn code_at(&self, span: Span) -> Code {
        let line = self.original.text[..span.start].rfind('\n').map_or(0, |at| at + 1);
        let code = Code::new(self.original.slice(span));
        let last = code.text.rsplit_once('\n').map(|lines| lines.1);
        let closer = last.filter(|last| last.trim() == "}");
        code.shifted(indent_of(closer.unwrap_or(&self.original.text[line..])), 0)
    }

    pub fn blank_line(&mut self) {
        self.entries.push(Entry::BlankLine);
    }

    pub fn comments(&mut self, comments: impl IntoIterator<Item = Comment>) {
        self.entries.extend(comments.into_iter().map(Entry::Comment));
    }

    /// Adds a declaration that stands for `span`, and leaves the comments before it for later.
    pub fn insert(&mut self, declaration: Declaration, span: Span) {
        self.entries.push(Entry::Declaration(declaration, span));
    }

    /// Adds a declaration that stands for `span`, after the comments that come before it.
    pub fn declare(&mut self, declaration: Declaration, span: Span) {
        self.catch_up(span.start);
        self.insert(declaration, span);
    }

    /// Starts a `%mode` block, which holds all that is added until [`Self::close_mode`].
    pub fn open_mode(&mut self) {
        self.blank_line();
        self.mode_start = Some(self.entries.len());
    }

    pub fn close_mode(&mut self, name: Spanned<String>) {
        let entries = self.entries.split_off(self.mode_start.take().unwrap_or(self.entries.len()));
        self.entries.push(Entry::Mode(name, entries));
    }

    /// Adds a rule, and gives each alternative the comments that stand before it.
    pub fn rule(&mut self, mut rule: Rule) {
        for alternative in &mut rule.alternatives {
            let due = self.take_due(alternative.span.start);
            alternative.comments.splice(..0, due.into_iter().map(|span| self.kept(span)));
            if let Some(Action::Block(_, span)) = alternative.action {
                self.drop_comments_in(span);
            }
        }
        self.entries.push(Entry::Rule(rule));
    }

    /// Adds what stands before `offset`: the comments, the blank lines and the pending remarks.
    pub fn catch_up(&mut self, offset: usize) {
        for comment in self.take_due(offset) {
            self.keep_blank_line(comment.start);
            self.entries.push(Entry::Comment(self.kept(comment)));
        }
        self.keep_blank_line(offset);
        let remarks = self.take_remarks();
        self.comments(remarks);
    }

    /// Adds the comments that are left.
    pub fn end_comments(&mut self) {
        self.original.files.iter().for_each(|file| self.catch_up(file.span.end));
    }

    /// Takes out the doc comments that are due before `offset`, for a later rule.
    pub fn take_docs(&mut self, offset: usize) -> Vec<Comment> {
        let due = self.comments.iter().take_while(|comment| comment.start < offset);
        let is_doc = |&comment: &Span| self.original.slice(comment).starts_with("///");
        let docs: Vec<Span> = due.copied().filter(is_doc).collect();
        docs.iter().for_each(|&comment| self.drop_comments_in(comment));
        let text = |span: Span| self.original.slice(span).to_owned();
        docs.into_iter()
            .map(|span| Comment::Kept { text: text(span), is_trailing: false })
            .collect()
    }

    /// Forgets the comments within code that is copied, since the copy holds them.
    pub fn drop_comments_in(&mut self, span: Span) {
        self.comments.drain(self.comments_between(span.start, span.end));
    }

    /// Takes out the comments that stand before `offset` in its file.
    fn take_due(&mut self, offset: usize) -> Vec<Span> {
        let file_start = self.original.files[self.original.file_of(offset)].span.start;
        self.comments.drain(self.comments_between(file_start, offset)).collect()
    }

    fn comments_between(&self, start: usize, end: usize) -> std::ops::Range<usize> {
        let index = |offset: usize| self.comments.partition_point(|one| one.start < offset);
        index(start)..index(end.max(start))
    }

    fn kept(&self, span: Span) -> Comment {
        let text = self.original.slice(span);
        // `.lr` has no inner doc comments.
        let text = match text[2..].strip_prefix('!') {
            Some(rest) => format!("{}{}", &text[..2], rest.trim_start_matches(['/', '*', '!'])),
            None => text.to_owned(),
        };
        let before = self.original.text[..span.start].rsplit('\n').next().unwrap_or_default();
        Comment::Kept { is_trailing: !before.trim().is_empty() && !text.contains('\n'), text }
    }

    fn keep_blank_line(&mut self, offset: usize) {
        let before = &self.original.text[..offset];
        let has_blank_line = before[before.trim_end().len()..].matches('\n').count() > 1;
        if has_blank_line && self.mode_start.is_none() {
            self.blank_line();
        }
    }
}
