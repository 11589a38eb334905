//! The input of `parse`: text from a flag, a file or standard input, or tokens by their names.

use std::io::Read;
use std::ops::Range;
use std::path::Path;

use anyhow::Context;
use rustc_hash::FxHashMap;

use super::arguments::Parse;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::base::phrase::{closest, excerpt, short_list};
use crate::base::source::{Source, decode_input};
use crate::build::files::shown;
use crate::grammar::{END, Grammar, TokenId};
use crate::interpret::Input;
use crate::pipeline::Analysis;

pub struct Subject {
    pub name: String,
    pub text: String,
    /// If the lexer is not used: the tokens, and where each stands in the text.
    named: Option<(Vec<TokenId>, Vec<Range<usize>>)>,
}

impl Subject {
    pub fn read(flags: &Parse) -> anyhow::Result<Self> {
        let (name, bytes) = match (flags.text.as_ref().or(flags.tokens.as_ref()), &flags.file) {
            (Some(text), _) => ("input".to_owned(), text.clone().into_bytes()),
            (_, Some(path)) if path != Path::new("-") => (
                shown(path),
                std::fs::read(path).with_context(|| format!("cannot read {}", shown(path)))?,
            ),
            _ => {
                let mut bytes = Vec::new();
                std::io::stdin().read_to_end(&mut bytes).context("cannot read standard input")?;
                ("input".to_owned(), bytes)
            }
        };
        let text = decode_input(&bytes).map_err(|(line, column)| {
            anyhow::anyhow!(
                "{name}:{line}:{column}: this is not valid UTF-8; save the input as UTF-8"
            )
        })?;
        Ok(Self { name, text, named: None })
    }

    /// Reads the text as names of tokens. Spaces may be left out where the longest name is meant.
    pub fn name_tokens(&mut self, grammar: &Grammar) -> Result<(), (usize, Diagnostic)> {
        let mut names: FxHashMap<&str, TokenId> = FxHashMap::default();
        for id in grammar.input_tokens().filter(|&id| id != END) {
            let token = &grammar.tokens[id];
            names.insert(&token.name, id);
            for other in [Some(&token.spelling), token.literal.as_ref()].into_iter().flatten() {
                names.entry(other).or_insert(id);
            }
        }
        let longest = names.keys().map(|name| name.len()).max().unwrap_or(0);
        let (mut tokens, mut spans) = (Vec::new(), Vec::new());
        let mut rest = self.text.trim_start();
        while !rest.is_empty() && (rest.trim_end() != "$" || names.contains_key("$")) {
            let start = self.text.len() - rest.len();
            let Some((len, &token)) = (1..=longest.min(rest.len()))
                .rev()
                .find_map(|len| Some((len, names.get(rest.get(..len)?)?)))
            else {
                let start = self.text[..start]
                    .rfind(char::is_whitespace)
                    .map_or(0, |at| at + self.text[at..].chars().next().map_or(0, char::len_utf8));
                return Err((
                    spans.iter().filter(|span: &&Range<usize>| span.start < start).count(),
                    self.unknown_token(grammar, start),
                ));
            };
            tokens.push(token);
            spans.push(start..start + len);
            rest = rest[len..].trim_start();
        }
        self.named = Some((tokens, spans));
        Ok(())
    }

    fn unknown_token(&self, grammar: &Grammar, start: usize) -> Diagnostic {
        let word = self.text[start..].split(char::is_whitespace).next().unwrap_or_default();
        let names: Vec<String> = grammar
            .input_tokens()
            .filter(|&id| id != END)
            .map(|id| grammar.tokens[id].name.clone())
            .collect();
        let help = match closest(word, names.iter().map(String::as_str)) {
            Some(meant) => format!("did you mean `{meant}`?"),
            None => format!("its tokens are {}", short_list(&names, 20, "and")),
        };
        Diagnostic::error(format!("the grammar has no token {}", excerpt(word)))
            .at(Span::new(start, start + word.len()))
            .help(help)
    }

    pub fn input<'a>(&'a self, analysis: &'a Analysis) -> Input<'a> {
        match &self.named {
            Some((tokens, _)) => Input::tokens(tokens),
            None => Input::scanned(&analysis.grammar, &analysis.lexer, &self.text),
        }
    }

    /// The text, if the lexer reads it.
    pub fn scanned_text(&self) -> Option<&str> {
        self.named.is_none().then_some(&self.text)
    }

    /// Where the interpreter's `span` lies in the text.
    pub fn place(&self, span: &Range<usize>) -> Span {
        let end = self.text.trim_end().len();
        let range = self
            .named
            .as_ref()
            .map_or(span.clone(), |(_, spans)| spans.get(span.start).cloned().unwrap_or(end..end));
        Span::new(range.start, range.end)
    }

    /// For drawing errors. Offsets hold, since a lone CR becomes a line feed and nothing else changes.
    pub fn source(&self) -> Source {
        Source::verbatim(&self.name, &self.text)
    }
}
