//! Grammars in `cases`, each with the output that it should give.

use lrbuild_tests::analyse;

use crate::support::{Output, files_in, lrbuild_in, matches_snapshot};

fn check_folder(folder: &str, command: &str, also: impl Fn(&std::path::Path, &Output)) {
    let mut all_match = true;
    for path in files_in(folder, &["lr", "y", "bnf", "txt"]) {
        let output = lrbuild_in(
            path.parent().unwrap(),
            &[command, path.file_name().unwrap().to_str().unwrap()],
        );
        all_match &= matches_snapshot(
            &path.with_extension("out"),
            &format!("{}{}exit status {}\n", output.err, output.out, output.status),
        );
        also(&path, &output);
    }
    assert!(all_match);
}

fn fits_the_terminal(path: &std::path::Path, output: &Output) {
    assert_eq!(
        output.err.lines().find(|line| line.chars().count() > 80),
        None,
        "{}",
        path.display()
    );
}

fn has_the_same_automaton(path: &std::path::Path, output: &Output) {
    let original = analyse(path.to_str().unwrap(), std::fs::read(path).unwrap(), None).unwrap();
    let imported = analyse("imported.lr", &output.out, None).unwrap();
    let [before, after] = [original, imported]
        .map(|analysis| (analysis.table.state_count(), analysis.table.conflict_counts()));
    assert_eq!(before, after, "{}", path.display());
}

#[test]
fn faults() {
    check_folder("cases/faults", "check", fits_the_terminal);
}

#[test]
fn dead_parts() {
    check_folder("cases/dead", "check", fits_the_terminal);
}

#[test]
fn conflicts() {
    check_folder("cases/conflicts", "check", fits_the_terminal);
}

#[test]
fn yacc_is_imported() {
    check_folder("cases/yacc", "import", has_the_same_automaton);
}

/// `.ci/run` also compares these with Bison itself.
#[test]
fn the_corners_of_bisons_scanner_are_read() {
    check_folder("cases/bison", "import", has_the_same_automaton);
}

#[test]
fn textbook_notation_is_imported() {
    check_folder("cases/textbook", "import", has_the_same_automaton);
}
