//! Finds what must be known of a file before its grammar is loaded. It also sees the declarations
//! that `#[cfg]` leaves out or that have errors.

use super::derived::Rule as Kind;
use super::lossless::Tree;
use super::parse::parse;
use super::strings::unescape;
use crate::base::diagnostic::Spanned;
use crate::base::limits::Limits;
use crate::base::source::Source;

#[derive(Default)]
pub struct Survey {
    /// The path of each `%include`.
    pub includes: Vec<Spanned<String>>,
    /// Whether the file has a `pub` rule.
    pub has_start: bool,
}

/// The limit on nesting does not matter, since a declaration that is too deep still has its name in the tree.
pub fn survey(source: &Source, file: usize) -> Survey {
    Survey::of(&parse(source, file, &Limits::default()))
}

impl Survey {
    pub fn of(tree: &Tree<'_>) -> Self {
        let mut survey = Self::default();
        for node in tree.root().descendants() {
            survey.has_start |= node.kind() == Kind::public;
            if node.kind() == Kind::include
                && let Some(path) = node.child(Kind::text)
                && path.leaves().first().is_some_and(|leaf| leaf.kind == Kind::string)
                && let Ok(value) = unescape(path.text(), path.span().start)
            {
                survey.includes.push(Spanned { value, span: path.span() });
            }
        }
        survey
    }
}
