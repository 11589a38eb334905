//! The lexer: splits a text as rustc would, and finds what rustc would refuse or read differently.

use pest::Parser;

use super::derived::{LrParser, Rule as Kind};
use super::lossless::Leaf;
use super::strings::unescape;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::base::source::Source;
use crate::syntax::expectation::stray_character;
use crate::syntax::rust_token::{Token, TokenKind};

/// The leaves of the part `span` of `text`. Together they cover all of it.
pub fn lex(text: &str, span: Span) -> Vec<Leaf> {
    // pest fails here only if the program around it has set a limit on its calls.
    let Ok(pairs) = LrParser::parse(Kind::rust_tokens, &text[span.range()]) else {
        return vec![Leaf { kind: Kind::stray, span }];
    };
    let (mut leaves, mut start) = (Vec::new(), span.start);
    // The grammar makes no pair for blanks, so they are what lies between the pairs.
    for event in pairs.tokens() {
        let (kind, end) = match event {
            pest::Token::Start { pos, .. } | pest::Token::End { pos, rule: Kind::rust_tokens } => {
                (Kind::blank, pos.pos())
            }
            pest::Token::End { pos, rule: kind } => (kind, pos.pos()),
        };
        if start < span.start + end {
            leaves.push(Leaf { kind, span: Span::new(start, span.start + end) });
            start = span.start + end;
        }
    }
    leaves
}

/// The tokens among the leaves, with their brackets matched, or else all that is wrong with them.
pub fn checked_tokens(leaves: &[Leaf], source: &Source) -> Result<Vec<Token>, Vec<Diagnostic>> {
    let (mut tokens, mut faults) = (Vec::<Token>::new(), Vec::new());
    for &leaf in leaves {
        let mut kind = classify(leaf, source.slice(leaf.span));
        if !source.undecoded.is_empty() && !matches!(kind, Ok(None | Some(TokenKind::DocComment))) {
            kind = source.require_decoded(leaf.span).and(kind);
        }
        match kind {
            Err(fault) => faults.push(fault),
            Ok(None) => {}
            Ok(Some(kind)) => {
                let token = Token { kind, span: leaf.span };
                if let Some(&previous) = tokens.last()
                    && let Err(fault) = require_apart(previous, token, source)
                {
                    faults.push(fault);
                }
                tokens.push(token);
            }
        }
    }
    if !faults.is_empty() {
        return Err(faults);
    }
    match_brackets(&mut tokens, source).map_err(|fault| vec![fault])?;
    Ok(tokens)
}

/// The tokens among the leaves, faulty ones too. Their brackets are not yet matched.
pub fn unchecked_tokens(leaves: &[Leaf], text: &str) -> Vec<Token> {
    let mut tokens = Vec::new();
    for &leaf in leaves {
        let kind = match (classify(leaf, &text[leaf.span.range()]), leaf.kind) {
            (Ok(kind), _) => kind,
            (Err(_), _) if leaf.is_comment() => None,
            (Err(_), Kind::string | Kind::open_string | Kind::open_raw_string) => {
                Some(TokenKind::String)
            }
            (Err(_), _) => Some(TokenKind::Punctuation),
        };
        tokens.extend(kind.map(|kind| Token { kind, span: leaf.span }));
    }
    tokens
}

/// The tokens of Rust that another notation holds, without comments. Its faults are rustc's to find.
#[cfg(feature = "cli")]
pub fn split_rust(text: &str) -> Vec<Token> {
    let mut tokens = unchecked_tokens(&lex(text, Span::new(0, text.len())), text);
    tokens.retain(|token| token.kind != TokenKind::DocComment);
    let mut open = Vec::new();
    for at in 0..tokens.len() {
        if tokens[at].kind == TokenKind::Open(0) {
            open.push(at);
        } else if tokens[at].kind == TokenKind::Close
            && let Some(opener) = open.pop()
        {
            tokens[opener].kind = TokenKind::Open(at - opener);
        }
    }
    tokens
}

/// The first string, comment or bracket that is left open, in a notation that holds Rust.
#[cfg(feature = "cli")]
pub fn find_unclosed(source: &Source) -> Option<Diagnostic> {
    let leaves = lex(&source.text, Span::new(0, source.text.len()));
    match leaves.last() {
        Some(&last) if is_unclosed(last) => classify(last, source.slice(last.span)).err(),
        _ => match_brackets(&mut unchecked_tokens(&leaves, &source.text), source).err(),
    }
}

/// Whether it is a string or a comment that lacks its end.
pub fn is_unclosed(leaf: Leaf) -> bool {
    matches!(leaf.kind, Kind::open_comment | Kind::open_string | Kind::open_raw_string)
}

/// What a leaf is to rustc. Blanks and plain comments are nothing.
fn classify(Leaf { kind, span }: Leaf, text: &str) -> Result<Option<TokenKind>, Diagnostic> {
    let opening = |len: usize| Span::new(span.start, span.start + len);
    let fault =
        |span: Span, message: &str, help: &str| Err(Diagnostic::error(message).at(span).help(help));
    Ok(Some(match kind {
        Kind::blank => return Ok(None),
        Kind::open => TokenKind::Open(0),
        Kind::close => TokenKind::Close,
        Kind::word | Kind::raw_word => TokenKind::Word,
        Kind::string => unescape(text, span.start).map(|_| TokenKind::String)?,
        Kind::raw_string => TokenKind::String,
        Kind::prefixed_literal | Kind::character | Kind::number => TokenKind::Literal,
        Kind::lifetime => TokenKind::Lifetime,
        Kind::punctuation => TokenKind::Punctuation,
        Kind::line_comment | Kind::block_comment => match &text.as_bytes()[1..] {
            [_, b'!', ..] => {
                let help = "write `//` for a comment, or `///` to document the next rule";
                return fault(opening(3), "a grammar cannot hold an inner doc comment", help);
            }
            [b'/', b'/', b'/', ..] | [b'*', b'*', b'*' | b'/', ..] => return Ok(None),
            [b'/', b'/', ..] | [b'*', b'*', ..] => TokenKind::DocComment,
            _ => return Ok(None),
        },
        Kind::open_comment => {
            let help = "end it with `*/`; comments nest, so each `/*` inside needs its own";
            return fault(opening(2), "this comment is never closed", help);
        }
        Kind::open_string | Kind::open_raw_string => {
            let help = "a quote is missing here or in an earlier string; a pattern that holds a \
                        quote is written r#\"...\"#";
            return fault(opening(1), "this string is never closed", help);
        }
        Kind::quoted_word => {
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

/// Tells each opening bracket how far away its partner is.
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
