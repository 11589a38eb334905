//! Finds lexemes that match the same text with nothing to choose between them, and those that
//! never win.

use rustc_hash::FxHashSet;

use super::{ClassId, Lexer, LexerStateId, is_soft, rank};
use crate::base::diagnostic::{Diagnostic, Diagnostics};
use crate::base::ids::{Id, IdVec};
use crate::base::phrase::excerpt;
use crate::grammar::{Grammar, Lexeme, LexemeId, Matcher};

pub fn check(grammar: &Grammar, lexer: &Lexer, diagnostics: &mut Diagnostics) {
    let mut tied = FxHashSet::default();
    let mut wins: IdVec<LexemeId, bool> = grammar.lexemes.map(|_| false);
    let mut beaten_by: IdVec<LexemeId, Option<LexemeId>> = grammar.lexemes.map(|_| None);
    for (id, state) in lexer.states.entries() {
        let (soft, hard): (Vec<LexemeId>, Vec<LexemeId>) =
            state.matches.iter().partition(|&&id| is_soft(grammar, &grammar.lexemes[id]));
        soft.iter().chain(hard.first()).for_each(|&winner| wins[winner] = true);
        for pair in hard.windows(2) {
            let (earlier, later) = (&grammar.lexemes[pair[0]], &grammar.lexemes[pair[1]]);
            beaten_by[pair[1]] = Some(hard[0]);
            let is_literal = matches!(later.matcher.value, Matcher::Literal(_));
            if (is_literal || rank(grammar, earlier) == rank(grammar, later))
                && tied.insert((pair[0], pair[1]))
            {
                diagnostics.push(tie(grammar, earlier, later, &shortest_text(lexer, id)));
                wins[pair[1]] = true;
            }
        }
    }
    for (id, lexeme) in grammar.lexemes.entries().filter(|(id, _)| !wins[*id]) {
        if let Some(winner) = beaten_by[id] {
            let never = Diagnostic::warning("the lexer never takes this").at(lexeme.matcher.span);
            let never = never.label(grammar.lexemes[winner].matcher.span, "this wins over it");
            diagnostics.push(never.help("remove it, or mark the winner `%soft`"));
        }
    }
}

fn tie(grammar: &Grammar, earlier: &Lexeme, later: &Lexeme, text: &str) -> Diagnostic {
    let help = match (&later.matcher.value, earlier.token.or(later.token)) {
        (Matcher::Literal(_), _) => "remove one",
        (_, None) => "join them into one pattern with `|`",
        (_, Some(token)) if grammar.tokens[token].preferred => {
            "both are preferred; take `%prefer` from one"
        }
        _ => {
            "narrow one of them, or let just one win with `%prefer NAME;`, or let the parser choose with `%soft NAME;`"
        }
    };
    Diagnostic::error(format!(
        "two {} match {}",
        if matches!(later.matcher.value, Matcher::Literal(_)) { "literals" } else { "patterns" },
        excerpt(text)
    ))
    .label(later.matcher.span, "this one")
    .label(earlier.matcher.span, "and this one")
    .help(help)
}

/// States are numbered breadth first, so the lowest predecessor lies on a shortest path.
fn shortest_text(lexer: &Lexer, mut state: LexerStateId) -> String {
    let examples = lexer.alphabet.examples();
    let mut source: IdVec<LexerStateId, Option<LexerStateId>> = lexer.states.map(|_| None);
    for (id, from) in lexer.states.entries() {
        from.edges.iter().for_each(|edge| _ = source[edge.1].get_or_insert(id));
    }
    let mut text = Vec::new();
    while let Some(from) = source[state] {
        let classes =
            lexer.states[from].edges.iter().filter(|edge| edge.1 == state).map(|edge| edge.0);
        let example = |class: ClassId| examples[class.index()][0];
        text.extend(classes.map(example).min_by_key(|c| (!c.is_alphanumeric(), c.is_control())));
        state = from;
    }
    text.into_iter().rev().collect()
}
