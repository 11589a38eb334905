//! The syntax tree of Lua. Names and literals are slices of the source, as they were written.

#[derive(Debug, PartialEq)]
pub struct Block<'a> {
    pub statements: Vec<Statement<'a>>,
    pub returns: Option<Vec<Expr<'a>>>,
}

#[derive(Debug, PartialEq)]
pub enum Statement<'a> {
    Assign {
        targets: Vec<Variable<'a>>,
        values: Vec<Expr<'a>>,
    },
    Call(Box<Call<'a>>),
    Label(&'a str),
    Break,
    Goto(&'a str),
    Do(Block<'a>),
    While(Box<(Expr<'a>, Block<'a>)>),
    Repeat(Box<(Block<'a>, Expr<'a>)>),
    If {
        branches: Vec<(Expr<'a>, Block<'a>)>,
        otherwise: Option<Block<'a>>,
    },
    /// The variable, and then from, to, step and body.
    Count(&'a str, Box<(Expr<'a>, Expr<'a>, Option<Expr<'a>>, Block<'a>)>),
    Iterate(Box<(Vec<&'a str>, Vec<Expr<'a>>, Block<'a>)>),
    Function(FunctionName<'a>, Box<Function<'a>>),
    LocalFunction(&'a str, Box<Function<'a>>),
    Local {
        names: Vec<Local<'a>>,
        values: Vec<Expr<'a>>,
    },
}

#[derive(Debug, PartialEq)]
pub struct Local<'a> {
    pub name: &'a str,
    pub attribute: Option<&'a str>,
}

#[derive(Debug, PartialEq)]
pub struct FunctionName<'a> {
    pub path: Vec<&'a str>,
    pub method: Option<&'a str>,
}

#[derive(Debug, PartialEq)]
pub struct Function<'a> {
    pub parameters: Parameters<'a>,
    pub body: Block<'a>,
}

#[derive(Debug, PartialEq)]
pub struct Parameters<'a> {
    pub names: Vec<&'a str>,
    pub is_variadic: bool,
}

#[derive(Debug, PartialEq)]
pub enum Expr<'a> {
    Nil,
    Boolean(bool),
    Varargs,
    Number(&'a str),
    String(&'a str),
    Function(Box<Function<'a>>),
    Table(Vec<Field<'a>>),
    Variable(Variable<'a>),
    Call(Box<Call<'a>>),
    /// Parentheses cut several values down to one, so the tree keeps them.
    Parenthesised(Box<Expr<'a>>),
    Unary(Unary, Box<Expr<'a>>),
    Binary(Binary, Box<(Expr<'a>, Expr<'a>)>),
}

#[derive(Debug, PartialEq)]
pub enum Variable<'a> {
    Name(&'a str),
    Field(Box<Expr<'a>>, &'a str),
    Index(Box<(Expr<'a>, Expr<'a>)>),
}

#[derive(Debug, PartialEq)]
pub struct Call<'a> {
    pub callee: Expr<'a>,
    pub method: Option<&'a str>,
    pub arguments: Vec<Expr<'a>>,
}

#[derive(Debug, PartialEq)]
pub enum Field<'a> {
    Keyed(Expr<'a>, Expr<'a>),
    Named(&'a str, Expr<'a>),
    Listed(Expr<'a>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unary {
    Negate,
    Not,
    Length,
    Complement,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Binary {
    Or,
    And,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    NotEqual,
    BitOr,
    BitXor,
    BitAnd,
    ShiftLeft,
    ShiftRight,
    Concatenate,
    Add,
    Subtract,
    Multiply,
    Divide,
    FloorDivide,
    Modulo,
    Power,
}
