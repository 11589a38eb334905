//! What the tests, the comparisons with other tools and the benchmarks share.

pub mod bison;
pub mod derivations;
pub mod encodings;
pub mod fuzz_targets;
pub mod lsp;
pub mod lua;
pub mod process;
pub mod random;
pub mod recogniser;
mod rounds;

use lrbuild::Algorithm;
use lrbuild::internals::base::diagnostic::{Diagnostics, Severity};
use lrbuild::internals::base::render::render_all;
use lrbuild::internals::base::source::Source;
use lrbuild::internals::grammar::{Grammar, TokenId};
use lrbuild::internals::interpret::{self, Input, Run};
use lrbuild::internals::pipeline::{self, Analysis, Options};
pub use lrbuild::internals::workbench::parses::sample::Random;
pub use rounds::Rounds;

/// The extension of `name` says what notation `text` is in. Conflicts are no error here.
pub fn analyse(
    name: &str,
    text: impl AsRef<[u8]>,
    algorithm: Option<Algorithm>,
) -> anyhow::Result<Analysis> {
    let (source, mut diagnostics) = (Source::decode(name, text.as_ref()), Diagnostics::default());
    let analysis =
        pipeline::analyse(&source, &Options { algorithm, ..Options::default() }, &mut diagnostics);
    analysis
        .filter(|_| !diagnostics.has_errors())
        .ok_or_else(|| anyhow::anyhow!(render_all(&source, &diagnostics, Severity::Error)))
}

/// Whether a build would refuse it for going round.
pub fn loops(Analysis { grammar, table, .. }: &Analysis) -> bool {
    use lrbuild::internals::table::loops::{find_cycle, find_loop};
    table.is_generalised && find_cycle(grammar, &table.automaton.items.nullable).is_some()
        || find_loop(grammar, table).is_some()
}

pub fn token_named(grammar: &Grammar, name: &str) -> Option<TokenId> {
    grammar.tokens.entries().find(|(_, token)| token.name == name).map(|(id, _)| id)
}

pub fn parse_tokens(analysis: &Analysis, tokens: &[TokenId]) -> Run {
    interpret::parse(analysis.machine(), 0, Input::tokens(tokens))
}
