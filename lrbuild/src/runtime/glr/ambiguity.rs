// The error for a text that has two readings.

use ::core::ops::Range;

use super::base::Base;
use super::forest::{Forest, Id};
use super::readings::{Ambiguity, Reading};
use crate::runtime::alloc::format;
use crate::runtime::error::{add, excerpt, new_error};
use crate::runtime::prelude::*;

/// A reading shows no more of its symbols than this.
const MOST_SHOWN: usize = 12;

pub struct AmbiguityWording<'a, T, X> {
    pub forest: &'a Forest,
    pub base: &'a Base<'a, T>,
    pub text: Option<X>,
    /// The last token before the split ends here.
    pub end: usize,
}

impl<T: Tables, X: Text> AmbiguityWording<'_, T, X> {
    #[cold]
    pub fn describe(&self, ambiguity: Ambiguity, locator: &mut Locator) -> ParseError {
        let Ambiguity { edge, readings } = ambiguity;
        let subject = if self.text.is_some() { "" } else { "the input at " };
        let [one, other] = readings.map(|reading| self.show(reading));
        let (text, rule) = (self.quote(edge), self.symbol(edge));
        let both = format!("either {one}, or {other}");
        let readings = if one == other { one + " in two ways" } else { both };
        let message = format!("{subject}{text} is ambiguous: as {rule} it is {readings}");
        new_error(ErrorKind::Ambiguous, self.span(edge), message, self.text, locator)
    }

    fn show(&self, reading: Reading) -> String {
        let (mut edges, mut words) = (Vec::new(), String::new());
        self.forest.children(self.base.tables, reading, &mut edges);
        for (index, &edge) in edges.iter().enumerate().take(MOST_SHOWN) {
            let (blank, symbol) = (if index > 0 { " " } else { "" }, self.symbol(edge));
            if symbol.starts_with('"') && symbol.ends_with('"') {
                add(&mut words, &[blank, symbol]);
            } else if self.span(edge).is_empty() {
                add(&mut words, &[blank, "[", symbol, "]"]);
            } else {
                add(&mut words, &[blank, "[", symbol, " ", &self.quote(edge), "]"]);
            }
        }
        match edges.len() {
            0 => words + "empty",
            1..=MOST_SHOWN => words,
            _ => words + " ...",
        }
    }

    fn symbol(&self, edge: Id) -> &str {
        let state = self.forest.state(self.base, self.forest.upper(edge));
        self.base.tables.accessing_symbol(state).unwrap_or_default()
    }

    fn quote(&self, edge: Id) -> String {
        let mut span = self.span(edge);
        let Some(text) = self.text else { return format!("{}..{}", span.start, span.end) };
        let is_blank = |at| text.char_at(at).is_some_and(|last| last.0.is_ascii_whitespace());
        while span.len() > 1 && is_blank(span.end - 1) {
            span.end -= 1;
        }
        excerpt(text, span)
    }

    /// The ordinary stack does not record where its symbols end, so a symbol below its top is taken
    /// to end where the next one starts.
    fn span(&self, edge: Id) -> Range<usize> {
        let (forest, upper) = (self.forest, self.forest.upper(edge));
        let start_above = |node: Id| forest.first_token_above(self.base, node).start;
        let end = match forest.node(upper).map_or(0, |node| node.level as usize) {
            _ if upper + 1 < forest.base_len => start_above(upper).min(self.end),
            0 => self.end,
            level => forest.spans[level - 1].end,
        };
        start_above(forest.lower(edge)).min(end)..end
    }
}
