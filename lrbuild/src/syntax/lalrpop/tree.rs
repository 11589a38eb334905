//! A LALRPOP grammar as its author wrote it.

use crate::base::diagnostic::{Span, Spanned};
use crate::syntax::tree::Name;

#[derive(Default)]
pub struct Grammar {
    pub module_attributes: Vec<Span>,
    pub header: Header,
    pub items: Vec<Item>,
    /// Those within code too.
    pub comments: Vec<Span>,
}

/// `grammar<'a, T>(name: Type) where T: Bound;`
#[derive(Default)]
pub struct Header {
    pub span: Span,
    pub attributes: Vec<Attribute>,
    pub generics: Vec<String>,
    pub parameters: Vec<(String, Type)>,
    pub predicates: Vec<Spanned<(Type, Type)>>,
}

pub enum Item {
    Use(Span),
    /// The blocks of a `match`.
    Lexer(Spanned<Vec<Vec<Spanned<Entry>>>>),
    External(External),
    Rule(Rule),
}

#[derive(Clone)]
pub struct Attribute {
    pub span: Span,
    pub name: String,
    /// Its first string.
    pub value: Option<String>,
}

pub enum Entry {
    /// `_`
    Others,
    /// What it matches, and its name in the rules. Skipped text has none.
    Token(Terminal, Option<Terminal>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Terminal {
    Name(String),
    Literal(String),
    Regex(String),
}

#[derive(Default)]
pub struct External {
    pub span: Span,
    /// `Location` and `Error`.
    pub types: Vec<(Name, Type)>,
    pub enumeration: Option<Type>,
    pub conversions: Vec<Conversion>,
}

pub struct Conversion {
    pub attributes: Vec<Attribute>,
    pub terminal: Spanned<Terminal>,
    pub pattern: Span,
}

#[derive(Clone, Default)]
pub struct Rule {
    pub span: Span,
    pub attributes: Vec<Attribute>,
    pub visibility: Option<Span>,
    pub name: Name,
    pub parameters: Vec<String>,
    pub ty: Option<Type>,
    pub alternatives: Vec<Alternative>,
}

#[derive(Clone, Default)]
pub struct Alternative {
    pub span: Span,
    pub attributes: Vec<Attribute>,
    pub symbols: Vec<Symbol>,
    pub condition: Option<Condition>,
    pub action: Option<Action>,
}

#[derive(Clone)]
pub struct Condition {
    pub parameter: Name,
    /// `==`, `!=`, `~~` or `!~`.
    pub operator: String,
    pub operand: Spanned<String>,
}

#[derive(Clone, Copy)]
pub struct Action {
    pub code: Span,
    pub is_fallible: bool,
}

#[derive(Clone)]
pub struct Symbol {
    pub span: Span,
    pub selection: Selection,
    pub form: Form,
}

#[derive(Clone, PartialEq)]
pub enum Selection {
    None,
    /// `<X>`
    Chosen,
    /// `<pattern:X>`
    Bound(String),
}

#[derive(Clone)]
pub enum Form {
    /// A parameter, a rule, or a terminal.
    Leaf(Terminal),
    Call(String, Vec<Symbol>),
    Group(Vec<Symbol>),
    /// With `?`, `*` or `+`.
    Repeat(Box<Symbol>, char),
    /// `@L`
    Start,
    /// `@R`
    End,
    /// `!`
    Error,
}

pub type Type = Vec<TypePart>;

#[derive(Clone)]
pub enum TypePart {
    Text(Span),
    /// `#X#`
    Of(Symbol),
}

impl Symbol {
    pub fn parts(&self) -> &[Symbol] {
        match &self.form {
            Form::Call(_, parts) | Form::Group(parts) => parts,
            Form::Repeat(inner, _) => std::slice::from_ref(inner),
            _ => &[],
        }
    }

    /// This symbol and all within it, in the order of the text.
    pub fn walk(&self) -> Vec<&Symbol> {
        [self].into_iter().chain(self.parts().iter().flat_map(Symbol::walk)).collect()
    }

    pub fn name(&self) -> Option<&str> {
        match &self.form {
            Form::Leaf(Terminal::Name(name)) | Form::Call(name, _) => Some(name),
            _ => None,
        }
    }

    pub fn is_place(&self) -> bool {
        matches!(self.form, Form::Start | Form::End)
    }
}

impl Rule {
    /// At any depth.
    pub fn symbols(&self) -> impl Iterator<Item = &Symbol> {
        self.alternatives.iter().flat_map(|one| &one.symbols).flat_map(Symbol::walk)
    }
}

/// The positions of the symbols whose values count: those in `< >`, or else all.
pub fn selected(symbols: &[Symbol]) -> Vec<usize> {
    let is_any = symbols.iter().any(|symbol| symbol.selection != Selection::None);
    (0..symbols.len()).filter(|&at| !is_any || symbols[at].selection != Selection::None).collect()
}
