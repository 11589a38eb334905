// The steps of the parse that is left. Where it holds two readings of one text, `%dprec` chooses.

use super::alloc::vec::Vec;
use super::forest::{Forest, Ground, Id, NONE, TOKEN, Way};

#[derive(Clone, Copy)]
pub struct Step {
    pub is_shift: bool,
    /// The kind of the token, or the entry that is reduced.
    pub number: usize,
    /// The state on top before it, and after it.
    #[allow(dead_code, reason = "only direct code asks")]
    pub from: usize,
    pub to: usize,
}

/// A way, and the wait at which it takes the second link, if it does.
pub type Reading = (Way, Id);

#[derive(Clone, Copy)]
pub struct Ambiguity {
    pub edge: Id,
    pub readings: [Reading; 2],
}

impl Forest {
    /// Gives the steps that lead to `top`, the last one first. Where nothing chooses it takes one
    /// reading, and returns the ambiguity that ends first.
    #[inline]
    pub fn read_back(
        &mut self,
        ground: &impl Ground,
        mut top: Id,
        mut give: impl FnMut(Step),
    ) -> Option<Ambiguity> {
        let (mut pending, mut ambiguity) = (::core::mem::take(&mut self.pending), None);
        while let Some(node) = self.node(top) {
            pending.push(node.first);
            top = self.lower(node.first);
        }
        pending.reverse();
        while let Some(edge) = pending.pop() {
            let Some(mut way) = self.edge(edge).map(|edge| edge.way) else { continue };
            if way.next != NONE {
                let rival;
                (way, rival) = self.choose(ground, way);
                if let Some(rival) = rival {
                    ambiguity = Some(Ambiguity { edge, readings: [(way, NONE), (rival, NONE)] });
                }
            }
            let mut from = self.lower(edge);
            if way.link.edge < TOKEN {
                let split = self.children(ground, (way, NONE), &mut pending);
                if split != NONE {
                    ambiguity = Some(Ambiguity { edge, readings: [(way, NONE), (way, split)] });
                }
                from = self.upper(pending[pending.len() - 1]);
            }
            let (from, to) = (self.state(ground, from), self.state(ground, self.upper(edge)));
            give(Step { is_shift: way.link.edge == TOKEN, number: way.entry as usize, from, to });
        }
        self.pending = pending;
        ambiguity
    }

    /// Adds the edges of a reading's symbols, from the left. Returns a wait that has a second link.
    #[inline(always)]
    pub fn children(&self, ground: &impl Ground, (way, turn): Reading, edges: &mut Vec<Id>) -> Id {
        let (mut link, mut done, mut split) = (way.link, 0, NONE);
        loop {
            let wait = self.waits.get(link.wait as usize);
            let left =
                wait.map_or(ground.reduction(way.entry as usize).0, |wait| wait.left as usize);
            let (start, mut edge) = (edges.len(), link.edge);
            for index in done..left {
                if index > done {
                    edge = self.first_edge(self.lower(edge));
                }
                edges.push(edge);
            }
            edges[start..].reverse();
            let Some(wait) = wait else { return split };
            if wait.links[1].edge != NONE {
                split = link.wait;
            }
            (link, done) = (wait.links[usize::from(link.wait == turn)], left);
        }
    }

    /// The best of a list of ways, and one that it does not beat.
    #[cold]
    fn choose(&self, ground: &impl Ground, first: Way) -> (Way, Option<Way>) {
        let after = |way: &Way| self.rivals.get(way.next as usize).copied();
        let all = || ::core::iter::successors(Some(first), after);
        let wins = |one: Way, other: Way| {
            beats(&|index| [one, other].map(|way| ground.rank(way.entry as usize, index)))
        };
        let best = all().fold(first, |best, way| if wins(way, best) { way } else { best });
        (best, all().find(|&way| way.next != best.next && !wins(best, way)))
    }
}

/// Whether the first of two alternatives has the higher `%dprec`, and both have one, where they part.
pub fn beats(ranks: &dyn Fn(usize) -> [Option<[usize; 3]>; 2]) -> bool {
    let mut index = 0;
    while let [Some([rule, one, rank]), Some([other_rule, other, other_rank])] = ranks(index) {
        if one != other {
            return rule == other_rule && rank > other_rank && other_rank > 0;
        }
        index += 1;
    }
    false
}
