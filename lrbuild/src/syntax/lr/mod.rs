//! `.lr` files. `parse` builds the one syntax tree of a file, and `read` turns the trees of a
//! grammar's files into its surface tree. The formatter and the language server use the same trees.

#[rustfmt::skip]
#[path = "lr.pest.rs"]
mod derived;

pub mod keywords;
pub mod spellings;
mod strings;
mod uses;

mod advice;
mod lossless;
mod outline;
mod parse;
mod recovery;
mod tokens;

mod read;
mod survey;

pub use read::read;
pub use survey::survey;
#[cfg(feature = "cli")]
pub use {
    derived::Rule as Kind,
    lossless::{Leaf, Node, Tree},
    parse::parse,
    strings::{raw_value, unescape},
    survey::Survey,
    tokens::{find_unclosed, split_rust},
    uses::imports,
};
