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
#[ignore = "it takes long, so `.ci/run` runs it"]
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

#[test]
fn a_program_that_uses_every_generated_name_passes_on_direct_code() {
    uses_every_name(Backend::Direct, "--edition=2024");
}

#[test]
#[ignore = "it takes long, so `.ci/run` runs it"]
fn a_program_that_uses_every_generated_name_passes_on_tables() {
    uses_every_name(Backend::Tables, "--edition=2021");
}

fn uses_every_name(backend: Backend, edition: &str) {
    let folder = Folder::with("main.rs", include_str!("../released/every_name.rs"));
    Config::new().backend(backend).out_dir(folder.path("")).compile(here("released")).unwrap();
    let expected = [
        ("plain.rs", "ErrorKind ParseError parse_bang parse_nested"),
        (
            "views.rs",
            "ErrorKind Kind Node ParseError Repair Tree Visit Walk ast parse_file recover_file \
             tree_file",
        ),
        (
            "blocks.rs",
            "ErrorKind Kind Node OutlineStream ParseError Repair Tree Visit Walk ast \
             parse_outline recover_outline tree_outline",
        ),
        ("pieces.rs", "BangStream ErrorKind ParseError WordsStream parse_bang parse_words"),
        ("doubts.rs", "ErrorKind ParseError Repair SumParser Tok parse_sum recover_sum"),
        ("casts.rs", "ErrorKind ExprParser ParseError parse_expr"),
    ];
    for (file, names) in expected {
        assert_eq!(public_names(&folder.read(file)), names, "{file}");
    }
    let mut rustc = std::process::Command::new("rustc");
    rustc.current_dir(folder.path("")).args(["main.rs", "-Dwarnings", edition]);
    crate::support::run(&mut rustc, b"").ok();
    assert_eq!(folder.run_main("").ok(), "passed");
}

#[test]
fn the_build_api_has_its_signatures_and_traits() {
    use std::panic::{RefUnwindSafe, UnwindSafe};
    use std::path::PathBuf;

    fn is_plain<T: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static>() {}
    fn is_ordered<T: Ord>() {}

    let _: fn(String) -> anyhow::Result<()> = lrbuild::compile;
    let _: [fn() -> Config; 2] = [Config::new, Config::default];
    let _: [fn(&mut Config, String) -> &mut Config; 2] = [Config::out_dir, Config::report_dir];
    let _: [fn(&mut Config, PathBuf) -> &mut Config; 2] = [Config::out_dir, Config::report_dir];
    let _: fn(&mut Config, Backend) -> &mut Config = Config::backend;
    let _: fn(&mut Config, Algorithm) -> &mut Config = Config::algorithm;
    let _: fn(&mut Config, Limit, usize) -> &mut Config = Config::limit;
    let _: fn(&Config, String) -> anyhow::Result<()> = Config::compile;
    let _: fn() -> std::process::ExitCode = lrbuild::run_command_line;
    is_plain::<Config>();
    is_plain::<Backend>();
    is_plain::<Algorithm>();
    is_plain::<Limit>();
    is_ordered::<Algorithm>();

    let backends = [Backend::Auto, Backend::Direct, Backend::Tables];
    let algorithms =
        [Algorithm::Lr0, Algorithm::Slr, Algorithm::Lalr, Algorithm::Ielr, Algorithm::Lr1];
    let limits =
        [Limit::FileSize, Limit::Nesting, Limit::Expansion, Limit::States, Limit::LexerStates];
    assert_eq!(
        format!("{backends:?} {algorithms:?} {limits:?}"),
        "[Auto, Direct, Tables] [Lr0, Slr, Lalr, Ielr, Lr1] \
         [FileSize, Nesting, Expansion, States, LexerStates]"
    );
    assert_eq!(backends.map(|backend| backend as usize), [0, 1, 2]);
    assert_eq!(algorithms.map(|algorithm| algorithm as usize), [0, 1, 2, 3, 4]);
    assert_eq!(limits.map(|limit| limit as usize), [0, 1, 2, 3, 4]);
}
