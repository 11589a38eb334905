//! Under `%indent` a line end is lrbuild's own lexeme, so no other may begin with one.

use super::dfa::Lexer;
use crate::base::diagnostic::Diagnostic;
use crate::base::graph::reachable;
use crate::base::ids::Id;
use crate::grammar::{Grammar, ModeId};

pub fn check(grammar: &Grammar, lexer: &Lexer) -> Result<(), Diagnostic> {
    let Some(newline) = grammar.indentation.as_ref().map(|own| own.tokens[0]) else {
        return Ok(());
    };
    let targets = lexer.states.map(|state| state.edges.iter().map(|edge| edge.1.index()).collect());
    let firsts = ['\n', '\r'].map(|letter| lexer.step(lexer.starts[ModeId(0)], letter));
    let is_after = reachable(&targets.into_vec(), firsts.into_iter().flatten().map(Id::index));
    let matches = lexer
        .states
        .iter()
        .zip(is_after)
        .filter(|state| state.1)
        .flat_map(|state| &state.0.matches);
    let Some(lexeme) =
        matches.map(|&id| &grammar.lexemes[id]).find(|lexeme| lexeme.token != Some(newline))
    else {
        return Ok(());
    };
    let (noun, help) = match lexeme.token {
        None => ("skip", "skip only blanks, as `r\"[ \\t]+\"` does; blank lines need no skip"),
        Some(_) => (
            "token",
            "leave `\\n` and `\\r` out of its first character, or use the token of `%indent`",
        ),
    };
    let fault =
        Diagnostic::error(format!("this {noun} can begin with a line end")).at(lexeme.matcher.span);
    Err(fault.label(grammar.tokens[newline].span, "every line end is this").help(help))
}
