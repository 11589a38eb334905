//! The tables that `codegen` would write for three small grammars, written out by hand. They count their
//! steps. All three have these tokens:
//!
//! ```text
//! %skip " ";
//! %token WORD = r"a|\(";       // `(` also enters the default mode once more
//! %token RUN = r"a+b";
//! %soft RUN;                   // always asked about
//! %indent NEWLINE INDENT DEDENT; %brackets "[" "]";   // only in `Indented`
//! ```

use std::cell::Cell;
use std::marker::PhantomData;

use crate::runtime::lex::{FastLexer, Filter, Indentation, NoFilter, Scanned, Scanner, rescan};
use crate::runtime::prelude::*;

thread_local! {
    /// This counts the lookups in ACTION and in the DFA.
    pub static STEPS: Cell<usize> = const { Cell::new(0) };
}

pub const WORD: TokenKind = TokenKind(1);
pub const RUN: TokenKind = TokenKind(2);
pub const CLOSE: TokenKind = TokenKind(7);

/// `pub List -> %empty | WORD List;` starts in state 0. State 1 accepts, 2 follows a word, and 3 the list.
pub type List = Fixture<NoFilter, false>;
pub type Indented = Fixture<Indentation, false>;
/// `pub S -> A WORD (WORD | "]") | B WORD (RUN | "]"); A -> %empty; B -> %empty;` starts in state 4.
pub type Generalised = Fixture<NoFilter, true>;

#[derive(Clone, Default)]
pub struct Fixture<F, const IS_GENERALISED: bool>(PhantomData<F>);

impl<F: Clone, const IS_GENERALISED: bool> Copy for Fixture<F, IS_GENERALISED> {}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Error,
    Skipped,
    List,
    Word,
}

impl Kind {
    pub fn name(self) -> &'static str {
        ["error", "skipped", "List", "WORD"][self as usize]
    }
}

impl<F: Filter, const IS_GENERALISED: bool> Tables for Fixture<F, IS_GENERALISED> {
    const CACHE_BIT: u32 = 0x80;
    const DEAD_STATE: State = State(11);
    const HAS_MODES: bool = true;
    const HAS_SOFT_TOKENS: bool = true;
    type NodeKind = Kind;
    const TOKEN_NODES: &[Kind] = &[Kind::Error, Kind::Word];
    const PRODUCTION_NODES: &[Option<Kind>] = &[Some(Kind::List); 2];

    fn settings(&self) -> &Settings {
        &Settings {
            token_count: 8,
            error_token: None,
            max_depth: None,
            is_generalised: IS_GENERALISED,
            has_stream: true,
            has_own_wording: false,
            uses_spans: true,
            has_named_modes: false,
            indentation: Some([TokenKind(3), TokenKind(4), TokenKind(5)]),
            ends_unclosed_brackets: false,
        }
    }

    fn action(&self, state: State, token: TokenKind) -> Action {
        STEPS.set(STEPS.get() + 1);
        match (state.0, token) {
            (1, END) => Action::Accept,
            (4, WORD) => Action::Conflict,
            (0 | 2, WORD) => Action::Shift(State(2)),
            (5 | 6, WORD) | (7, WORD | CLOSE) | (8, RUN | CLOSE) => {
                Action::Shift(State(state.0 + 2))
            }
            (0 | 2, _) => Action::Reduce(Production(0)),
            (3, _) => Action::Reduce(Production(1)),
            (9 | 10, _) => Action::Reduce(Production(state.0 - 5)),
            _ => Action::Reject,
        }
    }

    fn nth_action(&self, state: State, token: TokenKind, index: usize) -> (Action, bool) {
        match self.action(state, token) {
            Action::Conflict => (Action::Reduce(Production(2 + index)), index == 0),
            action => (action, false),
        }
    }

    fn production(&self, production: Production) -> (usize, Rule) {
        ([0, 2, 0, 0, 3, 3][production.0], Rule([0, 0, 1, 2, 3, 3][production.0]))
    }

    fn goto(&self, state: State, rule: Rule) -> State {
        State([state.0 + 1, 5, 6, 1][rule.0])
    }

    fn accessing_symbol(&self, state: State) -> Option<&str> {
        Some(["", "S", "", "", "", "A", "B", "WORD", "WORD", "\"]\"", "\"]\""][state.0])
    }

    fn name(&self, index: usize) -> &str {
        ["end of input", "a word", "a run", "NEWLINE", "INDENT", "DEDENT", "`[`", "`]`"][index]
    }

    /// Nothing is known of any state, but that a run is not complete in state 3 of the DFA.
    fn record_field(&self, index: usize) -> usize {
        [0, 0, 0, 0, 0, 0, 0, 0, 2, 2, 2, 1, 0, 0, 0, 0][index]
    }

    fn state_record(&self, _: State) -> usize {
        0
    }

    fn dfa_record(&self, state: DfaState) -> usize {
        if state.0 == 3 { 8 } else { 0 }
    }

    fn byte_class(&self, byte: u8) -> Option<usize> {
        byte.is_ascii().then(|| self.char_class(byte.into()))
    }

    fn char_class(&self, character: char) -> usize {
        "ab(\n[] ".find(character).map_or(0, |at| at + 1)
    }

    fn dfa_start(&self, _: usize) -> DfaState {
        DfaState(1)
    }

    /// States 2 to 4 follow `a`, more of them, and `b`. The later ones follow one other character each.
    fn dfa_step(&self, state: DfaState, class: usize) -> DfaState {
        STEPS.set(STEPS.get() + 1);
        DfaState(match (state.0, class) {
            (1, 1) => 2,
            (2 | 3, 1 | 2) | (1, 3..) => 2 + class,
            _ => 0,
        })
    }

    fn dfa_flags(&self, state: DfaState) -> usize {
        [0, 7, 6, 6, 2, 2, 2, 2, 2, 1][state.0]
    }

    /// A lexeme has the number of the state that it ends in.
    fn hard_match(&self, state: DfaState) -> Lexeme {
        Lexeme(if matches!(state.0, 2 | 5..) { state.0 } else { 0 })
    }

    fn soft_matches(&self, state: DfaState) -> impl DoubleEndedIterator<Item = Lexeme> {
        (state.0 == 4).then_some(Lexeme(4)).into_iter()
    }

    fn lexeme(&self, lexeme: Lexeme) -> (TokenKind, usize) {
        (TokenKind([0, 0, 1, 0, 2, 1, 3, 6, 7, 10][lexeme.0]), if lexeme.0 == 5 { 2 } else { 0 })
    }

    fn layout_role(&self, token: TokenKind) -> usize {
        [3, 1, 1, 3, 1, 1, 2, 0].get(token.0).map_or(1, |&role| role)
    }
}

/// This fast lexer gives up on every lexeme.
impl<F: Filter + 'static, const IS_GENERALISED: bool> FastLexer for Fixture<F, IS_GENERALISED> {
    type Filter = F;
    const MODE_COUNT: usize = 1;
    const SOFT_CONTEXT_COUNT: usize = 1;
    const FIRST_UNDECIDED_CONTEXT: usize = 0;
    const SCANS_SKIPS: bool = false;

    fn first_byte(_: usize, _: usize, _: u8) -> usize {
        usize::MAX
    }

    fn scan(scanner: &mut Scanner<'_, Self>, _: &[u8], at: usize, _: usize, _: usize) -> Scanned {
        rescan(scanner, at, 0)
    }

    fn scan_rest(_: &mut Scanner<'_, Self>, _: &[u8], start: usize, kind: usize) -> (usize, usize) {
        (kind, start + 1)
    }

    fn soft_token_changes_mode(_: TokenKind) -> bool {
        false
    }
}

/// This stands in for the module that a generated parser has.
pub mod generated {
    pub use super::Kind;
    pub use crate::runtime::tree::links::Links;

    pub type Grammar = super::List;
    #[allow(non_upper_case_globals, reason = "a generated `Grammar` is a unit struct")]
    pub const Grammar: Grammar = super::Fixture(std::marker::PhantomData);
    pub const HAS_TEXT: bool = true;
}
