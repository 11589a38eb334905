//! The record of one parse by the interpreter: its tokens, its steps and its errors.

#![cfg_attr(not(feature = "cli"), allow(dead_code, reason = "a build only runs `%message`"))]

use std::ops::Range;

use crate::automaton::StateId;
use crate::grammar::{ModeId, ProductionId, TokenId};
use crate::runtime::error::parse_error::Site;

/// A run records no more turns of generalised parsing than this.
pub const MOST_TURNS: usize = 10_000;

#[derive(Debug, Default)]
pub struct Run {
    pub events: Vec<Event>,
    pub errors: Vec<SyntaxError>,
    /// This holds in spite of errors, if repairs led to the end.
    pub reached_end: bool,
    pub splits: Vec<Split>,
}

impl Run {
    pub fn reductions(&self) -> impl Iterator<Item = ProductionId> {
        self.events.iter().filter_map(|event| match event {
            Event::Reduce(production) => Some(*production),
            _ => None,
        })
    }
}

/// The last three come from a repair. An inserted token is shifted too.
#[derive(Clone, Debug)]
pub enum Event {
    Shift(Token),
    Reduce(ProductionId),
    Insert(Token),
    Delete(Token),
    Pop,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Kind {
    Token(TokenId),
    /// This is a run of characters that no token matches.
    #[default]
    Invalid,
    /// This is skipped text that entered a mode and never left it.
    Unclosed,
    /// This is the start of a token whose end only the user's Rust can find.
    NeedsRust,
}

impl Kind {
    pub fn token(self) -> Option<TokenId> {
        if let Kind::Token(token) = self { Some(token) } else { None }
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Token {
    pub kind: Kind,
    /// This is the best token with the same text, which may be a soft one that the parser did not take.
    pub soft: Option<TokenId>,
    /// Under `%glr`, this is the hard token that a soft one may be as well.
    pub hard: Option<TokenId>,
    /// This many tokens come before it.
    pub index: usize,
    /// These count bytes in a text, and otherwise tokens.
    pub start: usize,
    pub end: usize,
    /// The lexer was in this mode when it read the token.
    pub mode: ModeId,
}

impl Token {
    pub fn new(kind: Kind, index: usize, start: usize, end: usize) -> Self {
        Self { kind, index, start, end, ..Self::default() }
    }
}

#[derive(Clone, Debug, Default)]
pub struct SyntaxError {
    /// This many tokens come before it.
    pub at: usize,
    pub span: Range<usize>,
    pub opener: Option<Range<usize>>,
    pub expected: Vec<TokenId>,
    pub message: String,
    /// Each is in words, such as ``insert `)` ``.
    pub repairs: Vec<String>,
    pub site: Option<Site>,
    pub is_ambiguity: bool,
}

impl SyntaxError {
    /// Returns the state that needed more input, unless the error is of another sort.
    pub fn state(&self) -> Option<StateId> {
        if let Some(Site::State(state)) = self.site { Some(StateId(state.0 as u32)) } else { None }
    }
}

/// This is what the parses did between a conflict and the point where one was left, or none.
#[derive(Debug, Default)]
pub struct Split {
    pub turns: Vec<Turn>,
    /// These events of the run replay the parse that was left. Without one, the range is empty.
    pub events: Range<usize>,
    pub is_resolved: bool,
}

#[derive(Debug)]
pub struct Turn {
    /// These are the topmost states of one parse.
    pub states: Vec<StateId>,
    pub token: Token,
    pub happening: TurnKind,
}

#[derive(Debug)]
pub enum TurnKind {
    /// The parse acts on this reading of the token. It is joined if another has reached its state before.
    Acts { kind: Option<TokenId>, is_joined: bool },
    /// Another parse has made its topmost symbol from the same text.
    Merges,
}
