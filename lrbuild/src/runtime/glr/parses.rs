// A few of the live parses as plain stacks, which is how messages and repairs look at them.

use super::base::Base;
use super::forest::{Forest, Id, NONE};
use crate::runtime::error::Expectation;
use crate::runtime::prelude::*;

/// A message and a repair consider no more parses than this.
pub const MOST_PARSES: usize = 16;

pub struct Parse {
    /// The parse shares the ordinary stack up to this height.
    pub shared: usize,
    /// These states lie on that part, each with the first token of its symbol.
    pub above: Vec<(State, Span)>,
}

impl Forest {
    /// Returns at most `MOST_PARSES` parses. The first is the one that `read_back` gives for the
    /// first node of `tops`.
    pub fn parses(&self, base: &Base<'_, impl Tables>) -> Vec<Parse> {
        // Each of these is the top of a stack, the topmost state first, and the edge by which it goes on.
        let tops = self.tops.clone().take(MOST_PARSES);
        let mut tops: Vec<(Vec<_>, Id)> =
            tops.map(|top| (Vec::new(), self.first_edge(top))).collect();
        let mut parses = Vec::new();
        while let Some((above, edge)) = tops.get_mut(parses.len()) {
            let (mut above, mut edge) = (::core::mem::take(above), *edge);
            while let Some(node) = self.node(self.upper(edge)) {
                let mut later = if edge == node.first_edge { node.later_edges } else { NONE };
                while let Some(other) = self.edge(later).filter(|_| tops.len() < MOST_PARSES) {
                    tops.push((above.clone(), ::core::mem::replace(&mut later, other.next)));
                }
                let span = self.first_token_above(base, self.lower(edge));
                above.push((self.state(base, self.upper(edge)), span));
                edge = self.first_edge(self.lower(edge));
            }
            above.reverse();
            parses.push(Parse { shared: edge as usize, above });
        }
        parses
    }

    /// Returns what any of the parses needs, with an opener only if all of them have the same.
    pub fn expectation(&self, base: &Base<'_, impl Tables>) -> Expectation {
        let mut each = self.parses(base).into_iter().map(|Parse { shared, above }| {
            let own = |height: usize| above.get(height.checked_sub(shared + 1)?).copied();
            let state_at =
                |height: usize| own(height).map_or_else(|| base.state_at(height), |own| own.0);
            let mut one = Expectation::new(base.tables, &state_at, shared + above.len());
            let span_at = |height| own(height).map_or(base.span_at(height), |own| own.1);
            let opener = one.closer.map(|closer| span_at(closer.depth));
            // A token that a repair inserted during the split is known only by being empty.
            one.opener = opener.filter(|span| span.start < span.end && span.end != Span::INSERTED);
            one
        });
        let mut all = each.next().expect("a live forest has a parse");
        for one in each {
            let pair = |each: &Expectation| (each.closer.map(|closer| closer.token), each.opener);
            all.opener = all.opener.filter(|_| pair(&all) == pair(&one));
            if all.own_message(base.tables) == 0 && one.own_message(base.tables) != 0 {
                all.state = one.state;
            }
            all.hints.extend(one.hints);
        }
        all
    }
}
