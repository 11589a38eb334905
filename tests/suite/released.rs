//! Holds the released surface. Add to what is here and in `tests/released`, and change none of it.

use std::fmt::Debug;
use std::path::Path;

use lrbuild::{Algorithm, Backend, Config, Limit};

use crate::support::{Folder, here};

/// The names that a generated file brings into the module that includes it.
fn public_names(code: &str) -> String {
    let list = code.split_once("pub use lrbuild_generated::parser::{").unwrap().1;
    let names = list.split_once('}').unwrap().0.split(',').map(str::trim);
    let mut names: Vec<&str> = names.filter(|name| !name.is_empty()).collect();
    names.sort_unstable();
    names.join(" ")
}

#[test]
fn a_program_for_the_generated_api_passes_on_every_back_end() {
    for backend in [Backend::Direct, Backend::Tables] {
        let folder = Folder::with("main.rs", include_str!("../released/main.rs"));
        Config::new().backend(backend).out_dir(folder.path("")).compile(here("released")).unwrap();
        assert_eq!(
            ["text.rs", "tokens.rs", "own.rs"].map(|file| public_names(&folder.read(file))),
            [
                "ErrorKind Kind Node ParseError Repair Tree parse_http_sum parse_words \
                 recover_http_sum recover_words tree_http_sum tree_words",
                "ErrorKind NameParser ParseError Repair SumParser Tok parse_name parse_sum \
                 recover_name recover_sum",
                "BytesParser ErrorKind ParseError parse_bytes",
            ]
        );
        folder.clippy(&["-Dwarnings", "-Aclippy::match_wildcard_for_single_variants"]).ok();
        assert_eq!(folder.run_main("").ok(), "passed");
    }
}

#[test]
fn a_program_for_the_build_api_passes() {
    fn is_setting<T: Copy + Debug + Eq + Send + Sync>(_: &[T]) {}
    fn is_builder<T: Clone + Debug + Default + Send + Sync>(_: &T) {}

    let compile: fn(&'static Path) -> anyhow::Result<()> = lrbuild::compile;
    assert!(compile(Path::new("no such grammar.lr")).is_err());

    let folder = Folder::with("s.lr", "pub S -> (\"a\" | \"b\") \"c\"? | N<\"d\">; N<X> -> X;");
    let mut config = Config::new();
    let chained: &mut Config = config.out_dir(folder.path("out")).report_dir(folder.path("html"));
    is_builder(chained);

    let backends = [Backend::Auto, Backend::Direct, Backend::Tables];
    let algorithms =
        [Algorithm::Lr0, Algorithm::Slr, Algorithm::Lalr, Algorithm::Ielr, Algorithm::Lr1];
    is_setting(&backends);
    is_setting(&algorithms);
    assert!(Backend::default() == Backend::Auto && algorithms.is_sorted());
    for (backend, algorithm) in backends.into_iter().cycle().zip(algorithms) {
        let outcome = config.backend(backend).algorithm(algorithm).compile(folder.path("s.lr"));
        assert_eq!(outcome.is_ok(), algorithm != Algorithm::Lr0);
    }
    assert!(folder.path("out/s.rs").exists() && folder.path("html/s.html").exists());

    let limits =
        [Limit::FileSize, Limit::Nesting, Limit::Expansion, Limit::States, Limit::LexerStates];
    is_setting(&limits);
    for limit in limits {
        let refusal = config.clone().limit(limit, 0).compile(folder.path("s.lr")).unwrap_err();
        assert!(refusal.to_string().contains(&format!("Limit::{limit:?}")), "{refusal}");
    }
}
