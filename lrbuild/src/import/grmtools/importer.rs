//! What the parts of the grmtools importer know of a grammar, and the lookups that they all use.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::limits::Limits;
use crate::base::source::Source;
use crate::import::builder::Builder;
use crate::import::code::Code;
use crate::import::context::Context;
use crate::import::names::Names;
use crate::import::tree::Symbol;
use crate::syntax::lrlex;
use crate::syntax::tree::{Expression, File, Form};
use crate::syntax::yacc::grmtools::Extras;

pub struct Importer<'a> {
    pub source: &'a Source,
    pub file: &'a File,
    pub extras: &'a Extras,
    pub lexer: Option<&'a lrlex::Lexer>,
    pub limits: &'a Limits,
    pub builder: Builder<'a>,
    pub names: Names,
    /// Each rule has its name in `.lr` here, and its type.
    pub rules: FxHashMap<&'a str, (String, Option<String>)>,
    pub tokens: FxHashMap<&'a str, Token>,
    pub context: Context,
    /// An action takes the text of these tokens.
    pub with_text: FxHashSet<&'a str>,
    /// Once it is needed, this names the helper that gives a token the value that grmtools gave it.
    pub lexeme_rule: Option<String>,
}

pub struct Token {
    pub symbol: Symbol,
    pub has_value: bool,
}

impl<'a> Importer<'a> {
    /// Returns the name of the token that `symbol` is, unless it is a rule.
    pub fn token_name(&self, symbol: &'a Expression) -> Option<&'a str> {
        match &symbol.value {
            Form::Name(name, _) if self.rules.contains_key(name.as_str()) => None,
            Form::Name(name, _) | Form::Literal(name) => Some(name),
            _ => None,
        }
    }

    pub fn symbol(&mut self, symbol: &'a Expression) -> Symbol {
        match (self.token_name(symbol), &symbol.value) {
            (Some(name), _) => {
                let unknown =
                    || Token { symbol: Symbol::name(self.names.claim(name)), has_value: false };
                self.tokens.entry(name).or_insert_with(unknown).symbol.clone()
            }
            (None, Form::Name(name, _)) => Symbol::name(&self.rules[name.as_str()].0),
            _ => Symbol::Group(Vec::new()),
        }
    }

    /// Says whether the `%grmtools` header names this `YaccKind`, in lower case.
    pub fn is_kind(&self, kind: &str) -> bool {
        self.extras
            .first("%grmtools")
            .is_some_and(|header| Code::new(header.to_lowercase()).has(kind))
    }
}
