//! What every stage stands on: typed indices, bit sets, sorting, graphs, source text and
//! diagnostics. Nothing here knows what a grammar is.

pub mod bits;
pub mod diagnostic;
pub mod graph;
pub mod ids;
pub mod interner;
pub mod limits;
pub mod order;
pub mod phrase;
pub mod render;
pub mod source;
