//! The reader for `.lr` files.
//!
//! The file is first split into Rust's tokens, which finds where each declaration and action
//! ends. Each declaration is then parsed alone, so a fault in one hides nothing in the others.

mod advice;
mod cfg;
mod directives;
mod files;
pub mod keywords;
mod outline;
#[cfg(feature = "cli")]
pub mod pieces;
mod rules;
mod strings;
mod tokens;
mod uses;

use pest::Parser;

use super::rust_token::{Token, TokenKind};
use super::tree::{Code, File, Name, Use};
use crate::base::diagnostic::{Diagnostic, Diagnostics, Span, Spanned};
use crate::base::limits::Limits;
use crate::base::source::Source;
pub use files::survey;
#[cfg(feature = "cli")]
pub use {
    advice::{DECLARING, INNER},
    strings::{raw_value, unescape},
    tokens::{find_unclosed, split_rust},
    uses::imports,
};

#[rustfmt::skip]
#[path = "declaration.pest.rs"]
mod derived;
use derived::{DeclarationParser, Rule};

type Pair<'a> = pest::iterators::Pair<'a, Rule>;

pub fn read(
    source: &Source,
    limits: &Limits,
    features: &[String],
    diagnostics: &mut Diagnostics,
) -> Option<File> {
    let (file, joined) = (&mut File::default(), &mut files::Joined::default());
    let mut reader =
        Reader { source, tokens: &[], limits, features, diagnostics, offset: 0, file, joined };
    reader.read_file(0).filter(|()| !reader.joined.is_partial)?;
    reader.extend_rules();
    file.settings.tree = file.settings.tree.or(file.settings.ast);
    Some(std::mem::take(file))
}

fn parse_declaration<'a>(
    outline: &'a str,
    tokens: &[Token],
    source: &Source,
    limits: &Limits,
) -> Result<pest::iterators::Pairs<'a, Rule>, Diagnostic> {
    outline::check_nesting(tokens, source, limits)?;
    advice::check_directives(tokens, source)?;
    DeclarationParser::parse(Rule::declaration, outline)
        .map_err(|error| advice::syntax_error(&error, tokens, source))
}

struct Reader<'a> {
    source: &'a Source,
    tokens: &'a [Token],
    limits: &'a Limits,
    features: &'a [String],
    diagnostics: &'a mut Diagnostics,
    /// Where the declaration in hand starts, since pest counts from there.
    offset: usize,
    file: &'a mut File,
    joined: &'a mut files::Joined,
}

impl<'a> Reader<'a> {
    fn declarations(&mut self, mut tokens: &[Token], mode: Option<&str>) {
        while !tokens.is_empty() {
            let (all, rest) = tokens.split_at(outline::declaration_len(tokens, self.source));
            tokens = rest;
            let (docs, attributes, declaration) = self.split_preamble(all);
            let outcome = match declaration {
                _ if !self.is_enabled(&attributes) => {
                    self.leave_out(declaration);
                    Ok(())
                }
                [] | [_] if !attributes.is_empty() => {
                    Err(Diagnostic::error("no declaration follows this")
                        .at(attributes[0])
                        .help("remove it"))
                }
                [] => Ok(()),
                [only] if self.text(only) == ";" => Ok(()),
                [first, second, rest @ ..]
                    if self.text(first) == "%" && self.text(second) == "mode" =>
                {
                    self.mode(first.span.to(second.span), rest, mode)
                }
                _ => self.declaration(declaration, &docs, mode),
            };
            if let Err(fault) = outcome {
                self.diagnostics.push(fault);
                let words = declaration.iter().filter(|token| token.kind == TokenKind::Word);
                let names: Vec<String> = words.map(|word| self.text(word).to_owned()).collect();
                self.file.unread_names.get_or_insert_default().extend(names);
            }
        }
    }

    fn mode(&mut self, word: Span, rest: &[Token], outer: Option<&str>) -> Result<(), Diagnostic> {
        match rest {
            [name, open, inside @ .., _]
                if name.kind == TokenKind::Word && self.text(open) == "{" && outer.is_none() =>
            {
                let name = self.name_at(name.span);
                self.declarations(inside, Some(&name.value));
                self.file.modes.push(name);
                Ok(())
            }
            _ => Err(Diagnostic::error("this is not how a mode is declared")
                .at(word)
                .help("write `%mode Name { %token ...; %skip ...; }`, outside any other mode")),
        }
    }

    fn declaration(
        &mut self,
        tokens: &[Token],
        docs: &[Token],
        mode: Option<&str>,
    ) -> Result<(), Diagnostic> {
        self.offset = tokens[0].span.start;
        let outline = outline::outline(tokens, self.source);
        let mut pairs = parse_declaration(&outline, tokens, self.source, self.limits)?;
        let Some(pair) = pairs.next() else { return Ok(()) };
        if mode.is_some() && !matches!(pair.as_rule(), Rule::token | Rule::skip) {
            return Err(Diagnostic::error("a mode holds only `%token` and `%skip` lines")
                .at(self.span(&pair))
                .help("move this out of the mode"));
        }
        match pair.as_rule() {
            Rule::rule | Rule::extend => self.rule(pair, docs),
            Rule::include => self.include(pair)?,
            Rule::use_item if matches!(self.text(&tokens[1]), "super" | "self") => {
                let help = "actions live in a module of their own, so start the path at `crate::`";
                self.diagnostics.error(
                    tokens[1].span,
                    "this path would not lead to your code",
                    help,
                );
            }
            Rule::use_item => {
                let span = tokens[0].span.to(tokens[tokens.len() - 1].span);
                let rest = self.without_known_imports(tokens);
                self.file.rust.uses.push(Use { span, rest });
            }
            kind if self.repeats_another_file(kind, tokens, mode)? => {}
            _ => self.directive(pair, mode),
        }
        Ok(())
    }

    fn text(&self, token: &Token) -> &'a str {
        self.source.slice(token.span)
    }

    /// Without the blanks that pest lets a pair end with.
    fn span(&self, pair: &Pair<'_>) -> Span {
        let start = self.offset + pair.as_span().start();
        Span::new(start, start + pair.as_str().trim_end_matches(' ').len())
    }

    fn name_at(&self, span: Span) -> Name {
        let text = self.source.slice(span);
        Spanned { value: text.strip_prefix("r#").unwrap_or(text).to_owned(), span }
    }

    fn name(&self, pair: &Pair<'_>) -> Name {
        self.name_at(self.span(pair))
    }

    /// A name that actions use as a variable.
    fn variable(&mut self, pair: &Pair<'_>) -> Name {
        let (name, text) = (self.name(pair), pair.as_str());
        if keywords::is_keyword(text) || text != "_" && keywords::UNUSABLE.contains(&text) {
            let raw = if keywords::is_keyword(text) {
                format!(", or write `r#{text}`")
            } else {
                String::new()
            };
            self.diagnostics.error(
                name.span,
                format!("`{text}` is a keyword of Rust"),
                format!("choose another name{raw}"),
            );
        }
        name
    }

    /// The tokens that start within `span`.
    fn tokens_in(&self, span: Span) -> &'a [Token] {
        let first = self.tokens.partition_point(|token| token.span.start < span.start);
        let end = self.tokens.partition_point(|token| token.span.start < span.end);
        &self.tokens[first..end]
    }

    fn code(&self, pair: &Pair<'_>) -> Code {
        let span = self.span(pair);
        let words = self.tokens_in(span).iter().map(|token| {
            // A type may end inside a token, as in `Vec<u8>= ...`.
            let span = Span::new(token.span.start, token.span.end.min(span.end));
            Spanned { value: self.source.slice(span).to_owned(), span }
        });
        Code { span, words: words.collect() }
    }
}
