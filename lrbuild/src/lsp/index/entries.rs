//! What the index of a file holds, whatever its notation.

use crate::base::diagnostic::{Span, Spanned};

/// The mode that exists without being declared.
pub const OUTER_MODE: &str = "Default";

/// Each list is in the order of the text.
#[derive(Default)]
pub struct Index {
    pub lexemes: Vec<Lexeme>,
    pub mentions: Vec<Mention>,
    pub definitions: Vec<Definition>,
    /// The actions, and the other Rust or C.
    pub code: Vec<Span>,
    /// This and the rest are filled only for a `.lr` file.
    pub declarations: Vec<Span>,
    pub includes: Vec<Spanned<String>>,
    pub has_start: bool,
    /// What stands between the quotes of each example of a `%message`.
    pub examples: Vec<Span>,
    /// The file makes the caller supply the tokens, so the examples spell the names of tokens.
    pub has_external_tokens: bool,
}

/// A token or a comment, with what it is to an editor's colours.
#[derive(Clone, Copy)]
pub struct Lexeme {
    pub span: Span,
    pub class: Class,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Class {
    Comment,
    String,
    Pattern,
    Number,
    /// A keyword, with its `%` or `@`.
    Keyword,
    Word,
    Sign,
    Binding,
    Type,
    Code,
}

/// A place where a name or a literal token is defined or used.
pub struct Mention {
    pub span: Span,
    pub name: String,
    pub space: Space,
    pub is_definition: bool,
    /// It stands on a line of precedence, which defines a name that nothing else does.
    pub may_define: bool,
}

impl Mention {
    /// A use, which is spelled as `text`.
    pub fn new(span: Span, text: &str, space: Space) -> Self {
        let name = if space == Space::Literal { text } else { text.trim_start_matches("r#") };
        Self { span, name: name.to_owned(), space, is_definition: false, may_define: false }
    }
}

/// Names in different spaces are different things.
#[derive(Clone, PartialEq)]
pub enum Space {
    Symbol,
    /// A literal or a pattern, whose name is its spelling.
    Literal,
    Mode,
    /// The parameters of the rule with this name, which each `%extend` of it repeats.
    Parameter(String),
}

pub struct Definition {
    pub kind: SymbolKind,
    pub name: Span,
    /// The whole declaration.
    pub whole: Span,
    /// The declaration up to its alternatives or its action.
    pub head: Span,
}

#[derive(Clone, Copy, PartialEq)]
pub enum SymbolKind {
    Rule,
    Token,
    Mode,
}

impl Index {
    pub fn lexemes_in(&self, span: Span) -> &[Lexeme] {
        let [first, end] = [span.start, span.end]
            .map(|at| self.lexemes.partition_point(|lexeme| lexeme.span.start < at));
        &self.lexemes[first..end]
    }

    /// The doc comments of a definition, as Markdown.
    pub fn docs(&self, text: &str, definition: &Definition) -> String {
        let before = self.lexemes_in(Span::new(0, definition.whole.start)).iter().rev();
        let comments = before
            .take_while(|one| matches!(one.class, Class::Comment | Class::Code))
            .map(|one| &text[one.span.range()]);
        let docs = comments
            .take_while(|comment| *comment != "}")
            .filter(|comment| !comment.starts_with("////"));
        let docs = docs.filter_map(|comment| {
            comment
                .strip_prefix("///")
                .or(comment.strip_prefix("/**").and_then(|rest| rest.strip_suffix("*/")))
        });
        let mut lines: Vec<&str> =
            docs.map(|line| line.strip_prefix(' ').unwrap_or(line)).collect();
        lines.reverse();
        lines.join("\n")
    }
}
