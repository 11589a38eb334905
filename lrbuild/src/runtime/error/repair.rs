// A change that a repair made, as the caller sees it.

use ::core::fmt;
use ::core::ops::Range;

use crate::runtime::alloc::string::String;

/// One change to the input that let parsing go on. It shows as ``insert `)` `` or ``delete `;` ``.
#[derive(Clone, Debug)]
pub struct Repair {
    pub(in crate::runtime) is_insertion: bool,
    pub(in crate::runtime) span: Range<usize>,
    pub(in crate::runtime) token: String,
}

impl Repair {
    /// Says whether a token was inserted. Otherwise one was deleted.
    #[must_use]
    pub fn is_insertion(&self) -> bool {
        self.is_insertion
    }

    /// Returns the span of the deleted token, or the empty range at which one was inserted.
    #[must_use]
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }
}

impl fmt::Display for Repair {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", if self.is_insertion { "insert" } else { "delete" }, self.token)
    }
}
