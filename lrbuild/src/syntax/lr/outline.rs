//! The coarse shape of a `.lr` file, found from its tokens alone.

use crate::base::diagnostic::Diagnostic;
use crate::base::limits::{Limit, Limits};
use crate::base::source::Source;
use crate::syntax::rust_token::{Token, TokenKind};

/// The tokens inside `grammar! { }`, if the file is wrapped.
pub fn unwrap<'a>(tokens: &'a [Token], source: &Source) -> Result<Option<&'a [Token]>, Diagnostic> {
    let is_wrapper = |window: &[Token]| {
        window.iter().map(|token| source.slice(token.span)).eq(["grammar", "!", "{"])
    };
    let Some(start) = top_level(tokens).find(|&at| tokens.get(at..at + 3).is_some_and(is_wrapper))
    else {
        return Ok(None);
    };
    let end = start + 2 + tokens[start + 2].tree_len();
    match tokens[..start].first().or(tokens.get(end)) {
        None => Ok(Some(&tokens[3..end - 1])),
        Some(outside) => {
            Err(Diagnostic::error("only plain comments may stand outside `grammar! { }`")
                .at(outside.span)
                .help("move this inside the braces, or make it a `//` comment"))
        }
    }
}

/// The indices of the tokens that no bracket encloses.
pub fn top_level(tokens: &[Token]) -> impl Iterator<Item = usize> {
    let next = |&at: &usize| Some(at + tokens[at].tree_len()).filter(|&at| at < tokens.len());
    std::iter::successors((!tokens.is_empty()).then_some(0), next)
}

/// How many tokens the first declaration takes: up to its `;`, or a mode's closing brace.
pub fn declaration_len(tokens: &[Token], source: &Source) -> usize {
    let text = |at: usize| source.slice(tokens[at].span);
    let closes_mode =
        |at: usize| at >= 3 && text(at) == "{" && text(at - 3) == "%" && text(at - 2) == "mode";
    let last = top_level(tokens).find(|&at| text(at) == ";" || closes_mode(at));
    last.map_or(tokens.len(), |at| at + tokens[at].tree_len())
}

/// The tokens of a declaration, but for those inside `{ }` and `[ ]`, which are Rust.
pub fn grammar_tokens<'a>(tokens: &'a [Token], source: &'a Source) -> impl Iterator<Item = Token> {
    let mut at = 0;
    std::iter::from_fn(move || {
        let token = *tokens.get(at)?;
        let is_rust = matches!(source.slice(token.span), "{" | "[");
        at += if is_rust { token.tree_len() - 1 } else { 1 };
        Some(token)
    })
}

/// The declaration's text, byte for byte, with blanks for all that pest need not read.
pub fn outline(tokens: &[Token], source: &Source) -> String {
    let start = tokens[0].span.start;
    let mut outline = String::new();
    for token in grammar_tokens(tokens, source).filter(|t| t.kind != TokenKind::DocComment) {
        outline += &" ".repeat(token.span.start - start - outline.len());
        match source.slice(token.span) {
            character if token.kind == TokenKind::Literal && character.ends_with('\'') => {
                outline += &"'".repeat(character.len());
            }
            text => outline += text,
        }
    }
    outline
}

/// Bounds the recursion of the parser, and of every walk over the tree that it builds.
pub fn check_nesting(tokens: &[Token], source: &Source, limits: &Limits) -> Result<(), Diagnostic> {
    // Apart, since in faulty text one kind of closer does not end the other kind of opener.
    let mut depths = [('(', ')', 0_usize), ('<', '>', 0)];
    for token in grammar_tokens(tokens, source) {
        let text = source.slice(token.span);
        let is_bracket =
            !matches!(token.kind, TokenKind::String | TokenKind::Literal | TokenKind::DocComment);
        let ends_arrow = text.starts_with('>') && source.text[..token.span.start].ends_with('-');
        if is_bracket && !matches!(text, "->" | "=>") {
            for (open, close, depth) in &mut depths {
                *depth += text.matches(*open).count();
                *depth =
                    depth.saturating_sub(text[usize::from(ends_arrow)..].matches(*close).count());
            }
        }
        if depths[0].2 + depths[1].2 > limits.get(Limit::Nesting) {
            let help = "give an inner part a rule of its own";
            return Err(limits.refusal(Limit::Nesting).at(token.span).help(help));
        }
    }
    Ok(())
}
