//! The type that LALRPOP gives each symbol, written out where it is inferred.

use super::importer::{Importer, Meaning};
use super::terminals::{TEXT, tuple};
use crate::base::graph::components;
use crate::import::code::Code;
use crate::syntax::lalrpop::tree::{Form, Item, Symbol, Type, TypePart, selected};

pub const UNIT: &str = "()";
/// The length of a type is limited, since macros can double it with each use.
const LONGEST: usize = 10_000;

impl Importer<'_> {
    pub(super) fn infer_types(&mut self) {
        let uses = self.rules.iter().map(|rule| {
            let in_type = rule.ty.iter().flatten().filter_map(|part| {
                if let TypePart::Of(symbol) = part { Some(symbol) } else { None }
            });
            let inferred_from = rule.symbols().filter(|_| rule.ty.is_none());
            let names =
                in_type.flat_map(Symbol::walk).chain(inferred_from).filter_map(Symbol::name);
            names.filter_map(|name| Some(self.defined.get(name)?.0)).collect()
        });
        for mut pending in components(&uses.collect::<Vec<_>>()) {
            let mut before = 0;
            while before != pending.len() {
                before = pending.len();
                pending.retain(|&rule| {
                    self.types[rule] = self.inferred(rule).filter(|ty| ty.len() <= LONGEST);
                    self.types[rule].is_none()
                });
            }
            if let Some(&rule) = pending.iter().min() {
                let name = &self.rules[rule].name;
                let help = format!("write it, as in `{}: Type = ...`", name.value);
                return self.builder.diagnostics.error(
                    name.span,
                    format!("the type of `{}` cannot be inferred", name.value),
                    help,
                );
            }
        }
    }

    fn inferred(&self, index: usize) -> Option<String> {
        let rule = self.rules[index];
        match &rule.ty {
            Some(ty) => self.written(ty, index),
            None => rule
                .alternatives
                .iter()
                .filter(|one| one.action.is_none())
                .find_map(|one| self.type_of_all(&one.symbols, index)),
        }
    }

    pub(super) fn written(&self, ty: &Type, rule: usize) -> Option<String> {
        let part = |part: &TypePart| match part {
            TypePart::Text(span) => Some(self.source.slice(*span).to_owned()),
            TypePart::Of(symbol) => self.type_of(symbol, rule),
        };
        let code = self.adapted(&Code::new(ty.iter().map(part).collect::<Option<String>>()?));
        Some(if code.words().eq(["(", ")"]) { UNIT.to_owned() } else { code.flat() })
    }

    /// Writes a type that stands outside the rules.
    pub(super) fn plain(&self, ty: &Type) -> String {
        self.written(ty, usize::MAX).unwrap_or_else(|| UNIT.to_owned())
    }

    fn type_of_all(&self, symbols: &[Symbol], rule: usize) -> Option<String> {
        let types = selected(symbols).into_iter().map(|at| self.type_of(&symbols[at], rule));
        Some(tuple(&types.collect::<Option<Vec<_>>>()?))
    }

    /// Returns the symbol's type. A parameter stands for its own type, as in `.lr`.
    pub(super) fn type_of(&self, symbol: &Symbol, rule: usize) -> Option<String> {
        Some(match &symbol.form {
            Form::Leaf(leaf) => match self.meaning(leaf, rule) {
                Meaning::Parameter(at) => self.rules[rule].parameters[at].clone(),
                Meaning::Rule(index) => self.types[index].clone()?,
                Meaning::Token(terminal) => {
                    self.terminals.get(terminal).map_or(TEXT, |token| &token.ty).to_owned()
                }
            },
            Form::Call(name, arguments) => {
                let callee = self.defined.get(name.as_str())?.0;
                let (ty, mut given) = (Code::new(self.types[callee].clone()?), Vec::new());
                for (parameter, argument) in self.rules[callee]
                    .parameters
                    .iter()
                    .zip(arguments)
                    .filter(|pair| ty.has(pair.0))
                {
                    given.push((
                        parameter,
                        self.type_of(argument, rule).filter(|ty| ty.len() <= LONGEST)?,
                    ));
                }
                ty.renamed(|word| {
                    given.iter().find(|given| given.0 == word).map(|given| given.1.clone())
                })
                .text
            }
            Form::Group(symbols) => self.type_of_all(symbols, rule)?,
            Form::Repeat(inner, '?') => format!("Option<{}>", self.type_of(inner, rule)?),
            Form::Repeat(inner, _) => format!("Vec<{}>", self.type_of(inner, rule)?),
            Form::Start | Form::End => self.location_type(),
            Form::Error => format!(
                "lalrpop_util::ErrorRecovery<{}, {}, {}>",
                self.location_type(),
                self.token_type(),
                self.error_type()
            ),
        })
    }

    pub(super) fn associated_type(&self, wanted: &str) -> Option<String> {
        let blocks =
            self.grammar.items.iter().filter_map(|item| {
                if let Item::External(block) = item { Some(block) } else { None }
            });
        let (_, ty) =
            blocks.flat_map(|block| &block.types).find(|(name, _)| name.value == wanted)?;
        Some(self.without_symbols(ty))
    }

    pub(super) fn location_type(&self) -> String {
        self.associated_type("Location").unwrap_or_else(|| "usize".to_owned())
    }

    pub(super) fn error_type(&self) -> String {
        self.associated_type("Error").unwrap_or_else(|| "&'static str".to_owned())
    }

    pub(super) fn token_type(&self) -> String {
        let enumeration = self.external.and_then(|external| external.enumeration.as_ref());
        enumeration
            .map_or("lalrpop_util::lexer::Token<'input>".to_owned(), |ty| self.without_symbols(ty))
    }

    /// Writes the type of a token, a location or an error. Symbols' types depend on those, so a
    /// symbol within it is left out.
    fn without_symbols(&self, ty: &Type) -> String {
        self.plain(&ty.iter().filter(|part| matches!(part, TypePart::Text(_))).cloned().collect())
    }
}
