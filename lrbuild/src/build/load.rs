//! Reads a grammar from disk, with the files that it includes.

use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

use super::files::shown;
use crate::base::limits::{Limit, Limits};
use crate::base::render::render;
use crate::base::source::Source;
use crate::grammar::Format;
use crate::syntax::{format_of, lr};

pub struct Loaded {
    pub source: Source,
    /// By file.
    pub paths: Vec<PathBuf>,
    /// For each file, whether it has a `pub` rule, if loading had to parse it.
    known_starts: Vec<Option<bool>>,
}

impl Loaded {
    /// Whether the file with this index has a `pub` rule.
    pub fn has_start(&self, file: usize) -> bool {
        self.known_starts.get(file).copied().flatten().unwrap_or_else(|| {
            self.source.slice(self.source.files[file].span).contains("pub")
                && lr::survey(&self.source, file).has_start
        })
    }
}

/// An included file that cannot be read is the reader's to report, since `#[cfg]` may leave it out.
pub fn load(path: &Path, limits: &Limits) -> Result<Loaded> {
    load_with(path, limits, &|_| None)
}

/// `unsaved` gives the text that an editor holds for a file, by its [`identity`].
pub fn load_with(
    path: &Path,
    limits: &Limits,
    unsaved: &dyn Fn(&Path) -> Option<Source>,
) -> Result<Loaded> {
    let mut source = unsaved(&identity(path)).map_or_else(|| read_file(path, limits, 0), Ok)?;
    let mut paths = vec![path.to_owned()];
    let mut identities = vec![identity(path)];
    let (mut file, mut known_starts) = (0, Vec::new());
    while file < paths.len() && format_of(source.name()) == Format::Lr {
        let may_include = source.slice(source.files[file].span).contains("%include");
        let survey = may_include.then(|| lr::survey(&source, file));
        known_starts.push(survey.as_ref().map(|survey| survey.has_start));
        for include in survey.unwrap_or_default().includes {
            let path = paths[file].parent().unwrap_or(Path::new("")).join(&include.value);
            let identity = identity(&path);
            let known = identities.iter().position(|known| *known == identity);
            let link = known.map(Ok).unwrap_or_else(|| {
                let text = unsaved(&identity)
                    .filter(|_| is_lr(&path))
                    .map_or_else(|| read_included(&path, limits, source.text.len()), Ok);
                let index = source.append(text.map_err(|fault| format!("{fault:#}"))?);
                paths.push(path);
                identities.push(identity);
                Ok(index)
            });
            source.links.push((include.span.start, link));
        }
        file += 1;
    }
    Ok(Loaded { source, paths, known_starts })
}

fn read_included(path: &Path, limits: &Limits, used: usize) -> Result<Source> {
    let metadata = fs::metadata(path).with_context(|| format!("cannot read {}", shown(path)))?;
    ensure!(metadata.is_file(), "{} is not a file", shown(path));
    ensure!(
        is_lr(path),
        "{} is in another notation; `lrbuild import` turns it into `.lr`",
        shown(path)
    );
    read_file(path, limits, used)
}

/// One path for all the names of a file, even if only its folder exists.
pub fn identity(path: &Path) -> PathBuf {
    let in_folder = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(in_folder).unwrap_or_else(|| path.components().collect())
}

pub fn is_lr(path: &Path) -> bool {
    format_of(&shown(path)) == Format::Lr && !is_lalrpop(path)
}

pub fn is_lalrpop(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("lalrpop"))
}

/// The grammar's other files have `used` some of its bytes.
pub fn read_file(path: &Path, limits: &Limits, used: usize) -> Result<Source> {
    Ok(Source::decode(&shown(path), &read_bytes(path, limits, used)?))
}

pub fn read_bytes(path: &Path, limits: &Limits, used: usize) -> Result<Vec<u8>> {
    let most = limits.get(Limit::FileSize).saturating_sub(used);
    let mut bytes = Vec::new();
    let read = fs::File::open(path)
        .and_then(|file| file.take((most as u64).saturating_add(1)).read_to_end(&mut bytes));
    read.with_context(|| format!("cannot read {}", shown(path)))?;
    if bytes.len() > most {
        let refusal =
            limits.refusal(Limit::FileSize).help("check that this is the grammar that you meant");
        bail!(
            "{}",
            render(&Source::decode(&shown(path), &[]), &refusal).trim_start_matches("error: ")
        );
    }
    Ok(bytes)
}
