//! Lexemes to one DFA, with a start state for each mode. It knows nothing of the parser.
//!
//! The DFA reads classes of characters and not bytes, so a Unicode identifier costs one state
//! and a table of ranges, where UTF-8 would cost thousands of states.

mod alphabet;
mod dfa;
mod lazy;
mod line_ends;
mod pattern;
mod product;
mod swallowed;
mod ties;

use crate::base::diagnostic::{Diagnostic, Diagnostics};
use crate::base::limits::{Limit, Limits};
use crate::grammar::Grammar;
pub use alphabet::{Alphabet, ClassId};
pub use dfa::{Lexer, LexerState, LexerStateId, is_soft};
#[cfg(feature = "cli")]
pub use pattern::syntax_parts;
pub use ties::shortest_text;

/// The lexer of the sound lexemes. A grammar with external tokens gets an empty one.
pub fn build(grammar: &Grammar, limits: &Limits, diagnostics: &mut Diagnostics) -> Lexer {
    let Some(mut lexer) = determinize(grammar, limits, diagnostics) else {
        return Lexer::default();
    };
    // The other two checks would only repeat this one's fault.
    let has_own_line_ends = diagnostics.check(line_ends::check(grammar, &lexer)).is_some();
    if has_own_line_ends {
        ties::check(grammar, &lexer, diagnostics);
    }
    lexer.set_beaten_matches_aside(grammar);
    if has_own_line_ends {
        swallowed::check(grammar, &lexer, diagnostics);
    }
    lexer
}

/// Each set of lexemes that match some text, if the lexemes are sound.
#[cfg(feature = "cli")]
pub fn overlaps(grammar: &Grammar, limits: &Limits) -> Vec<Vec<crate::grammar::LexemeId>> {
    let lexer = determinize(grammar, limits, &mut Diagnostics::default()).unwrap_or_default();
    let mut sets: Vec<_> = lexer.states.into_vec().into_iter().map(|state| state.matches).collect();
    sets.retain(|set| !set.is_empty());
    sets.sort_unstable();
    sets.dedup();
    sets
}

fn determinize(grammar: &Grammar, limits: &Limits, diagnostics: &mut Diagnostics) -> Option<Lexer> {
    let patterns: Vec<_> = grammar
        .lexemes
        .entries()
        .filter_map(|(id, lexeme)| {
            Some((id, diagnostics.check(pattern::parse(grammar, lexeme, limits))?))
        })
        .collect();
    let alphabet = Alphabet::new(patterns.iter().flat_map(|(_, pattern)| pattern.sets()).collect());
    let most = limits.get(Limit::LexerStates);
    let mut parts = Vec::new();
    for (id, pattern) in &patterns {
        let span = grammar.lexemes[*id].matcher.span;
        let part = pattern.automaton(&alphabet, most).ok_or_else(|| too_large(limits).at(span));
        let part = diagnostics.check(part)?;
        lazy::check(grammar, &grammar.lexemes[*id], &part, &alphabet, limits, diagnostics);
        parts.push((*id, part));
    }
    diagnostics
        .check(product::combine(grammar, alphabet, &parts, most).ok_or_else(|| too_large(limits)))
}

fn too_large(limits: &Limits) -> Diagnostic {
    let help = "counted repeats such as `.{20}` multiply states; match more loosely, and check in an action";
    limits.refusal(Limit::LexerStates).help(help)
}
