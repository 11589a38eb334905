//! Writes the parser as Rust. Each folder here prepares the data of one part, and the templates in
//! `lrbuild/templates/parser` hold its text.
//!
//! Packed tables are always written, since errors are described and repaired from them. The
//! direct back end adds code that only has to be fast, and to notice that the input is faulty.

mod arrays;
mod flow;
mod job;

mod actions;
pub mod api;
mod direct;
mod lexer;
mod runtime;
mod tables;
mod values;

use askama::Template;

use crate::base::diagnostic::Diagnostics;
use crate::grammar::Grammar;
use crate::table::loops;
use crate::table::rows::Rows;
use api::views::Views;
use direct::{Direct, Lexing};
pub use job::{Backend, Job};
use lexer::GeneratedLexer;
use runtime::Features;
use tables::Tables;
use values::Routines;
use values::slots::Slots;

/// Direct code of more states is not even tried, since it would be too large.
const MOST_DIRECT_STATES: usize = 600;
/// rustc's time follows the jumps, and grows faster than they do. `docs/api.md` has the figures.
const MOST_DIRECT_JUMPS: usize = 1200;

#[derive(Template)]
#[template(path = "parser/file.rs.txt")]
struct File {
    file_name: String,
    api: api::Api,
    /// Under `%ast` these are the views, and what each production of the tables tells the linker.
    views: Option<(Views, Vec<String>)>,
    /// For the caller's tokens, these are `Tok` or the user's enum, and its generic parameters.
    token_type: String,
    token_generics: String,
    /// This is the content of the module that holds the grammar's own Rust.
    users_rust: String,
    signatures: String,
    actions: actions::Actions,
    tables: Tables,
    lexer: Option<GeneratedLexer>,
    values: values::Values,
    direct: Option<Direct>,
    is_small: bool,
    features: Features,
    /// This is `str`, or under `%bytes` `[u8]`.
    input: &'static str,
    /// In direct code, a syntax error comes before the error of an action that the offending token caused.
    syntax_first: bool,
    runtime: String,
}

impl File {
    /// Gives the user's type parameters names that cannot clash with those of the generated code.
    fn rename_type_parameters(&mut self) {
        let (names, actions) = (&self.actions.type_parameters.clone(), &mut self.actions);
        let mut all = vec![&mut self.token_generics, &mut actions.context_type];
        all.extend([&mut actions.generics, &mut actions.arguments, &mut actions.marker]);
        all.extend(actions.type_parameters.iter_mut().chain(&mut self.values.types));
        all.extend(self.api.starts.iter_mut().map(|start| &mut start.ty));
        if let Some(tok) = &mut self.api.tok {
            all.extend([&mut tok.generics, &mut tok.arguments]);
            all.extend(tok.variants.iter_mut().flat_map(|variant| &mut variant.payload));
        }
        // Only the parameters of this type are the user's, and not its name.
        let mut arguments =
            self.token_type.split_off(self.token_type.find('<').unwrap_or(self.token_type.len()));
        all.into_iter()
            .chain([&mut arguments])
            .for_each(|text| actions::Actions::rename(names, text));
        self.token_type += &arguments;
    }

    /// A stream outlives each piece of its text. So this puts `lifetime` in the place of `'input` in a list
    /// of generic parameters, or leaves that out if `lifetime` is empty.
    fn for_stream(&self, text: &str, lifetime: &str) -> String {
        match lifetime {
            "" => text.replace("<'input>", "").replace("<'input, ", "<"),
            _ => text
                .replace("<'input>", &format!("<{lifetime}>"))
                .replace("<'input, ", &format!("<{lifetime}, ")),
        }
    }

    fn payload_type(&self) -> String {
        if self.api.has_caller_tokens {
            format!("Option<{}>", self.token_type)
        } else {
            "()".to_owned()
        }
    }

    fn context_argument(&self) -> &'static str {
        if self.actions.has_context { "context" } else { "&mut ()" }
    }

    fn text_argument(&self) -> &'static str {
        if self.api.has_caller_tokens { "\"\"" } else { "input" }
    }
}

/// Refuses names that would collide in the generated code.
pub fn check(grammar: &Grammar, diagnostics: &mut Diagnostics) {
    diagnostics.check(api::names::check_starts(grammar));
    api::views::check(grammar, diagnostics);
}

/// Refuses values that a stream could not keep. Options and groups must have been written out.
pub fn check_values(grammar: &Grammar, diagnostics: &mut Diagnostics) {
    values::borrowing::check(grammar, diagnostics);
}

pub fn generate(job: Job<'_>) -> String {
    let Job { grammar, table, backend, .. } = job;
    let rows = Rows::new(grammar, table);
    let slots = Slots::new(grammar);
    let mut routines = Routines::new(grammar, &slots);
    let mut actions = actions::Builder::new(job);
    let api = api::Api::new(grammar, &slots, &mut actions);

    let plan = (!grammar.has_caller_tokens).then(|| lexer::Plan::new(job));
    let is_tried = backend == Backend::Direct
        || backend == Backend::Auto && table.state_count() <= MOST_DIRECT_STATES;
    let deferring = plan.as_ref().filter(|_| is_tried).map(|plan| plan.fast(job, true));
    let direct = is_tried.then(|| {
        let lexing = plan.as_ref().zip(deferring.as_ref());
        let lexing =
            lexing.map(|(plan, fast)| Lexing { contexts: &plan.contexts, ends: &fast.ends });
        Direct::new(job, &rows, lexing, &slots, &mut routines, api.tree.as_ref())
    });
    let direct = direct
        .filter(|code| backend == Backend::Direct || code.values.jump_count() <= MOST_DIRECT_JUMPS);
    let is_small = direct::is_small(table);
    let features = Features {
        lexer: plan.is_some(),
        keywords: plan.as_ref().is_some_and(lexer::Plan::has_keywords),
        undecided_tokens: plan.as_ref().is_some_and(|plan| plan.contexts.has_undecided()),
        indentation: grammar.indentation.is_some(),
        stream: grammar.settings.stream.is_some(),
        direct: direct.is_some(),
        glr: table.is_generalised,
        repair: api.recovers || api.tree.is_some(),
        tree: api.tree.is_some(),
        views: grammar.settings.ast.is_some(),
    };
    let lexer = plan.map(|plan| {
        let fast = deferring.filter(|_| direct.is_some()).unwrap_or_else(|| plan.fast(job, false));
        plan.finish(job, fast, is_small && direct.is_some(), features.filter())
    });

    let tables = Tables::new(job, &rows, features.undecided_tokens, &|production| {
        routines.is_idle(production)
    });
    let has_sink = direct.is_none() || features.stream || api.recovers || api.has_caller_tokens;
    let sink = has_sink.then(|| routines.sink(table, &tables.productions));
    let values = routines.finish(direct.as_ref().map(Direct::needs), sink, &mut actions);
    let signatures = api::signatures::Signatures::new(grammar, &api, &mut actions).to_string();
    let actions = actions.finish(&values.called);
    let (token_type, token_generics) = match &api.tok {
        Some(tok) => (format!("Tok{}", tok.arguments), tok.generics.clone()),
        None => (actions.extern_type.clone().unwrap_or_default(), actions.extern_generics.clone()),
    };
    let views = grammar.settings.ast.map(|_| {
        let text_of =
            |span| job.source.slice(span).split_whitespace().collect::<Vec<_>>().join(" ");
        let reduction = |rule: &Option<_>| {
            rule.map_or("(0, &[])".to_owned(), |rule| api::views::reduction(grammar, rule, true))
        };
        (Views::new(grammar, &text_of), tables.productions.iter().map(reduction).collect())
    });
    // Programs may rely on which of the two errors they get, so plain grammars keep the action's.
    let syntax_first = table.is_generalised
        || grammar.tokens.iter().any(|token| token.soft)
        || loops::rules_can_loop(grammar, &table.automaton.items.nullable);
    let mut file = File {
        file_name: actions::quote::file_name(&job.source.files[0]),
        api,
        views,
        token_type,
        token_generics,
        users_rust: actions.to_string(),
        signatures,
        actions,
        tables,
        lexer,
        values,
        direct,
        is_small,
        features,
        input: grammar.input_type(),
        syntax_first,
        runtime: features.run_time(),
    };
    file.rename_type_parameters();
    format!("{file}\n")
}
