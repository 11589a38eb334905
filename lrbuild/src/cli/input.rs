//! The input of `parse`: text from a flag, a file or standard input, or tokens by their names.

use std::io::Read;
use std::ops::Range;
use std::path::Path;

use anyhow::Context;

use super::arguments::Parse;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::base::source::{Source, decode_input};
use crate::build::files::shown;
use crate::grammar::Grammar;
use crate::interpret::{Input, names};
use crate::pipeline::Analysis;

pub struct Subject {
    pub name: String,
    pub text: String,
    /// If the lexer is not used: the tokens that the text names.
    named: Option<names::Named>,
}

impl Subject {
    pub fn read(flags: &Parse, grammar: &Grammar) -> anyhow::Result<Self> {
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
        if grammar.settings.bytes.is_some() && flags.tokens.is_none() {
            return Ok(Self { name, text: grammar.letters(&bytes), named: None });
        }
        let text = decode_input(&bytes).map_err(|(line, column)| {
            anyhow::anyhow!(
                "{name}:{line}:{column}: this is not valid UTF-8; save the input as UTF-8"
            )
        })?;
        Ok(Self { name, text, named: None })
    }

    pub fn name_tokens(&mut self, grammar: &Grammar) -> Result<(), (usize, Diagnostic)> {
        self.named = Some(names::tokens_named(grammar, &self.text)?);
        Ok(())
    }

    pub fn input<'a>(&'a self, analysis: &'a Analysis) -> Input<'a> {
        match &self.named {
            Some((tokens, _)) => Input::tokens(tokens),
            None => Input::scanned(analysis.machine(), &self.text),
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
