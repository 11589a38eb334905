//! Macros that take in the parsers that `build.rs` has generated, once for each back end.

/// Puts the same tests around the parser that each back end makes of one grammar.
macro_rules! with_both_backends {
    ($module:ident = $grammar:ident; $($tests:item)*) => {
        mod $module {
            mod direct {
                use $crate::parsers::$grammar::direct::*;
                $($tests)*
            }
            mod tables {
                use $crate::parsers::$grammar::tables::*;
                $($tests)*
            }
        }
    };
}

/// Under `cargo clippy`, these modules also show that generated code passes the pedantic lints.
macro_rules! parsers {
    ($($grammar:ident)*) => {$(
        #[deny(warnings, clippy::pedantic)]
        pub mod $grammar {
            pub mod direct {
                include!(concat!(env!("OUT_DIR"), "/direct/", stringify!($grammar), ".rs"));
            }
            pub mod tables {
                include!(concat!(env!("OUT_DIR"), "/tables/", stringify!($grammar), ".rs"));
            }
        }
    )*};
}
