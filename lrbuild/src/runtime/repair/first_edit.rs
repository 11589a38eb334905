// The candidates for a repair's first edit, each ranked by how likely it is what the author meant.
//
// A mistake is often noticed late: a misspelled keyword reads as a name, and a block without its end
// takes in all that follows. So the edit may also change an earlier token, as long as the actions of
// that have not run (Burke and Fisher, 1987).

use ::core::ops::Range;

use super::edit::Edit;
use super::trial::{StackId, Trial};
use crate::runtime::error::{Expectation, Hint, Role};
use crate::runtime::prelude::*;

/// Every edit is tried at this many tokens before the error.
const RECENT: usize = 3;
/// A keyword is tried in place of a misspelled word at this many tokens before the error.
const RECENT_WORDS: usize = 64;
/// A missing closer is tried at no more than this many of the lines whose indentation suggests one.
const MOST_DEDENTS: usize = 8;
/// The search for what is open at such a line makes at most this many reductions.
const MOST_REDUCTIONS: usize = 32;

/// The kinds of first edit, with the likeliest first. An edit is *needed* if the error's message
/// names its token, and *earlier* if it lies before the refused token.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rank {
    ErrorAlternative,
    Misspelling,
    Indentation,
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
pub struct History<'a> {
    /// This is the stack before `tokens`.
    pub states: Vec<State>,
    /// These are the last tokens before the refused one, which can still be taken back.
    pub tokens: Vec<Token>,
    pub refused: Token,
    /// This is empty if the caller supplies the tokens.
    pub text: &'a [u8],
    pub hints: &'a [Hint],
}

pub struct FirstEdit {
    pub rank: Rank,
    pub edit: Edit,
    /// It is made this many tokens before the refused one.
    pub back: usize,
    /// This is the stack after the edit, and after the rest of those tokens.
    pub stack: StackId,
}

impl<T: Tables> Trial<'_, T> {
    /// Returns the candidates with the likeliest first. None deletes or replaces the end of input.
    pub fn first_edits(&mut self, history: &History<'_>) -> Vec<FirstEdit> {
        let (tables, insertable, at_error) = (self.tables, self.insertable, self.at_error());
        let (text, name) = (history.text, |kind: TokenKind| tables.name(kind.0));
        let is_misspelled = |word: Token, kind| is_misspelling(text, word.span(), name(kind));
        let (mut all, is_end) = (Vec::new(), history.refused.kind == END);
        for &kind in insertable {
            let Some(stack) = self.shifted(at_error, kind) else { continue };
            let is_needed = history.hints.iter().any(|hint| hint.name == kind.0);
            let rank = if is_needed { Rank::NeededInsertion } else { Rank::Insertion };
            all.push(FirstEdit { rank, edit: Edit::Insert(kind), back: 0, stack });
            let rank = match is_needed {
                _ if is_end => continue,
                _ if is_misspelled(history.refused, kind) => Rank::Misspelling,
                true => Rank::NeededReplacement,
                false => Rank::Replacement,
            };
            all.push(FirstEdit { rank, edit: Edit::Replace(kind), back: 0, stack });
        }
        let deletion = (!is_end).then_some((Rank::Deletion, Edit::Delete, at_error));
        all.extend(deletion.map(|(rank, edit, stack)| FirstEdit { rank, edit, back: 0, stack }));
        let stacks = self.replay(history);
        let closers = self.lost_closers(history, &stacks);
        let mut attempt = |index: usize, rank, edit: Edit| {
            let (tokens, stack) = (&history.tokens[index..], stacks[index]);
            let after = self.after_edit(stack, tokens, edit);
            all.extend(after.map(|stack| FirstEdit { rank, edit, back: tokens.len(), stack }));
        };
        for (index, closer) in closers.into_iter().filter(|closer| insertable.contains(&closer.1)) {
            attempt(index, Rank::Indentation, Edit::Insert(closer));
        }
        for (back, index) in (0..stacks.len()).rev().take(RECENT_WORDS).enumerate() {
            let (token, is_recent) = (history.tokens[index], back < RECENT);
            if is_recent {
                attempt(index, Rank::EarlierDeletion, Edit::Delete);
            }
            let is_keyword = name(token.kind).starts_with('`');
            for &kind in insertable.iter().filter(|&&kind| kind != token.kind) {
                if !is_keyword && is_misspelled(token, kind) {
                    attempt(index, Rank::Misspelling, Edit::Replace(kind));
                } else if is_recent {
                    attempt(index, Rank::EarlierReplacement, Edit::Replace(kind));
                }
                if is_recent {
                    attempt(index, Rank::EarlierInsertion, Edit::Insert(kind));
                }
            }
        }
        all.sort_by_key(|first| first.rank);
        all
    }

    /// Returns the stack before each token of the history, or none if the steps run out.
    fn replay(&mut self, history: &History<'_>) -> Vec<StackId> {
        let mut stack =
            history.states.iter().skip(1).fold(0, |below, &state| self.push(below, state));
        let stacks = history.tokens.iter().map(|token| {
            let after = self.shifted(stack, token.kind)?;
            Some(::core::mem::replace(&mut stack, after))
        });
        stacks.collect::<Option<_>>().unwrap_or_default()
    }

    /// Makes an edit at the first of `tokens`, which come after `stack`, and then shifts the others.
    fn after_edit(&mut self, mut stack: StackId, tokens: &[Token], edit: Edit) -> Option<StackId> {
        if let Edit::Insert(kind) | Edit::Replace(kind) = edit {
            stack = self.shifted(stack, kind)?;
        }
        for token in &tokens[usize::from(!matches!(edit, Edit::Insert(_)))..] {
            stack = self.shifted(stack, token.kind)?;
        }
        Some(stack)
    }

    /// Finds the tokens that start a line as if what is open there had been closed. It returns the index
    /// of each, with the closer that seems to be missing before it.
    fn lost_closers(&self, history: &History<'_>, stacks: &[StackId]) -> Vec<(usize, TokenKind)> {
        // For each height, this has the indentation of the line that holds the token there.
        let (mut indents, mut found) = (Vec::new(), Vec::new());
        let mut end = history.tokens.first().map_or(0, |token| token.start);
        let mut indent = indentation(history.text, end.saturating_sub(256)..end, end < 256);
        for (index, (&stack, token)) in stacks.iter().zip(&history.tokens).enumerate() {
            let height = self.top(stack).height;
            indents.resize(indents.len().max(height + 1), None);
            indents[height] = indent.filter(|_| index > 0);
            let here = indentation(history.text, end..token.start, false).or(indent);
            if here < indent && found.len() < MOST_DEDENTS {
                let below = |stack, _| self.top(stack).below;
                let state_at = |at: usize| self.top((at..height).fold(stack, below)).state;
                let open = Expectation::within(self.tables, &state_at, height, MOST_REDUCTIONS);
                // `else` and the closer itself stand right under the opener, and close nothing early.
                let belongs =
                    |hint: &Hint| hint.role != Role::ListItem && hint.name == token.kind.0;
                let is_closed = |closer: &Hint| {
                    let opened = indents[closer.depth];
                    here < opened || here == opened && !open.hints.iter().any(belongs)
                };
                found.extend(open.closer.filter(is_closed).map(|closer| (index, closer.token)));
            }
            (end, indent) = (token.end, here);
        }
        found
    }
}

/// Returns the indentation of the last line that starts within `gap`. With `starts_line`, one starts
/// where the gap does.
fn indentation(text: &[u8], gap: Range<usize>, starts_line: bool) -> Option<usize> {
    let bytes = text.get(gap)?;
    let line_end = bytes.iter().rposition(|byte| matches!(byte, b'\n' | b'\r'));
    let line = &bytes[line_end.map(|at| at + 1).or(starts_line.then_some(0))?..];
    let blanks = line.iter().take_while(|byte| matches!(byte, b' ' | b'\t'));
    Some(blanks.fold(0, |width, &blank| if blank == b' ' { width + 1 } else { (width | 7) + 1 }))
}

/// Says whether the word at `span` is one edit from the keyword with this display name, or two from a
/// long one. Case does not count, and a swap of neighbours is one edit.
fn is_misspelling(text: &[u8], span: Span, name: &str) -> bool {
    let is_word = |word: &&[u8]| word.len() > 1 && word[0].is_ascii_alphabetic();
    let keyword = name.strip_prefix('`').and_then(|name| name.strip_suffix('`'));
    let words = (text.get(span.range()), keyword.map(str::as_bytes));
    let (Some(word), Some(keyword)) = (words.0.filter(is_word), words.1.filter(is_word)) else {
        return false;
    };
    // Each of these is what remains of the two words, with the edits that are left for it.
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
                let is_allowed = edits > 0 && (ours < 2 || is_swap);
                pending.extend(is_allowed.then(|| (word, keyword, edits - 1)));
            }
        }
    }
    false
}
