//! Asks CPython 3.13, which the variable `PYTHON` names. The benchmark has this file too.

use std::process::Command;

/// A file with one token changed, and the line of CPython's error in it, or 0.
pub struct Copy {
    pub text: String,
    pub line: usize,
}

fn python(arguments: &[&str]) -> String {
    let python = std::env::var_os("PYTHON").expect("set `PYTHON` to a Python 3.13");
    let output = Command::new(python)
        .env("PYTHONUTF8", "1")
        .args(arguments)
        .output()
        .expect("`PYTHON` runs");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).expect("it prints UTF-8")
}

/// The standard library, or else the folder that `PYTHON_FILES` names.
pub fn folder() -> String {
    let library = "import sys, sysconfig; assert sys.version_info[:2] == (3, 13); print(sysconfig.get_path('stdlib'), end='')";
    std::env::var("PYTHON_FILES").unwrap_or(python(&["-c", library]))
}

/// Each file's path and its tree, which is `refused` if it has none.
pub fn trees(folder: &str) -> Vec<(String, String)> {
    let lines = python(&["-c", include_str!("cpython.py"), "trees", folder]);
    lines
        .lines()
        .filter_map(|line| line.split_once('\t'))
        .map(|(path, tree)| (path.to_owned(), tree.to_owned()))
        .collect()
}

pub fn copies(folder: &str, count: usize) -> Vec<Copy> {
    let copy = |line: &str| {
        let [path, start, end, word, line] = line.split('\t').collect::<Vec<_>>()[..] else {
            return None;
        };
        let letters = (0..word.len())
            .step_by(2)
            .map(|at| u8::from_str_radix(&word[at..at + 2], 16).ok().map(char::from));
        let mut text = std::fs::read_to_string(path).ok()?;
        text.replace_range(
            start.parse::<usize>().ok()?..end.parse().ok()?,
            &letters.collect::<Option<String>>()?,
        );
        Some(Copy { text, line: line.parse().ok()? })
    };
    let lines = python(&["-c", include_str!("cpython.py"), "copies", folder, &count.to_string()]);
    lines.lines().map(|line| copy(line).expect("the script's own format")).collect()
}
