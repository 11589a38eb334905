//! The one module of a generated parser that holds the user's Rust.
//!
//! The rest of the parser reaches it only through aliases and functions whose names start with
//! `lrbuild`. So the user's names and the parser's can never clash.

pub mod generics;
pub mod quote;

use askama::Template;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::diagnostic::Span;
use crate::base::ids::Id;
use crate::base::source::Source;
use crate::codegen::Job;
use crate::codegen::actions::generics::{Parameter, angled, context_type, marker, parameters};
use crate::codegen::actions::quote::Quoter;
use crate::grammar::{Action, Fragment, Grammar, Operation, Type, Use};
use crate::syntax::rust_token::Token;

#[derive(Default, Template)]
#[template(path = "parser/actions.rs.txt")]
pub struct Actions {
    /// Each file of the grammar has a section.
    sections: Vec<Section>,
    token_count: usize,
    conversion_count: usize,
    input: &'static str,
    /// These three are the parser's generic parameters: as an item declares them, as a type passes
    /// them on, and as a `PhantomData` holds them.
    pub generics: String,
    pub arguments: String,
    pub marker: String,
    pub type_parameters: Vec<String>,
    pub has_context: bool,
    pub context_type: String,
    pub error_type: String,
    pub extern_type: Option<String>,
    pub extern_generics: String,
}

/// A section holds the Rust of one file.
#[derive(Default)]
struct Section {
    /// If rustc includes the file, these are the macro's pattern and the file's path.
    inclusion: Option<(Vec<String>, String)>,
    types: Types,
    /// rust-analyzer does not read an included grammar, so it gets this copy of the types.
    copied_types: Types,
    /// This is the context's name, as this file's actions see it.
    context_name: Option<String>,
    functions: Vec<Function>,
    conversions: Vec<Conversion>,
    /// These are the paths of the `%scan` functions, each with the number of its token or skip.
    scans: Vec<(usize, String)>,
    /// Under `%extern`, one of the sections holds each token's kind and pattern.
    patterns: Option<Vec<(usize, String)>>,
}

/// These are the items that the signatures of the public functions depend on.
#[derive(Default, Template)]
#[template(path = "parser/types.rs.txt")]
struct Types {
    uses: Vec<String>,
    /// Each alias comes with its parameters, and with the type that it stands for.
    aliases: Vec<(String, String)>,
    bounds: Vec<Bound>,
}

/// This is a trait that stands for a parameter's bounds, as an alias stands for a type.
struct Bound {
    name: String,
    arguments: Vec<String>,
    traits: String,
}

pub struct Function {
    pub index: usize,
    pub place: String,
    pub parameters: Vec<(String, String)>,
    /// Under `%extern`, a token's action matches its token against this pattern.
    pub pattern: Option<String>,
    pub result: Option<String>,
    pub can_fail: bool,
    pub is_called: bool,
    has_inner_attribute: bool,
    pub block: String,
}

/// A conversion is a function that passes a value on unchanged, so that rustc checks that two types
/// which are spelled differently are the same.
pub struct Conversion {
    pub index: usize,
    pub generics: String,
    pub from: String,
    pub to: String,
    /// This is `to` in the user's own tokens, so that rustc reports a mismatch there.
    pub written: String,
}

pub struct Builder<'a> {
    grammar: &'a Grammar,
    source: &'a Source,
    /// Each file has a quoter, and `copier` copies the text of any of them.
    quoters: Vec<Quoter<'a>>,
    copier: Quoter<'a>,
    parameters: Vec<Parameter>,
    aliases: FxHashMap<Vec<String>, String>,
    alias_names: FxHashSet<String>,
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
        let parts = quoted_parts(grammar, &types);
        let (quoters, sections) =
            (0..job.source.files.len()).map(|file| section(job, file, &parts)).unzip();
        let view = Actions {
            sections,
            token_count: grammar.tokens.len(),
            input: grammar.input_type(),
            has_context: rust.context.is_some(),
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
        let mut builder = Self {
            grammar,
            source: job.source,
            quoters,
            copier,
            parameters,
            aliases: FxHashMap::default(),
            alias_names: FxHashSet::default(),
            view,
        };
        builder.view.generics = builder.declaration(&builder.parameters.iter().collect::<Vec<_>>());
        builder.view.context_type = context.map_or("()".to_owned(), |ty| builder.alias(&ty));
        builder.view.error_type =
            error.map_or("::core::convert::Infallible".to_owned(), |ty| builder.alias(&ty));
        builder.view.extern_generics =
            builder.declaration(&builder.mentioned(&external.iter().collect::<Vec<_>>()));
        builder.view.extern_type = external.map(|ty| builder.alias(&ty));
        builder
    }

    pub fn parameters(&self) -> &[Parameter] {
        &self.parameters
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

    /// Declares the chosen parameters, leaving out any bound that names a parameter which is not
    /// chosen.
    pub fn declaration(&self, chosen: &[&Parameter]) -> String {
        self.declaration_with(chosen, &|_| None)
    }

    /// As [`Self::declaration`], but a parameter's traits are spelled out if `spell` can do so.
    pub fn declaration_with(
        &self,
        chosen: &[&Parameter],
        spell: &dyn Fn(&Type) -> Option<String>,
    ) -> String {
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
            if let Some(bound) = bound {
                let traits: Option<Vec<String>> = parameter.traits.iter().map(spell).collect();
                bounds
                    .extend(traits.unwrap_or_else(|| vec![bound.name + &angled(bound.arguments)]));
            }
            if bounds.is_empty() {
                parameter.name.clone()
            } else {
                format!("{}: {}", parameter.name, bounds.join(" + "))
            }
        }))
    }

    /// Returns the file in which `ty` begins.
    fn file_of(&self, ty: &Type) -> usize {
        source_spans(ty).next().map_or(0, |span| self.source.file_of(span.start))
    }

    /// Returns the text of `ty`, unless rustc reads its file through `include!`.
    pub fn copied(&self, ty: &Type) -> Option<String> {
        self.quoters[self.file_of(ty)].is_copying().then(|| self.copier.ty(ty))
    }

    /// Returns a name for `ty` that means the same in the user's module and in the rest of the
    /// parser.
    pub fn alias(&mut self, ty: &Type) -> String {
        if let Some(known) = self.aliases.get(&ty.words) {
            return known.clone();
        }
        let mut name = alias_name(ty);
        while !self.alias_names.insert(name.clone()) {
            name += &format!("_{}", self.aliases.len());
        }
        let mentioned = self.mentioned(&[ty]);
        let used = name.clone() + &angled(mentioned.iter().map(|parameter| parameter.name.clone()));
        let declared = name + &self.declaration(&mentioned);
        let file = self.file_of(ty);
        let section = &mut self.view.sections[file];
        section.types.aliases.push((declared.clone(), self.quoters[file].ty(ty)));
        section.copied_types.aliases.push((declared, self.copier.ty(ty)));
        self.aliases.insert(ty.words.clone(), used.clone());
        used
    }

    pub fn add_conversion(&mut self, from: &Type, to: &Type) {
        let generics = self.declaration(&self.mentioned(&[from, to]));
        let (index, file) = (self.view.conversion_count, self.file_of(to));
        let written = self.quoters[file].ty(to);
        let conversion =
            Conversion { index, generics, from: self.alias(from), to: self.alias(to), written };
        self.view.sections[file].conversions.push(conversion);
        self.view.conversion_count += 1;
    }

    pub fn finish(mut self, called: &FxHashSet<usize>) -> Actions {
        let (grammar, source) = (self.grammar, self.source);
        let matched: FxHashMap<_, Span> = grammar
            .tokens
            .iter()
            .filter_map(|token| token.action.zip(token.rust_pattern))
            .collect();
        for (id, action) in grammar.actions.entries() {
            let file = source.file_of(action.block.start);
            let function = Function {
                pattern: matched.get(&id).map(|&span| self.quoters[file].quote(span)),
                ..self.function(id.index(), action, called.contains(&id.index()))
            };
            self.view.sections[file].functions.push(function);
        }
        if grammar.rust.extern_type.is_some() {
            let patterns = || {
                grammar
                    .tokens
                    .entries()
                    .filter_map(|(id, token)| Some((id.index(), token.rust_pattern?)))
            };
            let file = patterns().next().map_or(0, |(_, span)| source.file_of(span.start));
            let quoted = patterns().map(|(kind, span)| (kind, self.quoters[file].quote(span)));
            self.view.sections[file].patterns = Some(quoted.collect());
        }
        for (id, lexeme) in grammar.lexemes.entries() {
            let Some(span) = lexeme.scan else { continue };
            let file = source.file_of(span.start);
            self.view.sections[file].scans.push((id.index() + 1, self.quoters[file].quote(span)));
        }
        for Use { span, rest } in &grammar.rust.uses {
            let file = source.file_of(span.start);
            let line = |quoter: &Quoter<'_>| rest.clone().unwrap_or_else(|| quoter.quote(*span));
            let section = &mut self.view.sections[file];
            section.types.uses.push(line(&self.quoters[file]));
            section.copied_types.uses.push(line(&self.copier));
        }
        let file = grammar
            .rust
            .context
            .as_ref()
            .map_or(0, |context| source.file_of(context.name.span.start));
        let bounds = |quoter: &Quoter<'_>| {
            self.parameters.iter().filter_map(|one| self.bound(one, quoter)).collect()
        };
        let (quoted, copied) = (bounds(&self.quoters[file]), bounds(&self.copier));
        let section = &mut self.view.sections[file];
        (section.types.bounds, section.copied_types.bounds) = (quoted, copied);
        self.view
    }

    fn function(&mut self, index: usize, action: &Action, is_called: bool) -> Function {
        let file = self.source.file_of(action.block.start);
        Function {
            index,
            place: self.copier.place(action.block),
            parameters: action
                .parameters
                .iter()
                .map(|(pattern, ty)| (self.quoters[file].quote(*pattern), self.alias(ty)))
                .collect(),
            pattern: None,
            result: action.ty.as_ref().map(|ty| self.alias(ty)),
            can_fail: action.can_fail,
            is_called,
            has_inner_attribute: starts_with_attribute(&self.copier.quote(action.block)),
            block: self.quoters[file].quote(action.block),
        }
    }
}

fn section<'a>(job: Job<'a>, file: usize, parts: &[Span]) -> (Quoter<'a>, Section) {
    let (source, rust) = (job.source, &job.grammar.rust);
    let wrapped =
        rust.wrapped.iter().find(|wrapped| wrapped.0 == file).map(|wrapped| &wrapped.1[..]);
    let path = job.include_paths.get(file).and_then(Option::as_ref);
    let mut included = wrapped.zip(path).filter(|_| source.files[file].is_rust_source);
    // Macros are hygienic: an action sees a variable only if a token of its own file declares it.
    let context = rust.context.as_ref().map(|context| context.name.span).map(|declared| {
        let name = source.slice(declared);
        let is_name = |token: &&Token| source.slice(token.span) == name;
        match included.filter(|_| source.file_of(declared.start) != file) {
            Some((tokens, _)) => tokens.iter().find(is_name).map_or_else(
                || {
                    // The context may still be named within a format string, which only a copy can
                    // see.
                    included.take_if(|_| source.slice(source.files[file].span).contains(name));
                    declared
                },
                |token| token.span,
            ),
            None => declared,
        }
    });
    let parts: Vec<Span> = parts.iter().copied().chain(context).collect();
    let quoter = Quoter::new(source, included.map_or(&[], |(tokens, _)| tokens), &parts);
    let section = Section {
        inclusion: included.map(|(_, path)| (quoter.pattern(), path.clone())),
        context_name: context.map(|span| quoter.quote(span)),
        ..Section::default()
    };
    (quoter, section)
}

/// Names an alias after the first names in its type: `Vec<ast::Expr<'input>>` is `Lrbuild_Vec_Expr`.
fn alias_name(ty: &Type) -> String {
    let mut name = String::from("Lrbuild");
    let is_shown = |&(at, word): &(usize, &String)| {
        word.starts_with(|c: char| c.is_ascii_alphabetic())
            && word.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
            && ty.words.get(at + 1).is_none_or(|next| next != ":")
    };
    for (_, word) in ty.words.iter().enumerate().filter(is_shown).take(4) {
        name.extend(["_", word]);
    }
    if name.contains('_') { name } else { name + "_Type" }
}

fn source_spans(ty: &Type) -> impl Iterator<Item = Span> {
    ty.fragments
        .iter()
        .filter_map(|part| if let Fragment::Source(span) = part { Some(*span) } else { None })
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
    /// Renames the type parameters in `text` for the rest of the parser. There a parameter could
    /// hide a name such as `Token`, so each that is longer than one letter gets a `_`.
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
    let mut parts: Vec<Span> = types.iter().flat_map(|ty| source_spans(ty)).collect();
    parts.extend(grammar.actions.iter().map(|action| action.block));
    parts.extend(grammar.lexemes.iter().filter_map(|lexeme| lexeme.scan));
    parts
}
