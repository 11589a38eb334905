//! Errors and warnings as data. Stages collect them; only `render` knows how they look.

use std::ops::Range;

use super::order::Order;

/// A range of bytes in the decoded text of a grammar.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Self {
        Self { start, end }
    }

    pub fn to(self, last: Span) -> Self {
        Self::new(self.start, last.end)
    }

    pub fn moved(self, offset: usize) -> Self {
        Self::new(offset + self.start, offset + self.end)
    }

    pub fn range(self) -> Range<usize> {
        self.start..self.end
    }

    pub fn contains(self, inner: Span) -> bool {
        self.start <= inner.start && inner.end <= self.end
    }
}

impl From<pest::Span<'_>> for Span {
    fn from(span: pest::Span<'_>) -> Self {
        Self::new(span.start(), span.end())
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Spanned<T> {
    pub value: T,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Severity {
    Error,
    Warning,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Footer {
    Note(String),
    Help(String),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Diagnostic {
    pub severity: Severity,
    pub message: String,
    /// The first is the place of the fault, and the others explain it.
    pub labels: Vec<(Span, String)>,
    pub footers: Vec<Footer>,
    /// What an editor can offer to do about it.
    pub fixes: Vec<Fix>,
}

/// A quick fix. It is complete as data: nothing about it is read from the diagnostic's words.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Fix {
    /// One line, for an editor's menu.
    pub title: String,
    pub changes: Vec<Change>,
}

/// One step of a fix. The first two suit any notation, and the others only a `.lr` file.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Change {
    /// Inserts the text at this offset.
    Insert(usize, &'static str),
    /// Replaces a word within the diagnostic's own place.
    Respell {
        wrong: String,
        meant: String,
    },
    /// Adds lines of precedence before all the others, and after them.
    AddPrecedence {
        lowest: Vec<String>,
        highest: Vec<String>,
    },
    /// Gives another directive to the line of precedence that lists this token.
    SetAssociativity {
        token: String,
        directive: &'static str,
    },
    /// Ends the alternative at this place with a `%prec` of this name.
    AddPrec(Span, String),
    /// Marks the rule whose name stands here as `%inline`.
    Inline(Span),
    RemoveAlternative(Span),
    /// Declares a setting, or gives it another value.
    Set {
        directive: &'static str,
        value: String,
    },
}

impl Diagnostic {
    pub fn new(severity: Severity, message: impl Into<String>) -> Self {
        Self {
            severity,
            message: message.into(),
            labels: Vec::new(),
            footers: Vec::new(),
            fixes: Vec::new(),
        }
    }

    pub fn error(message: impl Into<String>) -> Self {
        Self::new(Severity::Error, message)
    }

    pub fn warning(message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, message)
    }

    pub fn at(self, span: Span) -> Self {
        self.label(span, "")
    }

    pub fn label(mut self, span: Span, text: impl Into<String>) -> Self {
        self.labels.push((span, text.into()));
        self
    }

    pub fn note(mut self, text: impl Into<String>) -> Self {
        self.footers.push(Footer::Note(text.into()));
        self
    }

    pub fn help(mut self, text: impl Into<String>) -> Self {
        self.footers.push(Footer::Help(text.into()));
        self
    }

    /// Offers a quick fix, unless it has no changes.
    pub fn quick_fix(mut self, title: impl Into<String>, changes: Vec<Change>) -> Self {
        if !changes.is_empty() {
            self.fixes.push(Fix { title: title.into(), changes });
        }
        self
    }

    /// Suggests `meant` for the word `wrong` in the diagnostic's place, as a help and a quick fix.
    pub fn did_you_mean(self, wrong: &str, meant: &str) -> Self {
        let change = Change::Respell { wrong: wrong.to_owned(), meant: meant.to_owned() };
        self.help(format!("did you mean `{meant}`?"))
            .quick_fix(format!("change it to `{meant}`"), vec![change])
    }

    pub fn span(&self) -> Option<Span> {
        self.labels.first().map(|label| label.0)
    }
}

/// All that is wrong with one grammar. A fault in a rule with several instances is kept once.
#[derive(Debug, Default)]
pub struct Diagnostics {
    all: Vec<Diagnostic>,
    seen: rustc_hash::FxHashSet<Diagnostic>,
}

impl Diagnostics {
    pub fn push(&mut self, diagnostic: Diagnostic) {
        if self.seen.insert(diagnostic.clone()) {
            self.all.push(diagnostic);
        }
    }

    pub fn error(&mut self, span: Span, message: impl Into<String>, help: impl Into<String>) {
        self.push(Diagnostic::error(message).at(span).help(help));
    }

    pub fn warning(&mut self, span: Span, message: impl Into<String>, help: impl Into<String>) {
        self.push(Diagnostic::warning(message).at(span).help(help));
    }

    /// Takes the error of `result`, if it has one.
    pub fn check<T>(&mut self, result: Result<T, Diagnostic>) -> Option<T> {
        result.map_err(|fault| self.push(fault)).ok()
    }

    pub fn error_count(&self) -> usize {
        self.all.iter().filter(|diagnostic| diagnostic.severity == Severity::Error).count()
    }

    pub fn has_errors(&self) -> bool {
        self.error_count() > 0
    }

    /// In the order of the file; those without a place come last.
    pub fn sorted(&self) -> Vec<&Diagnostic> {
        let mut sorted: Vec<&Diagnostic> = self.all.iter().collect();
        sorted.order_by(|diagnostic| diagnostic.span().map_or(usize::MAX, |span| span.start));
        sorted
    }
}
