//! What a parser holds under `%glr`, beside the other files of `runtime`.
//!
//! Between conflicts the ordinary parser runs. A conflict opens a doubt: `forest` then moves the
//! states of every parse, and nothing else, until one is left. `readings` gives that one's steps,
//! which the tables replay (`general`), or from which direct code takes its choices (`script`).

// Each file reaches the rest of the parser through this module, as the others do through theirs.
#[allow(clippy::wildcard_imports)]
use super::*;

// The interpreter runs these as well.
pub mod ambiguity;
pub mod forest;
pub mod parses;
pub mod readings;
#[cfg(any(feature = "cli", test))]
pub mod trials;

#[cfg(test)]
mod general;
#[cfg(test)]
mod ledger;
#[cfg(test)]
pub mod mend;
#[cfg(test)]
pub mod packed;
#[cfg(test)]
mod precedents;
#[cfg(test)]
mod script;
#[cfg(test)]
mod supplied;
#[cfg(test)]
mod twins;
