//! What the threads that check grammars are given, and what they report.

use std::path::PathBuf;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde_json::Value;

use super::documents::Documents;
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Source;
use crate::build::load::Loaded;
use crate::pipeline::{Analysis, Options};

/// The grammars to check, by their first files, with the texts that the editor holds.
pub struct Job {
    pub generation: u64,
    pub options: Options,
    pub roots: Vec<PathBuf>,
    pub open: Documents,
}

/// A diagnostic and its quick fixes, as the protocol spells them.
pub struct Finding {
    pub path: PathBuf,
    pub diagnostic: Value,
    pub actions: Vec<Value>,
    /// The diagnostic is about a conflict whose fixes are still being searched for.
    pub awaits_fixes: bool,
}

/// One grammar as it was checked.
pub struct Checked {
    /// The grammar as it was written, and the path of each of its files.
    pub written: Arc<Loaded>,
    pub findings: Vec<Finding>,
    /// What the search for examples needs, while conflicts are still to be explained.
    pub unexplained: Option<Arc<(Source, Analysis, Vec<Diagnostic>)>>,
    /// The last text of the grammar whose rules made sense.
    pub last_valid: Option<Arc<Loaded>>,
}

#[derive(Clone, Default)]
pub struct Report {
    pub generation: u64,
    pub is_final: bool,
    pub by_root: FxHashMap<PathBuf, Arc<Checked>>,
}

impl Report {
    pub fn findings(&self) -> impl Iterator<Item = &Finding> {
        self.by_root.values().flat_map(|checked| &checked.findings)
    }
}
