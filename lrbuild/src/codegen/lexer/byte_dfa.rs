//! The fast lexer's DFA with bytes on its edges, in place of classes of characters.

use super::variants::{Outcome, State, successors};
use crate::base::graph::{cycles, reachable};
use crate::base::order::Order;
use crate::lexer::{Alphabet, ClassId};

/// One comparison takes this many bytes.
const MAX_FORCED_BYTES: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Edge {
    None,
    To(usize),
    /// The edge depends on the whole character, so the token is left to the general scanner.
    NeedsCharacter,
}

pub struct ByteDfa<'a> {
    pub states: &'a [State],
    pub edges: Vec<[Edge; 256]>,
    /// These are the classes that hold characters of several bytes.
    wide: Vec<ClassId>,
    successors: Vec<Vec<usize>>,
    /// A scan through such a state can run any distance past its last match, and then fail.
    pub can_overrun: Vec<bool>,
}

impl<'a> ByteDfa<'a> {
    /// Each byte up to `last_narrow` is a whole character.
    pub fn new(alphabet: &Alphabet, states: &'a [State], last_narrow: char) -> Self {
        let mut wide: Vec<ClassId> = alphabet.wide_runs().iter().map(|run| run.1).collect();
        wide.order_distinct();
        let ascii: Vec<ClassId> = ('\0'..=last_narrow).map(|c| alphabet.class_of(c)).collect();
        let step = |state: &State, class: ClassId| {
            let found = state.edges.binary_search_by_key(&class, |edge| edge.0);
            found.map_or(Edge::None, |at| Edge::To(state.edges[at].1))
        };
        let on_wide = |state: &State| {
            let first = step(state, wide[0]);
            if wide.iter().all(|&class| step(state, class) == first) {
                first
            } else {
                Edge::NeedsCharacter
            }
        };
        let on_wide: Vec<Edge> = states.iter().map(on_wide).collect();
        let row = |(state, edge): (&State, &Edge)| {
            // The later bytes of a character may be read as characters of their own, if they all
            // leave the DFA in the same state.
            let mut row = match *edge {
                Edge::To(next) if on_wide[next] != Edge::To(next) => [Edge::NeedsCharacter; 256],
                edge => [edge; 256],
            };
            row.iter_mut().zip(&ascii).for_each(|(edge, &class)| *edge = step(state, class));
            row
        };
        let edges = states.iter().zip(&on_wide).map(row).collect();
        let successors = successors(states);
        let accepts = |state: usize| {
            matches!(states[state].outcome, Outcome::Found { .. } | Outcome::UndecidedSoft(_, 1..))
        };
        let non_accepting: Vec<Vec<usize>> = successors
            .iter()
            .map(|next| next.iter().copied().filter(|&state| !accepts(state)).collect())
            .collect();
        let matching = (0..states.len()).filter(|&state| states[state].outcome != Outcome::None);
        let after_match = reachable(&non_accepting, matching);
        let mut can_overrun = vec![false; states.len()];
        cycles(&non_accepting)
            .into_iter()
            .flatten()
            .for_each(|state| can_overrun[state] = after_match[state]);
        wide.retain(|_| last_narrow.is_ascii());
        Self { states, edges, wide, successors, can_overrun }
    }

    /// Says whether the byte that leads from `start` to `state` can be skipped by itself, as a
    /// blank can, without changing the tokens.
    pub fn is_blank(&self, start: usize, state: usize, skip: usize) -> bool {
        self.states[state].outcome == Outcome::Found { kind: skip, change: None, keywords: None }
            && self.states[state].edges.iter().all(|edge| self.states[start].edges.contains(edge))
    }

    /// Returns the bytes that must follow `state` if anything is to match, such as `ull` after the
    /// `n` of `null`, and the state after them.
    pub fn forced_bytes(&self, mut state: usize) -> Option<(Vec<usize>, usize)> {
        let mut spelling = Vec::new();
        while spelling.len() < MAX_FORCED_BYTES && self.states[state].outcome == Outcome::None {
            let mut ways = self.edges[state].iter().enumerate().filter(|way| *way.1 != Edge::None);
            let (Some((byte, &Edge::To(next))), None) = (ways.next(), ways.next()) else { break };
            spelling.push(byte);
            state = next;
        }
        (spelling.len() > 1).then_some((spelling, state))
    }

    pub fn reachable_from(&self, state: usize) -> Vec<usize> {
        let reached = reachable(&self.successors, [state]);
        (0..reached.len()).filter(|&state| reached[state]).collect()
    }

    /// Returns the states that one character leads to from any of `starts`, and for each whether
    /// only single bytes lead there.
    pub fn first_states(&self, starts: &[usize]) -> Vec<(usize, bool)> {
        let edges = starts.iter().flat_map(|&start| &self.states[start].edges);
        let mut states: Vec<_> = edges.map(|edge| (edge.1, !self.wide.contains(&edge.0))).collect();
        states.order_distinct();
        states.dedup_by_key(|state| state.0);
        states
    }
}
