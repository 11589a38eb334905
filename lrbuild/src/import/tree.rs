//! The tree of a `.lr` file that is yet to be written. Every importer builds one, and `printer`
//! alone knows how it is spelled.
//!
//! Unlike the surface tree of `syntax`, it owns its text and holds comments. Each span is a place
//! in the file that was imported, which messages about that part of the tree then point to.

use crate::base::diagnostic::{Span, Spanned};
use crate::grammar::{Algorithm, Associativity, Matcher};

#[derive(Default)]
pub struct File {
    /// A file that holds Rust is wrapped in `grammar! { }`.
    pub is_wrapped: bool,
    pub entries: Vec<Entry>,
}

#[derive(Clone)]
pub enum Entry {
    /// Several blank lines in a row count as one.
    BlankLine,
    Comment(Comment),
    Declaration(Declaration, Span),
    /// This is a `%mode` block, with its tokens and skips.
    Mode(Spanned<String>, Vec<Entry>),
    Rule(Rule),
}

#[derive(Clone)]
pub enum Comment {
    /// This is a comment of the original, with its `//` or `/* */`.
    Kept {
        text: String,
        /// It followed code on its line, and does so again.
        is_trailing: bool,
    },
    /// This is a sentence of the importer's. It is wrapped at the margin.
    Remark(String),
    /// This is text that has no place in a grammar. Each line of it becomes a comment.
    Code(String),
}

#[derive(Clone)]
pub enum Declaration {
    /// This is a whole `use` item of Rust, with its `;`.
    Use(String),
    Algorithm(Algorithm),
    Glr,
    Recover,
    Tree,
    ExpectShiftReduce(usize),
    ExpectReduceReduce(usize),
    Context(Context),
    /// These two each hold a Rust type.
    Error(String),
    Extern(String),
    End(Symbol),
    Token(Token),
    Skip(Matcher, Option<ModeChange>),
    Soft(Symbol),
    NoCase(Symbol),
    Precedence(Associativity, Vec<Symbol>),
    /// Each of these tokens beats the patterns that are not listed.
    Prefer(Vec<Symbol>),
    /// Each of these tokens and skips beats those after it.
    PreferInOrder(Vec<Symbol>),
}

#[derive(Clone)]
pub struct Context {
    /// Each parameter is written with its bounds.
    pub generics: Vec<String>,
    pub name: String,
    pub ty: String,
}

#[derive(Clone)]
pub struct Token {
    /// Each is a whole `#[cfg(...)]`.
    pub attributes: Vec<String>,
    pub name: Symbol,
    pub display: Option<String>,
    pub ty: Option<String>,
    pub definition: Option<Definition>,
    pub mode_change: Option<ModeChange>,
}

#[derive(Clone)]
pub enum Definition {
    Matcher(Matcher),
    /// Under `%extern` a token is a Rust pattern. If it has a value, an expression makes that.
    Pattern {
        pattern: String,
        value: Option<String>,
    },
}

#[derive(Clone)]
pub enum ModeChange {
    Push(String),
    Pop,
}

#[derive(Clone, Default)]
pub struct Rule {
    /// Each is a whole `#[cfg(...)]`.
    pub attributes: Vec<String>,
    pub is_start: bool,
    pub is_inline: bool,
    pub name: String,
    pub parameters: Vec<String>,
    pub ty: Option<String>,
    pub alternatives: Vec<Alternative>,
    /// This is the place of the rule's name.
    pub span: Span,
}

#[derive(Clone, Default)]
pub struct Alternative {
    /// These stand before the alternative.
    pub comments: Vec<Comment>,
    /// Each is a whole `#[cfg(...)]`.
    pub attributes: Vec<String>,
    pub items: Vec<Item>,
    pub precedence: Option<Spanned<Symbol>>,
    pub dprec: Option<usize>,
    pub condition: Option<Condition>,
    pub action: Option<Action>,
    pub span: Span,
}

#[derive(Clone)]
pub struct Item {
    /// This is a Rust pattern, such as `mut list`.
    pub binding: Option<String>,
    pub symbol: Symbol,
    pub span: Span,
}

/// A condition is a `%if`, which compares a parameter's argument with a literal.
#[derive(Clone)]
pub struct Condition {
    pub parameter: String,
    pub is_equal: bool,
    pub literal: String,
}

#[derive(Clone)]
pub enum Action {
    /// This is a block of Rust, with its braces.
    Block(String, Span),
    /// This is code in another language. It becomes a comment below the alternative.
    Foreign(String),
}

#[derive(Clone, PartialEq)]
pub enum Symbol {
    /// This names a token, a parameter or a rule, with the rule's arguments.
    Name(String, Vec<Symbol>),
    Matcher(Matcher),
    /// Each alternative of a group is a sequence.
    Group(Vec<Vec<Symbol>>),
    /// The operator is `?`, `*` or `+`.
    Repeat(Box<Symbol>, char),
    Start,
    End,
    Span,
    Input,
}

impl Symbol {
    pub fn name(name: impl Into<String>) -> Self {
        Self::Name(name.into(), Vec::new())
    }

    pub fn literal(text: &str) -> Self {
        Self::Matcher(Matcher::Literal(text.to_owned()))
    }
}

impl Token {
    /// Makes the declaration `%token NAME;`.
    pub fn named(name: Symbol) -> Self {
        let attributes = Vec::new();
        Self { attributes, name, display: None, ty: None, definition: None, mode_change: None }
    }
}

impl Item {
    pub fn unbound(symbol: Symbol, span: Span) -> Self {
        Self { binding: None, symbol, span }
    }

    pub fn bound(binding: &str, symbol: Symbol, span: Span) -> Self {
        Self { binding: Some(binding.to_owned()), symbol, span }
    }
}

impl Rule {
    /// Makes an `%inline` rule of one alternative, all of which stands for `span`.
    pub fn helper(
        parameter: Option<&str>,
        ty: Option<String>,
        items: Vec<Item>,
        block: Option<String>,
        span: Span,
    ) -> Self {
        let action = block.map(|block| Action::Block(block, span));
        Self {
            is_inline: true,
            parameters: parameter.into_iter().map(str::to_owned).collect(),
            ty,
            alternatives: vec![Alternative { items, action, span, ..Alternative::default() }],
            span,
            ..Self::default()
        }
    }
}
