//! The one module that holds the user's Rust. The rest of the parser reaches it through aliases
//! and functions whose names start with `lrbuild`, so neither can see the other's names.

pub mod generics;
pub mod quote;

use askama::Template;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::diagnostic::Span;
use crate::base::ids::Id;
use crate::codegen::Job;
use crate::codegen::actions::generics::{Parameter, angled, context_type, marker, parameters};
use crate::codegen::actions::quote::Quoter;
use crate::grammar::{Action, Fragment, Grammar, Operation, Type};

#[derive(Default, Template)]
#[template(path = "parser/actions.rs.txt")]
pub struct Actions {
    /// The macro's pattern and the grammar's path, if the grammar is included.
    pub inclusion: Option<(Vec<String>, String)>,
    types: Types,
    /// The same, copied, for rust-analyzer, which does not read an included grammar.
    copied_types: Types,
    token_count: usize,
    pub functions: Vec<Function>,
    pub conversions: Vec<Conversion>,
    /// By lexeme.
    pub scans: Vec<(usize, String)>,
    /// Under `%extern`, each token's kind and pattern.
    pub patterns: Vec<(usize, String)>,
    /// As an item declares them, as a type passes them on, and as a `PhantomData` holds them.
    pub generics: String,
    pub arguments: String,
    pub marker: String,
    pub type_parameters: Vec<String>,
    /// The context's name, as actions see it.
    pub context_name: Option<String>,
    pub context_type: String,
    pub error_type: String,
    pub extern_type: Option<String>,
    pub extern_generics: String,
}

/// All that the signatures of the public functions rest on.
#[derive(Default, Template)]
#[template(path = "parser/types.rs.txt")]
struct Types {
    uses: Vec<String>,
    /// Each alias with its parameters, and what it stands for.
    aliases: Vec<(String, String)>,
    bounds: Vec<Bound>,
}

/// A trait that stands for a parameter's bounds.
struct Bound {
    name: String,
    arguments: Vec<String>,
    traits: String,
}

pub struct Function {
    pub index: usize,
    pub place: String,
    pub parameters: Vec<(String, String)>,
    /// Under `%extern`, what a token's action matches its token against.
    pub pattern: Option<String>,
    pub result: Option<String>,
    pub can_fail: bool,
    pub is_called: bool,
    has_inner_attribute: bool,
    pub block: String,
}

pub struct Conversion {
    pub generics: String,
    pub from: String,
    pub to: String,
    /// `to` in the user's own tokens, where a mismatch is then reported.
    pub written: String,
}

pub struct Builder<'a> {
    grammar: &'a Grammar,
    quoter: Quoter<'a>,
    copier: Quoter<'a>,
    parameters: Vec<Parameter>,
    aliases: FxHashMap<Vec<String>, String>,
    view: Actions,
}

impl<'a> Builder<'a> {
    pub fn new(job: Job<'a>) -> Self {
        let (grammar, rust) = (job.grammar, &job.grammar.rust);
        let [error, external] = [&rust.error_type, &rust.extern_type]
            .map(|code| code.as_ref().map(|code| Type::written(code, |_| None)));
        let context = context_type(grammar);
        let mut types = value_types(grammar);
        types.extend(&external);
        let parameters = parameters(grammar, &types);
        types.extend(
            error
                .iter()
                .chain(&context)
                .chain(parameters.iter().flat_map(|parameter| &parameter.traits)),
        );
        let included =
            rust.wrapped.as_deref().zip(job.include_path).filter(|_| job.source.is_rust_source);
        let quoter = Quoter::new(
            job.source,
            included.map_or(&[], |(tokens, _)| tokens),
            &quoted_parts(grammar, &types),
        );
        let view = Actions {
            inclusion: included.map(|(_, path)| (quoter.pattern(), path.to_owned())),
            token_count: grammar.tokens.len(),
            context_name: rust.context.as_ref().map(|context| quoter.quote(context.name.span)),
            arguments: angled(parameters.iter().map(|parameter| parameter.name.clone())),
            marker: marker(&parameters),
            type_parameters: parameters
                .iter()
                .map(|parameter| parameter.name.clone())
                .filter(|name| !name.starts_with('\''))
                .collect(),
            ..Actions::default()
        };
        let copier = Quoter::new(job.source, &[], &[]);
        let mut builder =
            Self { grammar, quoter, copier, parameters, aliases: FxHashMap::default(), view };
        builder.view.generics = builder.declaration(&builder.parameters.iter().collect::<Vec<_>>());
        builder.view.context_type = context.map_or("()".to_owned(), |ty| builder.alias(&ty));
        builder.view.error_type =
            error.map_or("::core::convert::Infallible".to_owned(), |ty| builder.alias(&ty));
        builder.view.extern_generics =
            builder.declaration(&builder.mentioned(&external.iter().collect::<Vec<_>>()));
        builder.view.extern_type = external.map(|ty| builder.alias(&ty));
        builder
    }

    pub fn mentioned(&self, types: &[&Type]) -> Vec<&Parameter> {
        self.parameters
            .iter()
            .filter(|parameter| types.iter().any(|ty| ty.mentions(&parameter.name)))
            .collect()
    }

    fn bound(&self, parameter: &Parameter, quoter: &Quoter<'_>) -> Option<Bound> {
        let traits: Vec<&Type> = parameter.traits.iter().collect();
        (!traits.is_empty()).then(|| Bound {
            name: format!("LrbuildBound{}", parameter.name),
            arguments: self
                .mentioned(&traits)
                .into_iter()
                .map(|other| other.name.clone())
                .collect(),
            traits: traits.iter().map(|ty| quoter.ty(ty)).collect::<Vec<_>>().join(" + "),
        })
    }

    /// The parameters, with those of their bounds that name no others.
    pub fn declaration(&self, chosen: &[&Parameter]) -> String {
        let is_in_scope = |name: &String| {
            chosen.iter().any(|other| other.name == *name)
                || self.parameters.iter().all(|other| other.name != *name)
        };
        angled(chosen.iter().map(|parameter| {
            let mut bounds: Vec<String> =
                parameter.plain_bounds.iter().filter(|name| is_in_scope(name)).cloned().collect();
            let bound = self
                .bound(parameter, &self.copier)
                .filter(|bound| bound.arguments.iter().all(is_in_scope));
            bounds.extend(bound.map(|bound| bound.name + &angled(bound.arguments)));
            if bounds.is_empty() {
                parameter.name.clone()
            } else {
                format!("{}: {}", parameter.name, bounds.join(" + "))
            }
        }))
    }

    /// A name for `ty` that holds in both modules.
    pub fn alias(&mut self, ty: &Type) -> String {
        if let Some(known) = self.aliases.get(&ty.words) {
            return known.clone();
        }
        let (name, mentioned) =
            (format!("LrbuildType{}", self.aliases.len()), self.mentioned(&[ty]));
        let used = name.clone() + &angled(mentioned.iter().map(|parameter| parameter.name.clone()));
        let declared = name + &self.declaration(&mentioned);
        self.view.types.aliases.push((declared.clone(), self.quoter.ty(ty)));
        self.view.copied_types.aliases.push((declared, self.copier.ty(ty)));
        self.aliases.insert(ty.words.clone(), used.clone());
        used
    }

    pub fn add_conversion(&mut self, from: &Type, to: &Type) {
        let generics = self.declaration(&self.mentioned(&[from, to]));
        let conversion = Conversion {
            generics,
            from: self.alias(from),
            to: self.alias(to),
            written: self.quoter.ty(to),
        };
        self.view.conversions.push(conversion);
    }

    pub fn finish(mut self, called: &FxHashSet<usize>) -> Actions {
        let grammar = self.grammar;
        for (id, action) in grammar.actions.entries() {
            let function = self.function(id.index(), action, called.contains(&id.index()));
            self.view.functions.push(function);
        }
        for (id, token) in grammar.tokens.entries() {
            let Some(pattern) = token.rust_pattern.map(|span| self.quoter.quote(span)) else {
                continue;
            };
            token.action.into_iter().for_each(|action| {
                self.view.functions[action.index()].pattern = Some(pattern.clone())
            });
            self.view.patterns.push((id.index(), pattern));
        }
        let scans = grammar
            .lexemes
            .entries()
            .filter_map(|(id, lexeme)| Some((id.index() + 1, self.quoter.quote(lexeme.scan?))));
        self.view.scans = scans.collect();
        let rest = |quoter: &Quoter<'_>| {
            let uses = grammar.rust.uses.iter().map(|&span| quoter.quote(span)).collect();
            (
                uses,
                self.parameters
                    .iter()
                    .filter_map(|parameter| self.bound(parameter, quoter))
                    .collect(),
            )
        };
        let (quoted, copied) = (rest(&self.quoter), rest(&self.copier));
        (self.view.types.uses, self.view.types.bounds) = quoted;
        (self.view.copied_types.uses, self.view.copied_types.bounds) = copied;
        self.view
    }

    fn function(&mut self, index: usize, action: &Action, is_called: bool) -> Function {
        Function {
            index,
            place: self.quoter.place(action.block),
            parameters: action
                .parameters
                .iter()
                .map(|(pattern, ty)| (self.quoter.quote(*pattern), self.alias(ty)))
                .collect(),
            pattern: None,
            result: action.ty.as_ref().map(|ty| self.alias(ty)),
            can_fail: action.can_fail,
            is_called,
            has_inner_attribute: starts_with_attribute(&self.copier.quote(action.block)),
            block: self.quoter.quote(action.block),
        }
    }
}

fn starts_with_attribute(block: &str) -> bool {
    let mut rest = block.trim_start_matches('{').trim_start();
    while let Some(end) = [("//", "\n"), ("/*", "*/")].iter().find(|ends| rest.starts_with(ends.0))
    {
        rest = rest.split_once(end.1).map_or("", |parts| parts.1.trim_start());
    }
    rest.strip_prefix('#').is_some_and(|rest| rest.trim_start().starts_with('!'))
}

impl Actions {
    /// Makes a type, or a list of parameters, fit for the rest of the parser. There a type parameter
    /// could hide a name such as `Token`, so all but single letters get a `_`.
    pub fn rename(type_parameters: &[String], text: &mut String) {
        let is_sign = |character: char| "<>()*&?+:, ".contains(character);
        let mut renamed = String::new();
        for piece in text.split_inclusive(is_sign) {
            let (word, sign) = piece.split_at(piece.trim_end_matches(is_sign).len());
            let hides = word.len() > 1 && !renamed.ends_with(['?', ':']);
            let is_parameter = hides && type_parameters.iter().any(|name| name == word);
            renamed.extend([word, if is_parameter { "_" } else { "" }, sign]);
        }
        *text = renamed;
    }
}

fn value_types(grammar: &Grammar) -> Vec<&Type> {
    let mut types: Vec<&Type> =
        grammar.tokens.iter().filter_map(|token| token.ty.as_ref()).collect();
    types.extend(grammar.nonterminals.iter().filter_map(|rule| rule.ty.as_ref()));
    for step in grammar.productions.iter().flat_map(|production| &production.recipe.steps) {
        if let Operation::Convert { from, to } = &step.operation {
            types.extend([from, to]);
        }
    }
    types
}

fn quoted_parts(grammar: &Grammar, types: &[&Type]) -> Vec<Span> {
    let fragments = types.iter().flat_map(|ty| &ty.fragments);
    let mut parts: Vec<Span> = fragments
        .filter_map(|part| if let Fragment::Source(span) = part { Some(*span) } else { None })
        .collect();
    parts.extend(grammar.actions.iter().map(|action| action.block));
    parts.extend(grammar.lexemes.iter().filter_map(|lexeme| lexeme.scan));
    parts
}
