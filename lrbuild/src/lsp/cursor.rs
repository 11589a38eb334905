//! A place in a file, and all that goes by the name which stands there.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::documents::Document;
use super::index::{Mention, Space, SymbolKind};
use crate::base::diagnostic::Span;

pub struct Cursor {
    /// All the files that share their names. The cursor is in the first.
    pub family: Vec<Arc<Document>>,
    pub offset: usize,
    /// For each of the files, the tokens that the examples of its `%message`s name.
    in_examples: Vec<Vec<Mention>>,
}

impl Cursor {
    pub fn new(family: Vec<Arc<Document>>, offset: usize) -> Self {
        let spellings = spellings_in_examples(&family);
        let in_examples =
            family.iter().map(|file| mentions_in_examples(file, &spellings)).collect();
        Self { family, offset, in_examples }
    }

    /// The mention at the cursor.
    pub fn mention(&self) -> Option<&Mention> {
        [&self.family[0].index().mentions, &self.in_examples[0]].into_iter().find_map(|all| {
            let last = all[..all.partition_point(|one| one.span.start <= self.offset)].last();
            last.filter(|mention| self.offset <= mention.span.end)
        })
    }

    /// All the mentions of what stands at the cursor, by file and then in the order of the text.
    pub fn mentions(&self) -> Vec<(&Document, &Mention)> {
        let Some(own) = self.mention() else { return Vec::new() };
        let mut all = Vec::new();
        for (document, in_examples) in self.family.iter().zip(&self.in_examples) {
            let (first, mentions) =
                (all.len(), document.index().mentions.iter().chain(in_examples));
            let same = mentions.filter(|one| one.name == own.name && one.space == own.space);
            all.extend(same.map(|one| (&**document, one)));
            all[first..].sort_by_key(|(_, one)| one.span);
        }
        all
    }

    /// A literal, or a name of precedence, is defined by its first mention.
    pub fn definition(&self) -> Option<(&Document, Span)> {
        let all = self.mentions();
        let implied = || all.iter().find(|(_, one)| one.space == Space::Literal || one.may_define);
        let (document, mention) = all.iter().find(|(_, one)| one.is_definition).or_else(implied)?;
        Some((document, mention.span))
    }
}

/// What a word of an example may stand for.
#[derive(Clone, Copy, PartialEq)]
enum Spelling {
    TokenName,
    Literal,
}

/// With the caller's tokens an example spells tokens, by name or by literal. With lrbuild's own
/// lexer it is input, in which nothing is a name.
fn spellings_in_examples(family: &[Arc<Document>]) -> FxHashMap<String, Spelling> {
    let mut spellings = FxHashMap::default();
    if family.iter().all(|file| file.index().examples.is_empty())
        || !family.iter().any(|file| file.index().has_external_tokens)
    {
        return spellings;
    }
    for file in family {
        for literal in file.index().mentions.iter().filter(|one| one.space == Space::Literal) {
            let text = literal.name.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
            for spelling in
                text.into_iter().flat_map(|text| [text.to_owned(), format!("\\\"{text}\\\"")])
            {
                spellings.entry(spelling).or_insert(Spelling::Literal);
            }
        }
        for token in file.index().definitions.iter().filter(|one| one.kind == SymbolKind::Token) {
            let name = file.source.slice(token.name).trim_start_matches("r#");
            spellings.insert(name.to_owned(), Spelling::TokenName);
        }
    }
    spellings
}

/// An example may leave out spaces, so the longest spelling is taken, as when the example is run.
fn mentions_in_examples(file: &Document, spellings: &FxHashMap<String, Spelling>) -> Vec<Mention> {
    let (mut mentions, longest) =
        (Vec::new(), spellings.keys().map(String::len).max().unwrap_or(0));
    for &Span { mut start, end } in &file.index().examples {
        while start < end {
            let rest = &file.source.text[start..end];
            let mut prefixes =
                (1..=longest.min(rest.len())).rev().filter_map(|len| rest.get(..len));
            let found = prefixes.find_map(|prefix| Some((prefix, *spellings.get(prefix)?)));
            if let Some((name, Spelling::TokenName)) = found {
                mentions.push(Mention::new(
                    Span::new(start, start + name.len()),
                    name,
                    Space::Symbol,
                ));
            }
            // An escape such as `\n` is passed over as a whole.
            let unknown = rest.chars().take(1 + usize::from(rest.starts_with('\\')));
            start += found.map_or_else(|| unknown.map(char::len_utf8).sum(), |found| found.0.len());
        }
    }
    mentions
}
