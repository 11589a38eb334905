// The place and the words of an ambiguity.

use ::core::ops::Range;

use super::alloc::{format, string::String, vec::Vec};
use super::forest::{Forest, Ground, Id};
use super::letters::Letters;
use super::message::{add, excerpt};
use super::readings::{Ambiguity, Reading};

/// A reading shows no more of its symbols than this.
const MOST_SHOWN: usize = 12;

pub struct Scene<'a, G, T> {
    pub forest: &'a Forest,
    pub ground: &'a G,
    pub text: Option<T>,
    /// Of the last token before the doubt.
    pub end: usize,
}

impl<G: Ground, T: Letters + Copy> Scene<'_, G, T> {
    #[cold]
    pub fn describe(&self, Ambiguity { edge, readings }: Ambiguity) -> (Range<usize>, String) {
        let subject = if self.text.is_some() { "" } else { "the input at " };
        let [one, other] = readings.map(|reading| self.show(reading));
        let (text, rule) = (self.quote(edge), self.symbol(edge));
        let words = if one == other {
            format!("{subject}{text} is ambiguous: as {rule} it is {one} in two ways")
        } else {
            format!("{subject}{text} is ambiguous: as {rule} it is either {one}, or {other}")
        };
        (self.span(edge), words)
    }

    fn show(&self, reading: Reading) -> String {
        let (mut edges, mut words) = (Vec::new(), String::new());
        self.forest.children(self.ground, reading, &mut edges);
        for (index, &edge) in edges.iter().enumerate().take(MOST_SHOWN) {
            let (blank, symbol) = (if index > 0 { " " } else { "" }, self.symbol(edge));
            match self.span(edge) {
                _ if symbol.starts_with('"') && symbol.ends_with('"') => {
                    add(&mut words, &[blank, symbol]);
                }
                span if span.is_empty() => add(&mut words, &[blank, "[", symbol, "]"]),
                _ => add(&mut words, &[blank, "[", symbol, " ", &self.quote(edge), "]"]),
            }
        }
        match edges.len() {
            0 => words + "empty",
            1..=MOST_SHOWN => words,
            _ => words + " ...",
        }
    }

    fn symbol(&self, edge: Id) -> &str {
        self.ground.symbol(self.forest.state(self.ground, self.forest.upper(edge)))
    }

    fn quote(&self, edge: Id) -> String {
        let mut span = self.span(edge);
        let Some(text) = self.text else { return format!("{}..{}", span.start, span.end) };
        let is_blank = |at: usize| text.letter(at).is_some_and(|last| last.0.is_ascii_whitespace());
        while span.len() > 1 && is_blank(span.end - 1) {
            span.end -= 1;
        }
        excerpt(text, span)
    }

    /// The ordinary stack keeps no ends, so a symbol below its top reaches to the next one.
    fn span(&self, edge: Id) -> Range<usize> {
        let (forest, upper) = (self.forest, self.forest.upper(edge));
        let level = |node: Id| forest.node(node).map_or(0, |node| node.level as usize);
        let is_covered = |node: Id| node + 1 < forest.own;
        let start_above = |node: Id| {
            if is_covered(node) {
                self.ground.mark_at(node as usize + 1).0
            } else {
                forest.spans[level(node)].0
            }
        };
        let end = match level(upper) {
            _ if is_covered(upper) => start_above(upper).min(self.end),
            0 => self.end,
            level => forest.spans[level - 1].1,
        };
        start_above(forest.lower(edge)).min(end)..end
    }
}
