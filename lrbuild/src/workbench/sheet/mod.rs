//! A table of text.

#[cfg(feature = "cli")]
mod forms;

#[derive(Clone, Default)]
pub struct Sheet {
    pub header: Vec<String>,
    pub rows: Vec<Vec<String>>,
    /// Lines that follow the table.
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "the report has its own notes"))]
    pub notes: Vec<String>,
}

impl Sheet {
    pub fn new<S: Into<String>>(header: impl IntoIterator<Item = S>) -> Self {
        Self { header: header.into_iter().map(Into::into).collect(), ..Self::default() }
    }
}
