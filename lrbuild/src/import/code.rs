//! A piece of the user's Rust, which is edited token by token so that its layout survives.

use std::ops::Range;

use crate::codegen::api::names::snake_case;
use crate::syntax::lr::{keywords, split_rust};
use crate::syntax::rust_token::{Token, TokenKind};

#[derive(Clone)]
pub struct Code {
    pub text: String,
    tokens: Vec<Token>,
}

impl Code {
    pub fn new(text: impl Into<String>) -> Self {
        let text = text.into();
        Self { tokens: split_rust(&text), text }
    }

    pub fn len(&self) -> usize {
        self.tokens.len()
    }

    /// Returns the text of a token, which is empty past either end.
    pub fn word(&self, at: usize) -> &str {
        self.tokens.get(at).map_or("", |token| &self.text[token.span.range()])
    }

    pub fn before(&self, at: usize) -> &str {
        self.word(at.wrapping_sub(1))
    }

    pub fn words(&self) -> impl Iterator<Item = &str> {
        (0..self.len()).map(|at| self.word(at))
    }

    pub fn has(&self, word: &str) -> bool {
        self.words().any(|own| own == word)
    }

    /// If `phrase` stands at `at`, returns the index after it. Spaces part the words of a phrase.
    pub fn past(&self, at: usize, phrase: &str) -> Option<usize> {
        phrase.split(' ').try_fold(at, |at, word| (self.word(at) == word).then_some(at + 1))
    }

    /// Returns the index after the token at `at`, or after the brackets that it opens.
    pub fn past_tree(&self, at: usize) -> usize {
        at + self.tokens.get(at).map_or(1, |token| token.tree_len())
    }

    pub fn slice(&self, range: Range<usize>) -> &str {
        match self.tokens.get(range) {
            Some(run @ [first, ..]) => &self.text[first.span.to(run[run.len() - 1].span).range()],
            _ => "",
        }
    }

    /// Returns the tokens at which `name` may be a variable, within a format string too.
    pub fn uses_of<'a>(&'a self, name: &'a str) -> impl Iterator<Item = usize> {
        let name = name.trim_start_matches("r#");
        (0..self.len()).filter(move |&at| match self.tokens[at].kind {
            TokenKind::String => [format!("{{{name}}}"), format!("{{{name}:"), format!("{name}$")]
                .iter()
                .any(|capture| self.word(at).contains(capture)),
            _ => {
                self.word(at).trim_start_matches("r#") == name
                    && !matches!(self.before(at), "." | "::")
                    && self.word(at + 1) != "::"
            }
        })
    }

    pub fn uses(&self, name: &str) -> bool {
        self.uses_of(name).next().is_some()
    }

    /// From the left, `edit` may give the index at which a run of tokens ends, and its new text.
    pub fn rewritten(&self, mut edit: impl FnMut(usize) -> Option<(usize, String)>) -> Self {
        let (mut text, mut copied, mut at) = (String::new(), 0, 0);
        while at < self.len() {
            let Some((end, new)) = edit(at).filter(|edit| at < edit.0 && edit.0 <= self.len())
            else {
                at += 1;
                continue;
            };
            text += &self.text[copied..self.tokens[at].span.start];
            text += &new;
            (copied, at) = (self.tokens[end - 1].span.end, end);
            if new.is_empty() && text.ends_with(char::is_whitespace) {
                copied = self.text.len() - self.text[copied..].trim_start().len();
            }
        }
        if copied == 0 { self.clone() } else { Self::new(text + &self.text[copied..]) }
    }

    /// Replaces the words for which `new_name` gives a text, unless they follow a `::`.
    pub fn renamed(&self, new_name: impl Fn(&str) -> Option<String>) -> Self {
        self.rewritten(|at| {
            Some((at + 1, new_name(self.word(at)).filter(|_| self.before(at) != "::")?))
        })
    }

    /// Returns the code on one line, with no comments.
    pub fn flat(&self) -> String {
        let gap = |at: usize| at > 0 && self.tokens[at - 1].span.end < self.tokens[at].span.start;
        (0..self.len()).flat_map(|at| [if gap(at) { " " } else { "" }, self.word(at)]).collect()
    }

    pub fn is_block(&self) -> bool {
        self.word(0) == "{" && self.past_tree(0) == self.len()
    }

    pub fn into_block(self) -> Self {
        match self.text.contains('\n') {
            _ if self.is_block() => self,
            false => Self::new(format!("{{ {} }}", self.text)),
            true => Self::new(format!("{{\n    {}\n}}", self.shifted(0, 4).text)),
        }
    }

    /// Returns the tokens of a block's last expression.
    pub fn tail(&self) -> Range<usize> {
        let end = self.len().saturating_sub(1);
        let (mut start, mut at) = (1, 1);
        while at < end {
            let (word, is_word) = (self.word(at), self.tokens[at].kind == TokenKind::Word);
            let goes_on = matches!(word, "else" | "as" | "in") || !is_word && word != "(";
            if self.before(at) == ";" || self.before(at) == "}" && !goes_on {
                start = at;
            }
            at = self.past_tree(at);
        }
        if self.before(end) == ";" { end..end } else { start..end }
    }

    /// Puts `statements` at the start of a block.
    pub fn with_prelude(self, statements: &[String]) -> Self {
        let inside = &self.text[1..];
        let blanks = &inside[..inside.len() - inside.trim_start().len()];
        let gap = blanks.rfind('\n').map_or(" ", |at| &blanks[at..]);
        let prelude: String = statements.iter().flat_map(|statement| [gap, statement]).collect();
        if statements.is_empty() { self } else { Self::new(format!("{{{prelude}{inside}")) }
    }

    /// Changes the indentation of each line but the first from `from` to `to` spaces. Strings stay
    /// as they are.
    pub fn shifted(&self, from: usize, to: usize) -> Self {
        let (mut text, mut start) = (String::new(), 0);
        for line in self.text.split_inclusive('\n') {
            let next = self.tokens.partition_point(|token| token.span.end <= start);
            let is_within_token =
                self.tokens.get(next).is_some_and(|token| token.span.start < start);
            match line.trim_start_matches([' ', '\t']) {
                _ if start == 0 || is_within_token => text += line,
                "\n" => text += "\n",
                rest => {
                    text +=
                        &format!("{}{rest}", " ".repeat(to + indent_of(line).saturating_sub(from)))
                }
            }
            start += line.len();
        }
        Self::new(text)
    }

    /// Returns a name after `hint` that is neither used in this code nor `taken`.
    pub fn fresh_variable(&self, hint: &str, taken: &[String]) -> String {
        let hint = snake_case(hint);
        let hint = Some(hint.trim_matches('_'))
            .filter(|hint| hint.starts_with(char::is_alphabetic))
            .unwrap_or("value");
        let numbered = (2..).map(|number| format!("{hint}{number}"));
        let is_free = |name: &String| {
            !keywords::is_keyword(name)
                && !keywords::UNUSABLE.contains(&name.as_str())
                && !taken.contains(name)
                && !self.uses(name)
        };
        [hint.to_owned(), format!("{hint}_value")]
            .into_iter()
            .take(1 + usize::from(!taken.iter().any(|name| name == hint)))
            .chain(numbered)
            .find(is_free)
            .unwrap_or_default()
    }
}

/// Returns the width of a line's indentation, in which a tab counts as four.
pub fn indent_of(line: &str) -> usize {
    line.chars()
        .map_while(|character| {
            [(' ', 1), ('\t', 4)].iter().find(|blank| blank.0 == character).map(|blank| blank.1)
        })
        .sum()
}

/// Returns the hint at `at`, or `left` or `right` if exactly two hints are that one.
pub fn sided(hints: &[String], at: usize) -> &str {
    match hints.iter().filter(|other| **other == hints[at]).count() {
        2 if hints[..at].contains(&hints[at]) => "right",
        2 => "left",
        _ => &hints[at],
    }
}
