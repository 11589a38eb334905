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
mod tables;
mod values;

use askama::Template;

use crate::base::diagnostic::Diagnostic;
use crate::base::limits::Limits;
use crate::base::source::Source;
use crate::grammar::Grammar;
use crate::lexer::Lexer;
use crate::table::{Table, loops, rows};

/// What form the generated parser takes. Both forms have one API and give the same results.
///
/// ```
/// lrbuild::Config::new().backend(lrbuild::Backend::Tables);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Backend {
    /// Direct code up to 600 states, and tables above that.
    #[default]
    Auto,
    /// A branch of code for each state: the fastest to run. A parser that must check a token
    /// before it reduces, as with `%soft` or external tokens, uses tables even so.
    Direct,
    /// Packed tables: the smallest, and the fastest to compile.
    Tables,
}

/// Counted once for each start rule, since each gets a function of its own.
const MOST_DIRECT_STATES: usize = 600;

#[derive(Clone, Copy)]
pub struct Job<'a> {
    pub source: &'a Source,
    pub grammar: &'a Grammar,
    pub lexer: &'a Lexer,
    pub table: &'a Table,
    pub limits: &'a Limits,
    pub backend: Backend,
    /// Where rustc can read a wrapped grammar. Without it, actions are copied.
    pub include_path: Option<&'a str>,
}

#[derive(Template)]
#[template(path = "parser/file.rs.txt")]
struct File {
    file_name: String,
    api: api::Api,
    /// For external tokens: `Tok` or the user's enum, and the parameters that it has.
    token_type: String,
    token_generics: String,
    actions: actions::Actions,
    tables: tables::Tables,
    scanner: Option<lexer::scanner::Scanner>,
    values: values::Values,
    direct: Option<direct::Direct>,
}

/// Refuses names that would collide in the generated code.
pub fn check(grammar: &Grammar) -> Result<(), Diagnostic> {
    api::names::check_starts(grammar)
}

pub fn generate(job: Job<'_>) -> String {
    let Job { grammar, table, .. } = job;
    let can_loop = loops::rules_can_loop(grammar, &table.automaton.items.nullable);
    let rows = rows::Rows::new(grammar, table, !can_loop);
    let must_check_first =
        can_loop || grammar.is_external || grammar.tokens.iter().any(|token| token.soft);
    let is_direct = !must_check_first
        && match job.backend {
            Backend::Auto => direct::size(grammar, table, MOST_DIRECT_STATES) <= MOST_DIRECT_STATES,
            chosen => chosen == Backend::Direct,
        };
    let slots = values::slots::Slots::new(grammar);
    let mut routines = values::Routines::new(grammar, &slots);
    let direct = is_direct.then(|| direct::Direct::new(job, &rows, &slots, &mut routines));
    let sink = (!is_direct || grammar.settings.recover.is_some()).then(|| routines.sink(table));
    let mut actions = actions::Builder::new(job);
    let api = api::Api::new(grammar, &slots, &mut actions);
    let values = routines.finish(direct.as_ref().map(direct::Direct::needs), sink, &mut actions);
    let actions = actions.finish(&values.called);
    let (token_type, token_generics) = match &api.tok {
        Some(tok) => (format!("Tok{}", tok.arguments), tok.generics.clone()),
        None => (actions.extern_type.clone().unwrap_or_default(), actions.extern_generics.clone()),
    };
    let file = File {
        file_name: actions::quote::file_name(job.source),
        api,
        token_type,
        token_generics,
        actions,
        tables: tables::Tables::new(grammar, table, &rows),
        scanner: (!grammar.is_external).then(|| lexer::scanner::Scanner::new(grammar, job.lexer)),
        values,
        direct,
    };
    format!("{file}\n")
}
