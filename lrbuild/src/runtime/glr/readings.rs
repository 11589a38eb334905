// Reads the steps of the surviving parse out of the forest. Where that holds two readings of one text,
// `%dprec` chooses between them.

use super::base::Base;
use super::forest::{Derivation, Forest, Id, NONE, TOKEN};
use crate::runtime::prelude::*;

/// This is a shift or a reduction of the surviving parse.
#[derive(Clone, Copy)]
pub struct Step {
    /// A step has one of these two.
    pub shifted: Option<TokenKind>,
    pub reduced: Option<Production>,
    /// These states are on top before the step and after it.
    pub from: State,
    pub to: State,
}

/// This is a derivation, and the wait at which its walk takes the second leg, or `NONE`.
pub type Reading = (Derivation, Id);

#[derive(Clone, Copy)]
pub struct Ambiguity {
    pub edge: Id,
    pub readings: [Reading; 2],
}

impl Forest {
    /// Gives the steps that lead to the node `top`, the last one first. Where `%dprec` does not
    /// choose between two readings, it takes one of them. Of such ambiguities it returns the one
    /// that ends first.
    #[inline]
    pub fn read_back(
        &mut self,
        base: &Base<'_, impl Tables>,
        mut top: Id,
        mut give: impl FnMut(Step),
    ) -> Option<Ambiguity> {
        let (mut pending, mut ambiguity) = (::core::mem::take(&mut self.pending), None);
        while let Some(node) = self.node(top) {
            pending.push(node.first_edge);
            top = self.lower(node.first_edge);
        }
        pending.reverse();
        while let Some(edge) = pending.pop() {
            let Some(mut chosen) = self.edge(edge).map(|edge| edge.derivation) else { continue };
            if chosen.next != NONE {
                let unbeaten;
                (chosen, unbeaten) = self.choose(base.tables, chosen);
                let readings = unbeaten.map(|other| [(chosen, NONE), (other, NONE)]);
                ambiguity = readings.map(|readings| Ambiguity { edge, readings }).or(ambiguity);
            }
            let mut from = self.lower(edge);
            if chosen.leg.edge < TOKEN {
                let fork = self.children(base.tables, (chosen, NONE), &mut pending);
                if fork != NONE {
                    ambiguity =
                        Some(Ambiguity { edge, readings: [(chosen, NONE), (chosen, fork)] });
                }
                from = self.upper(pending[pending.len() - 1]);
            }
            let (from, to) = (self.state(base, from), self.state(base, self.upper(edge)));
            let shifted = (chosen.leg.edge == TOKEN).then_some(TokenKind(chosen.label as usize));
            let reduced = shifted.is_none().then_some(chosen.production());
            give(Step { shifted, reduced, from, to });
        }
        self.pending = pending;
        ambiguity
    }

    /// Adds the edges of a reading's symbols to `edges`, from the left. It returns a wait on the way that
    /// has a second leg, or `NONE`.
    #[inline(always)]
    pub fn children(&self, tables: impl Tables, reading: Reading, edges: &mut Vec<Id>) -> Id {
        let ((derivation, turn), len) = (reading, tables.production(reading.0.production()).0);
        let (mut leg, mut done, mut fork) = (derivation.leg, 0, NONE);
        loop {
            let wait = self.waits.get(leg.wait as usize);
            let until = wait.map_or(len, |wait| wait.edges_left as usize);
            let (start, mut edge) = (edges.len(), leg.edge);
            for index in done..until {
                if index > done {
                    edge = self.first_edge(self.lower(edge));
                }
                edges.push(edge);
            }
            edges[start..].reverse();
            let Some(wait) = wait else { return fork };
            if wait.legs[1].edge != NONE {
                fork = leg.wait;
            }
            (leg, done) = (wait.legs[usize::from(leg.wait == turn)], until);
        }
    }

    /// Returns the best of a list of derivations, and another that it does not beat, if there is one.
    #[cold]
    fn choose(&self, tables: impl Tables, first: Derivation) -> (Derivation, Option<Derivation>) {
        let next = |one: &Derivation| self.derivations.get(one.next as usize).copied();
        let all = || ::core::iter::successors(Some(first), next);
        let dprec = |one: Derivation, index| tables.dprec(one.production(), index);
        let wins = |one, other| beats(&|index| [dprec(one, index), dprec(other, index)]);
        let best = all().fold(first, |best, other| if wins(other, best) { other } else { best });
        (best, all().find(|&other| other.next != best.next && !wins(best, other)))
    }
}

/// Says whether the first of two productions has the higher `%dprec` at the first alternative in which they
/// differ, where both must have one. `dprecs` gives `Tables::dprec` for both.
pub fn beats(dprecs: &dyn Fn(usize) -> [Option<[usize; 3]>; 2]) -> bool {
    let mut index = 0;
    while let [Some([rule, one, rank]), Some([other_rule, other, other_rank])] = dprecs(index) {
        if one != other {
            return rule == other_rule && rank > other_rank && other_rank > 0;
        }
        index += 1;
    }
    false
}
