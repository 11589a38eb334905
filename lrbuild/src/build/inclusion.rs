//! Says how generated code names its grammar, so that it holds wherever the crate is put.

use std::path::{Component, Path, PathBuf};

use super::cargo;

/// The argument of `include!` in a file in `out_dir`. `None` if Rust cannot spell the path.
pub fn argument(grammar: &Path, out_dir: &Path) -> Option<String> {
    let (file, from) = (resolved(grammar)?, resolved(out_dir)?);
    let in_cargos_folder = |path: &Path| {
        cargo::out_dir()
            .and_then(|folder| resolved(&folder))
            .is_some_and(|folder| path.starts_with(folder))
    };
    // Cargo's folder may lie anywhere, so only the crate's own leads to its grammars.
    if cargo::is_build_script() && in_cargos_folder(&from) && !in_cargos_folder(&file) {
        if let Some(path) = from_the_crate(grammar) {
            let path = format!("/{}", spelled(&path)?);
            return Some(format!(
                "::core::concat!(::core::env!(\"CARGO_MANIFEST_DIR\"), {path:?})"
            ));
        }
    } else if let Some(path) = relative(&from, &file) {
        return Some(format!("{:?}", spelled(&path)?));
    }
    Some(format!("{:?}", file.to_str()?))
}

/// `None` for a path that has nothing but the root in common with the crate, and so stays behind.
pub fn from_the_crate(path: &Path) -> Option<PathBuf> {
    let folder = cargo::manifest_dir()?;
    match std::path::absolute(path).ok()?.strip_prefix(&folder) {
        Ok(within) => Some(within.to_owned()),
        Err(_) => relative(&folder.canonicalize().ok()?, &resolved(path)?),
    }
}

/// Without links among its folders, which `..` would leave by another way. It need not exist yet.
fn resolved(path: &Path) -> Option<PathBuf> {
    let path = std::path::absolute(path).ok()?;
    let (known, real) = path
        .ancestors()
        .filter(|above| above.is_dir())
        .find_map(|above| Some((above, above.canonicalize().ok()?)))?;
    Some(real.components().chain(path.strip_prefix(known).ok()?.components()).collect())
}

fn relative(from: &Path, to: &Path) -> Option<PathBuf> {
    let shared = from.components().zip(to.components()).take_while(|pair| pair.0 == pair.1).count();
    from.components().take(shared).find(|part| matches!(part, Component::Normal(_)))?;
    let up = from.components().skip(shared).map(|_| Component::ParentDir);
    Some(up.chain(to.components().skip(shared)).collect())
}

/// With `/` on every system.
fn spelled(path: &Path) -> Option<String> {
    Some(path.iter().map(|part| part.to_str()).collect::<Option<Vec<_>>>()?.join("/"))
}
