// The general scanner, which runs the lexer's DFA from a table and takes the longest match that fits.
//
// A scan that runs far past the match that is taken would be repeated from each later token. So the
// states of such scans are carried along as `failed`, and a scan that falls into one of them stops at
// once. That makes the time linear (Reps, "Maximal-munch tokenization in linear time", 1998).

use super::modes::{Mode, Modes};
use crate::runtime::feature_vec::FeatureVec;
use crate::runtime::prelude::*;

/// A scan that overruns its match by fewer bytes is cheaper to repeat than to remember.
const LONG_OVERRUN: usize = 16;

// These are the bits of `Tables::dfa_flags`.
/// The state can lead to a skip.
pub const MAY_SKIP: usize = 1;
/// The state can lead to a token, or to a skip that has a `%scan` function.
pub const MAY_BE_TOKEN: usize = 2;
pub const HAS_TRANSITIONS: usize = 4;
/// A lexeme with a `%scan` function ends in the state.
pub const CALLS_SCAN_FUNCTION: usize = 8;

/// This says whether the parser would shift a soft token.
pub type IsValid<'a> = &'a mut dyn FnMut(TokenKind) -> bool;

/// This is a lexeme and the offset at which it ends.
type Match = (Lexeme, usize);
const NO_MATCH: Match = (Lexeme(0), 0);

pub struct Scanner<'a, T: Tables> {
    pub tables: T,
    pub text: &'a Input,
    pub at: usize,
    pub modes: Modes<'a, T>,
    /// No hard lexeme matches if the DFA goes on from one of these states at `at`. Each comes with
    /// the index of its list in `failed_soft`.
    pub failed: Vec<(DfaState, usize)>,
    /// These are the soft matches that do follow from failed states, in lists that end with `NO_MATCH`.
    failed_soft: FeatureVec<Match, T>,
    /// These are the longest matches of soft lexemes that beat the last scan's hard one, the best last.
    soft: FeatureVec<Match, T>,
    /// The scanner has read up to here to choose a lexeme. Only a stream asks.
    pub read_until: usize,
}

impl<'a, T: Tables> Scanner<'a, T> {
    #[inline]
    pub fn new(tables: T, text: &'a Input, at: usize, modes: Modes<'a, T>) -> Self {
        let (failed, failed_soft, soft) = (Vec::new(), FeatureVec::new(), FeatureVec::new());
        Self { tables, text, at, modes, failed, failed_soft, soft, read_until: 0 }
    }

    /// Returns a scanner in the same state, which can read ahead without changing this one.
    #[inline]
    pub fn fork(&self) -> Scanner<'_, T> {
        let mut fork = Scanner::new(self.tables, self.text, self.at, self.modes.fork());
        if !self.failed.is_empty() {
            fork.failed.clone_from(&self.failed);
            fork.failed_soft.clone_from(&self.failed_soft);
        }
        fork
    }

    /// Returns the first token from `at` on.
    pub fn token(&mut self, at: usize, is_valid: IsValid<'_>) -> Token {
        self.seek(at);
        loop {
            let token = self.token_or_skip(is_valid);
            if token.kind != self.tables.skip_kind() {
                return token;
            }
        }
    }

    #[inline]
    pub fn token_or_skip(&mut self, is_valid: IsValid<'_>) -> Token {
        let start = self.at;
        if start < self.text.len() {
            return Token { kind: self.lexeme(is_valid), start, end: self.at };
        }
        self.token_at_end()
    }

    /// Returns the end of input, or first the skipped text that entered a mode and never left it.
    #[inline]
    pub fn token_at_end(&mut self) -> Token {
        match self.modes.current.skipped_from {
            Some(start) if T::HAS_MODES => {
                self.modes = Modes::new(Mode::default());
                Token { kind: self.tables.unclosed_kind(), start, end: self.text.len() }
            }
            _ => Token::empty(END, self.text.len()),
        }
    }

    /// Passes over one token or skip, or over a run of characters that start none, and returns its kind.
    #[inline(never)]
    pub fn lexeme(&mut self, is_valid: IsValid<'_>) -> TokenKind {
        let start = self.at;
        let (hard, stop) = loop {
            let (hard, stop) = self.scan();
            let has_matched = hard.0.0 != 0 || T::HAS_SOFT_TOKENS && !self.soft.is_empty();
            if self.tables.settings().has_stream && (!has_matched || self.at == start) {
                self.read_until = self.read_until.max(stop);
            }
            match self.class_at(self.at) {
                Some((_, len)) if !has_matched => self.move_on(stop, self.at + len),
                _ => break (hard, stop),
            }
        };
        if self.at > start {
            return self.tables.invalid_kind();
        }
        let (lexeme, mut end) = if T::HAS_SOFT_TOKENS { self.choose(hard, is_valid) } else { hard };
        if T::HAS_SCAN_FUNCTIONS {
            let (opener, rest) = (&self.text[start..end], &self.text[end..]);
            match self.tables.call_scan_function(lexeme, opener, rest) {
                Some(len) if rest.can_cut_at(len) => end += len,
                _ => {
                    self.seek(self.text.len());
                    return self.tables.unclosed_kind();
                }
            }
        }
        self.move_on(stop, end);
        self.change_mode(lexeme, start, end)
    }

    /// Changes the mode as a lexeme says, and returns the lexeme's kind.
    #[inline]
    pub fn change_mode(&mut self, lexeme: Lexeme, start: usize, end: usize) -> TokenKind {
        let (kind, change) = self.tables.lexeme(lexeme);
        let skipped_from = (kind == self.tables.skip_kind()).then_some(start);
        match change {
            0 => {}
            1 => self.modes.leave(end),
            push => self.modes.enter(push - 2, skipped_from, end),
        }
        kind
    }

    /// Returns the kind that the last token would have had if the parser took every soft token.
    pub fn softest_reading(&self, token: Token) -> TokenKind {
        if !T::HAS_SOFT_TOKENS || token.kind >= self.tables.invalid_kind() {
            return token.kind;
        }
        let best = self.tables.soft_matches(self.state_after(token)).next();
        best.map_or(token.kind, |lexeme| self.tables.lexeme(lexeme).0)
    }

    /// Returns the state to which the text of the last token leads the DFA.
    pub fn state_after(&self, token: Token) -> DfaState {
        let (mut state, mut at) = (self.tables.dfa_start(self.modes.of_last(token)), token.start);
        while let Some((class, len)) = self.class_at(at).filter(|_| at < token.end) {
            (state, at) = (self.tables.dfa_step(state, class), at + len);
        }
        state
    }

    /// Returns the bits that say what may start with the character at `at`.
    #[inline]
    pub fn flags_at(&self, at: usize) -> usize {
        let step =
            |(class, _)| self.tables.dfa_step(self.tables.dfa_start(self.modes.number()), class);
        self.tables.dfa_flags(self.class_at(at).map_or(DfaState(0), step))
    }

    /// Returns the class and the length of the character at `at`.
    #[inline(always)]
    fn class_at(&self, at: usize) -> Option<(usize, usize)> {
        match self.tables.byte_class(*self.text.raw_bytes().get(at)?) {
            Some(class) => Some((class, 1)),
            None => wide_class(self.tables, self.text, at),
        }
    }

    /// Runs the DFA from `at`, and fills `soft`. It returns the longest hard match, and where it stopped.
    #[inline(always)]
    fn scan(&mut self) -> (Match, usize) {
        let (tables, mut at, mut hard) = (self.tables, self.at, (Lexeme(0), self.at));
        let mut state = tables.dfa_start(self.modes.number());
        let mut failed = if self.failed.is_empty() { Vec::new() } else { self.failed.clone() };
        if T::HAS_SOFT_TOKENS {
            self.soft.clear();
        }
        while let Some((class, len)) = self.class_at(at) {
            state = tables.dfa_step(state, class);
            if state.0 == 0 {
                break;
            }
            at += len;
            if tables.hard_match(state).0 != 0 {
                hard = (tables.hard_match(state), at);
                if T::HAS_SOFT_TOKENS {
                    self.soft.clear();
                }
            }
            if T::HAS_SOFT_TOKENS {
                let matches = tables.soft_matches(state).rev();
                matches.for_each(|lexeme| lengthen(&mut self.soft, (lexeme, at)));
            }
            if failed.is_empty() {
                continue;
            }
            step_all(tables, &mut failed, class);
            if let Some(&(_, list)) = failed.iter().find(|other| other.0.0 == state.0) {
                if T::HAS_SOFT_TOKENS {
                    let later = list_at(&self.failed_soft, list).filter(|soft| soft.1 > at);
                    later.for_each(|&soft| lengthen(&mut self.soft, soft));
                }
                break;
            }
        }
        (hard, at)
    }

    /// Returns the best match that the parser takes. If only soft lexemes match and it takes none,
    /// this returns the longest, so that the parser reports that token.
    fn choose(&self, hard: Match, is_valid: IsValid<'_>) -> Match {
        let valid = self.soft.iter().rev().find(|soft| is_valid(self.tables.lexeme(soft.0).0));
        *valid.or(self.soft.last().filter(|_| hard.0.0 == 0)).unwrap_or(&hard)
    }

    /// Moves on to `end`, after a scan from the present offset that stopped at `stop`.
    #[inline]
    fn move_on(&mut self, stop: usize, end: usize) {
        if stop > end + LONG_OVERRUN {
            if T::HAS_SOFT_TOKENS {
                // The lists of states that have died since are dropped here.
                let old = ::core::mem::take(&mut *self.failed_soft);
                for (_, list) in &mut self.failed {
                    let matches = list_at(&old, ::core::mem::replace(list, self.failed_soft.len()));
                    self.failed_soft.extend(matches.chain(&[NO_MATCH]));
                }
            }
            self.failed.push((self.tables.dfa_start(self.modes.number()), self.failed_soft.len()));
            if T::HAS_SOFT_TOKENS {
                self.failed_soft.extend(self.soft.iter().chain(&[NO_MATCH]));
            }
        }
        self.seek(end);
    }

    /// Moves to an offset, and takes the failed states along.
    #[inline(never)]
    pub fn seek(&mut self, to: usize) {
        while !self.failed.is_empty() && self.at < to {
            let Some((class, len)) = self.class_at(self.at) else { break };
            step_all(self.tables, &mut self.failed, class);
            self.at += len;
        }
        self.at = to;
    }
}

#[inline(never)]
fn wide_class(tables: impl Tables, text: &Input, at: usize) -> Option<(usize, usize)> {
    text.char_at(at).map(|(character, len)| (tables.char_class(character), len))
}

fn list_at(lists: &[Match], start: usize) -> impl Iterator<Item = &Match> {
    lists[start..].iter().take_while(|soft| soft.0.0 != 0)
}

/// A soft lexeme is taken at its longest, so a longer match replaces a shorter one.
#[inline]
fn lengthen(matches: &mut Vec<Match>, longer: Match) {
    matches.retain(|shorter| shorter.0 != longer.0);
    matches.push(longer);
}

/// Moves each failed state over a character. Those that die or meet another are dropped.
#[cold]
fn step_all(tables: impl Tables, failed: &mut Vec<(DfaState, usize)>, class: usize) {
    let mut kept = 0;
    for index in 0..failed.len() {
        let state = tables.dfa_step(failed[index].0, class);
        if state.0 != 0 && failed[..kept].iter().all(|other| other.0 != state) {
            failed[kept] = (state, failed[index].1);
            kept += 1;
        }
    }
    failed.truncate(kept);
}
