//! What the passes of the LALRPOP importer know of a grammar, and the lookups that they all use.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::diagnostic::{Diagnostics, Span};
use crate::base::limits::Limits;
use crate::base::source::Source;
use crate::import::builder::Builder;
use crate::import::code::Code;
use crate::import::context::Context;
use crate::import::names::Names;
use crate::import::steps::module_path;
use crate::import::ties::Rival;
use crate::import::tree::{self, Comment};
use crate::syntax::lalrpop::tree::{External, Grammar, Item, Rule, Terminal};

pub struct Importer<'a> {
    pub source: &'a Source,
    pub grammar: &'a Grammar,
    pub limits: &'a Limits,
    pub module: Vec<&'a str>,
    pub builder: Builder<'a>,
    pub names: Names,
    pub rules: Vec<&'a Rule>,
    /// Each name has the index of its first rule, since `#[cfg]` allows several, and its name in
    /// `.lr`.
    pub defined: FxHashMap<&'a str, (usize, String)>,
    /// This is the `extern` block, if it gives the tokens.
    pub external: Option<&'a External>,
    /// This is the lifetime of the caller's tokens, if it is to be renamed to `'input`.
    pub input_lifetime: Option<String>,
    pub terminals: FxHashMap<Terminal, Token>,
    pub lexemes: Vec<Lexeme>,
    /// This is the type of each rule, once it is known.
    pub types: Vec<Option<String>>,
    pub context: Context,
    /// These remarks say what the header has that the context cannot express.
    pub header_remarks: Vec<Comment>,
    /// There is a plan for each alternative of each rule.
    pub plans: Vec<Vec<Plan>>,
    pub usage: Usage<'a>,
    pub helpers: Vec<Helper>,
    /// The doc comments of a rule with precedence levels wait here for the level that has its name.
    pub held_docs: Vec<Comment>,
}

#[derive(Clone)]
pub struct Token {
    pub symbol: tree::Symbol,
    pub ty: String,
    /// `.lr` counts the token among the symbols that have a value.
    pub has_value: bool,
    /// If a token from the caller holds nothing, this expression makes it.
    pub constructor: Option<String>,
}

/// A lexeme is a token or a skip of the built-in lexer.
pub struct Lexeme {
    pub rival: Rival,
    pub terminal: Option<Terminal>,
    /// The rules imply it, so `match` does not list it.
    pub is_implied: bool,
}

/// A plan says how the action of one alternative is written.
#[derive(Clone, Default)]
pub struct Plan {
    /// Each symbol whose value is used has a pattern here.
    pub bindings: Vec<Option<String>>,
    /// Of these options, the code only asks whether they are there.
    pub only_tested: Vec<usize>,
    pub block: Option<Code>,
    /// The block merely passes this symbol's value on.
    pub passes_on: Option<usize>,
    pub remarks: Vec<Comment>,
}

/// A parameter is named by its rule's index and its own.
pub type Parameter = (usize, usize);

#[derive(Default)]
pub struct Usage<'a> {
    pub valued_parameters: FxHashSet<Parameter>,
    /// A condition tests these, here or in a rule that they are passed to.
    pub tested: FxHashSet<Parameter>,
    /// These stand as symbols, here or in a rule that they are passed to.
    pub parsed: FxHashSet<Parameter>,
    /// These repeats have their values used. Each is named by `usage::key`.
    pub valued_repeats: FxHashSet<String>,
    pub literals: FxHashMap<Parameter, Vec<&'a str>>,
    /// These terminals are parsed and not only tested. Each comes with its first use.
    pub tokens: FxHashMap<&'a Terminal, Span>,
    pub valued_tokens: FxHashSet<&'a Terminal>,
}

/// A helper is an `%inline` rule that gives a symbol the value that LALRPOP gave it.
pub struct Helper {
    /// The rule's own name differs from this one if that was taken.
    pub wanted_name: String,
    pub comment: Option<&'static str>,
    pub rule: tree::Rule,
}

/// The meaning says what a symbol without parts refers to.
#[derive(Clone, Copy)]
pub enum Meaning<'a> {
    Parameter(usize),
    Rule(usize),
    Token(&'a Terminal),
}

impl<'a> Importer<'a> {
    pub fn new(
        source: &'a Source,
        grammar: &'a Grammar,
        module: Option<&'a str>,
        limits: &'a Limits,
        diagnostics: &'a mut Diagnostics,
    ) -> Self {
        let rules = grammar
            .items
            .iter()
            .filter_map(|item| if let Item::Rule(rule) = item { Some(rule) } else { None });
        let rules: Vec<&Rule> = rules.collect();
        let (mut names, mut defined) = (Names::default(), FxHashMap::default());
        for (index, rule) in rules.iter().enumerate() {
            defined
                .entry(rule.name.value.as_str())
                .or_insert_with(|| (index, names.claim(&rule.name.value)));
        }
        let external = grammar.items.iter().find_map(|item| match item {
            Item::External(external) if external.enumeration.is_some() => Some(external),
            _ => None,
        });
        let mut importer = Self {
            source,
            grammar,
            limits,
            module: module_path(module),
            builder: Builder::new(source, grammar.comments.clone(), diagnostics),
            names,
            types: vec![None; rules.len()],
            rules,
            defined,
            external,
            input_lifetime: None,
            terminals: FxHashMap::default(),
            lexemes: Vec::new(),
            context: Context::default(),
            header_remarks: Vec::new(),
            plans: Vec::new(),
            usage: Usage::default(),
            helpers: Vec::new(),
            held_docs: Vec::new(),
        };
        let is_lifetime = |word: &&str| word.starts_with('\'') && *word != "'static";
        let lifetime =
            Code::new(importer.token_type()).words().find(is_lifetime).map(str::to_owned);
        importer.input_lifetime =
            lifetime.filter(|_| !grammar.header.generics.iter().any(|name| name == "'input"));
        importer
    }

    pub fn meaning<'t>(&self, leaf: &'t Terminal, rule: usize) -> Meaning<'t> {
        let Terminal::Name(name) = leaf else { return Meaning::Token(leaf) };
        let parameter = self
            .rules
            .get(rule)
            .and_then(|rule| rule.parameters.iter().position(|own| own == name));
        let defined = self.defined.get(name.as_str()).map(|defined| Meaning::Rule(defined.0));
        parameter.map(Meaning::Parameter).or(defined).unwrap_or(Meaning::Token(leaf))
    }

    /// Rewrites the paths and the input's lifetime in `code` to those that hold in a `.lr` file.
    pub fn adapted(&self, code: &Code) -> Code {
        code.rewritten(|at| {
            if self.input_lifetime.as_deref() == Some(code.word(at)) {
                return Some((at + 1, "'input".to_owned()));
            }
            let (mut end, mut ups) = (code.past(at, "self ::").unwrap_or(at), 0);
            while let Some(next) = code.past(end, "super ::") {
                (end, ups) = (next, ups + 1);
            }
            let kept = (self.module.len() + 1).saturating_sub(ups).max(1);
            let path = if ups == 0 { String::new() } else { self.module[..kept].join("::") + "::" };
            (code.before(at) != "::").then_some((end, path))
        })
    }

    pub fn rust_at(&self, span: Span) -> Code {
        self.adapted(&self.builder.code_at(span))
    }
}
