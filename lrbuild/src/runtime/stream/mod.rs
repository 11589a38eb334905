//! A parser that is fed its text in pieces. It runs the ordinary lexer and driver, on a source that
//! can answer that more input is needed.

pub mod feed;
pub mod open_lexeme;
pub mod source;
pub mod window;
pub use {feed::*, source::*, window::*};
