//! The state of the reader, and the values of the smallest nodes: names, strings, numbers and Rust.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::diagnostic::{Diagnostics, Span, Spanned};
use crate::base::limits::Limits;
use crate::base::source::Source;
use crate::syntax::lr::keywords::{UNUSABLE, is_keyword};
use crate::syntax::lr::lossless::Node;
use crate::syntax::lr::strings::unescape;
use crate::syntax::rust_token::Token;
use crate::syntax::tree::{self, Code, File, Name};

pub struct Reader<'a> {
    pub source: &'a Source,
    pub limits: &'a Limits,
    pub features: &'a [String],
    pub diagnostics: &'a mut Diagnostics,
    /// The surface tree so far.
    pub file: File,
    pub joined: Joined,
}

/// What the reader remembers in order to join the files of one grammar.
#[derive(Default)]
pub struct Joined {
    /// The files that are being read, the outermost first.
    pub open: Vec<usize>,
    pub begun: FxHashSet<usize>,
    /// Each setting by its directive, and each skip by its whole text: its place and its words.
    pub settings: FxHashMap<String, (Span, String)>,
    /// The file that first imported each path.
    pub imports: FxHashMap<String, usize>,
    /// A file could not be read, so any name may be one of its own.
    pub is_partial: bool,
    pub extensions: Vec<tree::Rule>,
}

impl<'a> Reader<'a> {
    pub fn text(&self, token: &Token) -> &'a str {
        self.source.slice(token.span)
    }

    /// A name that actions use as a variable.
    pub fn variable(&mut self, node: Node<'_>) -> Name {
        let text = node.text();
        if is_keyword(text) || text != "_" && UNUSABLE.contains(&text) {
            let raw =
                if is_keyword(text) { format!(", or write `r#{text}`") } else { String::new() };
            self.diagnostics.error(
                node.span(),
                format!("`{text}` is a keyword of Rust"),
                format!("choose another name{raw}"),
            );
        }
        name(node)
    }

    /// A string that a syntax error will show.
    pub fn words(&mut self, node: Node<'_>) -> String {
        let Spanned { value, span } = string(node);
        if value.trim().is_empty() {
            self.diagnostics.error(span, "this says nothing", "write the words for a syntax error");
        }
        value
    }

    pub fn number(&mut self, node: Node<'_>) -> Option<usize> {
        let value = node.text().replace('_', "").parse::<u32>().ok();
        if value.is_none() {
            let help = format!("the most is {}", u32::MAX);
            self.diagnostics.error(node.span(), "this number is too large", help);
        }
        value.map(|value| value as usize)
    }

    pub fn code(&self, node: Node<'_>) -> Code {
        let span = node.span();
        let words = node.tokens().iter().map(|token| {
            // A type may end inside a token, as in `Vec<u8>= ...`.
            let span = Span::new(token.span.start, token.span.end.min(span.end));
            Spanned { value: self.source.slice(span).to_owned(), span }
        });
        Code { span, words: words.collect() }
    }
}

pub fn name(node: Node<'_>) -> Name {
    let text = node.text();
    Spanned { value: text.strip_prefix("r#").unwrap_or(text).to_owned(), span: node.span() }
}

pub fn string(node: Node<'_>) -> Spanned<String> {
    let span = node.span();
    // The lexer has checked the escapes.
    Spanned { value: unescape(node.text(), span.start).unwrap_or_default(), span }
}
