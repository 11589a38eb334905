// The general scanner: the lexer's DFA as a table. It takes the longest match that fits.
//
// A scan that runs far past the match that is taken would be repeated from each later token. So
// the states of such scans are carried along as `doomed`, and a scan that falls into one of them
// stops at once. That makes the time linear.

use super::alloc::vec::Vec;
use super::letters::{Letters, Whole};
use super::spare::Spare;
use super::token::{INVALID, SKIP, Token, UNCLOSED};
use super::{ASCII_CLASS, HARD_MATCH, LEXEME_KIND, MODE_CHANGE, MODE_START};
use super::{HAS_MODES, HAS_SCANS, HAS_SOFT, Input, hand_over, lexer_step};
use super::{SOFT_BOUNDS, SOFT_MATCHES, WIDE_CLASS, WIDE_FIRST};

/// A shorter overrun is cheaper to repeat than to remember.
const LONG_OVERRUN: usize = 16;

// What can come of a state of the DFA.
pub const MAY_SKIP: usize = 1;
/// Or be a skip that hands over.
pub const MAY_BE_TOKEN: usize = 2;
pub const GOES_ON: usize = 4;
pub const HANDS_OVER: usize = 8;

/// Says whether the parser would shift a soft token.
pub type Takes<'a> = &'a mut dyn FnMut(usize) -> bool;

#[derive(Clone, Copy, Default)]
pub struct Mode {
    pub number: usize,
    /// Where skipped text first entered this mode or one around it.
    pub skipped_from: Option<usize>,
}

/// A lexeme, from 1, and where it ends.
type Match = (usize, usize);

pub struct Lexer<'input> {
    pub text: &'input Input,
    pub at: usize,
    /// States from which no hard match lies beyond `at`, each with where in `trails` its soft ones are.
    pub doomed: Vec<(usize, usize)>,
    /// Lists of matches, each ended by lexeme 0.
    trails: Spare<Match, HAS_SOFT>,
    /// The longest match of each soft lexeme in the last scan, if none that is hard beats it. The best is last.
    soft: Spare<Match, HAS_SOFT>,
    pub mode: Mode,
    pub outer_modes: Spare<Mode, HAS_MODES>,
    /// Where the mode last changed, and what it was before.
    pub last_change: (usize, usize),
    entered_at: usize,
    // %indent {
    pub layout: super::layout::Layout,
    // }
    // %stream {
    /// How far it has looked to decide on a lexeme.
    pub reach: usize,
    // }
}

struct Scan {
    hard: Match,
    stop: usize,
}

impl<'input> Lexer<'input> {
    #[inline]
    pub fn new(text: &'input Input) -> Self {
        Self {
            text,
            at: 0,
            doomed: Vec::new(),
            trails: Spare::of(Vec::new()),
            soft: Spare::of(Vec::new()),
            mode: Mode::default(),
            outer_modes: Spare::of(Vec::new()),
            last_change: (0, 0),
            entered_at: 0,
            // %indent {
            layout: super::layout::Layout::default(),
            // }
            // %stream {
            reach: 0,
            // }
        }
    }

    /// A lexer at the same place, which lacks the modes around the present one.
    pub fn fork(&self) -> Self {
        Self {
            // %indent {
            layout: self.layout.clone(),
            // }
            ..self.probe()
        }
    }

    /// And which knows nothing of indentation.
    #[inline]
    pub fn probe(&self) -> Self {
        let (doomed, trails) = (self.doomed.clone(), Spare::of(self.trails.to_vec()));
        Self { at: self.at, doomed, trails, mode: self.mode, ..Self::new(self.text) }
    }

    pub fn token(&mut self, takes: Takes<'_>) -> Token {
        loop {
            let token = self.token_or_skip(takes);
            if token.kind != SKIP {
                return token;
            }
        }
    }

    pub fn token_or_skip(&mut self, takes: Takes<'_>) -> Token {
        // %indent {
        if super::HAS_INDENT {
            return self.token_or_skip_in_lines(takes);
        }
        // }
        self.lexeme_or_end(takes)
    }

    #[inline]
    pub fn lexeme_or_end(&mut self, takes: Takes<'_>) -> Token {
        let start = self.at;
        if start < self.text.len() {
            return Token { kind: self.lexeme(takes), start, end: self.at };
        }
        self.last_token()
    }

    #[inline]
    pub fn last_token(&mut self) -> Token {
        let end = self.text.len();
        match self.mode.skipped_from {
            Some(start) if HAS_MODES => {
                self.mode = Mode::default();
                self.outer_modes.clear();
                Token { kind: UNCLOSED, start, end }
            }
            _ => Token::end_at(end),
        }
    }

    /// The kind of the next token or skip, which then ends at `self.at`.
    #[inline(never)]
    pub fn lexeme(&mut self, takes: Takes<'_>) -> usize {
        let start = self.at;
        let scan = loop {
            let scan = self.scan();
            let has_matched = scan.hard.0 != 0 || HAS_SOFT && !self.soft.is_empty();
            // %stream {
            if !has_matched || self.at == start {
                self.reach = self.reach.max(scan.stop);
            }
            // }
            match self.class_at(self.at) {
                Some((_, len)) if !has_matched => self.finish(&scan, self.at + len),
                _ => break scan,
            }
        };
        if self.at > start {
            return INVALID;
        }
        let (lexeme, mut end) = if HAS_SOFT { self.choose(scan.hard, takes) } else { scan.hard };
        if HAS_SCANS {
            let (opener, rest) = (&self.text[start..end], &self.text[end..]);
            match hand_over(lexeme, opener, rest) {
                Some(len) if rest.can_cut_at(len) => end += len,
                _ => {
                    self.seek(self.text.len());
                    return UNCLOSED;
                }
            }
        }
        self.finish(&scan, end);
        self.obey(lexeme, start, end)
    }

    /// Changes the mode as a lexeme says, and returns its kind.
    #[inline]
    pub fn obey(&mut self, lexeme: usize, start: usize, end: usize) -> usize {
        let kind = LEXEME_KIND[lexeme] as usize;
        match if HAS_MODES { MODE_CHANGE[lexeme] as usize } else { 0 } {
            0 => {}
            1 => self.leave(end),
            push => self.enter(push - 2, (kind == SKIP).then_some(start), end),
        }
        kind
    }

    #[inline]
    pub fn enter(&mut self, number: usize, skipped_from: Option<usize>, at: usize) {
        (self.last_change, self.entered_at) = ((at, self.mode.number), at);
        self.outer_modes.push(self.mode);
        self.mode = Mode { number, skipped_from: self.mode.skipped_from.or(skipped_from) };
    }

    #[inline]
    pub fn leave(&mut self, at: usize) {
        self.last_change = (at, self.mode.number);
        self.mode = self.outer_modes.pop().unwrap_or_default();
    }

    /// The mode in which the last token was read.
    pub fn mode_of(&self, token: Token) -> usize {
        match self.last_change {
            _ if !HAS_MODES => 0,
            (at, before) if at == token.end => before,
            _ => self.mode.number,
        }
    }

    /// Undoes the last token's entry into the mode that it stood in, and says whether it made one.
    pub fn leave_idle_mode(&mut self, token: Token) -> bool {
        let is_idle =
            HAS_MODES && self.entered_at == token.end && self.last_change.1 == self.mode.number;
        if is_idle {
            self.leave(token.end);
        }
        is_idle
    }

    /// The best reading of the text of the last token, if the parser were to take any.
    pub fn first_reading(&self, token: Token) -> usize {
        if !HAS_SOFT || token.kind >= INVALID {
            return token.kind;
        }
        let best = soft_matches(self.state_after(token)).next();
        best.map_or(token.kind, |lexeme| LEXEME_KIND[lexeme] as usize)
    }

    /// Where the text of the last token leads the DFA.
    pub fn state_after(&self, token: Token) -> usize {
        let (mut state, mut at) = (MODE_START[self.mode_of(token)] as usize, token.start);
        while let Some((class, len)) = self.class_at(at).filter(|_| at < token.end) {
            (state, at) = (lexer_step(state, class), at + len);
        }
        state
    }

    /// What may start at `at`, by the bits of `PROSPECT`.
    #[inline]
    pub fn prospect(&self, at: usize) -> usize {
        let state = self.class_at(at).map_or(0, |(class, _)| lexer_step(self.first_state(), class));
        super::PROSPECT[state] as usize
    }

    fn first_state(&self) -> usize {
        MODE_START[if HAS_MODES { self.mode.number } else { 0 }] as usize
    }

    /// The class and the length of the character at `at`.
    #[inline(always)]
    fn class_at(&self, at: usize) -> Option<(usize, usize)> {
        match ASCII_CLASS.get(*self.text.raw().get(at)? as usize) {
            Some(&class) => Some((class as usize, 1)),
            None => wide_class(self.text, at),
        }
    }

    #[inline(always)]
    fn scan(&mut self) -> Scan {
        let (mut state, mut at, mut hard) = (self.first_state(), self.at, (0, self.at));
        let mut doomed = if self.doomed.is_empty() { Vec::new() } else { self.doomed.clone() };
        if HAS_SOFT {
            self.soft.clear();
        }
        while let Some((class, len)) = self.class_at(at) {
            state = lexer_step(state, class);
            if state == 0 {
                break;
            }
            at += len;
            if HARD_MATCH[state] != 0 {
                hard = (HARD_MATCH[state] as usize, at);
                if HAS_SOFT {
                    self.soft.clear();
                }
            }
            if HAS_SOFT {
                soft_matches(state).rev().for_each(|lexeme| lengthen(&mut self.soft, (lexeme, at)));
            }
            if doomed.is_empty() {
                continue;
            }
            step_all(&mut doomed, class);
            if let Some(&(_, trail)) = doomed.iter().find(|other| other.0 == state) {
                if HAS_SOFT {
                    let known = self.trails[trail..].iter().take_while(|soft| soft.0 != 0);
                    for &soft in known.filter(|soft| soft.1 > at) {
                        lengthen(&mut self.soft, soft);
                    }
                }
                break;
            }
        }
        Scan { hard, stop: at }
    }

    /// If no match fits, the longest is what the parser gets to refuse.
    fn choose(&self, hard: Match, takes: Takes<'_>) -> Match {
        let fit = self.soft.iter().rev().find(|soft| takes(LEXEME_KIND[soft.0] as usize));
        *fit.or(self.soft.last().filter(|_| hard.0 == 0)).unwrap_or(&hard)
    }

    /// Moves on to `end`, after `scan` has been made from the present place.
    #[inline]
    fn finish(&mut self, scan: &Scan, end: usize) {
        if scan.stop > end + LONG_OVERRUN {
            if HAS_SOFT {
                self.keep_live_trails();
            }
            self.doomed.push((self.first_state(), self.trails.len()));
            if HAS_SOFT {
                self.trails.extend(self.soft.iter().chain(&[(0, 0)]));
            }
        }
        self.seek(end);
    }

    fn keep_live_trails(&mut self) {
        let all = ::core::mem::take(&mut *self.trails);
        for (_, trail) in &mut self.doomed {
            let matches = all[*trail..].iter().take_while(|soft| soft.0 != 0);
            *trail = self.trails.len();
            self.trails.extend(matches.chain(&[(0, 0)]));
        }
    }

    #[inline(never)]
    pub fn seek(&mut self, to: usize) {
        // %indent {
        // It is at the first token of a line, and the tokens before that lie further back.
        if self.layout.is_owing() {
            return;
        }
        // }
        while !self.doomed.is_empty() && self.at < to {
            let Some((class, len)) = self.class_at(self.at) else { break };
            step_all(&mut self.doomed, class);
            self.at += len;
        }
        self.at = to;
    }
}

#[inline(never)]
fn wide_class(text: &Input, at: usize) -> Option<(usize, usize)> {
    text.letter(at).map(|(character, len)| (class_of(character), len))
}

#[inline(never)]
pub fn class_of(character: char) -> usize {
    if let Some(&class) = ASCII_CLASS.get(character as usize) {
        return class as usize;
    }
    let run = WIDE_FIRST.partition_point(|&first| first as usize <= character as usize);
    WIDE_CLASS.get(run.wrapping_sub(1)).map_or(0, |&class| class as usize)
}

/// The best first.
#[inline]
fn soft_matches(state: usize) -> impl DoubleEndedIterator<Item = usize> {
    let all = &SOFT_MATCHES[SOFT_BOUNDS[state] as usize..SOFT_BOUNDS[state + 1] as usize];
    all.iter().map(|&lexeme| lexeme as usize)
}

/// A lexeme that fits is taken at its longest, so its shorter matches count for nothing.
#[inline]
fn lengthen(matches: &mut Vec<Match>, longer: Match) {
    matches.retain(|shorter| shorter.0 != longer.0);
    matches.push(longer);
}

#[cold]
fn step_all(doomed: &mut Vec<(usize, usize)>, class: usize) {
    let mut kept = 0;
    for index in 0..doomed.len() {
        let state = lexer_step(doomed[index].0, class);
        if state != 0 && doomed[..kept].iter().all(|other| other.0 != state) {
            doomed[kept] = (state, doomed[index].1);
            kept += 1;
        }
    }
    doomed.truncate(kept);
}
