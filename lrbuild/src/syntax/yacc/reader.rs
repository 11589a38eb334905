//! What the reader of a Yacc file has learnt so far, which its declarations and rules share.

use rustc_hash::{FxHashMap, FxHashSet};

use super::derived::Rule;
use crate::base::diagnostic::{Diagnostics, Span, Spanned};
use crate::base::source::Source;
use crate::syntax::tree::{File, Form, Name};

pub type Pair<'a> = pest::iterators::Pair<'a, Rule>;

pub struct Reader<'a> {
    pub source: &'a Source,
    pub diagnostics: &'a mut Diagnostics,
    pub file: File,
    /// The token that each string stands for. As in Bison, strings are told apart by their spelling.
    pub aliases: FxHashMap<String, Form>,
    /// The first alias of each token.
    pub aliased: FxHashMap<String, Name>,
    /// The first spelling of each string's text.
    pub spellings: FxHashMap<String, String>,
    /// Where each variable of `%define` was set.
    pub definitions: FxHashMap<String, Span>,
    /// What `%no-default-prec` gives to rules as their `%prec`.
    pub no_precedence: String,
    pub characters: FxHashSet<String>,
    /// Indices into the file's tokens. Yacc lets a token be declared many times.
    pub declared: FxHashMap<String, usize>,
    pub default_precedence: bool,
    pub mid_rules: usize,
    /// There `'A'`, `"A"` and `A` are one token.
    pub is_grmtools: bool,
    /// The names that head no rule.
    pub bare_tokens: FxHashSet<String>,
}

pub fn name(pair: &Pair<'_>) -> Name {
    Spanned { value: pair.as_str().to_owned(), span: pair.as_span().into() }
}
