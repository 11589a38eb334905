//! The lexer's DFA as it looks byte by byte, and what that shows about first bytes.

use crate::base::graph::{cycles, reachable};
use crate::base::ids::{Id, IdVec};
use crate::base::order::Order;
use crate::grammar::{Grammar, Lexeme};
use crate::lexer::{ClassId, Lexer, LexerStateId};

/// As many as one comparison takes.
const LONGEST_SPELLING: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Edge {
    None,
    To(LexerStateId),
    /// It depends on the whole character, which is left to the general scanner.
    Undecided,
}

pub struct Bytes<'a> {
    grammar: &'a Grammar,
    lexer: &'a Lexer,
    pub start: LexerStateId,
    pub edges: IdVec<LexerStateId, [Edge; 256]>,
    successors: Vec<Vec<usize>>,
    /// A scan through here can run on without bound past its match, and then fail.
    pub can_overshoot: Vec<bool>,
}

impl<'a> Bytes<'a> {
    pub fn new(grammar: &'a Grammar, lexer: &'a Lexer) -> Self {
        let mut wide: Vec<ClassId> = lexer.alphabet.wide_runs().iter().map(|run| run.1).collect();
        wide.order_distinct();
        let on_wide = lexer.states.map(|state| {
            let step = |class: &ClassId| {
                state
                    .edges
                    .iter()
                    .find(|edge| edge.0 == *class)
                    .map_or(Edge::None, |edge| Edge::To(edge.1))
            };
            if wide.iter().all(|class| step(class) == step(&wide[0])) {
                step(&wide[0])
            } else {
                Edge::Undecided
            }
        });
        let row = |id: LexerStateId| {
            // The later bytes of a character may be read as characters if they change nothing.
            let mut row = match on_wide[id] {
                Edge::To(next) if on_wide[next] != Edge::To(next) => [Edge::Undecided; 256],
                edge => [edge; 256],
            };
            for byte in 0..0x80 {
                row[usize::from(byte)] =
                    lexer.step(id, char::from(byte)).map_or(Edge::None, Edge::To);
            }
            row
        };
        let successors = lexer
            .states
            .map(|state| state.edges.iter().map(|edge| edge.1.index()).collect::<Vec<_>>())
            .into_vec();
        let is_match = |node: usize| !lexer.states[LexerStateId::new(node)].matches.is_empty();
        let unmatched: Vec<Vec<usize>> = successors
            .iter()
            .map(|next| next.iter().copied().filter(|&node| !is_match(node)).collect())
            .collect();
        let after_match =
            reachable(&unmatched, (0..successors.len()).filter(|&node| is_match(node)));
        let mut can_overshoot = vec![false; successors.len()];
        cycles(&unmatched)
            .into_iter()
            .flatten()
            .for_each(|node| can_overshoot[node] = after_match[node]);
        let (start, edges) = (lexer.starts[Id::new(0)], lexer.states.ids().map(row).collect());
        Self { grammar, lexer, start, edges, successors, can_overshoot }
    }

    /// What ends in `state`, unless it changes the mode or hands over to a function.
    pub fn plain_match(&self, state: LexerStateId) -> Option<&'a Lexeme> {
        let lexeme = &self.grammar.lexemes[*self.lexer.states[state].matches.first()?];
        (lexeme.mode_change.is_none() && lexeme.scan.is_none()).then_some(lexeme)
    }

    /// Whether skipping the byte that leads to `state` by itself gives the same tokens.
    pub fn is_blank(&self, state: LexerStateId) -> bool {
        let restarts = &self.lexer.states[self.start].edges;
        self.plain_match(state).is_some_and(|lexeme| lexeme.token.is_none())
            && self.lexer.states[state].edges.iter().all(|edge| restarts.contains(edge))
    }

    /// The bytes that must follow `state` if anything is to match, and the state after them.
    pub fn only_way_on(&self, mut state: LexerStateId) -> Option<(Vec<usize>, LexerStateId)> {
        let mut spelling = Vec::new();
        while spelling.len() < LONGEST_SPELLING && self.lexer.states[state].matches.is_empty() {
            let mut ways = self.edges[state].iter().enumerate().filter(|way| *way.1 != Edge::None);
            let (Some((byte, &Edge::To(next))), None) = (ways.next(), ways.next()) else { break };
            spelling.push(byte);
            state = next;
        }
        (spelling.len() > 1).then_some((spelling, state))
    }

    pub fn beyond(&self, state: LexerStateId) -> impl Iterator<Item = LexerStateId> + use<> {
        let reached = reachable(&self.successors, [state.index()]);
        (0..reached.len()).filter(move |&node| reached[node]).map(LexerStateId::new)
    }

    pub fn matches(&self, state: LexerStateId) -> impl Iterator<Item = &'a Lexeme> {
        self.lexer.states[state].matches.iter().map(|&id| &self.grammar.lexemes[id])
    }

    /// The states after one character, and whether only ASCII leads to each.
    pub fn first_states(&self) -> Vec<(LexerStateId, bool)> {
        let is_wide =
            |class: ClassId| self.lexer.alphabet.wide_runs().iter().any(|run| run.1 == class);
        let mut states: Vec<_> = self.lexer.states[self.start]
            .edges
            .iter()
            .map(|edge| (edge.1, !is_wide(edge.0)))
            .collect();
        states.order_by(|&state| state);
        states.dedup_by_key(|state| state.0);
        states
    }
}
