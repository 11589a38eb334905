//! The built-in lexer. A scanner finds lexemes, and a token filter, such as indentation, stands
//! between it and the parser. `lexer` joins the two, and has the snapshot of their state.

pub mod filter;
pub mod indentation;
pub mod unclosed_brackets;
pub use {filter::*, indentation::*};

#[cfg(test)]
pub mod fast;
#[cfg(test)]
pub mod keywords;
#[cfg(test)]
pub mod lexer;
#[cfg(test)]
pub mod modes;
#[cfg(test)]
pub mod reparse;
#[cfg(test)]
pub mod scanner;
#[cfg(test)]
pub mod text_source;
#[cfg(test)]
pub use {fast::*, lexer::*, modes::*, reparse::*, scanner::*, text_source::*};
