//! The lexer of a generated parser, for both back ends.

mod bytes;
pub mod fast;
mod keywords;
pub mod runs;
pub mod scanner;
