// The words for a token that cannot come where it stands.

use super::alloc::{string::String, vec::Vec};
use super::message::{MOST_LISTED, add, add_found, add_list, add_place, count_distinct};
use super::need::{Guide, NEEDED, Need};

/// With more names than this, those that are not needed are left out.
const MOST_WITH_OPTIONS: usize = 6;

#[derive(Clone, Copy)]
pub struct Mismatch<'a> {
    /// The names of all tokens that could have come.
    pub expected: &'a [&'a str],
    pub found: &'a str,
    pub is_end: bool,
    /// Whether the author has asked for words. If not, a short list of tokens is given whole.
    pub is_worded: bool,
    /// The line and the column of the opener, if the input holds it. They are 0 without a text.
    pub opened_at: Option<(usize, usize)>,
    /// The name of the lexer's mode, if it has several.
    pub mode: Option<&'a str>,
}

impl Mismatch<'_> {
    pub fn words<G: Guide>(self, guide: &G, need: &Need) -> String {
        let mut words = String::new();
        let own = guide.number(guide.record(need.state) + 2);
        if self.is_worded && own != 0 {
            add(&mut words, &[guide.name(own)]);
            return words;
        }
        let is_chosen = self.is_worded || count_distinct(self.expected) > MOST_LISTED;
        let closer = need.closer.filter(|_| is_chosen).zip(self.opened_at);
        let last = closer.map(|(closer, _)| guide.name(closer.token));
        let mut names = Vec::new();
        // At the end of the input only the way out is of use.
        if is_chosen && !(self.is_end && last.is_some()) {
            self.choose(guide, need, if self.is_end { NEEDED } else { 0 }, last, &mut names);
            if names.len() + usize::from(last.is_some()) > MOST_WITH_OPTIONS {
                self.choose(guide, need, NEEDED, last, &mut names);
            }
        }
        if let Some(last) = last {
            names.push(last);
        }
        add_list(&mut words, if names.is_empty() { self.expected } else { &names });
        if let Some((closer, place)) = closer.filter(|_| names.len() <= MOST_LISTED) {
            add(&mut words, &[" to close ", guide.name(closer.name)]);
            add_place(&mut words, " at ", place);
        }
        add_found(&mut words, self.found);
        if let Some(mode) = self.mode.filter(|_| G::HAS_MODES && holds(self.expected, self.found)) {
            add(&mut words, &[", which is not that token in the lexer's mode `", mode, "`"]);
        }
        words
    }

    /// The names of the hints from the role `least` up that hold here.
    #[inline(never)]
    fn choose<'g>(
        &self,
        guide: &'g impl Guide,
        need: &Need,
        least: usize,
        but: Option<&str>,
        names: &mut Vec<&'g str>,
    ) {
        names.clear();
        for hint in &need.hints {
            let name = guide.name(hint.name);
            if hint.role >= least
                && Some(name) != but
                && holds(self.expected, guide.name(hint.token))
                && !holds(names, name)
            {
                names.push(name);
            }
        }
    }
}

#[inline(never)]
pub fn holds(names: &[&str], name: &str) -> bool {
    names.contains(&name)
}
