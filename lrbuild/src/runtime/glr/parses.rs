// A few of the live parses as plain stacks, and what they say together of a token that all refuse.

use ::core::ops::Range;

use super::alloc::vec::Vec;
use super::diagnosis::{Diagnosis, Mark, Standstill};
use super::forest::{Forest, Ground, Id};
use super::letters::Letters;
use super::mismatch::{Mismatch, holds};
use super::need::{Guide, Need, need};

/// A message and a repair consider no more parses than this.
pub const MOST_PARSES: usize = 16;
/// As in `diagnosis`.
const MOST_UNIT_STEPS: usize = 256;

/// It shares the ordinary stack up to `height`.
#[derive(Clone)]
pub struct Parse {
    pub height: usize,
    /// Each state, with the first token of its symbol.
    pub above: Vec<(usize, Mark)>,
}

impl Parse {
    fn place(&self, at: usize) -> Option<&(usize, Mark)> {
        self.above.get(at.checked_sub(self.height + 1)?)
    }
}

impl Forest {
    /// The first is the one that `read_back` gives for the first top.
    pub fn parses(&self, ground: &impl Ground, most: usize) -> Vec<Parse> {
        // Each is the top of a stack, from above, and the edge by which it goes on.
        let mut tops: Vec<(Vec<(usize, Mark)>, Id)> =
            self.tops.clone().take(most).map(|top| (Vec::new(), self.first_edge(top))).collect();
        let mut parses = Vec::new();
        while let Some((above, edge)) = tops.get_mut(parses.len()) {
            let (mut above, mut edge) = (::core::mem::take(above), *edge);
            while let Some(node) = self.node(self.upper(edge)) {
                let mut other =
                    self.edge(node.more).filter(|_| edge == node.first).map(|_| node.more);
                while let Some(next) = other.filter(|_| tops.len() < most) {
                    tops.push((above.clone(), next));
                    other = self
                        .edge(next)
                        .map(|edge| edge.next)
                        .filter(|&next| self.edge(next).is_some());
                }
                let lower = self.lower(edge);
                let mark = match self.node(lower) {
                    None if lower + 1 < self.own => Some(ground.mark_at(lower as usize + 1)),
                    lower => self.spans.get(lower.map_or(0, |lower| lower.level as usize)).copied(),
                };
                above.push((self.state(ground, self.upper(edge)), mark.unwrap_or_default()));
                edge = self.first_edge(lower);
            }
            above.reverse();
            parses.push(Parse { height: edge as usize, above });
        }
        parses
    }
}

/// As [`Standstill::diagnose`]. It names what any parse needs, and an opener that all have.
pub fn diagnose(
    standstill: Standstill<'_, impl Letters>,
    parses: &[Parse],
    guide: &impl Guide,
    span: Range<usize>,
    mut mismatch: Mismatch<'_>,
) -> Diagnosis {
    let Standstill { state_at, marks, text, locator, .. } = standstill;
    let mut needs = parses.iter().map(|parse| {
        let height = parse.height + parse.above.len();
        let state_at = |at: usize| parse.place(at).map_or_else(|| state_at(at), |place| place.0);
        let need = need(guide, &state_at, height, (height + 1).saturating_mul(MOST_UNIT_STEPS));
        let opener =
            need.closer.filter(|closer| holds(mismatch.expected, guide.name(closer.token)));
        let opener = opener.and_then(|closer| {
            let mark =
                parse.place(closer.depth).map(|place| &place.1).or(marks.get(closer.depth))?;
            // One that a repair made up is empty.
            (mark.0 < mark.1).then_some((closer.token, *mark))
        });
        (need, opener)
    });
    let (mut all, mut opener) =
        needs.next().unwrap_or((Need { state: 0, hints: Vec::new(), closer: None }, None));
    let has_message = |need: &Need| guide.number(guide.record(need.state) + 2) != 0;
    for (need, own) in needs {
        opener = opener.filter(|_| opener == own);
        if !has_message(&all) && has_message(&need) {
            all.state = need.state;
        }
        all.hints.extend(need.hints);
    }
    let opener = opener.map(|(_, mark)| mark.0..mark.1);
    if let Some(opener) = &opener {
        mismatch.opened_at = Some(text.map_or((0, 0), |text| locator.locate(text, opener.start)));
    }
    let (words, slot) = (mismatch.words(guide, &all), guide.record(all.state) + 2);
    Diagnosis { words, span, opener, hints: all.hints, slot, state: Some(all.state) }
}
