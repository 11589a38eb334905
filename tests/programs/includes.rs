//! Grammars in several files. `.ci/packaging` sees that Cargo follows them.

use lrbuild::{Backend, Config};

use crate::support::Folder;

const MAIN: &str = r#"grammar! {
use crate::{Count, Log};
%context log: Log;
%recover;
%skip " ";
%token OPEN = "(";
%include "parts/sum.lr";
%include "parts/../parts/atom.lr";
pub Line: Count -> sum:Sum ";" => { log.push("line"); sum };
%extend Atom -> "-" atom:Atom => { -atom };
}"#;
const SUM: &str = r#"grammar! {
use crate::{Count, twice};
%recover;
%skip " ";
%include "atom.lr";
Sum: Count -> a:Sum "+" b:Atom => { { log.push("sum"); } a + twice(b) } | Atom;
Unused -> "?";
}"#;
const ATOM: &str = r#"Atom: crate::Count -> digit:r"[0-9]" => { log.push("atom"); digit.parse().unwrap() } | "(" Sum ")";"#;
const PROGRAM: &str = r#"
type Count = i32;
type Log = Vec<&'static str>;
fn twice(count: Count) -> Count { count * 2 }
mod parser { include!("out/main.rs"); }
fn main() {
    let mut log = Log::new();
    print!("{} {log:?}", parser::parse_line(&mut log, "1 + -(2);").unwrap());
}
"#;

fn project() -> Folder {
    let folder = Folder::with("in/main.lr", MAIN);
    folder.write("in/parts/sum.lr", SUM);
    folder.write("in/parts/atom.lr", ATOM);
    folder.write("main.rs", PROGRAM);
    folder
}

fn compile(folder: &Folder, backend: Backend) -> Result<(), String> {
    let mut config = Config::new();
    config
        .backend(backend)
        .out_dir(folder.path("out"))
        .compile(folder.path("in"))
        .map_err(|error| format!("{error:#}"))
}

#[test]
fn the_files_make_one_parser() {
    for backend in [Backend::Direct, Backend::Tables] {
        let folder = project();
        compile(&folder, backend).unwrap();
        assert_eq!(std::fs::read_dir(folder.path("out")).unwrap().count(), 1);
        folder.clippy(&["-Dwarnings"]).ok();
        assert_eq!(folder.run_main("").ok(), r#"-3 ["atom", "atom", "sum", "line"]"#);
        assert_eq!(folder.lrbuild(&["check", "in/main.lr"]).err, "");
    }
}

#[test]
fn tokens_are_in_the_order_of_reading() {
    let output = project().lrbuild(&["parse", "in/main.lr", "--text", "1 1"]);
    assert!(output.err.starts_with("error: expected `+` or `;`, found"), "{}", output.err);
}

#[test]
fn rustc_points_into_an_included_file() {
    let folder = project();
    folder.write("in/parts/sum.lr", SUM.replace("twice(b)", "twice(\"b\")"));
    compile(&folder, Backend::Auto).unwrap();
    let errors = folder.clippy(&[]).err;
    assert!(errors.contains("parts/sum.lr:6:68"), "{errors}");
}

#[test]
fn each_fault_is_shown_in_its_file() {
    let cases = [
        ("Atom -> Missing;", ["`Missing` is not defined", "atom.lr:1:9"]),
        (
            "%include \"../main.lr\";",
            ["main.lr includes sum.lr includes atom.lr includes main.lr", "atom.lr:1:10"],
        ),
        ("%include \"absent.lr\";", ["absent.lr: No such file", "atom.lr:1:10"]),
        ("%include \".\";", ["is not a file", "atom.lr:1:10"]),
        ("Atom -> \"a\"; Line -> \"b\";", ["`Line` is defined twice", "atom.lr:1:14"]),
        ("Atom -> \"a\"; %context log: u8;", ["two files differ", "main.lr:3:1"]),
        ("Atom -> \"a\"; %extend Sun -> \"b\";", ["did you mean `Sum`?", "atom.lr:1:22"]),
        ("Atom -> \"a\"; %extend Sum<T> -> T;", ["write `%extend Sum -> ...`", "sum.lr:6:1"]),
        ("Atom -> \"a;", ["never closed", "atom.lr:1:9"]),
    ];
    for (text, wanted) in cases {
        let folder = project();
        folder.write("in/parts/atom.lr", text);
        let message = compile(&folder, Backend::Auto).unwrap_err();
        assert!(wanted.iter().all(|part| message.contains(part)), "{message}");
    }
    let folder = project();
    folder.write("in/parts/atom.lr", "Atom: u8 -> Missing;");
    let faults = folder.lrbuild(&["check", "in/main.lr", "--format", "json"]).json();
    assert!(faults["diagnostics"][0]["file"].as_str().unwrap().ends_with("atom.lr"), "{faults}");
}

#[test]
fn files_that_only_include_one_another_are_still_checked() {
    let folder = Folder::with("in/a.lr", "%include \"b.lr\"; A -> B;");
    folder.write("in/b.lr", "%include \"a.lr\"; B -> \"b\";");
    assert!(compile(&folder, Backend::Auto).unwrap_err().contains("circle"));
}

#[test]
fn an_error_type_need_not_be_display() {
    let folder = Folder::with(
        "in/main.lr",
        "%error Option<u8>; pub S -> \"s\" => { return Err(Some(1)); };",
    );
    folder.write(
        "main.rs",
        "include!(\"out/main.rs\"); fn main() { print!(\"{}\", parse_s(\"s\").unwrap_err()); }",
    );
    compile(&folder, Backend::Auto).unwrap();
    folder.clippy(&["-Dwarnings"]).ok();
    assert_eq!(folder.run_main("").ok(), "1:1: Some(1)");
}
