//! The texts that the editor holds, the files that belong with each, and places as the protocol
//! counts them: lines, and UTF-16 units within them.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::{Value, json};

use super::index::{Index, index_of};
use crate::base::diagnostic::Span;
use crate::base::limits::Limits;
use crate::base::source::Source;
use crate::build::files::shown;
use crate::build::load::{identity, is_lr, read_file};
use crate::format::saved::line_end;

/// The search for files that include others looks at no more entries of folders than this.
const MOST_ENTRIES: usize = 20_000;

pub struct Document {
    pub path: PathBuf,
    pub uri: String,
    pub version: Value,
    /// The text as the editor has it. `source` has the same lines, but ends each with `\n`.
    raw: String,
    pub source: Source,
    index: OnceLock<Index>,
}

/// Documents by the [`identity`] of their paths.
pub type Documents = FxHashMap<PathBuf, Arc<Document>>;

impl Document {
    fn new(path: PathBuf, uri: String, raw: String, version: Value) -> Arc<Self> {
        Arc::new(Self {
            source: Source::edited(&shown(&path), &raw),
            path,
            uri,
            version,
            raw,
            index: OnceLock::new(),
        })
    }

    fn read(path: &Path) -> Option<Arc<Self>> {
        let source = path.is_file().then(|| read_file(path, &Limits::default(), 0).ok())??;
        Some(Self::new(path.to_owned(), uri_of(path), source.text, Value::Null))
    }

    pub fn index(&self) -> &Index {
        self.index.get_or_init(|| index_of(&self.path, &self.source))
    }

    /// The files that this one includes, each with the place of its path.
    pub fn includes(&self) -> Vec<(Span, PathBuf)> {
        let all =
            (is_lr(&self.path) && self.raw.contains("%include")).then(|| &self.index().includes);
        let folder = self.path.parent().unwrap_or(Path::new(""));
        all.into_iter()
            .flatten()
            .map(|name| (name.span, identity(&folder.join(&name.value))))
            .collect()
    }

    pub fn offset(&self, position: &Value) -> Option<usize> {
        let start = self.source.line_start(position["line"].as_u64()?.try_into().ok()?);
        offset_from(&self.source.text, start, position)
    }

    pub fn edit(&self, span: Span, text: &str) -> Value {
        json!({ "range": range(&self.source, span), "newText": self.with_own_line_ends(text) })
    }

    pub fn with_own_line_ends(&self, text: &str) -> String {
        text.replace('\n', line_end(&self.raw))
    }

    /// Where its text starts, after a byte-order mark.
    pub fn start(&self) -> usize {
        usize::from(self.raw.starts_with('\u{FEFF}'))
    }
}

/// A place beyond the end of a line, or of the text, is that end.
fn offset_from(text: &str, line_start: Option<usize>, position: &Value) -> Option<usize> {
    let (mut units, mut at) = (position["character"].as_u64()?, line_start.unwrap_or(text.len()));
    for letter in text[at..].chars().take_while(|letter| !matches!(letter, '\n' | '\r')) {
        let Some(rest) = units.checked_sub(letter.len_utf16() as u64) else { break };
        (units, at) = (rest, at + letter.len_utf8());
    }
    Some(at)
}

/// The line and the column, from 0, in the file that holds `offset`.
pub fn position(source: &Source, offset: usize) -> [usize; 2] {
    let line = source.text[..offset].rsplit('\n').next().unwrap_or_default();
    [source.line_of(offset) - 1, line.encode_utf16().count()]
}

pub fn range(source: &Source, span: Span) -> Value {
    let [start, end] = [span.start, span.end].map(|offset| position(source, offset));
    json!({ "start": { "line": start[0], "character": start[1] }, "end": { "line": end[0], "character": end[1] } })
}

/// A text that is in no file goes by its URI.
pub fn path_of(uri: &str) -> PathBuf {
    let Some(rest) = uri.strip_prefix("file:") else { return PathBuf::from(uri) };
    let mut rest = rest
        .strip_prefix("//localhost")
        .or(rest.strip_prefix("//").filter(|rest| rest.starts_with('/')))
        .unwrap_or(rest)
        .as_bytes();
    let mut bytes = Vec::new();
    while let Some(&byte) = rest.first() {
        let escaped = rest
            .get(1..3)
            .filter(|_| byte == b'%')
            .and_then(|digits| u8::from_str_radix(str::from_utf8(digits).ok()?, 16).ok());
        bytes.push(escaped.unwrap_or(byte));
        rest = &rest[if escaped.is_some() { 3 } else { 1 }..];
    }
    let has_drive = cfg!(windows) && bytes.get(2) == Some(&b':');
    identity(Path::new(&*String::from_utf8_lossy(&bytes[usize::from(has_drive)..])))
}

fn uri_of(path: &Path) -> String {
    let text = path.to_string_lossy();
    let text = if cfg!(windows) {
        format!("/{}", text.trim_start_matches(r"\\?\").replace('\\', "/"))
    } else {
        text.into_owned()
    };
    let spell = |byte: u8| match byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) {
        true => char::from(byte).to_string(),
        false => format!("%{byte:02X}"),
    };
    format!("file://{}", text.bytes().map(spell).collect::<String>())
}

/// The URI of a file, spelled as the client spells it if the file is open.
pub fn uri_in(open: &Documents, path: &Path) -> String {
    open.get(path).map_or_else(|| uri_of(path), |document| document.uri.clone())
}

#[derive(Default)]
pub struct Workspace {
    pub folders: Vec<PathBuf>,
    pub open: Documents,
    /// The files on disk that include others.
    includers: Documents,
}

impl Workspace {
    pub fn open(&mut self, uri: &str, text: &str, version: Value) {
        self.open.insert(
            path_of(uri),
            Document::new(path_of(uri), uri.to_owned(), text.to_owned(), version),
        );
        self.find_includers();
    }

    pub fn close(&mut self, uri: &str) {
        self.open.remove(&path_of(uri));
        self.find_includers();
    }

    /// A change that is malformed is left out.
    pub fn change(&mut self, uri: &str, changes: &[Value], version: Value) -> Option<()> {
        let mut raw = self.open.get(&path_of(uri))?.raw.clone();
        for change in changes {
            let offset = |position: &Value| {
                let ends = raw
                    .match_indices(['\n', '\r'])
                    .filter(|end| !raw[end.0..].starts_with("\r\n"))
                    .map(|end| end.0 + 1);
                offset_from(
                    &raw,
                    [0].into_iter().chain(ends).nth(position["line"].as_u64()?.try_into().ok()?),
                    position,
                )
            };
            let ends = match &change["range"] {
                Value::Null => Some((0, raw.len())),
                range => offset(&range["start"]).zip(offset(&range["end"])),
            };
            if let Some(((start, end), text)) = ends.zip(change["text"].as_str()) {
                raw.replace_range(start.min(end)..start.max(end), text);
            }
        }
        self.open.insert(path_of(uri), Document::new(path_of(uri), uri.to_owned(), raw, version));
        Some(())
    }

    /// Finds the files that include others: beside each open file, one folder up, and then all
    /// through the workspace.
    pub fn find_includers(&mut self) {
        let near = self
            .open
            .keys()
            .filter(|path| is_lr(path))
            .flat_map(|path| path.ancestors().skip(1).take(2));
        let mut folders: Vec<(PathBuf, bool)> =
            near.map(|folder| (folder.to_owned(), false)).collect();
        folders.extend(self.folders.iter().map(|folder| (folder.clone(), true)));
        let (mut left, mut at) = (MOST_ENTRIES, 0);
        self.includers.clear();
        while let Some((folder, is_deep)) = folders.get(at).cloned() {
            for entry in std::fs::read_dir(folder).into_iter().flatten().flatten().take(left) {
                let (path, name) = (entry.path(), entry.file_name().to_string_lossy().into_owned());
                if name.ends_with(".lr") {
                    let document = Document::read(&identity(&path))
                        .filter(|document| !document.includes().is_empty());
                    self.includers
                        .extend(document.map(|document| (document.path.clone(), document)));
                } else if is_deep
                    && !name.starts_with('.')
                    && !["target", "node_modules"].contains(&name.as_str())
                {
                    folders.extend(
                        entry.file_type().is_ok_and(|kind| kind.is_dir()).then_some((path, true)),
                    );
                }
                left -= 1;
            }
            at += 1;
        }
    }

    fn document(&self, path: &Path) -> Option<Arc<Document>> {
        self.open.get(path).or(self.includers.get(path)).cloned().or_else(|| Document::read(path))
    }

    /// The grammars that a file is part of: itself, unless it only serves others.
    pub fn roots_of(&self, path: &Path) -> Vec<PathBuf> {
        let saved =
            self.includers.values().filter(|document| !self.open.contains_key(&document.path));
        let links: Vec<_> = self
            .open
            .values()
            .chain(saved)
            .map(|document| (document, document.includes()))
            .collect();
        let mut above = vec![path.to_owned()];
        let mut at = 0;
        while let Some(inner) = above.get(at).cloned() {
            let outer =
                links.iter().filter(|link| link.1.iter().any(|included| included.1 == inner));
            let outer: Vec<PathBuf> = outer
                .map(|link| link.0.path.clone())
                .filter(|outer| !above.contains(outer))
                .collect();
            above.extend(outer);
            at += 1;
        }
        let is_included = |path: &PathBuf| {
            links.iter().flat_map(|link| &link.1).any(|included| included.1 == *path)
        };
        let is_root = |path: &PathBuf| {
            !is_included(path) || self.document(path).is_some_and(|own| own.index().has_start)
        };
        above.retain(is_root);
        // In a circle every file is included.
        if above.is_empty() { vec![path.to_owned()] } else { above }
    }

    pub fn roots(&self) -> Vec<PathBuf> {
        let mut all: Vec<PathBuf> = self.open.keys().flat_map(|path| self.roots_of(path)).collect();
        all.sort();
        all.dedup();
        all
    }

    /// The files that share their names with this one, which comes first.
    pub fn family(&self, path: &Path) -> Vec<Arc<Document>> {
        let (mut pending, mut seen, mut family) =
            (self.roots_of(path), FxHashSet::default(), Vec::new());
        pending.push(path.to_owned());
        while let Some(path) = pending.pop() {
            if let Some(document) =
                seen.insert(path.clone()).then(|| self.document(&path)).flatten()
            {
                pending.extend(document.includes().into_iter().map(|included| included.1));
                family.push(document);
            }
        }
        family
    }
}
