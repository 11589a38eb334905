//! The lexer's DFA, and the order in which its matches rank.

use super::alphabet::{Alphabet, ClassId};
use crate::base::ids::{IdVec, define_id};
use crate::grammar::{Grammar, Lexeme, LexemeId, Matcher, ModeId, TokenId};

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

/// Among matches of one length the lowest rank wins, and then the earliest in the file.
pub fn rank(grammar: &Grammar, lexeme: &Lexeme) -> (usize, bool, bool, bool) {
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
    pub fn hard_reading(&self, grammar: &Grammar, soft: LexemeId) -> Option<TokenId> {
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

    pub(super) fn set_beaten_matches_aside(&mut self, grammar: &Grammar) {
        for LexerState { matches, beaten, .. } in self.states.iter_mut() {
            let hard = matches.iter().position(|&id| !is_soft(grammar, &grammar.lexemes[id]));
            *beaten = matches.split_off(hard.map_or(matches.len(), |at| at + 1));
        }
    }
}
