//! Splits a `.lr` file into Rust's tokens, and refuses what rustc would read differently.

use pest::Parser;

use super::strings::unescape;
use crate::base::diagnostic::{Diagnostic, Diagnostics, Span};
use crate::base::source::Source;
use crate::syntax::expectation::stray_character;
use crate::syntax::rust_token::{Token, TokenKind};

#[rustfmt::skip]
#[path = "tokens.pest.rs"]
mod derived;
use derived::{Rule, Tokenizer};

/// The tokens, without plain comments. After a fault in them the rest would mislead: `None`.
pub fn tokenize(source: &Source, file: usize, diagnostics: &mut Diagnostics) -> Option<Vec<Token>> {
    let errors_before = diagnostics.error_count();
    let whole = source.files[file].span;
    let file = Tokenizer::parse(Rule::file, source.slice(whole)).ok()?.next()?;
    let mut tokens: Vec<Token> = Vec::new();
    for pair in file.into_inner().filter(|pair| pair.as_rule() != Rule::EOI) {
        let (span, text) = (Span::from(pair.as_span()).moved(whole.start), pair.as_str());
        let kind = classify(pair.as_rule(), text, span);
        if !matches!(kind, Ok(None | Some(TokenKind::DocComment)))
            && diagnostics.check(source.require_decoded(span)).is_none()
        {
            continue;
        }
        if let Some(Some(kind)) = diagnostics.check(kind) {
            let token = Token { kind, span };
            if let Some(&previous) = tokens.last() {
                diagnostics.check(require_apart(previous, token, source));
            }
            tokens.push(token);
        }
    }
    if diagnostics.error_count() > errors_before {
        return None;
    }
    diagnostics.check(match_brackets(&mut tokens, source))?;
    Some(tokens)
}

/// The tokens of Rust that another notation holds, without comments. Its faults are rustc's to find.
#[cfg(feature = "cli")]
pub fn split_rust(text: &str) -> Vec<Token> {
    let (mut tokens, mut open) = (Vec::<Token>::new(), Vec::<usize>::new());
    let pairs =
        Tokenizer::parse(Rule::file, text).into_iter().flatten().flat_map(|file| file.into_inner());
    for pair in pairs {
        let span = Span::from(pair.as_span());
        let kind = match (pair.as_rule(), classify(pair.as_rule(), pair.as_str(), span)) {
            (Rule::EOI | Rule::line_comment | Rule::block_comment, _) => continue,
            (Rule::string, _) => TokenKind::String,
            (_, kind) => kind.ok().flatten().unwrap_or(TokenKind::Punctuation),
        };
        if kind == TokenKind::Open(0) {
            open.push(tokens.len());
        } else if kind == TokenKind::Close
            && let Some(opener) = open.pop()
        {
            tokens[opener].kind = TokenKind::Open(tokens.len() - opener);
        }
        tokens.push(Token { kind, span });
    }
    tokens
}

/// Every comment, doc comments too.
#[cfg(feature = "cli")]
pub fn comments(text: &str) -> Vec<Span> {
    let pairs =
        Tokenizer::parse(Rule::file, text).into_iter().flatten().flat_map(|file| file.into_inner());
    let comments =
        pairs.filter(|pair| matches!(pair.as_rule(), Rule::line_comment | Rule::block_comment));
    comments.map(|pair| pair.as_span().into()).collect()
}

/// The first string, comment or bracket that is left open, in a notation that holds Rust.
#[cfg(feature = "cli")]
pub fn find_unclosed(source: &Source) -> Option<Diagnostic> {
    let mut brackets = Vec::new();
    for pair in Tokenizer::parse(Rule::file, &source.text).ok()?.next()?.into_inner() {
        let span = Span::from(pair.as_span());
        match (pair.as_rule(), classify(pair.as_rule(), pair.as_str(), span)) {
            (Rule::open_comment | Rule::open_string | Rule::open_raw_string, fault) => {
                return fault.err();
            }
            (Rule::open | Rule::close, Ok(Some(kind))) => brackets.push(Token { kind, span }),
            _ => {}
        }
    }
    match_brackets(&mut brackets, source).err()
}

fn classify(rule: Rule, text: &str, span: Span) -> Result<Option<TokenKind>, Diagnostic> {
    let opening = |len: usize| Span::new(span.start, span.start + len);
    let fault =
        |span: Span, message: &str, help: &str| Err(Diagnostic::error(message).at(span).help(help));
    Ok(Some(match rule {
        Rule::open => TokenKind::Open(0),
        Rule::close => TokenKind::Close,
        Rule::word | Rule::raw_word => TokenKind::Word,
        Rule::string => unescape(text, span.start).map(|_| TokenKind::String)?,
        Rule::raw_string => TokenKind::String,
        Rule::prefixed_literal | Rule::character | Rule::number => TokenKind::Literal,
        Rule::lifetime => TokenKind::Lifetime,
        Rule::punctuation => TokenKind::Punctuation,
        Rule::line_comment | Rule::block_comment => match &text.as_bytes()[1..] {
            [_, b'!', ..] => {
                let help = "write `//` for a comment, or `///` to document the next rule";
                return fault(opening(3), "a grammar cannot hold an inner doc comment", help);
            }
            [b'/', b'/', b'/', ..] | [b'*', b'*', b'*' | b'/', ..] => return Ok(None),
            [b'/', b'/', ..] | [b'*', b'*', ..] => TokenKind::DocComment,
            _ => return Ok(None),
        },
        Rule::open_comment => {
            let help = "end it with `*/`; comments nest, so each `/*` inside needs its own";
            return fault(opening(2), "this comment is never closed", help);
        }
        Rule::open_string | Rule::open_raw_string => {
            let help = "a quote is missing here or in an earlier string; a pattern that holds a \
                        quote is written r#\"...\"#";
            return fault(opening(1), "this string is never closed", help);
        }
        Rule::quoted_word => {
            let help = format!("write \"{}\"", text.trim_matches('\''));
            return fault(span, "a literal token takes double quotes", &help);
        }
        _ if text == "\\" => {
            let help = "a pattern is a raw string, such as r\"\\d+\"; one that holds a quote is \
                        written r#\"...\"#";
            return fault(span, "found a backslash outside a string", help);
        }
        _ => return Err(stray_character(text.chars().next().unwrap_or_default(), span.start)),
    }))
}

/// rustc takes a word that touches a literal as the literal's prefix or suffix.
fn require_apart(first: Token, second: Token, source: &Source) -> Result<(), Diagnostic> {
    if first.span.end != second.span.start {
        return Ok(());
    }
    let (left, right) = (source.slice(first.span), source.slice(second.span));
    let joined = match first.kind {
        TokenKind::Word => right.starts_with(['"', '\'', '#']),
        TokenKind::String | TokenKind::Literal => right
            .starts_with(|c: char| c.is_alphabetic() || c == '_' || second.kind == TokenKind::Word),
        _ => left == "#" && right.starts_with(['"', '#']),
    };
    if !joined {
        return Ok(());
    }
    let help = match left {
        "i" => "for a literal that matches in any case, declare it with `%nocase`".to_owned(),
        _ => format!("put a space between them: `{left} {right}`"),
    };
    let message = "Rust would read these two as one token";
    Err(Diagnostic::error(message).at(first.span.to(second.span)).help(help))
}

fn match_brackets(tokens: &mut [Token], source: &Source) -> Result<(), Diagnostic> {
    const HELP: &str = "brackets come in pairs; one that is a token goes in double quotes";
    let mut open: Vec<usize> = Vec::new();
    for index in 0..tokens.len() {
        let Token { kind, span } = tokens[index];
        if kind == TokenKind::Open(0) {
            open.push(index);
        } else if kind == TokenKind::Close {
            let closer = source.slice(span);
            let Some(opener) = open.pop() else {
                let message = format!("this `{closer}` closes nothing");
                return Err(Diagnostic::error(message).at(span).help(HELP));
            };
            let opened = tokens[opener].span;
            if !matches!((source.slice(opened), closer), ("(", ")") | ("[", "]") | ("{", "}")) {
                return Err(Diagnostic::error(format!("this `{closer}` does not match"))
                    .at(span)
                    .label(opened, "this is still open")
                    .help(HELP));
            }
            tokens[opener].kind = TokenKind::Open(index - opener);
        }
    }
    match open.pop() {
        None => Ok(()),
        Some(opener) => {
            let span = tokens[opener].span;
            let message = format!("this `{}` is never closed", source.slice(span));
            Err(Diagnostic::error(message).at(span).help(HELP))
        }
    }
}
