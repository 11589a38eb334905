//! What the quick tests and the programs share: scratch folders, the command line and the compiler.

#![allow(dead_code, reason = "each of the two test binaries uses a part of it")]

use std::path::{Path, PathBuf};
use std::process::Command;

pub use lrbuild_tests::process::{Output, run};
use tempfile::TempDir;

pub const LRBUILD: &str = env!("CARGO_BIN_EXE_lrbuild-under-test");

pub fn here(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn lrbuild_in(folder: &Path, arguments: &[&str]) -> Output {
    run(Command::new(LRBUILD).current_dir(folder).args(arguments), b"")
}

pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn with(name: &str, text: impl AsRef<[u8]>) -> Self {
        let folder = Self::new();
        folder.write(name, text);
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: impl AsRef<[u8]>) -> PathBuf {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), text).unwrap();
        self.path(name)
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn lrbuild(&self, arguments: &[&str]) -> Output {
        lrbuild_in(self.0.path(), arguments)
    }

    /// Compiles `main.rs` to `main`, under Clippy's pedantic lints.
    pub fn clippy(&self, arguments: &[&str]) -> Output {
        let edition =
            if arguments.contains(&"--edition=2021") { None } else { Some("--edition=2024") };
        let mut command = Command::new("clippy-driver");
        command.current_dir(self.0.path()).env("OUT_DIR", self.0.path());
        run(command.args(["main.rs", "-Wclippy::pedantic"]).args(edition).args(arguments), b"")
    }

    pub fn run_main(&self, input: &str) -> Output {
        run(&mut Command::new(self.path("main")), input.as_bytes())
    }
}

/// Compares with a stored file. With `UPDATE_SNAPSHOTS=1` the file is rewritten, and the test fails.
#[track_caller]
pub fn matches_snapshot(path: &Path, actual: &str) -> bool {
    let expected = std::fs::read_to_string(path).unwrap_or_default();
    if expected != actual {
        eprintln!("--- {} should be:\n{expected}\n--- but is:\n{actual}", path.display());
        if std::env::var_os("UPDATE_SNAPSHOTS").is_some() {
            std::fs::write(path, actual).unwrap();
        }
    }
    expected == actual
}

pub fn files_in(folder: &str, extensions: &[&str]) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> =
        std::fs::read_dir(here(folder)).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| {
        path.extension()
            .is_some_and(|extension| extensions.iter().any(|wanted| extension == *wanted))
    });
    paths.sort();
    assert!(!paths.is_empty(), "{folder} is empty");
    paths
}

/// The files of the whole repository, with their texts. Those that are not UTF-8 are left out.
pub fn all_files(extensions: &[&str]) -> Vec<(PathBuf, String)> {
    let (mut pending, mut found) = (vec![here("..")], Vec::new());
    while let Some(folder) = pending.pop() {
        for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            if extensions.iter().any(|wanted| path.extension().is_some_and(|own| own == *wanted)) {
                found.extend(std::fs::read_to_string(&path).ok().map(|text| (path, text)));
            } else if path.is_dir()
                && ![".git", "target", "node_modules"].iter().any(|name| path.ends_with(name))
            {
                pending.push(path);
            }
        }
    }
    found.sort();
    found
}
