//! What `%ast` knows of an alternative: its label, and which children each binding names.
//!
//! Each token and each rule that an alternative's text holds, with all `%inline` rules written out,
//! is a *place*, numbered from the left. A symbol's offset in a production is the number of its first
//! place. So a child's place is the sum of the offsets on the way down to it, whichever options were
//! written out, and alternatives that share a repeat can still name its items differently.

use super::ids::NonterminalId;
use crate::base::diagnostic::Span;
use crate::base::ids::define_id;
use crate::syntax::tree::Name;

define_id!(ShapeId);

#[derive(Clone, Debug)]
pub struct Shape {
    pub rule: NonterminalId,
    /// Whether its rule has other alternatives.
    pub is_variant: bool,
    pub span: Span,
    pub docs: Vec<String>,
    pub label: Option<Name>,
    /// The rule that is all of it, if it has no label.
    pub wraps: Option<NonterminalId>,
    pub fields: Vec<Field>,
}

#[derive(Clone, Debug)]
pub struct Field {
    pub name: Name,
    pub children: Children,
}

#[derive(Clone, Debug, Default)]
pub struct Children {
    /// Each with its rule, unless it is a token.
    pub places: Vec<(usize, Option<NonterminalId>)>,
    pub is_required: bool,
    pub may_repeat: bool,
}

impl Children {
    /// The one rule that all of them are.
    pub fn rule(&self) -> Option<NonterminalId> {
        self.places.first()?.1.filter(|&rule| self.places.iter().all(|place| place.1 == Some(rule)))
    }
}

impl Shape {
    /// The names that a place has, the outermost last.
    pub fn names_of(&self, place: usize) -> impl Iterator<Item = &str> {
        let named = self
            .fields
            .iter()
            .filter(move |field| field.children.places.iter().any(|own| own.0 == place));
        named.map(|field| field.name.value.as_str())
    }
}
