// The repairs of one edit, each with how likely it is what the author meant.
//
// A mistake is often noticed late: a misspelled keyword reads as a name, and a block without its
// end takes in all that follows. So the tokens before the error may be changed too, while their
// actions have not run (Burke and Fisher, 1987).

use ::core::ops::Range;

use super::alloc::vec::Vec;
use super::need::{ELEMENT, Guide, Hint, need};
use super::search::{Edit, Search, Stack, Stuck};

/// The tokens of one stretch, unless the stack is deeper. The actions of two are held back.
const STRETCH: usize = 4096;
/// Any edit is tried at this many tokens before the error, and a keyword for a word at this many.
const RECENT: usize = 3;
const RECENT_WORDS: usize = 64;
/// The places at which indentation asks for a closer that are tried.
const MOST_DEDENTS: usize = 8;
const MOST_REDUCTIONS: usize = 32;

/// Whether a stretch ends after this many tokens. They pay for the copy of the stack.
#[inline(always)]
pub fn ends_stretch(tokens: usize, height: usize) -> bool {
    tokens >= STRETCH && tokens >= height
}

/// The likeliest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rank {
    ErrorRule,
    Misspelling,
    Indentation,
    /// Of a token that the message names.
    NeededInsertion,
    Insertion,
    Deletion,
    NeededReplacement,
    Replacement,
    EarlierDeletion,
    EarlierInsertion,
    EarlierReplacement,
}

/// What led up to an error.
pub struct Past<'a> {
    /// The stack before the tokens.
    pub base: Vec<usize>,
    /// Those that can be taken back, with their kinds.
    pub tokens: Vec<(usize, Range<usize>)>,
    pub offending: Range<usize>,
    /// Empty if the caller supplies the tokens.
    pub text: &'a [u8],
    pub hints: &'a [Hint],
}

pub struct Guess {
    pub rank: Rank,
    pub edit: Edit,
    /// How many tokens before the offending one it is made.
    pub back: usize,
    /// After it, and after the rest of those tokens.
    pub stack: Stack,
}

impl<P: Stuck> Search<'_, P> {
    /// The likeliest first. None deletes or replaces the end of the input, if `is_end`.
    pub fn guesses(&mut self, guide: &impl Guide, past: &Past<'_>, is_end: bool) -> Vec<Guess> {
        let (mut guesses, whole, insertable) = (Vec::new(), self.whole(), self.insertable());
        for &token in &insertable {
            let Some(stack) = self.shifted(whole, token) else { continue };
            let is_named = past.hints.iter().any(|hint| hint.name == token);
            let rank = if is_named { Rank::NeededInsertion } else { Rank::Insertion };
            guesses.push(Guess { rank, edit: Edit::Insert(token), back: 0, stack });
            let rank = match is_named {
                _ if is_end => continue,
                _ if is_slip(past.text, &past.offending, guide.name(token)) => Rank::Misspelling,
                true => Rank::NeededReplacement,
                false => Rank::Replacement,
            };
            guesses.push(Guess { rank, edit: Edit::Replace(token), back: 0, stack });
        }
        if !is_end {
            guesses.push(Guess { rank: Rank::Deletion, edit: Edit::Delete, back: 0, stack: whole });
        }
        let stacks = self.replay(past);
        for (index, closer) in self.dedents(guide, past, &stacks) {
            if insertable.contains(&closer) {
                let edit = (Rank::Indentation, Edit::Insert(closer));
                guesses.extend(self.amend(past, stacks[index], index, edit));
            }
        }
        for (back, index) in (0..stacks.len()).rev().take(RECENT_WORDS).enumerate() {
            let (mut edits, (kind, span)) = (Vec::new(), &past.tokens[index]);
            edits.extend((back < RECENT).then_some((Rank::EarlierDeletion, Edit::Delete)));
            let is_keyword = guide.name(*kind).starts_with('`');
            for &token in insertable.iter().filter(|&token| token != kind) {
                if !is_keyword && is_slip(past.text, span, guide.name(token)) {
                    edits.push((Rank::Misspelling, Edit::Replace(token)));
                } else if back < RECENT {
                    edits.push((Rank::EarlierReplacement, Edit::Replace(token)));
                }
                edits.extend(
                    (back < RECENT).then_some((Rank::EarlierInsertion, Edit::Insert(token))),
                );
            }
            for edit in edits {
                guesses.extend(self.amend(past, stacks[index], index, edit));
            }
        }
        guesses.sort_by_key(|guess| guess.rank);
        guesses
    }

    /// The stack before each token of the past, or none if the steps run out.
    fn replay(&mut self, past: &Past<'_>) -> Vec<Stack> {
        let mut stack = past.base.iter().skip(1).fold(0, |below, &state| self.push(below, state));
        let stacks = past.tokens.iter().map(|token| {
            let after = self.shifted(stack, token.0)?;
            Some(::core::mem::replace(&mut stack, after))
        });
        stacks.collect::<Option<_>>().unwrap_or_default()
    }

    fn amend(
        &mut self,
        past: &Past<'_>,
        mut stack: Stack,
        index: usize,
        (rank, edit): (Rank, Edit),
    ) -> Option<Guess> {
        if let Edit::Insert(token) | Edit::Replace(token) = edit {
            stack = self.shifted(stack, token)?;
        }
        for token in &past.tokens[index + usize::from(!matches!(edit, Edit::Insert(_)))..] {
            stack = self.shifted(stack, token.0)?;
        }
        Some(Guess { rank, edit, back: past.tokens.len() - index, stack })
    }

    /// The tokens that start a line as if what is open there had been closed, each with the closer.
    fn dedents(
        &self,
        guide: &impl Guide,
        past: &Past<'_>,
        stacks: &[Stack],
    ) -> Vec<(usize, usize)> {
        // By height, the indentation of the line that holds the token there.
        let (mut indents, mut found) = (Vec::new(), Vec::new());
        let mut end = past.tokens.first().map_or(0, |token| token.1.start);
        let mut indent = indentation(past.text, end.saturating_sub(256)..end, end < 256);
        for (index, (&stack, (kind, span))) in stacks.iter().zip(&past.tokens).enumerate() {
            let height = self.open(stack).2;
            indents.resize(indents.len().max(height + 1), None);
            indents[height] = indent.filter(|_| index > 0);
            let here = indentation(past.text, end..span.start, false).or(indent);
            if here < indent && found.len() < MOST_DEDENTS {
                let open = need(guide, &|at| self.state_at(stack, at), height, MOST_REDUCTIONS);
                // `else` and the closer itself stand right under the opener.
                let belongs = |hint: &Hint| hint.role != ELEMENT && hint.name == *kind;
                let is_closed = |closer: &Hint| {
                    let opened = indents[closer.depth];
                    here < opened || here == opened && !open.hints.iter().any(belongs)
                };
                found.extend(open.closer.filter(is_closed).map(|closer| (index, closer.token)));
            }
            (end, indent) = (span.end, here);
        }
        found
    }
}

/// That of the last line that starts within `gap`, or at its start if `starts_line`.
fn indentation(text: &[u8], gap: Range<usize>, starts_line: bool) -> Option<usize> {
    let bytes = text.get(gap)?;
    let line_end = bytes.iter().rposition(|byte| matches!(byte, b'\n' | b'\r'));
    let line = &bytes[line_end.map(|at| at + 1).or(starts_line.then_some(0))?..];
    let blanks = line.iter().take_while(|byte| matches!(byte, b' ' | b'\t'));
    Some(blanks.fold(0, |width, &blank| if blank == b' ' { width + 1 } else { (width | 7) + 1 }))
}

/// Whether the word at `span` is one edit from the keyword with this display name, or two from a
/// long one. Case does not count, and a swap of neighbours is one edit.
fn is_slip(text: &[u8], span: &Range<usize>, name: &str) -> bool {
    let is_word = |word: &&[u8]| word.len() > 1 && word[0].is_ascii_alphabetic();
    let keyword = name.strip_prefix('`').and_then(|name| name.strip_suffix('`'));
    let words = (text.get(span.clone()), keyword.map(str::as_bytes));
    let (Some(word), Some(keyword)) = (words.0.filter(is_word), words.1.filter(is_word)) else {
        return false;
    };
    // A pair of rests to compare, with the edits left for it.
    let mut pending = Vec::from([(word, keyword, if keyword.len() > 4 { 2 } else { 1 })]);
    while let Some((word, keyword, edits)) = pending.pop() {
        let same = word.iter().zip(keyword).take_while(|(a, b)| a.eq_ignore_ascii_case(b)).count();
        let (word, keyword) = (&word[same..], &keyword[same..]);
        if word.is_empty() && keyword.is_empty() {
            return true;
        }
        let is_swap = matches!((word, keyword), ([a, b, ..], [c, d, ..]) if (a, b) == (d, c));
        for (ours, theirs) in [(1, 0), (0, 1), (1, 1), (2, 2)] {
            if let (Some(word), Some(keyword)) = (word.get(ours..), keyword.get(theirs..)) {
                pending.extend(
                    (edits > 0 && (ours < 2 || is_swap)).then(|| (word, keyword, edits - 1)),
                );
            }
        }
    }
    false
}
