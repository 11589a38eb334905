//! Runs the automata of a mode's lexemes side by side, as one.

use rustc_hash::FxHashMap;

use super::alphabet::Alphabet;
use super::dfa::{Lexer, LexerState, LexerStateId, rank};
use super::pattern::Node;
use crate::base::ids::{Id, IdVec};
use crate::base::order::Order;
use crate::grammar::{Grammar, LexemeId};

/// The parts that are still alive, each with its node.
type Members = Vec<(usize, usize)>;

/// `None` past `most` states, or past the cells that so many would have with 256 classes.
pub fn combine(
    grammar: &Grammar,
    alphabet: Alphabet,
    parts: &[(LexemeId, Vec<Node>)],
    most: usize,
) -> Option<Lexer> {
    let most = most.min(most.saturating_mul(256) / alphabet.class_count);
    let mut found: Vec<Members> = vec![Vec::new(); grammar.mode_names.len()];
    for (part, (lexeme, _)) in parts.iter().enumerate() {
        found[grammar.lexemes[*lexeme].mode.index()].push((part, 0));
    }
    let starts = (0..found.len()).map(LexerStateId::new).collect();
    let mut known: FxHashMap<Members, LexerStateId> = FxHashMap::default();
    let mut states: IdVec<LexerStateId, LexerState> = IdVec::default();
    while let Some(members) = found.get_mut(states.len()).map(std::mem::take) {
        let mut state = LexerState::default();
        let mut moves = Vec::new();
        for (part, node) in members {
            let (lexeme, nodes) = &parts[part];
            state.matches.extend(nodes[node].is_match.then_some(*lexeme));
            moves.extend(nodes[node].edges.iter().map(|&(class, next)| (class, part, next)));
        }
        state.matches.order_by(|&id| (rank(grammar, &grammar.lexemes[id]), id));
        moves.order_by(|step| step.0);
        for same_class in moves.chunk_by(|a, b| a.0 == b.0) {
            let next: Members = same_class.iter().map(|&(_, part, node)| (part, node)).collect();
            let target = *known.entry(next).or_insert_with_key(|next| {
                found.push(next.clone());
                LexerStateId::new(found.len() - 1)
            });
            state.edges.push((same_class[0].0, target));
        }
        if found.len() > most {
            return None;
        }
        states.push(state);
    }
    Some(Lexer { alphabet, states, starts })
}
