//! Table and lexer to Rust. Each file here builds a finished view, and the templates hold the text.
//!
//! Packed tables are always written, since errors are described and repaired from them. The
//! direct back end adds code that only has to be fast, and to notice that the input is faulty.

mod arrays;
mod flow;

mod actions;
pub mod api;
mod direct;
mod lexer;
mod runtime;
mod tables;
mod values;

use askama::Template;

use crate::base::diagnostic::Diagnostics;
use crate::base::source::Source;
use crate::grammar::Grammar;
use crate::lexer::Lexer;
use crate::table::rows::Rows;
use crate::table::{Table, loops};
use crate::wording::Wording;
use api::views::Views;
use direct::{Direct, Lexing};
use lexer::Lexicon;
use tables::Tables;
use values::Routines;
use values::slots::Slots;

/// What form the generated parser takes. Both forms have one API and give the same results.
///
/// ```
/// lrbuild::Config::new().backend(lrbuild::Backend::Tables);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Backend {
    /// Direct code, unless there would be so much of it that it compiles slowly.
    #[default]
    Auto,
    /// A branch of code for each state: the fastest to run.
    Direct,
    /// Packed tables: the smallest, and the fastest to compile.
    Tables,
}

/// Direct code of more states is not even tried, since it would be too large.
const MOST_DIRECT_STATES: usize = 600;
/// rustc's time follows the jumps, and grows faster than they do. `docs/api.md` has the figures.
const MOST_DIRECT_JUMPS: usize = 1200;

#[derive(Clone, Copy)]
pub struct Job<'a> {
    pub source: &'a Source,
    pub grammar: &'a Grammar,
    pub lexer: &'a Lexer,
    pub table: &'a Table,
    pub wording: &'a Wording,
    pub backend: Backend,
    /// By file, the argument of the `include!` that reads it. Without one, its actions are copied.
    pub include_paths: &'a [Option<String>],
}

#[derive(Template)]
#[template(path = "parser/file.rs.txt")]
struct File {
    file_name: String,
    api: api::Api,
    /// Under `%ast`, with what each entry of the tables tells the linker.
    views: Option<(Views, Vec<String>)>,
    /// For external tokens: `Tok` or the user's enum, and the parameters that it has.
    token_type: String,
    token_generics: String,
    /// The module of the user's Rust.
    users_rust: String,
    signatures: String,
    actions: actions::Actions,
    tables: Tables,
    lexicon: Option<Lexicon>,
    values: values::Values,
    direct: Option<Direct>,
    is_small: bool,
    is_general: bool,
    has_indent: bool,
    has_stream: bool,
    /// `str`, or under `%bytes` `[u8]`.
    input: &'static str,
    /// In direct code, whether a syntax error comes before the error of an action that it caused.
    syntax_first: bool,
    runtime: Vec<runtime::Module>,
}

impl File {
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

    /// A stream outlives each of its texts, so a list of parameters has `lifetime` there, or nothing.
    fn for_stream(&self, text: &str, lifetime: &str) -> String {
        match lifetime {
            "" => text.replace("<'input>", "").replace("<'input, ", "<"),
            _ => text
                .replace("<'input>", &format!("<{lifetime}>"))
                .replace("<'input, ", &format!("<{lifetime}, ")),
        }
    }

    fn parser_type(&self) -> &'static str {
        if self.is_general { "glr::general::General" } else { "Parser" }
    }

    fn context_argument(&self) -> &'static str {
        if self.actions.has_context { "context" } else { "&mut ()" }
    }

    fn text_argument(&self) -> &'static str {
        if self.api.is_external { "\"\"" } else { "input" }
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

    let plan = (!grammar.is_external).then(|| lexer::Plan::new(job));
    let is_tried = backend == Backend::Direct
        || backend == Backend::Auto && table.state_count() <= MOST_DIRECT_STATES;
    let late = plan.as_ref().filter(|_| is_tried).map(|plan| plan.fast(job, true));
    let direct = is_tried.then(|| {
        let lexing = plan.as_ref().zip(late.as_ref());
        let lexing =
            lexing.map(|(plan, fast)| Lexing { contexts: &plan.contexts, ends: &fast.ends });
        Direct::new(job, &rows, lexing, &slots, &mut routines, api.tree.as_ref())
    });
    let direct = direct
        .filter(|code| backend == Backend::Direct || code.values.jump_count() <= MOST_DIRECT_JUMPS);
    let is_small = direct::is_small(table);
    let lexicon = plan.map(|plan| {
        let fast = late.filter(|_| direct.is_some()).unwrap_or_else(|| plan.fast(job, false));
        plan.finish(job, fast, is_small && direct.is_some())
    });

    let asks = lexicon.as_ref().is_some_and(|lexicon| lexicon.asks);
    let tables = Tables::new(job, &rows, asks, &|rule| routines.is_idle(rule));
    let has_stream = grammar.settings.stream.is_some();
    let has_sink = direct.is_none() || has_stream || api.recovers || api.is_external;
    let sink = has_sink.then(|| routines.sink(table, &tables.entries));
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
        (Views::new(grammar, &text_of), tables.entries.iter().map(reduction).collect())
    });
    let runtime = runtime::modules(runtime::Needs {
        has_text: lexicon.is_some(),
        has_keywords: lexicon.as_ref().is_some_and(|lexicon| !lexicon.keywords.is_empty()),
        asks,
        is_direct: direct.is_some(),
        repairs: api.repairs(),
        has_tree: api.tree.is_some(),
        has_views: views.is_some(),
        is_general: table.is_general,
        has_indent: grammar.indentation.is_some(),
        has_stream,
    });
    // Programs may rely on which of the two errors they get, so plain grammars keep the action's.
    let syntax_first = grammar.tokens.iter().any(|token| token.soft)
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
        lexicon,
        values,
        direct,
        is_small,
        is_general: table.is_general,
        has_indent: grammar.indentation.is_some(),
        has_stream,
        input: grammar.input_type(),
        syntax_first,
        runtime,
    };
    file.rename_type_parameters();
    format!("{file}\n")
}
