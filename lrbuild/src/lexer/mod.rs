//! Lexemes to one DFA, with a start state for each mode. It knows nothing of the parser.
//!
//! The DFA reads classes of characters and not bytes, so a Unicode identifier costs one state
//! and a table of ranges, where UTF-8 would cost thousands of states.

mod alphabet;
mod lazy;
mod line_ends;
mod pattern;
mod product;
mod swallowed;
mod ties;

use crate::base::diagnostic::{Diagnostic, Diagnostics};
use crate::base::ids::{IdVec, define_id};
use crate::base::limits::{Limit, Limits};
use crate::grammar::{Grammar, Lexeme, LexemeId, Matcher, ModeId, TokenId};
pub use alphabet::{Alphabet, ClassId};
#[cfg(feature = "cli")]
pub use pattern::syntax_parts;
pub use ties::shortest_text;

define_id!(LexerStateId);

#[derive(Clone, Debug, Default)]
pub struct Lexer {
    pub alphabet: Alphabet,
    pub states: IdVec<LexerStateId, LexerState>,
    pub starts: IdVec<ModeId, LexerStateId>,
}

/// From every state but a start, some text leads to a match.
#[derive(Clone, Debug, Default)]
pub struct LexerState {
    /// Ascending.
    pub edges: Vec<(ClassId, LexerStateId)>,
    /// The lexemes that end here, the best first. All but the last are soft.
    pub matches: Vec<LexemeId>,
    /// The others that end here, which the last of those beats.
    pub beaten: Vec<LexemeId>,
}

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
pub fn overlaps(grammar: &Grammar, limits: &Limits) -> Vec<Vec<LexemeId>> {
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

/// Among matches of one length the lowest rank wins, and then the earliest in the file.
fn rank(grammar: &Grammar, lexeme: &Lexeme) -> (usize, bool, bool, bool) {
    // What ranks above another ranks above more than that does.
    let place = lexeme.outranks.as_ref().map_or(usize::MAX, |lower| usize::MAX - 1 - lower.len());
    let is_preferred = lexeme.token.is_some_and(|token| grammar.tokens[token].preferred);
    (
        place,
        matches!(lexeme.matcher.value, Matcher::Regex(_)),
        !is_soft(grammar, lexeme),
        !is_preferred,
    )
}

pub fn is_soft(grammar: &Grammar, lexeme: &Lexeme) -> bool {
    lexeme.token.is_some_and(|token| grammar.tokens[token].soft)
}

impl LexerState {
    /// The hard token that `%glr` tries beside this soft match. Both leave the lexer as it is.
    pub fn twin_of(&self, grammar: &Grammar, soft: LexemeId) -> Option<TokenId> {
        let [soft, hard] = [soft, *self.matches.last()?].map(|id| &grammar.lexemes[id]);
        let is_plain = |lexeme: &Lexeme| lexeme.mode_change.is_none() && lexeme.scan.is_none();
        let is_pair =
            is_soft(grammar, soft) && !is_soft(grammar, hard) && is_plain(soft) && is_plain(hard);
        hard.token.filter(|_| is_pair && grammar.settings.glr.is_some())
    }
}

impl Lexer {
    pub fn step(&self, state: LexerStateId, character: char) -> Option<LexerStateId> {
        self.step_by_class(state, self.alphabet.class_of(character))
    }

    pub fn step_by_class(&self, state: LexerStateId, class: ClassId) -> Option<LexerStateId> {
        let edges = &self.states[state].edges;
        edges.binary_search_by_key(&class, |edge| edge.0).ok().map(|at| edges[at].1)
    }

    fn set_beaten_matches_aside(&mut self, grammar: &Grammar) {
        for LexerState { matches, beaten, .. } in self.states.iter_mut() {
            let hard = matches.iter().position(|&id| !is_soft(grammar, &grammar.lexemes[id]));
            *beaten = matches.split_off(hard.map_or(matches.len(), |at| at + 1));
        }
    }
}
