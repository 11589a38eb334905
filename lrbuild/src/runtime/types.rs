//! The types that a grammar chooses, as the interpreter needs them. A generated parser has its own
//! version of this module, from `templates/parser/grammar_types.rs.txt`.
//!
//! They are aliases and not part of `Tables`, because public types such as `ParseError` hold them
//! and have no type parameter.

pub type Input = str;
/// A state as a stack stores it.
pub type StoredState = u32;
pub type UserError = &'static str;
/// This is `()` in a parser that never repairs.
pub type Repairs = Vec<crate::runtime::error::repair::Repair>;

#[derive(Debug)]
pub enum ErrorKind {
    UnexpectedToken,
    UnexpectedEnd,
    InvalidToken,
    TooDeep,
    Action(UserError),
    Ambiguous,
    TooLong,
}
