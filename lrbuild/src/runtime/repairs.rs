// The changes that a repair made, as the caller sees them.

use ::core::fmt;
use ::core::ops::Range;

use super::alloc::string::String;
use super::error::ParseError;

/// One change to the input that let parsing go on. It shows as ``insert `)` `` or ``delete `;` ``.
#[derive(Clone, Debug)]
pub struct Repair {
    pub(super) is_insertion: bool,
    pub(super) span: Range<usize>,
    pub(super) token: String,
}

impl Repair {
    /// Whether a token was made up. Otherwise one was passed over.
    #[must_use]
    pub fn is_insertion(&self) -> bool {
        self.is_insertion
    }

    /// The token that was passed over, or the empty range at which one was made up.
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

impl ParseError {
    /// How the input was changed so that parsing could go on.
    #[must_use]
    pub fn repairs(&self) -> &[Repair] {
        &self.0.repairs
    }
}
