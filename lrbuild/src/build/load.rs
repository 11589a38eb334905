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
}

/// An included file that cannot be read is the reader's to report, since `#[cfg]` may leave it out.
pub fn load(path: &Path, limits: &Limits) -> Result<Loaded> {
    let mut source = read_file(path, limits, 0)?;
    let mut paths = vec![path.to_owned()];
    let mut identities = vec![path.canonicalize().ok()];
    let mut file = 0;
    while file < paths.len() && format_of(source.name()) == Format::Lr {
        let may_include = source.slice(source.files[file].span).contains("include");
        let includes = if may_include { lr::survey(&source, file).includes } else { Vec::new() };
        for include in includes {
            let path = paths[file].parent().unwrap_or(Path::new("")).join(&include.value);
            let identity = path.canonicalize().ok();
            let known = identities.iter().position(|known| known.is_some() && *known == identity);
            let link = known.map(Ok).unwrap_or_else(|| {
                let text = read_included(&path, limits, source.text.len());
                let index = source.append(text.map_err(|fault| format!("{fault:#}"))?);
                paths.push(path);
                identities.push(identity);
                Ok(index)
            });
            source.links.push((include.span.start, link));
        }
        file += 1;
    }
    Ok(Loaded { source, paths })
}

fn read_included(path: &Path, limits: &Limits, used: usize) -> Result<Source> {
    let metadata = fs::metadata(path).with_context(|| format!("cannot read {}", shown(path)))?;
    ensure!(metadata.is_file(), "{} is not a file", shown(path));
    let is_lr = format_of(&shown(path)) == Format::Lr && !is_lalrpop(path);
    ensure!(is_lr, "{} is in another notation; `lrbuild import` turns it into `.lr`", shown(path));
    read_file(path, limits, used)
}

pub fn is_lalrpop(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("lalrpop"))
}

/// The grammar's other files have `used` some of its bytes.
pub fn read_file(path: &Path, limits: &Limits, used: usize) -> Result<Source> {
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
    Ok(Source::decode(&shown(path), &bytes))
}
