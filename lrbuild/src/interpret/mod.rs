//! Parses with the generator's own tables, without generating any code, and runs no action.
//!
//! A deterministic parse uses this folder's scanner, stack and loop. They share nothing with generated
//! parsers, and are the reference that both back ends are tested against. Errors, indentation, repair and
//! generalised parsing come from `runtime`, which runs here on unpacked tables.

mod run;
mod tables;

mod input;
mod scan;
mod source;

mod driven;
mod reference;
mod stack;

mod entry;
pub mod examples;
pub mod names;

#[cfg(feature = "cli")]
pub use entry::{parse, recover, recover_tree};
#[cfg(feature = "cli")]
pub use input::Input;
#[cfg(feature = "cli")]
pub use run::{Event, Kind, MOST_TURNS, Run, Split, SyntaxError, Token, Turn, TurnKind};
#[cfg(feature = "cli")]
pub use source::plain_message;
pub use tables::Machine;
