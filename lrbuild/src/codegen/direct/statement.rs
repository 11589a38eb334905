//! The statements that direct code is made of.

use askama::Template;

use crate::codegen::lexer::fast::End;
use crate::codegen::values::Call;
use crate::codegen::values::slots::Layout;

#[derive(Clone, Debug, PartialEq, Eq, Hash, Template)]
#[template(path = "parser/direct_statement.rs.txt")]
pub enum Statement {
    /// Moves slots from `top` to the stacks.
    Save(Layout),
    /// Looks a state up in a numbered table, by the kind of the next token.
    Choose(usize),
    /// With no state it pushes the one that was looked up.
    Push(Option<usize>),
    Pop(usize),
    /// Counts one more symbol on the stack, and fails beyond `%max_depth`, as `Fail` does.
    Deepen(Option<usize>),
    Rise(usize),
    /// Finds the end of the next token.
    Take(End),
    Run(Call),
    Peek,
    NextKind,
    TopState,
    Accept(Option<usize>),
    /// It drops the value in this slot of `top`.
    Fail(Option<usize>),
}
