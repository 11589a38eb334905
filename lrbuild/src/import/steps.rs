//! Tells the user what to change around an imported grammar.

use crate::base::source::Source;
use crate::codegen::api::names::identifier;

/// These are the parts of the advice that differ between the tools.
pub struct Steps {
    /// These two say which crates leave `Cargo.toml`, and which macro took the parser into the
    /// crate.
    pub old_crates: String,
    pub old_module: &'static str,
    /// Each call is given as it was, and as it is now.
    pub calls: Vec<(String, String)>,
    pub notes: Vec<String>,
}

impl Steps {
    pub fn text(self, original: &Source) -> String {
        let name = original.files[0].bare_name();
        let stem = identifier(name.rsplit_once('.').map_or(name.as_str(), |parts| parts.0));
        let Self { old_crates, old_module, calls, notes } = self;
        let version =
            concat!(env!("CARGO_PKG_VERSION_MAJOR"), ".", env!("CARGO_PKG_VERSION_MINOR"));
        let calls: String = calls
            .iter()
            .map(|(old, new)| format!("     {old}\n   becomes\n     {new}\n"))
            .collect();
        let notes: String =
            notes.iter().map(|note| format!("   - {}\n", note.replace('\n', "\n     "))).collect();
        format!(
            "Save the grammar as src/{stem}.lr. Then:\n\
             1. In Cargo.toml, {old_crates}, and add\n     [build-dependencies]\n     lrbuild = \"{version}\"\n\
             2. In build.rs, make `main`\n     lrbuild::compile(\"src/{stem}.lr\").unwrap();\n\
             3. In place of {old_module}, write\n     mod {stem} {{ include!(concat!(env!(\"OUT_DIR\"), \"/{stem}.rs\")); }}\n\
             4. Change the calls:\n{calls}{notes}"
        )
    }
}

/// Returns the path from `crate` of the module that held the other tool's parser.
pub fn module_path(module: Option<&str>) -> Vec<&str> {
    let segments =
        module.unwrap_or_default().split("::").filter(|name| !matches!(*name, "" | "crate"));
    ["crate"].into_iter().chain(segments).collect()
}
