//! `compile` and `Config`. `.ci/packaging` tries them under Cargo itself.

use lrbuild::{Algorithm, Backend, Config};

use crate::support::Folder;

const GRAMMAR: &str = "pub S -> \"a\" S | \"b\";";

fn compile(folder: &Folder, path: &str) -> Result<(), String> {
    Config::new()
        .out_dir(folder.path("out"))
        .compile(folder.path(path))
        .map_err(|error| format!("{error:#}"))
}

#[test]
fn a_folder_is_searched_recursively_and_unchanged_output_is_left_alone() {
    let folder = Folder::with("in/deep/one.lr", GRAMMAR);
    folder.write("in/two.lr", GRAMMAR);
    folder.write("in/.#two.lr", "an editor's lock");
    compile(&folder, "in").unwrap();
    let age = |name: &str| {
        let file = std::fs::File::options().write(true).open(folder.path(name)).unwrap();
        let was_old = file.metadata().unwrap().modified().unwrap() == std::time::UNIX_EPOCH;
        file.set_modified(std::time::UNIX_EPOCH).unwrap();
        was_old
    };
    assert_eq!(["out/one.rs", "out/two.rs"].map(age), [false, false]);
    folder.write("in/two.lr", GRAMMAR.replace('a', "c"));
    compile(&folder, "in").unwrap();
    assert_eq!(["out/one.rs", "out/two.rs"].map(age), [true, false]);
    assert_eq!(std::fs::read_dir(folder.path("out")).unwrap().count(), 2);
}

#[test]
fn what_is_missing_or_doubled_is_named() {
    let folder = Folder::with("none/notes.txt", "");
    assert!(compile(&folder, "absent.lr").unwrap_err().contains("absent.lr: No such file"));
    assert!(compile(&folder, "none").unwrap_err().contains("holds no grammar"));
    folder.write("twice/a/same.lr", GRAMMAR);
    folder.write("twice/b/same.lr", GRAMMAR);
    assert!(compile(&folder, "twice").unwrap_err().contains("would both be written to `same.rs`"));
    folder.write("out", "a file");
    assert!(compile(&folder, "twice/a").unwrap_err().contains("cannot write"));
}

#[test]
fn the_faults_of_all_grammars_come_at_once() {
    let folder = Folder::with("in/a.lr", "pub S -> X Y;");
    folder.write("in/b.lr", "pub S -> r\"(\";");
    let message = compile(&folder, "in").unwrap_err();
    assert!(
        ["a.lr:1:10", "a.lr:1:12", "b.lr:1:12"].iter().all(|place| message.contains(place)),
        "{message}"
    );
}

#[test]
fn the_settings_take_effect() {
    let folder = Folder::with("g.lr", "%algorithm lr0; pub S -> \"a\" | \"a\" \"b\";");
    assert!(compile(&folder, "g.lr").unwrap_err().contains("LR(0) is too weak"));
    for (backend, is_direct) in [(Backend::Auto, true), (Backend::Tables, false)] {
        let mut config = Config::new();
        config
            .algorithm(Algorithm::Slr)
            .backend(backend)
            .out_dir(folder.path("out"))
            .report_dir(folder.path("pages"));
        config.compile(folder.path("g.lr")).unwrap();
        assert_eq!(folder.read("out/g.rs").contains("fn run_direct"), is_direct);
    }
    assert!(folder.read("pages/g.html").contains("SLR(1)"));
}

#[test]
fn a_large_grammar_gets_tables() {
    let folder = Folder::with("g.lr", format!("pub S -> {};", "\"a\" ".repeat(700)));
    compile(&folder, "g.lr").unwrap();
    assert!(!folder.read("out/g.rs").contains("fn run_direct"));
}

#[test]
fn outside_cargo_it_asks_for_a_folder() {
    const NAME: &str = "build_api::outside_cargo_it_asks_for_a_folder";
    if std::env::var_os("OUT_DIR").is_some() {
        let mut again = std::process::Command::new(std::env::current_exe().unwrap());
        assert!(
            crate::support::run(again.env_remove("OUT_DIR").args(["--exact", NAME]), b"")
                .ok()
                .contains("1 passed")
        );
    } else {
        assert!(
            lrbuild::compile("grammars").unwrap_err().to_string().contains("OUT_DIR is not set")
        );
    }
}
