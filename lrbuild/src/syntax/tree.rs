//! The surface tree: a grammar as its author wrote it, whichever notation that was in.

use std::fmt;

use crate::base::diagnostic::{Span, Spanned};

pub type Name = Spanned<String>;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Format {
    #[default]
    Lr,
    Yacc,
    Textbook,
}

/// How the parse tables are constructed, from the weakest method to the strongest.
///
/// ```
/// lrbuild::Config::new().algorithm(lrbuild::Algorithm::Lalr);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Algorithm {
    /// LR(0): reduces without looking ahead.
    Lr0,
    /// SLR(1): looks ahead with FOLLOW sets.
    Slr,
    /// LALR(1): Yacc's method.
    Lalr,
    /// IELR(1): the language of canonical LR(1) at about the size of LALR(1).
    Ielr,
    /// Canonical LR(1): many times larger.
    Lr1,
}

impl Algorithm {
    pub(crate) const ALL: [Self; 5] = [Self::Lr0, Self::Slr, Self::Lalr, Self::Ielr, Self::Lr1];

    /// As `%algorithm` spells it.
    pub(crate) fn keyword(self) -> &'static str {
        ["lr0", "slr", "lalr", "ielr", "lr1"][self as usize]
    }

    pub(crate) fn title(self) -> &'static str {
        ["LR(0)", "SLR(1)", "LALR(1)", "IELR(1)", "canonical LR(1)"][self as usize]
    }
}

#[derive(Debug, Default)]
pub struct File {
    pub format: Format,
    pub settings: Settings,
    pub rust: RustItems,
    pub tokens: Vec<TokenDeclaration>,
    pub modes: Vec<Name>,
    /// The three names of `%indent`, and the pairs of `%brackets`.
    pub indent: Option<Spanned<Vec<Name>>>,
    pub brackets: Vec<[Expression; 2]>,
    pub precedence: Vec<PrecedenceLine>,
    /// In Yacc, names that are tokens if a rule uses them, since `%prec` does.
    pub implied: Vec<Expression>,
    pub marks: Vec<(Mark, Expression)>,
    /// Each `%prefer A > B`, the winner first.
    pub rankings: Vec<Vec<Expression>>,
    pub messages: Vec<Message>,
    pub placeholders: Vec<(Expression, Span)>,
    /// The name by which rules speak of the end of input.
    pub end: Option<Name>,
    /// In Yacc one name may head several of these.
    pub rules: Vec<Rule>,
    pub starts: Vec<Name>,
    /// Names in declarations that could not be read. Nothing more is said about them.
    pub unread_names: Option<Vec<String>>,
    /// The words and strings in what `#[cfg]` leaves out. What only they use is not unused.
    pub disabled_words: Vec<String>,
    /// Where reading goes on in another file, or back in this one. Empty without `%include`.
    pub stretches: Vec<Span>,
}

impl File {
    /// Orders offsets as if each file stood where it is included.
    pub fn reading_order(&self, offset: usize) -> (usize, usize) {
        let holds = |stretch: &Span| stretch.range().contains(&offset);
        (self.stretches.iter().position(holds).unwrap_or(0), offset)
    }
}

#[derive(Clone, Debug, Default)]
pub struct Settings {
    pub algorithm: Option<Spanned<Algorithm>>,
    pub expect: Option<Spanned<usize>>,
    pub expect_rr: Option<Spanned<usize>>,
    pub max_depth: Option<Spanned<usize>>,
    pub recover: Option<Span>,
    /// `%ast` implies it.
    pub tree: Option<Span>,
    pub ast: Option<Span>,
    pub glr: Option<Span>,
    pub bytes: Option<Span>,
    pub stream: Option<Span>,
    /// Bison's `lr.keep-unreachable-state`: conflicts count in states that no input reaches.
    pub keeps_unreachable: bool,
}

/// The Rust that a grammar holds outside its rules and tokens.
#[derive(Clone, Debug, Default)]
pub struct RustItems {
    /// For each wrapped file, its index and the tokens inside `grammar! { }`, as rustc splits them.
    pub wrapped: Vec<(usize, Vec<super::rust_token::Token>)>,
    pub uses: Vec<Use>,
    pub context: Option<Context>,
    pub error_type: Option<Code>,
    pub extern_type: Option<Code>,
}

#[derive(Clone, Debug)]
pub struct Use {
    pub span: Span,
    /// What is left of it, if another file has imported some of its names.
    pub rest: Option<String>,
}

/// `%message`: the author's words for the errors that the examples meet.
#[derive(Clone, Debug)]
pub struct Message {
    pub words: String,
    pub examples: Vec<Spanned<String>>,
}

/// A Rust type or pattern, token by token.
#[derive(Clone, Debug)]
pub struct Code {
    pub span: Span,
    pub words: Vec<Name>,
}

#[derive(Clone, Debug)]
pub struct Context {
    pub name: Name,
    pub ty: Code,
    /// Lifetimes and type parameters, each with its bounds.
    pub generics: Vec<(Name, Option<Code>)>,
}

/// `%token` or `%skip`.
#[derive(Debug, Default)]
pub struct TokenDeclaration {
    pub span: Span,
    pub is_skip: bool,
    pub name: Option<Name>,
    /// The string after the name is for display; without a name it is the token's literal.
    pub string: Option<Name>,
    pub ty: Option<Code>,
    pub binding: Option<Binding>,
    pub matcher: Option<Spanned<Matcher>>,
    pub mode: Option<String>,
    pub mode_change: Option<Spanned<ModeChange>>,
    /// The path of the function that finds the token's end.
    pub scan: Option<Span>,
    pub action: Option<Action>,
}

#[derive(Debug)]
pub enum Matcher {
    Literal(String),
    Regex(String),
    RustPattern,
}

#[derive(Debug)]
pub enum ModeChange {
    Push(String),
    Pop,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    Soft,
    NoCase,
    Prefer,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Associativity {
    Left,
    Right,
    NonAssociative,
    /// `%precedence`: a tie stays a conflict.
    Undeclared,
}

impl Associativity {
    pub fn of_directive(directive: &str) -> Option<Self> {
        let all = [Self::Left, Self::Right, Self::NonAssociative, Self::Undeclared];
        all.into_iter().find(|associativity| associativity.directive() == directive)
    }

    pub fn directive(self) -> &'static str {
        ["%left", "%right", "%nonassoc", "%precedence"][self as usize]
    }
}

#[derive(Debug)]
pub struct PrecedenceLine {
    pub span: Span,
    pub associativity: Associativity,
    pub symbols: Vec<Expression>,
}

#[derive(Debug, Default)]
pub struct Rule {
    pub name: Name,
    /// As a syntax error writes it.
    pub display: Option<String>,
    pub docs: Vec<String>,
    pub inline: bool,
    /// It stands for an action in the middle of a Yacc rule.
    pub is_mid_rule: bool,
    pub parameters: Vec<Name>,
    pub ty: Option<Code>,
    pub alternatives: Vec<Alternative>,
}

#[derive(Debug, Default)]
pub struct Alternative {
    pub span: Span,
    pub items: Vec<Item>,
    pub docs: Vec<String>,
    pub label: Option<Name>,
    pub condition: Option<Condition>,
    pub precedence: Option<Expression>,
    pub dprec: Option<Spanned<usize>>,
    /// In Yacc this is code in another language, and is never run.
    pub action: Option<Action>,
}

/// `%if P == "x"`.
#[derive(Debug)]
pub struct Condition {
    pub parameter: Name,
    pub wants_equal: bool,
    pub literal: String,
}

impl Condition {
    /// `argument` is `None` if it is no literal.
    pub fn holds_for(&self, argument: Option<&str>) -> bool {
        (argument == Some(&self.literal)) == self.wants_equal
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Action {
    pub block: Span,
    /// It holds a `?`, a `return` or a macro, which may hide either.
    pub may_return: bool,
}

#[derive(Debug)]
pub struct Item {
    pub binding: Option<Binding>,
    pub subject: Subject,
}

#[derive(Debug)]
pub enum Subject {
    Symbol(Expression),
    Marker(Marker),
}

/// What an action can bind besides symbols.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Marker {
    Span,
    Start,
    End,
    Input,
}

impl Item {
    pub fn expression(&self) -> Option<&Expression> {
        match &self.subject {
            Subject::Symbol(expression) => Some(expression),
            Subject::Marker(_) => None,
        }
    }
}

impl Alternative {
    pub fn expressions(&self) -> impl Iterator<Item = &Expression> {
        self.items.iter().filter_map(Item::expression)
    }
}

#[derive(Clone, Debug)]
pub struct Binding {
    /// One, or those of a tuple.
    pub names: Vec<Name>,
    /// Whether the alternative's action has one of the names.
    pub is_mentioned: bool,
    /// With its brackets and each `mut`.
    pub pattern: Span,
}

impl Binding {
    /// The name that it gives an accessor under `%ast`. A tuple gives none.
    pub fn field(&self) -> Option<&Name> {
        self.names.first().filter(|name| name.span.end == self.pattern.end && name.value != "_")
    }
}

pub type Expression = Spanned<Form>;

#[derive(Clone, Debug)]
pub enum Form {
    Name(String, Vec<Expression>),
    Literal(String),
    Regex(String),
    Group(Vec<Sequence>),
    Optional(Box<Expression>),
    Repeat { item: Box<Expression>, separator: Option<Box<Expression>>, may_be_empty: bool },
}

/// One alternative of a group.
#[derive(Clone, Debug)]
pub struct Sequence {
    pub span: Span,
    pub items: Vec<Expression>,
    /// Each with the index of its item.
    pub bindings: Vec<(usize, Binding)>,
    pub precedence: Option<Expression>,
}

impl Expression {
    pub fn name(name: Name) -> Self {
        Spanned { value: Form::Name(name.value, Vec::new()), span: name.span }
    }

    /// Visits this expression and all within it, in the order of the text.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Expression)) {
        visit(self);
        self.parts().into_iter().for_each(|inner| inner.walk(visit));
    }

    /// Those right within it.
    pub fn parts(&self) -> Vec<&Expression> {
        match &self.value {
            Form::Literal(_) | Form::Regex(_) => Vec::new(),
            Form::Name(_, arguments) => arguments.iter().collect(),
            Form::Group(sequences) => sequences.iter().flat_map(|one| &one.items).collect(),
            Form::Optional(item) => vec![item],
            Form::Repeat { item, separator, .. } => {
                [&**item].into_iter().chain(separator.as_deref()).collect()
            }
        }
    }
}

/// A literal token as `.lr` spells it.
pub struct Quoted<'a>(pub &'a str);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}", self.0)
    }
}

/// A pattern as `.lr` spells it.
pub struct Raw<'a>(pub &'a str);

impl fmt::Display for Raw<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut hashes = String::new();
        while self.0.contains(&format!("\"{hashes}")) {
            hashes.push('#');
        }
        write!(f, "r{hashes}\"{}\"{hashes}", self.0)
    }
}
