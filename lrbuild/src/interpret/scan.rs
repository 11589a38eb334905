//! Runs the lexer's DFA. What a scan finds past the token that is taken is remembered, which keeps
//! the time linear (Reps, "Maximal-munch tokenization in linear time", 1998).

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Kind, Token};
use crate::grammar::{END, Grammar, LexemeId, ModeChange, ModeId, TokenId};
use crate::lexer::{Lexer, LexerStateId, is_soft};
use crate::runtime::layout::{Layout, Skipper};

/// A state of the DFA, and the offset at which it is reached.
type Step = (LexerStateId, usize);
/// The longest match of each lexeme, with its end, the best first.
type Matches = Rc<[(LexemeId, usize)]>;

#[derive(Clone, Copy, Default)]
struct Mode {
    id: ModeId,
    /// Where skipped text first entered this mode or one around it.
    skipped_from: Option<usize>,
    /// Where the mode around it is in `Shared::modes`.
    outer: Option<usize>,
}

/// It only grows, so a copy of the scanner that reads ahead need not copy it.
#[derive(Default)]
struct Shared {
    modes: Vec<Mode>,
    /// The matches from each step on.
    known: FxHashMap<Step, Matches>,
}

#[derive(Clone)]
pub struct Scanner<'a> {
    pub grammar: &'a Grammar,
    lexer: &'a Lexer,
    pub text: &'a str,
    pub at: usize,
    /// Where the lexer last entered a mode.
    entered_at: usize,
    mode: Mode,
    pub layout: Layout,
    shared: Rc<RefCell<Shared>>,
}

impl<'a> Scanner<'a> {
    pub fn new(grammar: &'a Grammar, lexer: &'a Lexer, text: &'a str) -> Self {
        Self {
            grammar,
            lexer,
            text,
            at: 0,
            entered_at: 0,
            mode: Mode::default(),
            layout: Layout::default(),
            shared: Rc::default(),
        }
    }

    /// It knows nothing of indentation.
    pub fn next_lexeme(&mut self, takes: &dyn Fn(TokenId) -> bool) -> Token {
        let grammar = self.grammar;
        while self.at < self.text.len() {
            let (start, mode) = (self.at, self.mode.id);
            let token = |kind: Kind, end: usize| Token { mode, ..Token::new(kind, 0, start, end) };
            let Some((id, end)) = self.choose(start, takes) else {
                let later = self.text[start..].char_indices().map(|(offset, _)| start + offset);
                self.at = later
                    .skip(1)
                    .find(|&at| self.choose(at, &|_| false).is_some())
                    .unwrap_or(self.text.len());
                return token(Kind::Invalid, self.at);
            };
            let lexeme = &grammar.lexemes[id];
            if lexeme.scan.is_some() {
                self.at = self.text.len();
                return token(Kind::NeedsRust, end);
            }
            let last = self.steps(start).find(|step| step.1 == end);
            let soft =
                last.and_then(|step| grammar.lexemes[self.lexer.states[step.0].matches[0]].token);
            self.at = end;
            self.change_mode(lexeme.mode_change, lexeme.token.is_none().then_some(start));
            if let Some(kind) = lexeme.token {
                let twin = last.and_then(|step| self.lexer.states[step.0].twin_of(grammar, id));
                return Token { soft, twin, ..token(Kind::Token(kind), end) };
            }
        }
        match self.mode.skipped_from {
            Some(start) => {
                self.mode = Mode::default();
                Token::new(Kind::Unclosed, 0, start, self.at)
            }
            None => Token::new(Kind::Token(END), 0, self.at, self.at),
        }
    }

    #[cfg(feature = "cli")]
    pub fn leave_idle_mode(&mut self, last: &Token) -> bool {
        let is_idle = self.entered_at == last.end && self.mode.id == last.mode;
        self.change_mode(is_idle.then_some(ModeChange::Pop), None);
        is_idle
    }

    fn change_mode(&mut self, change: Option<ModeChange>, skipped_from: Option<usize>) {
        let modes = &mut self.shared.borrow_mut().modes;
        match change {
            Some(ModeChange::Push(id)) => {
                modes.push(self.mode);
                self.entered_at = self.at;
                let skipped_from = self.mode.skipped_from.or(skipped_from);
                self.mode = Mode { id, skipped_from, outer: Some(modes.len() - 1) };
            }
            Some(ModeChange::Pop) => {
                self.mode = self.mode.outer.map_or(self.mode, |outer| modes[outer])
            }
            None => {}
        }
    }

    fn steps(&self, start: usize) -> impl Iterator<Item = Step> {
        self.text[start..].char_indices().scan(
            self.lexer.starts[self.mode.id],
            move |state, (offset, character)| {
                *state = self.lexer.step(*state, character)?;
                Some((*state, start + offset + character.len_utf8()))
            },
        )
    }

    /// The best match from `start` that fits, or else the best.
    fn choose(&self, start: usize, takes: &dyn Fn(TokenId) -> bool) -> Option<(LexemeId, usize)> {
        let known = &mut self.shared.borrow_mut().known;
        let (mut fresh, mut matches) = (Vec::new(), Matches::default());
        for step in self.steps(start) {
            if let Some(rest) = known.get(&step) {
                matches = Rc::clone(rest);
                break;
            }
            fresh.push((step, Rc::clone(&matches)));
        }
        for ((state, end), from_here) in fresh.iter_mut().rev() {
            for &id in &self.lexer.states[*state].matches {
                if matches.iter().all(|longer| longer.0 != id) {
                    matches = matches.iter().copied().chain([(id, *end)]).collect();
                }
            }
            *from_here = Rc::clone(&matches);
        }
        let fits = |&&(id, _): &&(LexemeId, usize)| {
            let lexeme = &self.grammar.lexemes[id];
            !is_soft(self.grammar, lexeme) || lexeme.token.is_some_and(takes)
        };
        let best = matches.iter().find(fits).or(matches.first()).copied();
        known.extend(
            fresh.into_iter().filter(|(step, _)| step.1 > best.map_or(start, |best| best.1)),
        );
        best
    }
}

impl Skipper for Scanner<'_> {
    fn skip(&mut self, at: usize) -> Option<usize> {
        let (id, end) = self.choose(at, &|_| false)?;
        let lexeme = Some(&self.grammar.lexemes[id])
            .filter(|own| own.token.is_none() && own.scan.is_none())?;
        self.at = end;
        self.change_mode(lexeme.mode_change, Some(at));
        Some(end)
    }

    fn is_in_default_mode(&self) -> bool {
        self.mode.id == ModeId(0)
    }
}
