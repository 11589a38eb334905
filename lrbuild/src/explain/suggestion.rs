//! A way to remove a conflict, both as help in its message and as a quick fix.

use crate::base::diagnostic::{Change, Diagnostic};

pub struct Suggestion {
    pub help: String,
    /// The help on one line, for an editor's menu.
    pub title: String,
    /// There are none if only the user can make the change.
    pub changes: Vec<Change>,
}

impl Suggestion {
    /// A suggestion whose help is one line.
    pub fn new(help: impl Into<String>, changes: Vec<Change>) -> Self {
        let help = help.into();
        Self { title: help.clone(), help, changes }
    }

    /// Puts more words before it.
    pub fn after(self, words: &str) -> Self {
        let [help, title] = [self.help, self.title].map(|own| format!("{words}{own}"));
        Self { help, title, ..self }
    }

    pub fn add_to(self, diagnostic: Diagnostic) -> Diagnostic {
        diagnostic.help(self.help).quick_fix(self.title, self.changes)
    }
}
