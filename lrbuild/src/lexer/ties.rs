//! Finds lexemes that match the same text with nothing to choose between them, and those that
//! never win.

use rustc_hash::FxHashSet;

use super::alphabet::ClassId;
use super::dfa::{Lexer, LexerStateId, is_soft, rank};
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
        if let Some(lower) =
            hard.first().and_then(|&first| grammar.lexemes[first].outranks.as_ref())
        {
            for &other in &hard[1..] {
                beaten_by[other] = Some(hard[0]);
                let is_unordered =
                    grammar.lexemes[other].outranks.is_some() && !lower.contains(&other);
                if is_unordered && tied.insert((hard[0], other)) {
                    let (earlier, later) = (&grammar.lexemes[hard[0]], &grammar.lexemes[other]);
                    diagnostics.push(tie(grammar, earlier, later, &shortest_text(lexer, id)));
                    wins[other] = true;
                }
            }
            continue;
        }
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
            let winner = &grammar.lexemes[winner];
            let help = match winner.token {
                Some(_) => "remove it, or mark the winner `%soft`".to_owned(),
                None if winner.outranks.is_some() => {
                    "remove it, or change the `%prefer` that ranks the skip".to_owned()
                }
                None => format!("remove it, or add {}", chain(grammar, lexeme, winner)),
            };
            diagnostics.push(never.help(help));
        }
    }
}

fn chain(grammar: &Grammar, winner: &Lexeme, loser: &Lexeme) -> String {
    format!("`%prefer {} > {};`", grammar.spell_lexeme(winner), grammar.spell_lexeme(loser))
}

fn tie(grammar: &Grammar, earlier: &Lexeme, later: &Lexeme, text: &str) -> Diagnostic {
    let is_literal = |lexeme: &Lexeme| matches!(lexeme.matcher.value, Matcher::Literal(_));
    let is_preferred =
        |lexeme: &Lexeme| lexeme.token.is_some_and(|token| grammar.tokens[token].preferred);
    let chain = chain(grammar, earlier, later);
    let act_alike =
        earlier.mode_change == later.mode_change && earlier.scan.or(later.scan).is_none();
    let help = match earlier.token.or(later.token) {
        _ if earlier.outranks.is_some() => format!("no chain says which wins; add {chain}, or the reverse"),
        _ if is_literal(later) => "remove one".to_owned(),
        None if act_alike => "join them into one pattern with `|`".to_owned(),
        _ if is_preferred(earlier) => format!("both are preferred; rank them with {chain}, or the reverse"),
        _ if earlier.token.and(later.token).is_none() => format!("narrow one of them, or rank them with {chain}, or the reverse"),
        _ => "narrow one of them, or let just one win with `%prefer NAME;`, or let the parser choose with `%soft NAME;`".to_owned(),
    };
    let noun = match (is_literal(earlier), is_literal(later)) {
        (true, true) => "two literals",
        (false, false) => "two patterns",
        _ => "a literal and a pattern",
    };
    Diagnostic::error(format!("{noun} match {}", excerpt(text)))
        .label(later.matcher.span, "this one")
        .label(earlier.matcher.span, "and this one")
        .help(help)
}

/// States are numbered breadth first, so the lowest predecessor lies on a shortest path.
pub fn shortest_text(lexer: &Lexer, mut state: LexerStateId) -> String {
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
