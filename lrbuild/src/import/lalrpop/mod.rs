//! Translates a LALRPOP grammar, so that each text gives the value that it gave there.
//!
//! The passes, in order: `levels` splits rules by precedence, `places` settles `@L` and `@R`,
//! `terminals` and `types` work out what each symbol is and gives, `actions` rewrites the code, and
//! `usage` finds whose values that needs. `declarations`, `rules` and `symbols` then write the text.

mod actions;
mod declarations;
mod levels;
mod places;
mod rules;
mod symbols;
mod terminals;
mod types;
mod usage;

use rustc_hash::FxHashMap;

use super::code::Code;
use super::context::Context;
use super::output::Output;
use super::{Translation, module_path};
use crate::base::diagnostic::{Diagnostic, Diagnostics, Span};
use crate::base::limits::Limits;
use crate::base::phrase::{closest, count};
use crate::base::source::Source;
use crate::import::notation::Names;
use crate::syntax::lalrpop::tree::{External, Form, Grammar, Item, Rule, Symbol, Terminal};

/// `module` is the one that `super::` means. The diagnostics are about `source`.
pub fn translate(
    source: &Source,
    module: Option<&str>,
    limits: &Limits,
    diagnostics: &mut Diagnostics,
) -> Option<Translation> {
    let mut grammar = diagnostics.check(crate::syntax::lalrpop::read(source, limits))?;
    levels::split(&mut grammar, diagnostics);
    places::settle(&mut grammar);
    let mut importer = Importer::new(source, &grammar, module, limits, diagnostics);
    importer.find_terminals();
    importer.check_names();
    if !importer.output.diagnostics.has_errors() {
        importer.infer_types();
    }
    if importer.output.diagnostics.has_errors() {
        return None;
    }
    importer.choose_context();
    importer.plan_actions();
    importer.find_usage();
    importer.write();
    let steps = importer.steps().text(source);
    let has_errors = importer.output.diagnostics.has_errors();
    Some(importer.output.finish(steps)).filter(|_| !has_errors)
}

struct Importer<'a> {
    source: &'a Source,
    grammar: &'a Grammar,
    limits: &'a Limits,
    module: Vec<&'a str>,
    output: Output<'a>,
    names: Names,
    rules: Vec<&'a Rule>,
    /// The first rule of each name, since `#[cfg]` allows several, and its name in `.lr`.
    defined: FxHashMap<&'a str, (usize, String)>,
    /// The `extern` block, if it gives the tokens.
    external: Option<&'a External>,
    /// The lifetime of the caller's tokens, if it is to be called `'input`.
    input_lifetime: Option<String>,
    terminals: FxHashMap<Terminal, terminals::Token>,
    lexemes: Vec<terminals::Lexeme>,
    /// By rule.
    types: Vec<Option<String>>,
    context: Context,
    /// What the header has that the context lacks.
    header_remarks: Vec<String>,
    /// By rule and alternative.
    plans: Vec<Vec<actions::Plan>>,
    usage: usage::Usage<'a>,
    helpers: Vec<symbols::Helper>,
    held_docs: Vec<Span>,
}

/// What a symbol without parts is.
#[derive(Clone, Copy)]
enum Meaning<'a> {
    Parameter(usize),
    Rule(usize),
    Token(&'a Terminal),
}

impl<'a> Importer<'a> {
    fn new(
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
            output: Output::new(source, grammar.comments.clone(), diagnostics),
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
            usage: usage::Usage::default(),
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

    fn meaning<'t>(&self, leaf: &'t Terminal, rule: usize) -> Meaning<'t> {
        let Terminal::Name(name) = leaf else { return Meaning::Token(leaf) };
        let parameter = self
            .rules
            .get(rule)
            .and_then(|rule| rule.parameters.iter().position(|own| own == name));
        let defined = self.defined.get(name.as_str()).map(|defined| Meaning::Rule(defined.0));
        parameter.map(Meaning::Parameter).or(defined).unwrap_or(Meaning::Token(leaf))
    }

    fn check_names(&mut self) {
        for (index, rule) in self.rules.clone().into_iter().enumerate() {
            rule.symbols().for_each(|symbol| self.check_name(symbol, index));
            for condition in rule.alternatives.iter().flat_map(|one| &one.condition) {
                if !rule.parameters.contains(&condition.parameter.value) {
                    let message =
                        format!("`{}` is no parameter of this rule", condition.parameter.value);
                    self.output.diagnostics.error(
                        condition.parameter.span,
                        message,
                        "`if` tests an argument of a macro",
                    );
                }
            }
            if rule.alternatives.is_empty() {
                self.output.diagnostics.error(
                    rule.name.span,
                    "this rule has no alternative",
                    "add one, or remove the rule",
                );
            }
        }
    }

    fn check_name(&mut self, symbol: &Symbol, rule: usize) {
        let (leaf, given) = match &symbol.form {
            Form::Leaf(leaf) => (leaf.clone(), 0),
            Form::Call(name, arguments) => (Terminal::Name(name.clone()), arguments.len()),
            _ => return,
        };
        let name = terminals::spelled(&leaf);
        let wanted = match self.meaning(&leaf, rule) {
            Meaning::Rule(index) => self.rules[index].parameters.len(),
            // A literal may be an argument that is only tested.
            Meaning::Token(Terminal::Name(_)) if !self.terminals.contains_key(&leaf) => {
                let tokens = self.terminals.keys().filter_map(|one| {
                    if let Terminal::Name(name) = one { Some(name.as_str()) } else { None }
                });
                let may_suggest = self.output.diagnostics.error_count() < 100;
                let meant = may_suggest
                    .then(|| closest(&name, self.defined.keys().copied().chain(tokens)))
                    .flatten();
                let fault = Diagnostic::error(format!("`{name}` is not defined")).at(symbol.span);
                return self.output.diagnostics.push(match meant {
                    Some(meant) => fault.did_you_mean(&name, meant),
                    None => fault.help("give it a rule, or a line in `match` or `extern`"),
                });
            }
            _ => 0,
        };
        if wanted != given {
            let message = format!("`{name}` takes {}, not {given}", count(wanted, "argument"));
            self.output.diagnostics.error(
                symbol.span,
                message,
                "a macro declared as `List<T>` is used as `List<Expr>`",
            );
        }
    }

    /// With the paths and the lifetime that hold in a `.lr` file.
    fn adapted(&self, code: &Code) -> Code {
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

    fn rust_at(&self, span: Span) -> Code {
        self.adapted(&self.output.code_at(span))
    }
}
