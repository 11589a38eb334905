//! The `.lr` text that a translation writes. It keeps the original's comments in their order, and
//! remembers what each piece stands for.

use std::collections::VecDeque;

use super::Translation;
use super::code::{Code, indent_of};
use crate::base::diagnostic::{Diagnostics, Span};
use crate::base::source::{Origin, Source};

const WIDTH: usize = 100;
/// Where an alternative's symbols begin.
const MARGIN: &str = "       ";

pub struct Output<'a> {
    original: &'a Source,
    pub diagnostics: &'a mut Diagnostics,
    text: String,
    pieces: Vec<(usize, Span)>,
    /// Those still to be written, ascending.
    comments: VecDeque<Span>,
    /// Comments of our own, for the next line.
    remarks: Vec<String>,
    /// Whether the last thing written is a rule of several lines.
    wants_room: bool,
    differs: bool,
}

/// One alternative of a rule.
#[derive(Clone, Default)]
pub struct Line {
    pub span: Span,
    pub words: Vec<(String, Span)>,
    /// A block whose lines are indented from the margin, and where its code stood.
    pub action: Option<(Code, Span)>,
    pub remarks: Vec<String>,
}

impl<'a> Output<'a> {
    pub fn new(
        original: &'a Source,
        comments: Vec<Span>,
        diagnostics: &'a mut Diagnostics,
    ) -> Self {
        let (text, comments) = ("grammar! {\n\n".to_owned(), comments.into());
        Self {
            original,
            diagnostics,
            text,
            pieces: Vec::new(),
            comments,
            remarks: Vec::new(),
            wants_room: false,
            differs: false,
        }
    }

    /// Warns of something that has no equal, and says so in the text too.
    pub fn no_equal(&mut self, span: Span, message: &str, help: &str) {
        self.diagnostics.warning(span, message, help);
        let file = self.original.files[self.original.file_of(span.start)].bare_name();
        let remark = format!(
            "{}:{}: {message}; {help}.",
            file.escape_debug(),
            self.original.line_of(span.start)
        );
        self.remarks.extend((!self.remarks.contains(&remark)).then_some(remark));
    }

    /// As [`Self::no_equal`], where some text is now read in another way.
    pub fn differs(&mut self, span: Span, message: &str, help: &str) {
        self.differs = true;
        self.no_equal(span, message, help);
    }

    /// Whether the code that is written so far has this word.
    pub fn mentions(&self, word: &str) -> bool {
        Code::new(&self.text).has(word)
    }

    pub fn take_remarks(&mut self) -> Vec<String> {
        std::mem::take(&mut self.remarks)
    }

    /// The code at `span`, indented as if its first line stood at the margin.
    pub fn code_at(&self, span: Span) -> Code {
        let line = self.original.text[..span.start].rfind('\n').map_or(0, |at| at + 1);
        let code = Code::new(self.original.slice(span));
        let last = code.text.rsplit_once('\n').map(|lines| lines.1);
        let closer = last.filter(|last| last.trim() == "}");
        code.shifted(indent_of(closer.unwrap_or(&self.original.text[line..])), 0)
    }

    pub fn blank_line(&mut self) {
        if !self.text.ends_with("\n\n") {
            self.text.push('\n');
        }
    }

    /// Writes what stands before `offset`: comments, and a blank line if there is one.
    pub fn catch_up(&mut self, offset: usize, indent: &str) {
        let file = self.original.file_of(offset);
        let is_due =
            |comment: &Span| comment.start < offset && self.original.file_of(comment.start) == file;
        let first = self
            .comments
            .partition_point(|comment| comment.start < self.original.files[file].span.start);
        let count = self.comments.iter().skip(first).take_while(|comment| is_due(comment)).count();
        for comment in self.comments.drain(first..first + count).collect::<Vec<_>>() {
            // `.lr` has no inner doc comments.
            let text = self.original.slice(comment);
            let text = if text[2..].starts_with('!') {
                format!("{}{}", &text[..2], text[3..].trim_start_matches(['/', '*', '!']))
            } else {
                text.to_owned()
            };
            let follows_code = !self.original.text[..comment.start]
                .rsplit('\n')
                .next()
                .unwrap_or_default()
                .trim()
                .is_empty();
            if follows_code && !text.contains('\n') && !self.text.ends_with("\n\n") {
                self.text.pop();
                self.text += &format!(" {text}\n");
            } else {
                self.keep_blank_line(comment.start, indent);
                self.text += &format!("{indent}{text}\n");
            }
        }
        self.keep_blank_line(offset, indent);
        for remark in self.take_remarks() {
            self.remark(&remark, indent);
        }
    }

    fn keep_blank_line(&mut self, offset: usize, indent: &str) {
        let before = &self.original.text[..offset];
        let has_blank_line = before[before.trim_end().len()..].matches('\n').count() > 1;
        if std::mem::take(&mut self.wants_room) || indent.is_empty() && has_blank_line {
            self.blank_line();
        }
    }

    pub fn remark(&mut self, remark: &str, indent: &str) {
        let words = remark.split_whitespace().map(|word| (word.to_owned(), None));
        self.text += &format!("{indent}//");
        self.fill(words, &format!("{indent}//"));
        self.text.push('\n');
    }

    /// Keeps text that has no place in a grammar, as a comment.
    pub fn quote(&mut self, text: &str) {
        text.lines()
            .for_each(|line| self.text += &format!("{}\n", format!("// {line}").trim_end()));
    }

    /// Takes out the doc comments that are due before `offset`, for a later rule.
    pub fn take_docs(&mut self, offset: usize) -> Vec<Span> {
        let due = self.comments.iter().take_while(|comment| comment.start < offset);
        let docs: Vec<Span> = due
            .filter(|&&comment| self.original.slice(comment).starts_with("///"))
            .copied()
            .collect();
        docs.iter().for_each(|&comment| self.pass_over(comment));
        docs
    }

    /// Forgets the comments within code that is copied.
    fn pass_over(&mut self, span: Span) {
        let first = self.comments.partition_point(|comment| comment.start < span.start);
        self.comments.drain(
            first..self.comments.partition_point(|comment| comment.start < span.end).max(first),
        );
    }

    fn put(&mut self, text: &str, span: Span) {
        self.pieces.push((self.text.len(), span));
        self.text += text;
    }

    fn column(&self) -> usize {
        self.text.chars().rev().take_while(|&character| character != '\n').count()
    }

    /// Writes words with a space before each, in lines that go on after `margin`.
    fn fill(&mut self, words: impl IntoIterator<Item = (String, Option<Span>)>, margin: &str) {
        for (index, (word, span)) in words.into_iter().enumerate() {
            if index > 0 && self.column() + word.chars().count() >= WIDTH {
                self.text += &format!("\n{margin}");
            }
            self.text.push(' ');
            self.pieces.extend(span.map(|span| (self.text.len(), span)));
            self.text += &word;
        }
    }

    /// A line that stands for `span`, after the comments that come before that.
    pub fn declaration(&mut self, text: &str, span: Span) {
        self.catch_up(span.start, "");
        self.line(text, span);
    }

    /// As [`Self::declaration`], for text that holds the comments within `span` itself.
    pub fn copied(&mut self, text: &str, span: Span) {
        self.pass_over(span);
        self.declaration(text, span);
    }

    pub fn line(&mut self, text: &str, span: Span) {
        self.put(text, span);
        self.text.push('\n');
    }

    /// A declaration that lists symbols.
    pub fn list(&mut self, directive: &str, words: Vec<String>, span: Span) {
        self.put(directive, span);
        self.fill(words.into_iter().map(|word| (word, None)), "   ");
        self.text += ";\n";
    }

    pub fn rule(&mut self, head: &str, name: Span, lines: Vec<Line>) {
        let length = |line: &Line| {
            let action = line.action.as_ref().map_or(0, |(code, _)| {
                if code.text.contains('\n') {
                    WIDTH
                } else {
                    code.text.len() + WIDTH * (lines.len() - 1) + 4
                }
            });
            line.words.iter().map(|word| word.0.len() + 1).sum::<usize>()
                + action
                + 2
                + WIDTH * line.remarks.len()
        };
        let last_start = lines.iter().map(|line| line.span.start).max().unwrap_or(0);
        let has_comments =
            self.comments.iter().any(|comment| (name.start..last_start).contains(&comment.start));
        let is_short =
            !has_comments && head.len() + 2 + lines.iter().map(length).sum::<usize>() < WIDTH;
        self.put(head, name);
        for (index, line) in lines.into_iter().enumerate() {
            if !is_short {
                self.text.push('\n');
                self.remarks = line.remarks;
                self.catch_up(line.span.start, "    ");
            }
            let sign = [["    ->", "     |"], [" ->", " |"]][usize::from(is_short)][index.min(1)];
            self.put(sign, line.span);
            self.fill(line.words.into_iter().map(|(word, span)| (word, Some(span))), &MARGIN[1..]);
            if let Some((code, span)) = line.action {
                self.pass_over(span);
                let first_line = code.text.lines().next().unwrap_or_default();
                if !is_short && self.column() + first_line.chars().count() + 4 >= WIDTH {
                    self.text += &format!("\n{}", &MARGIN[1..]);
                }
                self.put(&format!(" => {}", code.shifted(0, MARGIN.len()).text), span);
            }
        }
        self.wants_room = !is_short;
        self.text += ";\n";
    }

    /// Writes the comments that are left.
    pub fn end_comments(&mut self) {
        self.original.files.iter().for_each(|file| self.catch_up(file.span.end, ""));
    }

    pub fn finish(mut self, steps: String) -> Translation {
        self.end_comments();
        self.blank_line();
        let mut source = Source::decode(self.original.name(), (self.text + "}\n").as_bytes());
        source.origin =
            Some(Box::new(Origin { source: self.original.clone(), pieces: self.pieces }));
        Translation { source, differs: self.differs, steps }
    }
}
