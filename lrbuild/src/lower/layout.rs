//! The places of a piece of an alternative, and what a binding of that piece would name.

use crate::base::diagnostic::{Diagnostic, Diagnostics};
use crate::grammar::{Children, Field, NonterminalId};
use crate::syntax::tree::Name;

#[derive(Clone, Default)]
pub struct Layout {
    pub len: usize,
    /// As with values, literals count only where there is nothing else.
    main: Children,
    weight: Weight,
    /// The bindings within it.
    pub fields: Vec<Field>,
}

/// Of the parts of a sequence, those of the greatest weight stand for the whole.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Weight {
    #[default]
    Nothing,
    Literal,
    Symbol,
    /// In an `%inline` rule.
    Bound,
}

impl Layout {
    pub fn node(rule: Option<NonterminalId>, weight: Weight) -> Self {
        let main = Children { places: vec![(0, rule)], is_required: true, may_repeat: false };
        Self { len: 1, main, weight, fields: Vec::new() }
    }

    pub fn bound(mut self, name: &Name, diagnostics: &mut Diagnostics) -> Self {
        let field = Field { name: name.clone(), children: self.main.clone() };
        self.add_field(field, diagnostics);
        self
    }

    pub fn weighted(self, weight: Weight) -> Self {
        Self { weight, ..self }
    }

    /// For a whole alternative: to those who use it, what it binds is a symbol like any other.
    pub fn settled(self) -> Self {
        Self { weight: self.weight.min(Weight::Symbol), ..self }
    }

    pub fn without_fields(self) -> Self {
        Self { fields: Vec::new(), ..self }
    }

    pub fn optional(mut self) -> Self {
        self.all_children().for_each(|children| children.is_required = false);
        self
    }

    pub fn repeated(mut self, separator: Option<Self>, diagnostics: &mut Diagnostics) -> Self {
        if let Some(separator) = separator {
            self = self.then(separator.optional().weighted(Weight::Nothing), diagnostics);
        }
        self.all_children().for_each(|children| children.may_repeat = true);
        self
    }

    pub fn then(mut self, next: Self, diagnostics: &mut Diagnostics) -> Self {
        let next = next.moved(self.len);
        if next.weight > self.weight {
            (self.main, self.weight) = (next.main, next.weight);
        } else if next.weight == self.weight && next.weight != Weight::Nothing {
            self.main.places.extend(next.main.places);
            self.main.is_required |= next.main.is_required;
            self.main.may_repeat = true;
        }
        next.fields.into_iter().for_each(|field| self.add_field(field, diagnostics));
        Self { len: self.len + next.len, ..self }
    }

    /// A name may stand in several choices. It is required only if all of them require it.
    pub fn or(mut self, other: Self) -> Self {
        let other = other.moved(self.len);
        let join = |one: &mut Children, other: &Children| {
            one.places.extend(&other.places);
            one.is_required &= other.is_required;
            one.may_repeat |= other.may_repeat;
        };
        join(&mut self.main, &other.main);
        let none = Children::default();
        for field in &mut self.fields {
            let twin = other.fields.iter().find(|twin| twin.name.value == field.name.value);
            join(&mut field.children, twin.map_or(&none, |twin| &twin.children));
        }
        for mut field in other.fields {
            field.children.is_required = false;
            let is_new = self.fields.iter().all(|known| known.name.value != field.name.value);
            self.fields.extend(is_new.then_some(field));
        }
        Self { len: self.len + other.len, weight: self.weight.max(other.weight), ..self }
    }

    fn add_field(&mut self, field: Field, diagnostics: &mut Diagnostics) {
        let Name { value: name, span } = &field.name;
        let Some(first) = self.fields.iter().find(|known| known.name.value == *name) else {
            return self.fields.push(field);
        };
        let clash = Diagnostic::error(format!("the name `{name}` is taken")).at(*span);
        diagnostics.push(match first.name.span == *span {
            true => clash.help(
                "one alternative uses this `%inline` rule twice; bind each use, as in `left:Rule`",
            ),
            false => clash
                .label(first.name.span, "by this")
                .help(format!("rename one, as in `other_{name}:`")),
        });
    }

    fn all_children(&mut self) -> impl Iterator<Item = &mut Children> {
        self.fields.iter_mut().map(|field| &mut field.children).chain([&mut self.main])
    }

    fn moved(mut self, offset: usize) -> Self {
        self.all_children()
            .flat_map(|children| &mut children.places)
            .for_each(|place| place.0 += offset);
        self
    }
}
