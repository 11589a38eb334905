//! The interpreter's own scanner. It remembers what a scan finds past the token that is taken, which keeps
//! the time linear (Reps, "Maximal-munch tokenization in linear time", 1998).

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::run::{Kind, Token};
use super::tables::{Machine, Unpacked};
use crate::base::ids::Id;
use crate::grammar::{END, LexemeId, ModeChange, ModeId, TokenId};
use crate::lexer::{LexerStateId, is_soft};
use crate::runtime::lex::filter::{Filter, LexemeSource, OrPause};
use crate::runtime::tables::Tables;
use crate::runtime::token::{self, TokenKind};

/// This says whether the parser would shift a soft token.
pub type IsValid<'a> = &'a dyn Fn(TokenId) -> bool;
/// This is a state of the DFA, and the offset at which it is reached.
type Step = (LexerStateId, usize);
/// These are the longest matches of the lexemes, each with its end, the best first.
type Matches = Rc<[(LexemeId, usize)]>;

#[derive(Clone, Copy, Default)]
struct Mode {
    id: ModeId,
    /// Skipped text first entered this mode or one around it at this offset.
    skipped_from: Option<usize>,
    /// The mode around it is at this index of `Shared::modes`.
    outer: Option<usize>,
}

/// This only grows, so a copy of the scanner that reads ahead need not copy it.
#[derive(Default)]
struct Shared {
    modes: Vec<Mode>,
    /// These are the matches that follow from each step.
    known: FxHashMap<Step, Matches>,
}

#[derive(Clone)]
pub struct Scanner<'a> {
    pub tables: Unpacked<'a>,
    pub text: &'a str,
    pub at: usize,
    /// The scanner last entered a mode at this offset.
    entered_at: usize,
    mode: Mode,
    shared: Rc<RefCell<Shared>>,
}

impl<'a> Scanner<'a> {
    pub fn new(machine: Machine<'a>, text: &'a str) -> Self {
        let (tables, mode, shared) = (Unpacked::new(machine), Mode::default(), Rc::default());
        Self { tables, text, at: 0, entered_at: 0, mode, shared }
    }

    /// Returns the next token that comes out of a filter.
    pub fn next_through(&mut self, filter: &mut impl Filter, is_valid: IsValid<'_>) -> Token {
        let (tables, mut last) = (self.tables, Token::default());
        let token = filter.next(tables, self, self.at, |scanner, at| {
            scanner.at = at;
            last = scanner.next(is_valid);
            Ok(last.for_run_time(tables))
        });
        token.map_or(last, |token| last.changed_to(token, tables))
    }

    pub fn next(&mut self, is_valid: IsValid<'_>) -> Token {
        let Machine { grammar, lexer, .. } = self.tables.machine;
        while self.at < self.text.len() {
            let (start, mode) = (self.at, self.mode.id);
            let token = |kind: Kind, end: usize| Token { mode, ..Token::new(kind, 0, start, end) };
            let Some((id, end)) = self.choose(start, is_valid) else {
                let later = self.text[start..].char_indices().map(|(offset, _)| start + offset);
                let next = later.skip(1).find(|&at| self.choose(at, &|_| false).is_some());
                self.at = next.unwrap_or(self.text.len());
                return token(Kind::Invalid, self.at);
            };
            let lexeme = &grammar.lexemes[id];
            if lexeme.scan.is_some() {
                self.at = self.text.len();
                return token(Kind::NeedsRust, end);
            }
            let last = self.steps(start).find(|step| step.1 == end);
            let soft = last.and_then(|step| grammar.lexemes[lexer.states[step.0].matches[0]].token);
            self.at = end;
            self.change_mode(lexeme.mode_change, lexeme.token.is_none().then_some(start));
            if let Some(kind) = lexeme.token {
                let hard = last.and_then(|step| lexer.states[step.0].hard_reading(grammar, id));
                return Token { soft, hard, ..token(Kind::Token(kind), end) };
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

    /// If the last token entered the very mode that it stood in, this undoes that and returns true.
    #[cfg(feature = "cli")]
    pub fn undo_reentry(&mut self, last: &Token) -> bool {
        let has_reentered = self.entered_at == last.end && self.mode.id == last.mode;
        self.change_mode(has_reentered.then_some(ModeChange::Pop), None);
        has_reentered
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
        let lexer = self.tables.machine.lexer;
        let characters = self.text[start..].char_indices();
        characters.scan(lexer.starts[self.mode.id], move |state, (offset, character)| {
            *state = lexer.step(*state, character)?;
            Some((*state, start + offset + character.len_utf8()))
        })
    }

    /// Returns the best match from `start` that the parser takes, or else the best.
    fn choose(&self, start: usize, is_valid: IsValid<'_>) -> Option<(LexemeId, usize)> {
        let (Machine { grammar, lexer, .. }, known) =
            (self.tables.machine, &mut self.shared.borrow_mut().known);
        let (mut fresh, mut matches) = (Vec::new(), Matches::default());
        for step in self.steps(start) {
            if let Some(rest) = known.get(&step) {
                matches = Rc::clone(rest);
                break;
            }
            fresh.push((step, Rc::clone(&matches)));
        }
        for ((state, end), from_here) in fresh.iter_mut().rev() {
            for &id in &lexer.states[*state].matches {
                if matches.iter().all(|longer| longer.0 != id) {
                    matches = matches.iter().copied().chain([(id, *end)]).collect();
                }
            }
            *from_here = Rc::clone(&matches);
        }
        let fits = |&&(id, _): &&(LexemeId, usize)| {
            let lexeme = &grammar.lexemes[id];
            !is_soft(grammar, lexeme) || lexeme.token.is_some_and(is_valid)
        };
        let best = matches.iter().find(fits).or(matches.first()).copied();
        let end = best.map_or(start, |best| best.1);
        known.extend(fresh.into_iter().filter(|(step, _)| step.1 > end));
        best
    }
}

impl LexemeSource for Scanner<'_> {
    fn byte(&mut self, at: usize) -> OrPause<Option<u8>> {
        Ok(self.text.as_bytes().get(at).copied())
    }

    fn skip(&mut self, at: usize) -> OrPause<Option<usize>> {
        let lexemes = &self.tables.machine.grammar.lexemes;
        let is_skip = |id: LexemeId| lexemes[id].token.is_none() && lexemes[id].scan.is_none();
        let skip = self.choose(at, &|_| false).filter(|&(id, _)| is_skip(id));
        let Some((id, end)) = skip else { return Ok(None) };
        self.at = end;
        self.change_mode(lexemes[id].mode_change, Some(at));
        Ok(Some(end))
    }

    fn is_in_default_mode(&self) -> bool {
        self.mode.id == ModeId(0)
    }

    fn fork(&self) -> (impl LexemeSource, &str) {
        (self.clone(), self.text)
    }

    fn token(&mut self, at: usize) -> OrPause<token::Token> {
        self.at = at;
        Ok(self.next(&|_| false).for_run_time(self.tables))
    }
}

impl Token {
    pub(super) fn for_run_time(self, tables: Unpacked<'_>) -> token::Token {
        let kind = match self.kind {
            Kind::Token(id) => TokenKind(id.index()),
            Kind::Invalid | Kind::NeedsRust => tables.invalid_kind(),
            Kind::Unclosed => tables.unclosed_kind(),
        };
        token::Token { kind, start: self.start, end: self.end }
    }

    /// Returns this token with the kind and the span that the run time has given it.
    pub(super) fn changed_to(self, token: token::Token, tables: Unpacked<'_>) -> Self {
        let faulty = if self.kind.token().is_some() { Kind::Invalid } else { self.kind };
        let kind = tables.token(token.kind).map_or(faulty, Kind::Token);
        Self { kind, start: token.start, end: token.end, ..self }
    }
}
