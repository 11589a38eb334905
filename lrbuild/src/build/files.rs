//! Finds grammars, and writes outputs.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use anyhow::{Context, Result, anyhow, ensure};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::base::order::Order;

/// The outputs of this process, since one build script may call `compile` several times.
static WRITTEN: Mutex<FxHashSet<PathBuf>> = Mutex::new(FxHashSet::with_hasher(FxBuildHasher));

/// The grammar that each of those comes from, by its folder and its name in lower case.
static SOURCES: Mutex<FxHashMap<String, PathBuf>> =
    Mutex::new(FxHashMap::with_hasher(FxBuildHasher));

fn collision(one: &Path, other: &Path, stem: &str) -> anyhow::Error {
    anyhow!("{} and {} would both be written to `{stem}.rs`; rename one", shown(one), shown(other))
}

/// Fails if an earlier call has given another grammar the same output.
pub fn claim(grammar: &Path, out_dir: &Path, stem: &str) -> Result<()> {
    let output = std::path::absolute(out_dir)?.join(stem.to_lowercase());
    let mut sources = SOURCES.lock().unwrap_or_else(PoisonError::into_inner);
    let first = sources.entry(shown(&output)).or_insert_with(|| grammar.to_owned());
    let is_same = first == grammar || first.canonicalize().ok() == grammar.canonicalize().ok();
    if is_same { Ok(()) } else { Err(collision(first, grammar, stem)) }
}

/// The file at `path`, or the `.lr` files below it.
pub fn find_grammars(path: &Path) -> Result<Vec<PathBuf>> {
    let is_folder =
        fs::metadata(path).with_context(|| format!("cannot read {}", shown(path)))?.is_dir();
    let files = if is_folder { search(path)? } else { vec![path.to_owned()] };
    ensure!(
        !files.is_empty(),
        "the folder {} holds no grammar: none of its files ends in `.lr`",
        shown(path)
    );
    Ok(files)
}

/// The name that each grammar's outputs take.
pub fn stems(grammars: &[&Path]) -> Result<Vec<String>> {
    let mut taken: FxHashMap<String, &Path> = FxHashMap::default();
    let mut stems = Vec::new();
    for file in grammars {
        let stem = file.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        // Some file systems do not tell cases apart, and a crate should build on all.
        if let Some(other) = taken.insert(stem.to_lowercase(), file) {
            return Err(collision(other, file, &stem));
        }
        stems.push(stem);
    }
    Ok(stems)
}

/// Names that start with a dot are passed over, since editors leave such files beside a grammar.
fn search(root: &Path) -> Result<Vec<PathBuf>> {
    let (mut found, mut pending, mut seen) =
        (Vec::new(), vec![root.to_owned()], FxHashSet::default());
    while let Some(folder) = pending.pop() {
        let failure = || format!("cannot read the folder {}", shown(&folder));
        if !seen.insert(folder.canonicalize().with_context(failure)?) {
            continue;
        }
        for entry in fs::read_dir(&folder).with_context(failure)? {
            let path = entry.with_context(failure)?.path();
            match path.extension() {
                _ if path
                    .file_name()
                    .is_some_and(|name| name.as_encoded_bytes().starts_with(b".")) => {}
                _ if path.is_dir() => pending.push(path),
                Some(extension) if extension.eq_ignore_ascii_case("lr") => found.push(path),
                _ => {}
            }
        }
    }
    found.order_distinct();
    Ok(found)
}

/// A path as messages show it.
pub fn shown(path: &Path) -> String {
    path.to_string_lossy().replace(char::is_control, "\u{FFFD}")
}

pub fn was_written(path: &Path) -> bool {
    WRITTEN.lock().unwrap_or_else(PoisonError::into_inner).contains(path)
}

/// Writes beside `path` and then renames, so that an interruption leaves no half of a file.
pub fn write_if_changed(path: &Path, text: &[u8]) -> Result<()> {
    WRITTEN.lock().unwrap_or_else(PoisonError::into_inner).insert(path.to_owned());
    let failure = || format!("cannot write {}", shown(path));
    match fs::metadata(path) {
        // A device or a pipe must be written to, not replaced.
        Ok(metadata) if !metadata.is_file() => return fs::write(path, text).with_context(failure),
        Ok(_) if fs::read(path).is_ok_and(|old| old == text) => return Ok(()),
        _ => {}
    }
    let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    fs::create_dir_all(target.parent().unwrap_or(Path::new(""))).with_context(failure)?;
    let mut temporary = target.clone().into_os_string();
    temporary.push(format!(".{}.part", std::process::id()));
    let keep_rights = |()| {
        fs::metadata(&target)
            .map_or(Ok(()), |old| fs::set_permissions(&temporary, old.permissions()))
    };
    let written = fs::write(&temporary, text)
        .and_then(keep_rights)
        .and_then(|()| fs::rename(&temporary, &target));
    written.inspect_err(|_| drop(fs::remove_file(&temporary))).with_context(failure)
}
