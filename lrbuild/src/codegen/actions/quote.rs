//! Gets the user's Rust into the generated file.
//!
//! A grammar that is wrapped in `grammar! { }` is read by rustc through `include!`, as a call of a
//! macro. The macro's one pattern captures the tokens of that very file, and its body uses them, so
//! they keep their spans and rustc's errors point at the grammar. Any other grammar is copied.
//!
//! The pattern stands in a repetition that matches once. Outside a repetition, rustc gives a token
//! that is used twice the span of its second use.

use crate::base::diagnostic::Span;
use crate::base::order::Order;
use crate::base::source::{Source, SourceFile};
use crate::grammar::{Fragment, Type};
use crate::syntax::rust_token::{Token, TokenKind};

pub struct Quoter<'a> {
    source: &'a Source,
    /// There are no tokens if the text is copied.
    tokens: &'a [Token],
    /// This says for each token whether it is a bracket that the pattern spells out. A pair of
    /// brackets is spelled out, and not captured whole, if a quoted part starts or ends within it.
    is_spelled: Vec<bool>,
}

/// Returns the file's name for a comment. It has no folder, since the output must not depend on
/// where the grammar lies.
pub fn file_name(file: &SourceFile) -> String {
    file.bare_name().escape_debug().to_string()
}

impl<'a> Quoter<'a> {
    /// `parts` holds every span that will be quoted.
    pub fn new(source: &'a Source, tokens: &'a [Token], parts: &[Span]) -> Self {
        let mut edges: Vec<usize> = parts.iter().flat_map(|span| [span.start, span.end]).collect();
        edges.order_distinct();
        let mut is_spelled = vec![false; tokens.len()];
        for (index, open) in tokens.iter().enumerate() {
            if let TokenKind::Open(distance) = open.kind {
                let next_edge = edges.get(edges.partition_point(|&edge| edge <= open.span.start));
                let is_cut =
                    next_edge.is_some_and(|&edge| edge < tokens[index + distance].span.end);
                (is_spelled[index], is_spelled[index + distance]) = (is_cut, is_cut);
            }
        }
        Self { source, tokens, is_spelled }
    }

    /// Returns the indices of the token trees and the spelled brackets, from the token `first` to
    /// the offset `end`.
    fn trees(&self, first: usize, end: usize) -> impl Iterator<Item = usize> {
        let exists =
            move |&at: &usize| self.tokens.get(at).is_some_and(|token| token.span.start < end);
        let next = move |&at: &usize| {
            Some(at + if self.is_spelled[at] { 1 } else { self.tokens[at].tree_len() })
                .filter(exists)
        };
        std::iter::successors(Some(first).filter(exists), next)
    }

    /// Returns the macro's pattern, line by line.
    pub fn pattern(&self) -> Vec<String> {
        let capture = |at: usize| match self.tokens[at].kind {
            _ if self.is_spelled[at] => self.source.slice(self.tokens[at].span).to_owned(),
            // rustc passes a doc comment as `#` and `[doc = "..."]`.
            TokenKind::DocComment => format!("$h{at}:tt $t{at}:tt"),
            _ => format!("$t{at}:tt"),
        };
        let captures: Vec<String> = self.trees(0, usize::MAX).map(capture).collect();
        captures.chunks(10).map(|line| line.join(" ")).collect()
    }

    pub fn is_copying(&self) -> bool {
        self.tokens.is_empty()
    }

    /// Returns code that stands for the Rust at `span`: its text, or the captures of its tokens.
    pub fn quote(&self, span: Span) -> String {
        // A macro can reach only the tokens of its own file.
        let is_own = |token: &Token| {
            self.source.file_of(token.span.start) == self.source.file_of(span.start)
        };
        if !self.tokens.first().is_some_and(is_own) {
            return self.source.slice(span).to_owned();
        }
        let first = self.tokens.partition_point(|token| token.span.end <= span.start);
        let word = |at: usize| match self.tokens[at] {
            Token { kind: TokenKind::DocComment, .. } => format!("$($h{at})+ $($t{at})+"),
            token if span.contains(token.span) && !self.is_spelled[at] => format!("$($t{at})+"),
            // The token is a spelled bracket, or a `>=` of which only the `>` belongs to a type.
            token => self
                .source
                .slice(Span::new(token.span.start.max(span.start), token.span.end.min(span.end)))
                .to_owned(),
        };
        self.trees(first, span.end).map(word).collect::<Vec<_>>().join(" ")
    }

    pub fn ty(&self, ty: &Type) -> String {
        let part = |fragment: &Fragment| match *fragment {
            Fragment::Source(span) => self.quote(span),
            Fragment::Fixed(text) => text.to_owned(),
        };
        ty.fragments.iter().map(part).collect::<Vec<_>>().join(if self.tokens.is_empty() {
            ""
        } else {
            " "
        })
    }

    /// Returns `file:line` for a comment.
    pub fn place(&self, span: Span) -> String {
        let (source, Span { start, .. }) = self.source.as_written(span);
        format!("{}:{}", file_name(&source.files[source.file_of(start)]), source.line_of(start))
    }
}
