//! The syntax tree. It has the nodes of CPython's `ast`, and lives in an arena.

use std::cell::Cell;
use std::ops::Range;

pub type E<'a> = &'a Expr<'a>;
pub type S<'a> = &'a Stmt<'a>;
pub type P<'a> = &'a Pattern<'a>;
pub type Block<'a> = &'a [S<'a>];

/// In bytes. Brackets around an expression are not part of it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl From<Range<usize>> for Span {
    fn from(range: Range<usize>) -> Self {
        Self { start: range.start as u32, end: range.end as u32 }
    }
}

impl Span {
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

#[derive(Debug)]
pub struct Stmt<'a> {
    pub span: Span,
    pub kind: StmtKind<'a>,
}

#[derive(Debug)]
pub enum StmtKind<'a> {
    FunctionDef(&'a Function<'a>),
    ClassDef(&'a Class<'a>),
    Return { value: Option<E<'a>> },
    Delete { targets: &'a [E<'a>] },
    Assign { targets: &'a [E<'a>], value: E<'a> },
    TypeAlias { name: E<'a>, type_params: &'a [TypeParam<'a>], value: E<'a> },
    AugAssign { target: E<'a>, op: Operator, value: E<'a> },
    AnnAssign { target: E<'a>, annotation: E<'a>, value: Option<E<'a>>, is_simple: bool },
    For { is_async: bool, target: E<'a>, iter: E<'a>, body: Block<'a>, orelse: Block<'a> },
    While { test: E<'a>, body: Block<'a>, orelse: Block<'a> },
    If { test: E<'a>, body: Block<'a>, orelse: Block<'a> },
    With { is_async: bool, items: &'a [WithItem<'a>], body: Block<'a> },
    Match { subject: E<'a>, cases: &'a [Case<'a>] },
    Raise { exc: Option<E<'a>>, cause: Option<E<'a>> },
    Try(&'a Try<'a>),
    Assert { test: E<'a>, msg: Option<E<'a>> },
    Import { names: &'a [Alias<'a>] },
    ImportFrom { module: Option<&'a str>, names: &'a [Alias<'a>], level: usize },
    Global { names: &'a [&'a str] },
    Nonlocal { names: &'a [&'a str] },
    Expr { value: E<'a> },
    Pass,
    Break,
    Continue,
}

#[derive(Debug)]
pub struct Function<'a> {
    pub is_async: bool,
    pub name: &'a str,
    pub args: &'a Parameters<'a>,
    pub body: Block<'a>,
    pub decorator_list: &'a [E<'a>],
    pub returns: Option<E<'a>>,
    pub type_params: &'a [TypeParam<'a>],
}

#[derive(Debug)]
pub struct Class<'a> {
    pub name: &'a str,
    pub bases: &'a [E<'a>],
    pub keywords: &'a [Keyword<'a>],
    pub body: Block<'a>,
    pub decorator_list: &'a [E<'a>],
    pub type_params: &'a [TypeParam<'a>],
}

#[derive(Debug)]
pub struct Try<'a> {
    /// Its handlers are `except*`.
    pub is_star: bool,
    pub body: Block<'a>,
    pub handlers: &'a [Handler<'a>],
    pub orelse: Block<'a>,
    pub finalbody: Block<'a>,
}

#[derive(Clone, Copy, Debug)]
pub struct Handler<'a> {
    pub span: Span,
    pub kind: Option<E<'a>>,
    pub name: Option<&'a str>,
    pub body: Block<'a>,
}

#[derive(Clone, Copy, Debug)]
pub struct WithItem<'a> {
    pub context_expr: E<'a>,
    pub optional_vars: Option<E<'a>>,
}

#[derive(Clone, Copy, Debug)]
pub struct Alias<'a> {
    pub name: &'a str,
    pub asname: Option<&'a str>,
}

#[derive(Clone, Copy, Debug)]
pub enum TypeParam<'a> {
    TypeVar { name: &'a str, bound: Option<E<'a>>, default: Option<E<'a>> },
    TypeVarTuple { name: &'a str, default: Option<E<'a>> },
    ParamSpec { name: &'a str, default: Option<E<'a>> },
}

/// A parameter with its default.
pub type Defaulted<'a> = (Arg<'a>, Option<E<'a>>);

#[derive(Debug, Default)]
pub struct Parameters<'a> {
    pub positional_only: &'a [Defaulted<'a>],
    pub plain: &'a [Defaulted<'a>],
    pub vararg: Option<Arg<'a>>,
    pub keyword_only: &'a [Defaulted<'a>],
    pub kwarg: Option<Arg<'a>>,
}

#[derive(Clone, Copy, Debug)]
pub struct Arg<'a> {
    pub span: Span,
    pub name: &'a str,
    pub annotation: Option<E<'a>>,
}

#[derive(Debug)]
pub struct Expr<'a> {
    pub span: Span,
    /// An expression is found to be a target only after it is built.
    pub context: Cell<Context>,
    pub kind: ExprKind<'a>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Context {
    Load,
    Store,
    Del,
}

#[derive(Debug)]
pub enum ExprKind<'a> {
    BoolOp(Connective, &'a [E<'a>]),
    NamedExpr {
        target: E<'a>,
        value: E<'a>,
    },
    BinOp {
        left: E<'a>,
        op: Operator,
        right: E<'a>,
    },
    UnaryOp(Unary, E<'a>),
    Lambda {
        args: &'a Parameters<'a>,
        body: E<'a>,
    },
    IfExp {
        test: E<'a>,
        body: E<'a>,
        orelse: E<'a>,
    },
    /// An entry with no key is unpacked by `**`.
    Dict(&'a [(Option<E<'a>>, E<'a>)]),
    Set(&'a [E<'a>]),
    ListComp(E<'a>, &'a [Clause<'a>]),
    SetComp(E<'a>, &'a [Clause<'a>]),
    DictComp {
        key: E<'a>,
        value: E<'a>,
        clauses: &'a [Clause<'a>],
    },
    GeneratorExp(E<'a>, &'a [Clause<'a>]),
    Await(E<'a>),
    Yield(Option<E<'a>>),
    YieldFrom(E<'a>),
    Compare {
        left: E<'a>,
        rest: &'a [(Relation, E<'a>)],
    },
    Call {
        func: E<'a>,
        args: &'a [E<'a>],
        keywords: &'a [Keyword<'a>],
    },
    FormattedValue {
        value: E<'a>,
        conversion: Option<char>,
        format: Option<E<'a>>,
    },
    JoinedStr(&'a [E<'a>]),
    Constant(Constant<'a>),
    Attribute {
        value: E<'a>,
        attr: &'a str,
    },
    Subscript {
        value: E<'a>,
        slice: E<'a>,
    },
    Starred(E<'a>),
    Name(&'a str),
    List(&'a [E<'a>]),
    Tuple(&'a [E<'a>]),
    Slice {
        lower: Option<E<'a>>,
        upper: Option<E<'a>>,
        step: Option<E<'a>>,
    },
}

#[derive(Clone, Copy, Debug)]
pub enum Constant<'a> {
    None,
    Bool(bool),
    Ellipsis,
    Int(u64),
    /// Its digits, and their radix.
    BigInt(&'a str, u32),
    Float(f64),
    Imaginary(f64),
    /// A lone surrogate becomes U+FFFD.
    Str(&'a str),
    Bytes(&'a [u8]),
}

#[derive(Clone, Copy, Debug)]
pub struct Clause<'a> {
    pub target: E<'a>,
    pub iter: E<'a>,
    pub ifs: &'a [E<'a>],
    pub is_async: bool,
}

/// One with no name is unpacked by `**`.
#[derive(Clone, Copy, Debug)]
pub struct Keyword<'a> {
    pub name: Option<&'a str>,
    pub value: E<'a>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Connective {
    And,
    Or,
}

#[derive(Clone, Copy, Debug)]
pub enum Operator {
    Add,
    Sub,
    Mult,
    MatMult,
    Div,
    Mod,
    Pow,
    LShift,
    RShift,
    BitOr,
    BitXor,
    BitAnd,
    FloorDiv,
}

#[derive(Clone, Copy, Debug)]
pub enum Unary {
    Invert,
    Not,
    UAdd,
    USub,
}

#[derive(Clone, Copy, Debug)]
pub enum Relation {
    Eq,
    NotEq,
    Lt,
    LtE,
    Gt,
    GtE,
    Is,
    IsNot,
    In,
    NotIn,
}

#[derive(Clone, Copy, Debug)]
pub struct Case<'a> {
    pub pattern: P<'a>,
    pub guard: Option<E<'a>>,
    pub body: Block<'a>,
}

#[derive(Debug)]
pub struct Pattern<'a> {
    pub span: Span,
    pub kind: PatternKind<'a>,
}

#[derive(Debug)]
pub enum PatternKind<'a> {
    Value(E<'a>),
    Singleton(Constant<'a>),
    Sequence(&'a [P<'a>]),
    /// With the name after `**`.
    Mapping(&'a [(E<'a>, P<'a>)], Option<&'a str>),
    /// Those with no name come first.
    Class(E<'a>, &'a [(Option<&'a str>, P<'a>)]),
    Star(Option<&'a str>),
    As(Option<P<'a>>, Option<&'a str>),
    Or(&'a [P<'a>]),
}
