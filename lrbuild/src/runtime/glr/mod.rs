//! Generalised LR parsing, for `%glr`.
//!
//! Between conflicts the ordinary parser runs. At a conflict the parse *splits*: `forest` then
//! moves the states of every live parse, and runs no action, until one is left. That stretch of the
//! input is called a *split*. `readings` gives the steps of the surviving parse. `engine` replays
//! them on the ordinary stack, and `decisions` turns them into choices for direct code.

pub mod ambiguity;
pub mod base;
pub mod engine;
pub mod forest;
pub mod live;
pub mod parses;
pub mod readings;
pub use engine::*;

#[cfg(any(feature = "cli", test))]
pub mod repair;

#[cfg(test)]
pub mod decision_cache;
#[cfg(test)]
pub mod decisions;
#[cfg(test)]
pub mod direct_text;
#[cfg(test)]
pub mod direct_tokens;
#[cfg(test)]
pub use direct_tokens::*;
