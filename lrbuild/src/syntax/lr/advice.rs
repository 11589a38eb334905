//! Says what is wrong with a broken declaration, with advice for the habits that people bring from
//! other tools.

use pest::error::Error;

use super::derived::Rule as Kind;
use super::outline::grammar_tokens;
use super::spellings::{DECLARING, DIRECTIVES};
use crate::base::diagnostic::{Change, Diagnostic, Span};
use crate::base::phrase::closest;
use crate::base::source::Source;
use crate::syntax::expectation::mismatch;
use crate::syntax::rust_token::{Token, TokenKind};

/// Returns the error for a broken declaration, if it starts with `%mode`.
pub fn malformed_mode(tokens: &[Token], source: &Source) -> Option<Diagnostic> {
    let [sign, word, ..] = tokens else { return None };
    (source.slice(sign.span) == "%" && source.slice(word.span) == "mode").then(|| {
        Diagnostic::error("this is not how a mode is declared")
            .at(sign.span.to(word.span))
            .help("write `%mode Name { %token ...; %skip ...; }`, outside any other mode")
    })
}

/// The error for the first unknown directive, of which pest could only say that `%` is unexpected.
pub fn unknown_directive(tokens: &[Token], source: &Source) -> Option<Diagnostic> {
    let tokens: Vec<Token> = grammar_tokens(tokens, source).collect();
    let pair = tokens.windows(2).find(|pair| {
        source.slice(pair[0].span) == "%" && !DIRECTIVES.contains(&source.slice(pair[1].span))
    })?;
    let word = source.slice(pair[1].span);
    let fault = Diagnostic::error(format!("there is no directive `%{word}`"))
        .at(pair[0].span.to(pair[1].span));
    Some(match word {
        "%" | "{" | "union" | "define" => fault.help("a Yacc file needs the extension `.y`"),
        "merge" => fault.help("two readings are never merged; let `%dprec` choose one"),
        "start" => fault.help("mark each start rule with `pub`"),
        "type" => fault.help("a type follows its rule's name: `Expr: i64 -> ...`"),
        _ => match closest(word, DIRECTIVES.iter().copied()) {
            Some(meant) => fault.did_you_mean(&format!("%{word}"), &format!("%{meant}")),
            None => fault.help(format!("the directives are %{}", DECLARING.join(", %"))),
        },
    })
}

/// The error for a declaration with these `tokens`, which pest could read as far as `offset`.
pub fn syntax_error(
    error: &Error<Kind>,
    offset: usize,
    tokens: &[Token],
    source: &Source,
) -> Diagnostic {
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
            .label(tokens[next].span, "the next declaration starts here")
            .quick_fix("add the `;`", vec![Change::Insert(end, ";")]);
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

/// What a message calls a rule of `lr.pest` that was expected. It leaves the others out.
fn describe(kind: Kind) -> Option<&'static str> {
    Some(match kind {
        Kind::name
        | Kind::new_rule
        | Kind::new_token
        | Kind::new_parameter
        | Kind::mode_name
        | Kind::label_name
        | Kind::variable
        | Kind::other_name
        | Kind::call
        | Kind::generic => "a name",
        Kind::item | Kind::expression | Kind::group => "a symbol",
        Kind::rule => "a rule or a declaration",
        Kind::literal | Kind::example | Kind::text => "a string",
        Kind::regex => "a pattern r\"...\"",
        Kind::rust_type => "a Rust type",
        Kind::bounds => "a bound",
        Kind::path => "the path of a function",
        Kind::count => "a number",
        Kind::block => "`{`",
        Kind::action | Kind::fat_arrow => "`=>`",
        Kind::arrow => "`->`",
        Kind::comparison => "`==` or `!=`",
        Kind::bar => "`|`",
        Kind::colon => "`:`",
        Kind::comma => "`,`",
        Kind::equals => "`=`",
        Kind::semicolon => "`;`",
        Kind::greater => "`>`",
        Kind::right_paren => "`)`",
        _ => return None,
    })
}
