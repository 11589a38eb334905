//! Rust types, which lrbuild compares by their spelling and leaves to rustc to check.

use crate::base::diagnostic::Span;
use crate::syntax::tree::Code;

#[derive(Clone, Debug, Default)]
pub struct Type {
    /// Its tokens. Types with the same words are one type; others may be, too.
    pub words: Vec<String>,
    pub fragments: Vec<Fragment>,
}

#[derive(Clone, Debug)]
pub enum Fragment {
    /// The user's own text, so that rustc can point at it.
    Source(Span),
    Fixed(&'static str),
}

impl Type {
    /// `code`, in which `replace` may give a type to stand for a word.
    pub fn written(code: &Code, replace: impl Fn(&str) -> Option<Type>) -> Self {
        let mut ty = Self::default();
        let mut start = code.span.start;
        let mut previous = "";
        for word in &code.words {
            match replace(&word.value).filter(|_| previous != "::") {
                Some(argument) => {
                    ty.fragments.push(Fragment::Source(Span::new(start, word.span.start)));
                    ty.append(&argument);
                    start = word.span.end;
                }
                // `>>` and `> >` are the same in a type.
                None if word.value.chars().all(|c| c.is_ascii_punctuation()) => {
                    ty.words.extend(word.value.chars().map(String::from));
                }
                None => ty.words.push(word.value.clone()),
            }
            previous = &word.value;
        }
        ty.fragments.push(Fragment::Source(Span::new(start, code.span.end)));
        ty.fragments
            .retain(|part| !matches!(part, Fragment::Source(span) if span.start == span.end));
        ty
    }

    pub fn unit() -> Self {
        Self::fixed("()", &["(", ")"])
    }

    pub fn text() -> Self {
        Self::fixed("&'input str", &["&", "'input", "str"])
    }

    pub fn bytes() -> Self {
        Self::fixed("&'input [u8]", &["&", "'input", "[", "u8", "]"])
    }

    pub fn boxed(name: &'static str) -> Self {
        Self::fixed("super::prelude::Box<", &["Box", "<"]).closed_over(&Self::fixed(name, &[name]))
    }

    pub fn static_text() -> Self {
        Self::fixed("&'static str", &["&", "'static", "str"])
    }

    pub fn span() -> Self {
        Self::fixed("::core::ops::Range<usize>", &["Range", "<", "usize", ">"])
    }

    pub fn offset() -> Self {
        Self::fixed("usize", &["usize"])
    }

    pub fn syntax_error() -> Self {
        Self::fixed("super::ParseError", &["ParseError"])
    }

    pub fn lifetime(name: &'static str) -> Self {
        Self::fixed(name, &[name])
    }

    pub fn option(inner: &Type) -> Self {
        Self::fixed("::core::option::Option<", &["Option", "<"]).closed_over(inner)
    }

    pub fn list(inner: &Type) -> Self {
        Self::fixed("super::prelude::Vec<", &["Vec", "<"]).closed_over(inner)
    }

    pub fn tuple(parts: &[&Type]) -> Self {
        let mut ty = Self::fixed("(", &["("]);
        for (index, part) in parts.iter().enumerate() {
            if index > 0 {
                ty.append(&Self::fixed(", ", &[","]));
            }
            ty.append(part);
        }
        ty.append(&Self::fixed(")", &[")"]));
        ty
    }

    /// For a message.
    pub fn spelled(&self) -> String {
        let is_word = |character: char| character.is_alphanumeric() || "_'".contains(character);
        let mut text = String::new();
        for word in &self.words {
            let is_apart = text.ends_with([',', ';'])
                || text.ends_with(is_word) && word.starts_with(|c| is_word(c) || c == '[');
            text.extend([if is_apart { " " } else { "" }, word]);
        }
        text
    }

    pub fn is_unit(&self) -> bool {
        self.words == ["(", ")"]
    }

    pub fn mentions(&self, word: &str) -> bool {
        self.words.iter().any(|own| own == word)
    }

    fn fixed(text: &'static str, words: &[&str]) -> Self {
        Self {
            words: words.iter().map(|&word| word.to_owned()).collect(),
            fragments: vec![Fragment::Fixed(text)],
        }
    }

    fn closed_over(mut self, inner: &Type) -> Self {
        self.append(inner);
        self.append(&Self::fixed(">", &[">"]));
        self
    }

    fn append(&mut self, other: &Type) {
        self.words.extend_from_slice(&other.words);
        self.fragments.extend_from_slice(&other.fragments);
    }
}

impl PartialEq for Type {
    fn eq(&self, other: &Self) -> bool {
        self.words == other.words
    }
}
