//! Code as a control-flow graph, and the passes that turn one into loops and labelled blocks.
//! It knows nothing of parsers: the caller chooses the type of the statements.

mod deduplicate;
mod dispatcher;
mod graph;
mod hoist;
mod node_splitting;
mod structure;

use std::fmt::Display;
use std::hash::Hash;

pub use deduplicate::deduplicate;
pub use graph::{Block, BlockId, Exit, Flow, Notes};
pub use structure::{Code, Comments, Numbers};

/// Optimises the graph, and writes it as structured code. Blocks are copied to do without the
/// dispatcher only if the graph then has at most `max_copied_size` statements and branches.
pub fn into_code<S: Clone + Eq + Hash + Display>(
    mut flow: Flow<S>,
    max_copied_size: usize,
    comments: &dyn Comments<S>,
) -> Code<S> {
    deduplicate(&mut flow);
    hoist::hoist_common_cases(&mut flow);
    deduplicate(&mut flow);
    let flow = node_splitting::with_single_entries(&flow, max_copied_size).unwrap_or(flow);
    structure::structure(&flow, &dispatcher::plan(&flow), comments)
}
