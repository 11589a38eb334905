//! The checks that the fuzzers and the tests run. Each panics if a promise is broken.

use lrbuild::internals::base::diagnostic::{Diagnostics, Severity};
use lrbuild::internals::base::render::render_all;
use lrbuild::internals::base::source::Source;
use lrbuild::internals::explain::Effort;
use lrbuild::internals::import::{grmtools, lalrpop};
use lrbuild::internals::pipeline::{self, Options};
use lrbuild::{Backend, Limit};

/// What the seeded runs in the tests put into a sound text.
pub const PIECES: [&str; 24] = [
    "%", "%%", "<", ">", "(", ")", "*", "?", "|", ";", "\"", "'", "{", "}", "->", ":", "ε", "\n",
    " error ", "%inline ", " pub ", "%prec ", "r\"", "\\",
];

/// Low limits keep each run short.
fn options() -> Options {
    let mut options = Options::default();
    [Limit::States, Limit::LexerStates, Limit::Expansion]
        .into_iter()
        .for_each(|limit| options.limits.set(limit, 1000));
    options
}

/// Returns whether it got as far as a parser.
pub fn grammar(name: &str, bytes: &[u8]) -> bool {
    generates(&Source::decode(name, bytes))
}

/// A LALRPOP grammar, or with a lexer a grmtools one. Returns whether it got as far as a parser.
pub fn translation(grammar: &[u8], lexer: Option<&[u8]>) -> bool {
    let (mut source, mut diagnostics) = (Source::decode("fuzz", grammar), Diagnostics::default());
    let lexer = lexer.map(|bytes| source.append(Source::decode("fuzz.l", bytes)));
    let translate = if lexer.is_some() { grmtools::translate } else { lalrpop::translate };
    let translation = translate(&source, None, &options().limits, &mut diagnostics);
    let [errors, _] = [Severity::Error, Severity::Warning]
        .map(|severity| render_all(&source, &diagnostics, severity));
    assert_eq!(errors.is_empty(), translation.is_some(), "a refusal has a reason");
    assert!(diagnostics.sorted().iter().all(|fault| fault.span().is_some()), "{errors}");
    translation.is_some_and(|translation| generates(&translation.source))
}

fn generates(source: &Source) -> bool {
    let (options, mut diagnostics) = (options(), Diagnostics::default());
    let analysis = pipeline::analyse(source, &options, &mut diagnostics);
    let analysis = analysis
        .inspect(|analysis| drop(analysis.judge(Effort::Build, &mut diagnostics)))
        .filter(|_| !diagnostics.has_errors());
    let [errors, _] = [Severity::Error, Severity::Warning]
        .map(|severity| render_all(source, &diagnostics, severity));
    assert_eq!(errors.is_empty(), analysis.is_some(), "a refusal has a reason");
    for backend in [Backend::Direct, Backend::Tables] {
        assert!(analysis.as_ref().is_none_or(|analysis| {
            analysis
                .generate(source, backend, &[Some("\"/g.lr\"".to_owned())])
                .contains("pub fn parse_")
        }));
    }
    analysis.is_some()
}

/// Checks a generated `parse_*` against its `recover_*`, and gives whether that reached the end.
#[macro_export]
macro_rules! check_recovery {
    ($parse:path, $recover:path, $text:expr) => {{
        let (parsed, (value, errors)) = ($parse($text), $recover($text));
        assert_eq!(parsed.is_ok(), errors.is_empty());
        assert!(errors.is_sorted_by_key(|error| error.span().start));
        assert!(
            errors
                .iter()
                .all(|error| $text.get(error.span()).is_some() && !error.to_string().is_empty())
        );
        assert!(parsed.is_err() || parsed.ok() == value);
        value.is_some()
    }};
}
