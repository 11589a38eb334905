//! The tests of the grammar language, in parsers that a build script has generated from
//! `tests/grammars` for both back ends. `extras.rs` has the other half of this group.

#[macro_use]
mod macros;

mod parsers {
    parsers! {
        arena bare contextual drops ending indentation lexing logos modes names precedents ranked
        regex_literal shared shifts sugar supplied worded
    }
}

mod fast_paths;
mod general;
mod language;
mod messages;

// The test grammars name these.
use language::{arena, clashing, drops, external, raw_string_end};
