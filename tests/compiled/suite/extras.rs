//! The tests of generated parsers with indentation, streams and typed trees, and of the examples.
//! They are a program apart from `main.rs`, so that two cores can compile the group.

#[macro_use]
mod macros;

mod parsers {
    parsers! { blocks expr flowing frames json places statements typed }
}

mod examples;
mod indentation;
mod lua;
mod pieces;
mod places;
mod typed;
