//! `fmt`.

use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, anyhow};

use super::loaded::complain;
use super::outcome::{Failure, Outcome};
use super::terminal;
use crate::base::diagnostic::Diagnostics;
use crate::base::limits::Limits;
use crate::base::source::Source;
use crate::build::files::{find_grammars, shown, write_if_changed};
use crate::build::load::{is_lr, read_bytes};
use crate::format::{self, saved};

/// A file that fails does not keep the others from being formatted.
pub fn format(paths: &[PathBuf], only_checks: bool, limits: &Limits) -> Outcome {
    if paths.is_empty() || paths == [Path::new("-")] {
        let mut bytes = Vec::new();
        std::io::stdin().read_to_end(&mut bytes).context("cannot read standard input")?;
        let tidy = formatted("input", &bytes, limits)?;
        return if only_checks {
            require_same("input", &bytes, &tidy)
        } else {
            terminal::print_bytes(&tidy)
        };
    }
    let mut outcome = Ok(());
    for found in paths.iter().map(|path| find_grammars(path)) {
        let outcomes = match found {
            Ok(files) => files.iter().map(|file| format_file(file, only_checks, limits)).collect(),
            Err(fault) => vec![Err(fault.into())],
        };
        for failure in outcomes.into_iter().filter_map(Result::err) {
            if let Failure::Fault(error) = failure {
                terminal::complain(&format!("error: {error:#}\n"));
            }
            outcome = Err(Failure::Reported);
        }
    }
    outcome
}

fn format_file(path: &Path, only_checks: bool, limits: &Limits) -> Outcome {
    let name = shown(path);
    if !is_lr(path) {
        return Err(
            anyhow!("{name} is in another notation; `lrbuild import` prints it as `.lr`").into()
        );
    }
    let bytes = read_bytes(path, limits, 0)?;
    let tidy = formatted(&name, &bytes, limits)?;
    match path.metadata() {
        _ if only_checks || tidy == bytes => require_same(&name, &bytes, &tidy),
        Ok(file) if file.permissions().readonly() => Err(anyhow!("{name} is read-only").into()),
        _ => Ok(write_if_changed(path, &tidy)?),
    }
}

fn formatted(name: &str, bytes: &[u8], limits: &Limits) -> Result<Vec<u8>, Failure> {
    let (source, mut diagnostics) = (Source::decode(name, bytes), Diagnostics::default());
    let text = format::format(&source, limits, &mut diagnostics);
    complain(&source, &diagnostics);
    text.map(|text| saved::encode(bytes, &source, &text)).ok_or(Failure::Reported)
}

fn require_same(name: &str, bytes: &[u8], tidy: &[u8]) -> Outcome {
    let same = bytes.iter().zip(tidy).take_while(|pair| pair.0 == pair.1);
    let line = same.filter(|pair| *pair.0 == b'\n').count() + 1;
    if bytes == tidy {
        Ok(())
    } else {
        Err(anyhow!("{name}:{line}: this is not formatted; run `lrbuild fmt`").into())
    }
}
