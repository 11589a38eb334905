//! The fast lexer's DFA as it looks byte by byte, and what that shows about first bytes.

use super::variants::{Outcome, State, successors};
use crate::base::graph::{cycles, reachable};
use crate::base::order::Order;
use crate::lexer::{Alphabet, ClassId};

/// As many as one comparison takes.
const LONGEST_SPELLING: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Edge {
    None,
    To(usize),
    /// It depends on the whole character, which is left to the general scanner.
    Undecided,
}

pub struct Bytes<'a> {
    pub states: &'a [State],
    pub edges: Vec<[Edge; 256]>,
    wide: Vec<ClassId>,
    successors: Vec<Vec<usize>>,
    /// A scan through here can run on without bound past its match, and then fail.
    pub can_overshoot: Vec<bool>,
}

impl<'a> Bytes<'a> {
    /// Each byte up to `last_narrow` is a letter by itself.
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
                Edge::Undecided
            }
        };
        let on_wide: Vec<Edge> = states.iter().map(on_wide).collect();
        let row = |(state, edge): (&State, &Edge)| {
            // The later bytes of a character may be read as characters if they change nothing.
            let mut row = match *edge {
                Edge::To(next) if on_wide[next] != Edge::To(next) => [Edge::Undecided; 256],
                edge => [edge; 256],
            };
            row.iter_mut().zip(&ascii).for_each(|(edge, &class)| *edge = step(state, class));
            row
        };
        let edges = states.iter().zip(&on_wide).map(row).collect();
        let successors = successors(states);
        let is_sure = |state: usize| {
            matches!(states[state].outcome, Outcome::Found { .. } | Outcome::Doubt(_, 1..))
        };
        let unsure: Vec<Vec<usize>> = successors
            .iter()
            .map(|next| next.iter().copied().filter(|&state| !is_sure(state)).collect())
            .collect();
        let matching = (0..states.len()).filter(|&state| states[state].outcome != Outcome::None);
        let after_match = reachable(&unsure, matching);
        let mut can_overshoot = vec![false; states.len()];
        cycles(&unsure)
            .into_iter()
            .flatten()
            .for_each(|state| can_overshoot[state] = after_match[state]);
        wide.retain(|_| last_narrow.is_ascii());
        Self { states, edges, wide, successors, can_overshoot }
    }

    /// Whether skipping the byte that leads from `start` to `state` by itself gives the same tokens.
    pub fn is_blank(&self, start: usize, state: usize, skip: usize) -> bool {
        self.states[state].outcome == Outcome::Found { kind: skip, change: None, keywords: None }
            && self.states[state].edges.iter().all(|edge| self.states[start].edges.contains(edge))
    }

    /// The bytes that must follow `state` if anything is to match, and the state after them.
    pub fn only_way_on(&self, mut state: usize) -> Option<(Vec<usize>, usize)> {
        let mut spelling = Vec::new();
        while spelling.len() < LONGEST_SPELLING && self.states[state].outcome == Outcome::None {
            let mut ways = self.edges[state].iter().enumerate().filter(|way| *way.1 != Edge::None);
            let (Some((byte, &Edge::To(next))), None) = (ways.next(), ways.next()) else { break };
            spelling.push(byte);
            state = next;
        }
        (spelling.len() > 1).then_some((spelling, state))
    }

    pub fn beyond(&self, state: usize) -> Vec<usize> {
        let reached = reachable(&self.successors, [state]);
        (0..reached.len()).filter(|&state| reached[state]).collect()
    }

    /// The states after one character from any of `starts`, and whether only ASCII leads to each.
    pub fn first_states(&self, starts: &[usize]) -> Vec<(usize, bool)> {
        let edges = starts.iter().flat_map(|&start| &self.states[start].edges);
        let mut states: Vec<_> = edges.map(|edge| (edge.1, !self.wide.contains(&edge.0))).collect();
        states.order_distinct();
        states.dedup_by_key(|state| state.0);
        states
    }
}
