//! Syntax errors in `.lr`, with advice for the habits that people bring from other tools.

use pest::error::Error;

use super::Rule;
use super::outline::grammar_tokens;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::base::phrase::closest;
use crate::base::source::Source;
use crate::syntax::expectation::{mismatch, offset_of};
use crate::syntax::rust_token::{Token, TokenKind};

/// The directives that start a declaration.
pub const DECLARING: [&str; 31] = [
    "algorithm",
    "ast",
    "brackets",
    "bytes",
    "context",
    "end",
    "error",
    "expect",
    "expect_rr",
    "extend",
    "extern",
    "glr",
    "include",
    "indent",
    "inline",
    "left",
    "max_depth",
    "message",
    "mode",
    "nocase",
    "nonassoc",
    "placeholder",
    "precedence",
    "prefer",
    "recover",
    "right",
    "skip",
    "soft",
    "stream",
    "token",
    "tree",
];
/// The directives that stand inside one.
pub const INNER: [&str; 7] = ["dprec", "empty", "if", "pop", "prec", "push", "scan"];

/// Refuses an unknown directive, of which pest could only say that `%` is unexpected.
pub fn check_directives(tokens: &[Token], source: &Source) -> Result<(), Diagnostic> {
    let tokens: Vec<Token> = grammar_tokens(tokens, source).collect();
    for pair in tokens.windows(2).filter(|pair| source.slice(pair[0].span) == "%") {
        let (word, span) = (source.slice(pair[1].span), pair[0].span.to(pair[1].span));
        let mut known = DECLARING.into_iter().chain(INNER);
        let help = match word {
            _ if known.clone().any(|directive| directive == word) => continue,
            "%" | "{" | "union" | "define" => "a Yacc file needs the extension `.y`".to_owned(),
            "merge" => "two readings are never merged; let `%dprec` choose one".to_owned(),
            "start" => "mark each start rule with `pub`".to_owned(),
            "type" => "a type follows its rule's name: `Expr: i64 -> ...`".to_owned(),
            _ => match closest(word, &mut known) {
                Some(meant) => format!("did you mean `%{meant}`?"),
                None => format!("the directives are %{}", DECLARING.join(", %")),
            },
        };
        let message = format!("there is no directive `%{word}`");
        return Err(Diagnostic::error(message).at(span).help(help));
    }
    Ok(())
}

pub fn syntax_error(error: &Error<Rule>, tokens: &[Token], source: &Source) -> Diagnostic {
    let offset = tokens[0].span.start + offset_of(error);
    let mut tokens: Vec<Token> = grammar_tokens(tokens, source).collect();
    tokens.retain(|token| token.kind != TokenKind::DocComment);
    let at = tokens.partition_point(|token| token.span.end <= offset);
    let end = tokens.last().map_or(offset, |token| token.span.end);
    let found = tokens.get(at).map_or(Span::new(end, end), |token| token.span);
    let text = |at: usize| tokens.get(at).map_or("", |token| source.slice(token.span));

    if let Some(next) = next_declaration(&tokens, at, source) {
        let end = tokens[next - 1].span.end;
        return Diagnostic::error("a `;` is missing")
            .label(Span::new(end, end), "add `;` here")
            .label(tokens[next].span, "the next declaration starts here");
    }
    let diagnostic = mismatch(error, describe, found, &source.text);
    let has_arrow = (0..at).any(|before| text(before) == "->");
    let advice = match text(at) {
        "{" if has_arrow => "an action follows `=>`".to_owned(),
        _ if text(at.wrapping_sub(1)) == "=>"
            || text(at.wrapping_sub(2)) == "=>" && text(at - 1) != "{" =>
        {
            "an action is a block: `=> { ... }`".to_owned()
        }
        "$" | "<" if has_arrow => "name a symbol's value as in `left:Expr`".to_owned(),
        "@" => {
            "the markers are `@span`, `@start`, `@end` and `@input`, as in `at:@span`".to_owned()
        }
        "#" if has_arrow => {
            "`#[cfg]` stands at the start of an alternative, after `->` or `|`".to_owned()
        }
        "%" if text(at + 1) == "if" => {
            "an alternative has one `%if`, after its symbols and before `%prec`".to_owned()
        }
        ":" | "<" if text(1) == "extend" && !has_arrow => {
            "the rule's own declaration gives its type; write `%extend Name -> ...;`".to_owned()
        }
        "[" if has_arrow => "an optional part is written `( ... )?`".to_owned(),
        "?" | "*" | "+" if has_arrow && at > 1 && text(at - 2) == "@" => {
            format!("`@{}` takes no operator", text(at - 1))
        }
        "?" | "*" | "+" if has_arrow && !matches!(text(at - 1), "->" | "|" | "(") => {
            "a symbol takes one operator, as in `(X+)?`; a literal token goes in double quotes"
                .to_owned()
        }
        "?" | "*" | "+" if has_arrow => {
            format!("a literal token goes in double quotes: \"{}\"", text(at))
        }
        word if word.starts_with('\'') && word.ends_with('\'') => {
            let inside = word.get(1..word.len() - 1).unwrap_or_default();
            let inside = match inside {
                "\"" => "\\\"",
                "\\'" => "'",
                other => other,
            };
            format!("a literal token takes double quotes: \"{inside}\"")
        }
        _ if !has_arrow && !matches!(text(0), "%" | "use") => {
            "a rule is written `Name -> a b | c;`, or `Name: Type -> ...;`".to_owned()
        }
        _ => return diagnostic,
    };
    diagnostic.help(advice)
}

/// Where a new declaration starts, if the fault at `at` is that it starts without a `;` before it.
fn next_declaration(tokens: &[Token], at: usize, source: &Source) -> Option<usize> {
    let text = |at: usize| tokens.get(at).map_or("", |token| source.slice(token.span));
    let line = |at: usize| source.line_of(tokens[at].span.start);
    let declares = |at: usize| match text(at) {
        "%" => DECLARING.contains(&text(at + 1)),
        word => matches!(word, "pub" | "use"),
    };
    if at == 0 || at >= tokens.len() {
        return None;
    }
    // Where a declaration is cut short, the fault is found at its own first words.
    if declares(at)
        && tokens[at].span.start > tokens[0].span.start
        && text(at - 1) != "%"
        && !matches!(text(at - 1), "pub" | "inline")
    {
        return Some(at);
    }
    // A rule's head reads as more of the declaration before it, until its `->`.
    let arrow = (at..tokens.len()).take(24).find(|&next| text(next) == "->")?;
    let starts_line = |&start: &usize| line(start - 1) < line(start);
    let head = (1..arrow.min(at + 1)).rev().find(starts_line).unwrap_or(arrow - 1);
    let is_head = tokens[head].kind == TokenKind::Word
        && (matches!(text(head + 1), "->" | ":" | "<")
            || tokens[head + 1].kind == TokenKind::String && matches!(text(head + 2), "->" | ":"));
    let follows_declaration =
        matches!(text(0), "%" | "use") || (0..head).any(|before| text(before) == "->");
    (follows_declaration && is_head && !matches!(text(head - 1), "pub" | "extend")).then_some(head)
}

fn describe(kind: Rule) -> Option<&'static str> {
    Some(match kind {
        Rule::name | Rule::call | Rule::generic => "a name",
        Rule::item | Rule::expression | Rule::group => "a symbol",
        Rule::rule => "a rule or a declaration",
        Rule::literal => "a string",
        Rule::regex => "a pattern r\"...\"",
        Rule::rust_type => "a Rust type",
        Rule::bounds => "a bound",
        Rule::path => "the path of a function",
        Rule::number => "a number",
        Rule::block => "`{`",
        Rule::action | Rule::fat_arrow => "`=>`",
        Rule::arrow => "`->`",
        Rule::comparison => "`==` or `!=`",
        Rule::bar => "`|`",
        Rule::colon => "`:`",
        Rule::comma => "`,`",
        Rule::equals => "`=`",
        Rule::semicolon => "`;`",
        Rule::greater => "`>`",
        Rule::right_paren => "`)`",
        _ => return None,
    })
}
