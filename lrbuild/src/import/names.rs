//! Chooses the names of rules, tokens and modes in a `.lr` file that is being written.

use rustc_hash::FxHashSet;

use crate::codegen::api::names::{identifier, literal_word};

/// This hands out names that are identifiers, distinct, and not reserved.
pub struct Names(FxHashSet<String>);

impl Default for Names {
    fn default() -> Self {
        Self(["pub", "use", "mut", "error", "_"].into_iter().map(String::from).collect())
    }
}

impl Names {
    pub fn claim(&mut self, name: &str) -> String {
        let mut name = match name.strip_prefix("$@") {
            Some(number) => format!("action_{number}"),
            None if name.starts_with('"') => identifier(&literal_word(name.trim_matches('"'))),
            None => identifier(
                &name
                    .replace('\'', "_tail")
                    .replace('+', "_list")
                    .replace('*', "_star")
                    .replace('?', "_option"),
            ),
        };
        while name.is_empty() || !self.0.insert(name.clone()) {
            name.push('_');
        }
        name
    }

    pub fn reserve(&mut self, name: &str) {
        self.0.insert(name.to_owned());
    }
}
