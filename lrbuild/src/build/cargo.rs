//! Talks to Cargo. A directive is one line, so no text of the user's may hold a line end there.
//! It has one colon, since Cargo refuses two in a crate whose `rust-version` is below 1.77.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};

use anyhow::Result;

use super::files::write_if_changed;

pub fn out_dir() -> Option<PathBuf> {
    std::env::var_os("OUT_DIR").map(PathBuf::from)
}

pub fn manifest_dir() -> Option<PathBuf> {
    std::env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from)
}

/// `OUT_DIR` alone is also set for the tests of a crate that has a build script.
pub fn is_build_script() -> bool {
    out_dir().is_some() && std::env::var_os("TARGET").is_some()
}

/// The enabled features of the crate that is being built.
pub fn features() -> Vec<String> {
    let list = std::env::var("CARGO_CFG_FEATURE").unwrap_or_default();
    list.split_terminator(',').map(str::to_owned).collect()
}

/// Has the build script run again when anything at `path` is edited, added or deleted.
pub fn watch(path: &Path) {
    // Cargo cannot be told of some names, but it watches the whole of a folder above them.
    let can_be_named = |text: &&str| !text.contains(char::is_control) && text.trim() == *text;
    let name = path.ancestors().find_map(|above| above.to_str().filter(can_be_named));
    if is_build_script() {
        println!("cargo:rerun-if-changed={}", name.filter(|name| !name.is_empty()).unwrap_or("."));
    }
}

pub fn warn(text: &str) {
    for line in text.trim_end().lines() {
        match is_build_script() {
            true => println!("cargo:warning={}", line.strip_prefix("warning: ").unwrap_or(line)),
            false => eprintln!("{line}"),
        }
    }
}

/// Removes what earlier builds wrote for grammars that have since left `folder`, so that a crate
/// that still includes one fails now, and not on the next clean build.
pub fn remove_stale_outputs(folder: &Path, out_dir: &Path, outputs: Vec<String>) -> Result<()> {
    let mut hasher = DefaultHasher::new();
    folder.hash(&mut hasher);
    let list = out_dir.join(format!(".lrbuild-{:x}", hasher.finish()));
    let earlier = std::fs::read_to_string(&list).unwrap_or_default();
    for stale in
        earlier.split_terminator('/').filter(|name| outputs.iter().all(|output| output != name))
    {
        if !super::files::was_written(&out_dir.join(stale)) {
            // It may be gone already.
            let _ = std::fs::remove_file(out_dir.join(stale));
        }
    }
    write_if_changed(
        &list,
        outputs.iter().map(|name| format!("{name}/")).collect::<String>().as_bytes(),
    )
}
