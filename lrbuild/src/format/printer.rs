//! Writes pieces, and between them the comments that stood there.

use unicode_width::UnicodeWidthStr;

use super::pieces::{Piece, Pieces, Role};
use crate::base::diagnostic::Span;

pub const WIDTH: usize = 100;

/// What comes before a piece.
#[derive(Clone, Copy, PartialEq)]
pub enum Gap {
    None,
    Space,
    /// Blanks up to this column, and one at least.
    Column(usize),
    /// A new line with this indentation.
    Line(usize),
    /// A new line, with a blank line before it if the author left any.
    Kept(usize),
    /// A new line, with a blank line before it.
    Blank(usize),
}

pub struct Printer<'a> {
    text: &'a str,
    comments: &'a [Span],
    multiline: &'a [Span],
    out: String,
    /// Where in `text` the last thing written ends.
    at: usize,
    /// The last thing written was a comment after which the line must end.
    owes_line: bool,
    /// The last thing written was a comment on a line of its own.
    follows_comment: bool,
}

impl<'a> Printer<'a> {
    pub fn new(text: &'a str, pieces: &'a Pieces) -> Self {
        let Pieces { comments, multiline, .. } = pieces;
        Self {
            text,
            comments,
            multiline,
            out: String::new(),
            at: 0,
            owes_line: false,
            follows_comment: false,
        }
    }

    pub fn finish(mut self, gap: Gap) -> String {
        let end = Span::new(self.text.len(), self.text.len());
        self.put_comments_before(Piece { span: end, role: Role::Plain, is_joined: false }, gap);
        if self.out.is_empty() { self.out } else { self.out + "\n" }
    }

    pub fn column(&self) -> usize {
        self.out.rsplit('\n').next().unwrap_or_default().width()
    }

    fn comments_in(&self, start: usize, end: usize) -> &'a [Span] {
        let [first, last] =
            [start, end].map(|at| self.comments.partition_point(|comment| comment.start < at));
        &self.comments[first..last]
    }

    /// The width of the pieces on one line. They have none if one of them has several lines, or if
    /// a comment stands between them.
    pub fn width(&self, pieces: &[Piece]) -> Option<usize> {
        let mut total = 0;
        for (at, piece) in pieces.iter().enumerate() {
            let text = Some(&self.text[piece.span.range()]).filter(|text| !text.contains('\n'))?;
            (at == 0 || self.comments_in(pieces[at - 1].span.end, piece.span.start).is_empty())
                .then_some(())?;
            total += text.width() + usize::from(at > 0 && !piece.is_joined);
        }
        Some(total)
    }

    /// Writes the pieces. A line that has to be broken goes on at the column `hang`.
    pub fn put_all(&mut self, pieces: &[Piece], first: Gap, hang: usize) {
        let may_break = |piece: &Piece| matches!(piece.role, Role::Item | Role::Outcome);
        let mut column = 0;
        for (index, item) in pieces.chunk_by(|_, next| !may_break(next)).enumerate() {
            let is_long =
                column > hang && self.width(item).is_some_and(|width| column + 1 + width > WIDTH);
            for (at, &piece) in item.iter().enumerate() {
                let gap = match (index, at) {
                    (0, 0) => first,
                    (_, 0) if is_long => Gap::Line(hang),
                    _ if piece.is_joined => Gap::None,
                    _ => Gap::Space,
                };
                self.put(piece, gap, hang);
            }
            column = self.column();
        }
    }

    /// Code closes at `hang` in a rule, and else where its declaration starts.
    pub fn put(&mut self, piece: Piece, gap: Gap, hang: usize) {
        let apart = match gap {
            Gap::None | Gap::Space | Gap::Column(_) => Gap::Line(hang),
            line => line,
        };
        let start = self.at;
        self.put_comments_before(piece, apart);
        let gap = match gap {
            _ if self.owes_line => apart,
            Gap::None if self.at > start => Gap::Space,
            gap => gap,
        };
        self.separate(gap, piece.span.start);
        let text = &self.text[piece.span.range()];
        match piece.role {
            Role::Code if text.contains('\n') => {
                self.out +=
                    &self.shifted(piece.span, hang - if hang.is_multiple_of(4) { 4 } else { 0 })
            }
            _ => self.out += text,
        }
        (self.at, self.owes_line, self.follows_comment) = (piece.span.end, false, false);
    }

    /// A comment that starts its line gets the gap `apart`, and any other stays where it is.
    pub fn put_comments_before(&mut self, piece: Piece, apart: Gap) {
        self.put_comments_until(piece.span.start, apart);
    }

    /// Comments that are indented more than the next piece are about what stands above them.
    pub fn put_deeper_comments(&mut self, next: Piece, indent: usize) {
        let column = |at: usize| self.text[..at].rsplit('\n').next().map_or(0, str::len);
        let all = self.comments_in(self.at, next.span.start);
        let starts_line = |at: usize| self.text[..at].trim_end_matches([' ', '\t']).ends_with('\n');
        let shallow = all
            .iter()
            .find(|one| starts_line(one.start) && column(one.start) <= column(next.span.start));
        self.put_comments_until(shallow.unwrap_or(&next.span).start, Gap::Kept(indent));
    }

    fn put_comments_until(&mut self, end: usize, apart: Gap) {
        for &comment in self.comments_in(self.at, end) {
            let starts_line =
                self.out.is_empty() || self.text[self.at..comment.start].contains('\n');
            self.separate(if starts_line { apart } else { Gap::Space }, comment.start);
            let text = &self.text[comment.range()];
            self.out += text.trim_end();
            self.follows_comment |= starts_line;
            (self.at, self.owes_line) =
                (comment.end, self.follows_comment || text.starts_with("//"));
        }
    }

    /// Writes the gap before what starts at `start` in the text.
    fn separate(&mut self, gap: Gap, start: usize) {
        let has_blank = self.text[self.at..start].matches('\n').count() > 1;
        let (lines, blanks) = match gap {
            _ if self.out.is_empty() => (0, 0),
            Gap::None => (0, 0),
            Gap::Space => (0, 1),
            Gap::Column(column) => (0, column.saturating_sub(self.column()).max(1)),
            // A comment stays with what it describes, or apart from it.
            Gap::Line(indent) | Gap::Blank(indent) if self.follows_comment => {
                (1 + usize::from(has_blank), indent)
            }
            Gap::Line(indent) => (1, indent),
            Gap::Kept(indent) => (1 + usize::from(has_blank), indent),
            Gap::Blank(indent) => (2, indent),
        };
        self.out.extend(std::iter::repeat_n('\n', lines).chain(std::iter::repeat_n(' ', blanks)));
    }

    /// Code of several lines, all moved alike so that it closes at `indent`. A line that starts
    /// within a string or a comment stays as it is.
    fn shifted(&self, span: Span, indent: usize) -> String {
        let code = &self.text[span.range()];
        let is_free = |line_start: usize| {
            let start = span.start + line_start;
            let next = self.multiline.partition_point(|leaf| leaf.end <= start);
            self.multiline.get(next).is_none_or(|leaf| leaf.start >= start)
        };
        let starts = [0].into_iter().chain(code.match_indices('\n').map(|end| end.0 + 1));
        // Each line after its blanks, with their width if it may move.
        let lines = starts.zip(code.split('\n')).map(|(start, line)| {
            let rest = line.trim_start_matches([' ', '\t']);
            let width = line[..line.len() - rest.len()].replace('\t', "    ").len();
            if start > 0 && is_free(start) { (Some(width), rest) } else { (None, line) }
        });
        let lines: Vec<(Option<usize>, &str)> = lines.collect();
        let (from, to) = match lines[lines.len() - 1] {
            (Some(width), last) if last.starts_with('}') => (width, indent),
            _ => (
                lines
                    .iter()
                    .filter(|line| !line.1.is_empty())
                    .filter_map(|line| line.0)
                    .min()
                    .unwrap_or(0),
                indent + 4,
            ),
        };
        let moved = lines.into_iter().map(|(width, rest)| {
            let blanks = width
                .filter(|_| !rest.is_empty())
                .map_or(0, |width| (width + to).saturating_sub(from));
            " ".repeat(blanks) + rest
        });
        moved.collect::<Vec<_>>().join("\n")
    }
}
