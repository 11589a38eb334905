//! The lossless tree of `%tree`, and what the typed views of `%ast` add to it.

pub mod builder;
pub mod linker;
pub mod links;
pub mod navigate;
pub mod node;
pub mod sink;
pub mod views;
pub use sink::*;
