//! Finds the tokens that a skip of blanks takes in when they come right after a blank, as `\s+`
//! does with `"\n"`. A comment holds whatever is written in it, so it does not count.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::alphabet::ClassId;
use super::dfa::{Lexer, LexerStateId};
use crate::base::diagnostic::{Diagnostic, Diagnostics};
use crate::base::ids::Id;
use crate::base::phrase::excerpt;
use crate::grammar::{Grammar, LexemeId};

const MOST_PAIRS: usize = 5_000;

pub fn check(grammar: &Grammar, lexer: &Lexer, diagnostics: &mut Diagnostics) {
    let examples = lexer.alphabet.examples();
    let step = |state: LexerStateId, class: ClassId| lexer.step_by_class(state, class);
    let matches = |state: LexerStateId, id: LexemeId| {
        lexer.states[state].matches.contains(&id) || lexer.states[state].beaten.contains(&id)
    };
    let mut reported = FxHashSet::default();
    for &start in lexer.starts.iter() {
        let mut firsts = lexer.states[start].edges.clone();
        firsts.extend(
            firsts.iter().position(|edge| examples[edge.0.index()][0] == ' ').map(|at| firsts[at]),
        );
        let mut seen = FxHashSet::default();
        // A space reads best, so it comes first.
        for (class, blank) in firsts.into_iter().rev() {
            let Some(&skip) = lexer.states[blank].matches.first() else { continue };
            let is_blank =
                |class: ClassId| step(start, class).is_some_and(|state| matches(state, skip));
            if grammar.lexemes[skip].token.is_some()
                || lexer.states[blank]
                    .edges
                    .iter()
                    .any(|edge| matches(edge.1, skip) && !is_blank(edge.0))
            {
                continue;
            }
            // The same text is read after the blank and by itself.
            let mut pending =
                VecDeque::from([(blank, start, examples[class.index()][0].to_string())]);
            while let Some((after, alone, text)) = pending.pop_front() {
                let token = lexer.states[alone].matches.first().map(|&id| &grammar.lexemes[id]);
                if let Some(token) = token.filter(|token| token.token.is_some())
                    && lexer.states[after].matches.first() == Some(&skip)
                    && reported.insert((skip, token.token))
                {
                    let message = format!(
                        "this skip can swallow the token `{}`",
                        grammar.spell_lexeme(token)
                    );
                    let warning =
                        Diagnostic::warning(message).at(grammar.lexemes[skip].matcher.span);
                    let warning = warning.note(format!(
                        "all of {} is skipped, since the longest match wins",
                        excerpt(&text)
                    ));
                    diagnostics.push(warning.help("leave the token's characters out of the skip, as `r\"[ \\t\\r]+\"` leaves out `\"\\n\"`"));
                }
                for &(class, next) in &lexer.states[after].edges {
                    if let Some(alone) = step(alone, class).filter(|_| seen.len() < MOST_PAIRS)
                        && seen.insert((next, alone))
                    {
                        pending.push_back((
                            next,
                            alone,
                            format!("{text}{}", examples[class.index()][0]),
                        ));
                    }
                }
            }
        }
    }
}
