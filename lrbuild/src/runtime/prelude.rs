// The vocabulary that all parts of the run time share. A `no_std` crate has no prelude for `alloc`.

pub use crate::runtime::alloc::{string::String, vec, vec::Vec};
pub use crate::runtime::error::parse_error::{Details, ParseError, ParseResult};
pub use crate::runtime::locator::Locator;
pub use crate::runtime::text::{InputSlice, Text};
pub use crate::runtime::{tables::*, token::*, types::*};
