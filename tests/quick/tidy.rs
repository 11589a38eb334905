//! Data flows one way through `lrbuild/src`, so no two of its files may import each other.
//!
//! A file imports another if it names an item that is defined there. A re-export is followed to the
//! definition, so a `mod.rs` that only declares and re-exports imports nothing. Tests do not count.

use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::{Delimiter, TokenStream, TokenTree};

use crate::support::{all_files, here};

/// A path of Rust is kept as its segments. That of a module starts below `crate`.
type Path = Vec<String>;

#[test]
fn no_two_files_import_each_other() {
    let root = here("..").join("lrbuild/src");
    let mut files = Vec::new();
    for (path, text) in all_files(&["rs"]) {
        let Ok(name) = path.strip_prefix(&root) else { continue };
        files.push((name.to_str().unwrap().replace('\\', "/"), text));
    }
    let imports = imports(&files);
    assert!(imports["pipeline.rs"].contains("lower/mod.rs"), "the imports were not found");
    assert_eq!(cycles(&imports), [""; 0], "move what the files share into a file of its own");
}

#[test]
fn each_way_to_make_a_cycle_is_found() {
    let found = |parent: &str, a: &str, b: &str| {
        let (parent, a) = (format!("mod a; mod b; {parent}"), format!("{a} struct A;"));
        let files = [("lib.rs", "mod m;"), ("m/mod.rs", &parent), ("m/a.rs", &a), ("m/b.rs", b)];
        cycles(&imports(&files.map(|(name, text)| (name.to_owned(), text.to_owned())))).join("; ")
    };
    let (uses_a, siblings) = ("use super::a::A; struct B;", "m/a.rs, m/b.rs");
    assert_eq!(found("", "use crate::m::{b::{self, B as C}};", uses_a), siblings);
    assert_eq!(found("", "fn f() { g!(super::b::B::new()) }", uses_a), siblings);
    assert_eq!(found("", "use super::b; fn f(_: b::B) {}", uses_a), siblings);
    assert_eq!(found("", "use super::b::*;", uses_a), siblings);
    assert_eq!(found("pub use b::B;", "use super::B;", uses_a), siblings);
    assert_eq!(found("pub use b::*;", "use super::B;", uses_a), siblings);
    assert_eq!(found("struct P(a::A);", "use super::P;", ""), "m/a.rs, m/mod.rs");
    assert_eq!(found("pub use a::A; struct P(A);", "use super::P;", ""), "m/a.rs, m/mod.rs");
    assert_eq!(found("struct P(b::B);", "use super::P;", uses_a), "m/a.rs, m/b.rs, m/mod.rs");

    assert_eq!(found("pub use a::A; struct P;", "use super::P;", ""), "");
    assert_eq!(found("", "// super::b::B\nconst S: &str = \"super::b::B\";", uses_a), "");
    assert_eq!(found("", "#[test] fn t() { super::b::B; }", uses_a), "");
    assert_eq!(found("", "#[cfg(test)] mod tests { use crate::m::b::B; }", uses_a), "");
}

/// Returns each group of files in which every one leads to all the others.
fn cycles(imports: &BTreeMap<&str, BTreeSet<&str>>) -> Vec<String> {
    let reached = |start: &str| {
        let (mut seen, mut pending) = (BTreeSet::new(), Vec::from_iter(&imports[start]));
        while let Some(&file) = pending.pop() {
            if seen.insert(file) {
                pending.extend(&imports[file]);
            }
        }
        seen
    };
    let reached: BTreeMap<&str, _> = imports.keys().map(|&file| (file, reached(file))).collect();
    let group = |(file, others): (&&str, &BTreeSet<&str>)| {
        let members = others.iter().copied().filter(|other| reached[other].contains(file));
        members.collect::<Vec<_>>().join(", ")
    };
    let groups: BTreeSet<String> = reached.iter().map(group).collect();
    groups.into_iter().filter(|group| !group.is_empty()).collect()
}

/// Returns the files that each file imports. Each is given by its name below `src` and its text.
fn imports(files: &[(String, String)]) -> BTreeMap<&str, BTreeSet<&str>> {
    let mut modules = BTreeMap::new();
    for (file, text) in files.iter().filter(|(file, _)| file != "main.rs") {
        let mut path: Path = file.trim_end_matches(".rs").split('/').map(String::from).collect();
        path.pop_if(|last| last == "mod" || last == "lib");
        let mut module = Module { file, ..Module::default() };
        module.read(text.parse().unwrap());
        modules.insert(path, module);
    }
    let mut imports = BTreeMap::new();
    for (own, module) in &modules {
        let targets = module.paths.iter().filter_map(|path| resolve(&modules, own, path, 0));
        imports.insert(module.file, targets.filter(|&file| file != module.file).collect());
    }
    imports
}

/// Returns the file that defines what `path` names in the module `from`, unless that is a module
/// or belongs to another crate.
fn resolve<'a>(
    modules: &BTreeMap<Path, Module<'a>>,
    from: &Path,
    path: &[String],
    depth: usize,
) -> Option<&'a str> {
    let mut at = from.clone();
    for (index, segment) in path.iter().enumerate().take_while(|_| depth < 8) {
        let (module, child) = (modules.get(&at)?, [&at[..], &path[index..=index]].concat());
        let follow = |to: &Path, skipped: usize| {
            resolve(modules, &at, &[to, &path[index + skipped..]].concat(), depth + 1)
        };
        match segment.as_str() {
            "crate" => at.clear(),
            "super" => drop(at.pop()),
            "self" => {}
            _ if modules.contains_key(&child) => at = child,
            _ if module.names.contains_key(segment) => return follow(&module.names[segment], 1),
            _ if index == 0 || module.other_files.contains(segment) => return None,
            _ if segment == "*" || module.globs.is_empty() || module.words.contains(segment) => {
                return Some(module.file);
            }
            _ => return module.globs.iter().find_map(|glob| follow(glob, 0)),
        }
    }
    None
}

#[derive(Default)]
struct Module<'a> {
    file: &'a str,
    /// These are the paths that its code and its private `use` lines name.
    paths: Vec<Path>,
    /// Its `use` lines bring in these names, and everything from the modules in `globs`.
    names: BTreeMap<String, Path>,
    globs: Vec<Path>,
    /// It declares these modules, whose files `#[path]` may give other names.
    other_files: BTreeSet<String>,
    /// These are all the words of its code, outside its `use` lines.
    words: BTreeSet<String>,
}

impl Module<'_> {
    fn read(&mut self, code: TokenStream) {
        let tokens: Vec<TokenTree> = code.into_iter().collect();
        let words: Vec<String> = tokens.iter().map(word).collect();
        let is = |at: usize, text: &str| words.get(at).is_some_and(|word| word == text);
        let next = |from: usize, ends: &[&str]| {
            (from..words.len()).find(|&at| ends.contains(&&*words[at])).unwrap_or(words.len())
        };
        let mut at = 0;
        while at < tokens.len() {
            match &tokens[at] {
                _ if is(at, "[test]") || is(at, "[cfg(test)]") => at = next(at, &[";", "{}"]),
                _ if is(at, "use") && !is(at + 1, "<") => {
                    let is_export = (at.saturating_sub(2)..at).any(|before| is(before, "pub"));
                    let end = next(at, &[";"]);
                    self.read_use(Path::new(), &tokens[at + 1..end], is_export);
                    at = end;
                }
                _ if is(at, "mod") && is(at + 2, ";") => {
                    self.other_files.insert(words[at + 1].clone());
                }
                TokenTree::Group(group) => self.read(group.stream()),
                TokenTree::Ident(_) => {
                    let mut path = vec![words[at].clone()];
                    while is(at + 1, ":") && is(at + 2, ":") && at + 3 < words.len() {
                        at += 3;
                        path.push(words[at].clone());
                    }
                    self.words.extend(path.clone());
                    self.paths.push(path);
                }
                _ => {}
            }
            at += 1;
        }
    }

    fn read_use(&mut self, mut path: Path, tree: &[TokenTree], is_export: bool) {
        let mut alias = None;
        for token in tree {
            match (token, word(token).as_str()) {
                (TokenTree::Group(group), _) => {
                    let inner: Vec<TokenTree> = group.stream().into_iter().collect();
                    let parts = inner.split(|token| word(token) == ",");
                    let parts = parts.filter(|part| !part.is_empty());
                    return parts.for_each(|part| self.read_use(path.clone(), part, is_export));
                }
                (_, ":") => {}
                (_, "self") if !path.is_empty() => {}
                (_, "as") => {
                    alias = tree.last().map(word);
                    break;
                }
                (_, segment) => path.push(segment.to_owned()),
            }
        }
        self.paths.extend((!is_export).then(|| path.clone()));
        match alias.unwrap_or_else(|| path[path.len() - 1].clone()) {
            name if name == "*" => self.globs.push(path[..path.len() - 1].to_vec()),
            name => drop(self.names.insert(name, path)),
        }
    }
}

/// Spells a token without spaces. A block is only `{}`, whatever it holds.
fn word(token: &TokenTree) -> String {
    match token {
        TokenTree::Group(group) if group.delimiter() == Delimiter::Brace => "{}".to_owned(),
        TokenTree::Group(group) if group.delimiter() == Delimiter::Parenthesis => "()".to_owned(),
        _ => token.to_string().replace(' ', ""),
    }
}
