//! The public items whose signatures hold the grammar's types, with their documentation.
//!
//! They are written in a module within that of the user's Rust, which sees the user's `use` lines
//! through `use super::*`. Each only calls the item of the same name in `parser::entry`, so no
//! name of the rest of the parser can be mistaken for one of the user's.

use askama::Template;

use super::{Api, Start, Variant};
use crate::base::ids::Id;
use crate::base::order::Order;
use crate::codegen::actions::Builder;
use crate::codegen::actions::generics::{Parameter, angled, context_type};
use crate::grammar::{Grammar, TokenId, Type};

/// The signatures add these names to the grammar's types. Each is given by its path from their
/// module.
const OWN_NAMES: [&str; 8] = [
    "::core::iter::ExactSizeIterator",
    "::core::iter::IntoIterator",
    "::core::ops::Range",
    "::core::option::Option",
    "::core::result::Result",
    "super::super::parser::ParseError",
    "super::super::parser::Tree",
    "super::super::prelude::Vec",
];

#[derive(Template)]
#[template(path = "parser/api.rs.txt")]
pub struct Signatures<'a> {
    api: &'a Api,
    /// Each start rule comes with the type of its value.
    starts: Vec<(&'a Start, String)>,
    tok: Option<Tok<'a>>,
    generics: String,
    arguments: String,
    type_parameters: Vec<String>,
    /// A call passes the type parameters on, since its arguments need not mention them.
    turbofish: String,
    /// These are the generics and arguments of a stream, which has no `'input`.
    stream: Option<(String, String)>,
    context_type: Option<String>,
    error_type: String,
    token_type: String,
    input: &'static str,
    has_uses: bool,
    /// These are all the words of the grammar's types and parameters that the module holds.
    users_words: Vec<String>,
}

struct Tok<'a> {
    generics: String,
    /// These are the types that its variants hold, each once.
    payloads: Vec<String>,
    variants: Vec<(&'a Variant, Option<String>)>,
}

impl<'a> Signatures<'a> {
    pub fn new(grammar: &Grammar, api: &'a Api, actions: &mut Builder<'_>) -> Self {
        let parameters = actions.parameters().to_vec();
        let mut defined: Vec<String> = api.tok.iter().map(|_| "Tok".to_owned()).collect();
        let has_stream = grammar.settings.stream.is_some();
        for (is_defined, suffix) in [(api.has_caller_tokens, "Parser"), (has_stream, "Stream")] {
            let names = api.starts.iter().map(|start| start.camel.clone() + suffix);
            defined.extend(names.filter(|_| is_defined));
        }
        let users_words: Vec<String> = parameters.iter().map(|one| one.name.clone()).collect();
        let tok_name =
            if users_words.iter().any(|name| name == "Tok") { "self::Tok" } else { "Tok" };
        // A type parameter hides an item of the module, and so needs no path.
        defined.retain(|name| !users_words.contains(name));
        let type_parameters: Vec<String> =
            users_words.iter().filter(|name| !name.starts_with('\'')).cloned().collect();
        let mut writer = Writer { actions, defined, users_words };

        let [error, external] = [&grammar.rust.error_type, &grammar.rust.extern_type]
            .map(|code| code.as_ref().map(|code| Type::written(code, |_| None)));
        let starts = api.starts.iter().zip(&grammar.starts).map(|(start, &id)| {
            (
                start,
                grammar.nonterminals[id].ty.as_ref().map_or("()".to_owned(), |ty| writer.ty(ty)),
            )
        });
        let starts = starts.collect();
        let mut token_type = external.map(|ty| writer.ty(&ty)).unwrap_or_default();
        let tok = api.tok.as_ref().map(|tok| {
            let payload =
                |variant: &Variant| grammar.tokens[TokenId::new(variant.kind)].ty.as_ref();
            let payloads: Vec<&Type> = tok.variants.iter().filter_map(payload).collect();
            let mentioned: Vec<Parameter> =
                writer.actions.mentioned(&payloads).into_iter().cloned().collect();
            let (generics, arguments) = writer.generics(&mentioned);
            token_type = format!("{tok_name}{arguments}");
            let variants =
                tok.variants.iter().map(|one| (one, payload(one).map(|ty| writer.ty(ty))));
            let variants: Vec<_> = variants.collect();
            let mut payloads: Vec<String> =
                variants.iter().filter_map(|one| one.1.clone()).collect();
            payloads.order_distinct();
            Tok { generics, payloads, variants }
        });
        let (generics, arguments) = writer.generics(&parameters);
        let lasting: Vec<Parameter> =
            parameters.into_iter().filter(|parameter| parameter.name != "'input").collect();
        Self {
            api,
            starts,
            tok,
            generics,
            arguments,
            turbofish: match angled(type_parameters.clone()) {
                none if none.is_empty() => none,
                some => format!("::{some}"),
            },
            type_parameters,
            stream: has_stream.then(|| writer.generics(&lasting)),
            context_type: context_type(grammar).map(|ty| writer.referent(&ty)),
            error_type: error.map_or("::core::convert::Infallible".to_owned(), |ty| writer.ty(&ty)),
            token_type,
            input: grammar.input_type(),
            has_uses: !grammar.rust.uses.is_empty(),
            users_words: writer.users_words,
        }
    }

    fn context_argument(&self) -> &'static str {
        if self.context_type.is_some() { "context, " } else { "" }
    }

    /// Returns one of [`OWN_NAMES`]. It is written in full if the grammar's types have that word
    /// too, since it may mean something else there.
    fn name(&self, word: &'static str) -> &'static str {
        let is_taken = self.users_words.iter().any(|own| own == word);
        let path = OWN_NAMES.into_iter().find(|path| last_segment(path) == word);
        path.filter(|_| is_taken).unwrap_or(word)
    }

    /// Returns the paths of those of [`OWN_NAMES`] that are not written in full.
    fn imports(&self) -> Vec<&'static str> {
        let exists = |path: &&str| self.api.tree.is_some() || last_segment(path) != "Tree";
        let is_short = |path: &&'static str| self.name(last_segment(path)) != *path;
        OWN_NAMES.into_iter().filter(exists).filter(is_short).collect()
    }
}

fn last_segment(path: &str) -> &str {
    path.rsplit_once("::").map_or(path, |parts| parts.1)
}

/// Writes the grammar's types for the module of the signatures, and notes their words.
struct Writer<'a, 'b> {
    actions: &'a mut Builder<'b>,
    /// These are the types that the module defines, which hide the user's of the same name.
    defined: Vec<String>,
    users_words: Vec<String>,
}

impl Writer<'_, '_> {
    /// Writes `ty` as the grammar does if it can, and else by its alias, which rustdoc sees through.
    fn ty(&mut self, ty: &Type) -> String {
        let Some(text) = self.copy(ty) else { return self.actions.alias(ty) };
        self.users_words.extend_from_slice(&ty.words);
        text
    }

    /// A type from an included grammar is not copied, since rustc would report a mistake in it a
    /// second time, away from the grammar. Nor is a macro call, whose paths cannot be rewritten.
    fn copy(&self, ty: &Type) -> Option<String> {
        let calls_macro =
            ty.words.windows(2).any(|pair| pair[0] == "!" && "([{".contains(&pair[1]));
        let text = self.actions.copied(ty).filter(|_| !calls_macro)?;
        Some(from_child_module(&text, &self.defined))
    }

    /// Writes the type that follows `&mut`. There a bare `dyn Trait` would take the lifetime of
    /// the reference, while in the alias that the actions take it is `'static`.
    fn referent(&mut self, ty: &Type) -> String {
        let words: Vec<&str> = ty.words.iter().map(String::as_str).collect();
        let is_dyn = words.iter().find(|word| **word != "(") == Some(&"dyn");
        if !is_dyn || self.copy(ty).is_none() {
            return self.ty(ty);
        }
        let text = self.ty(ty);
        let (words, text) = match &words[..] {
            ["(", inner @ .., ")"] => (inner, &text[1..text.len() - 1]),
            all => (all, &text[..]),
        };
        let is_lifetime = |word: &&str| word.starts_with('\'');
        match words {
            ["dyn", .., "+", last] if is_lifetime(last) => format!("({text})"),
            ["dyn", ..] if !words.iter().any(is_lifetime) => format!("({text} + 'static)"),
            // Only rustc knows which lifetime is meant, since the trait may imply one.
            _ => self.actions.alias(ty),
        }
    }

    /// Returns the parameters as an item declares them, and as a type passes them on.
    fn generics(&mut self, chosen: &[Parameter]) -> (String, String) {
        let chosen: Vec<&Parameter> = chosen.iter().collect();
        let traits = chosen.iter().flat_map(|parameter| &parameter.traits);
        self.users_words.extend(traits.flat_map(|ty| ty.words.iter().cloned()));
        (
            self.actions.declaration_with(&chosen, &|ty| self.copy(ty)),
            angled(chosen.iter().map(|parameter| parameter.name.clone())),
        )
    }
}

/// Rewrites the paths in a type so that they mean the same one module further in, where the names
/// in `defined` are taken.
fn from_child_module(ty: &str, defined: &[String]) -> String {
    let is_letter = |character: char| character.is_alphanumeric() || "_'#".contains(character);
    let (mut written, mut rest) = (String::new(), ty);
    while let Some(start) = rest.find(is_letter) {
        written += &rest[..start];
        let len = rest[start..].find(|c| !is_letter(c)).unwrap_or(rest.len() - start);
        let word;
        (word, rest) = rest[start..].split_at(len);
        // In `Iterator<Item = u8>`, `Item` is no path.
        let starts_path =
            !written.trim_end().ends_with("::") && !rest.trim_start().starts_with('=');
        match word {
            "self" if starts_path => written += "super",
            _ if starts_path && (word == "super" || defined.iter().any(|name| name == word)) => {
                written.extend(["super::", word])
            }
            _ => written += word,
        }
    }
    written + rest
}

#[test]
fn only_the_first_segment_of_a_path_is_rewritten() {
    let rewrite = |ty| from_child_module(ty, &["Tok".to_owned()]);
    assert_eq!(rewrite("Vec<(Tok, a::Tok, Token)>"), "Vec<(super::Tok, a::Tok, Token)>");
    assert_eq!(rewrite("super::super::A<self::B>"), "super::super::super::A<super::B>");
    assert_eq!(rewrite("dyn A<Tok = Tok> + 'Tok"), "dyn A<Tok = super::Tok> + 'Tok");
}
