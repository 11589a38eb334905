//! What `codegen` would render, written out by hand for one grammar. It counts its steps.
//!
//! ```text
//! %token WORD = r"a|\(";       // `(` also enters the default mode once more
//! %token RUN = r"a+b";
//! %soft RUN;                   // always asked about, and refused at the bottom of the stack
//! pub List -> %empty | WORD List;
//! ```

use std::cell::Cell;

pub use super::asker::Asker;
pub use super::linker::Linker;
use super::peek::{ASK, rescan};
pub use super::reparse::first_error;
use super::scanner::Lexer;
pub use super::typed::Links;

thread_local! {
    /// Lookups in ACTION and in the DFA.
    pub static STEPS: Cell<usize> = const { Cell::new(0) };
}

pub const WORD: usize = 1;
pub const RUN: usize = 2;

pub type Input = str;
pub type State = u8;
pub type UserError = &'static str;
pub type Repairs = Vec<super::repairs::Repair>;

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

pub const STATE_COUNT: usize = 4;
pub const TOKEN_COUNT: usize = 3;
pub const ERROR_TOKEN: Option<usize> = None;
pub const MAX_DEPTH: Option<usize> = None;
pub const NOTED: State = 0x80;
pub const SYNTAX_FIRST: bool = true;
pub const IS_WORDED: bool = false;
pub const HAS_OPENERS: bool = false;

/// Nothing is known of any state, but that a run is not complete in state 3 of the lexer.
pub static GUIDE: [u8; 16] = [0, 0, 0, 0, 0, 0, 0, 0, 2, 2, 2, 1, 0, 0, 0, 0];
pub static GUIDE_RECORD: [u8; 4] = [0; 4];
pub static PATTERN_RECORD: [u8; 6] = [0, 0, 0, 8, 0, 0];

pub static TOKEN_KINDS: [Kind; 3] = [Kind::Error, Kind::Word, Kind::Error];
pub static ENTRY_KINDS: [Option<Kind>; 4] =
    [Some(Kind::List), None, Some(Kind::List), Some(Kind::List)];

pub static ENTRY_SHAPES: [super::linker::Reduction; 4] =
    [(1, &[]), (0, &[]), (1, &[]), (2, &[(0, false), (1, false)])];
pub static SHAPE_NAMES: [&str; 2] = ["List::Empty", "List::More"];
pub static PLACE_NAMES: [((u16, u16), &str); 1] = [((2, 2), "rest")];

/// State 1 accepts, 2 is after a word, and 3 after a word and a list.
pub fn action_cell(state: usize, token: usize) -> usize {
    STEPS.set(STEPS.get() + 1);
    match (state, token) {
        (0 | 2, WORD) => 2,
        (1, 0) => STATE_COUNT + 1,
        _ => 0,
    }
}

pub fn reduction(entry: usize) -> (usize, usize) {
    [(0, 1), (0, 0), (0, 1), (2, 1), (0, 0), (0, 0)][entry]
}

pub fn goto(state: usize, _: usize) -> usize {
    state + 1
}

pub use goto as whole_goto;

pub fn token_name(token: usize) -> &'static str {
    ["end of input", "a word", "a run"][token]
}

pub const HAS_TEXT: bool = true;
pub const HAS_MODES: bool = true;
pub const HAS_NAMED_MODES: bool = false;
pub const HAS_SOFT: bool = true;
pub const HAS_SCANS: bool = false;
pub const SCANS_SKIPS: bool = false;
pub const CONTEXT_COUNT: usize = 1;
pub const FIRST_ASKING: usize = 0;

pub static CONTEXT: [u8; 4] = [0; 4];
pub static VARIANT: [u8; 0] = [];
pub static FIRST_BYTE: [u8; 256] = [u8::MAX; 256];
pub static ASCII_CLASS: [u8; 128] = {
    let mut classes = [0; 128];
    (classes[b'a' as usize], classes[b'b' as usize], classes[b'(' as usize]) = (1, 2, 3);
    classes
};
pub static WIDE_FIRST: [u8; 1] = [0x80];
pub static WIDE_CLASS: [u8; 1] = [0];
pub static MODE_START: [u8; 1] = [1];
pub static HARD_MATCH: [u8; 6] = [0, 0, 1, 0, 0, 3];
pub static SOFT_MATCHES: [u8; 1] = [2];
pub static SOFT_BOUNDS: [u8; 7] = [0, 0, 0, 0, 0, 1, 1];
pub static LEXEME_KIND: [u8; 4] = [0, 1, 2, 1];
pub static MODE_CHANGE: [u8; 4] = [0, 0, 0, 2];

/// States 2 to 5 are after `a`, more of them, `b` and `(`.
pub fn lexer_step(state: usize, class: usize) -> usize {
    STEPS.set(STEPS.get() + 1);
    match (state, class) {
        (1, 1) => 2,
        (2 | 3, 1) => 3,
        (2 | 3, 2) => 4,
        (1, 3) => 5,
        _ => 0,
    }
}

pub fn soft_verdict(_: usize, token: usize) -> usize {
    if token == RUN { ASK } else { 0 }
}

pub fn hand_over(_: usize, _: &str, _: &str) -> Option<usize> {
    Some(0)
}

pub fn scan(
    lexer: &mut Lexer<'_>,
    _: &[u8],
    start: usize,
    _: usize,
    context: usize,
) -> (usize, usize) {
    rescan(lexer, start, context)
}

pub fn scan_late(_: &mut Lexer<'_>, _: &[u8], start: usize, kind: usize) -> (usize, usize) {
    (kind, start + 1)
}

/// No cell is in conflict.
pub const FIRST_FORK: usize = STATE_COUNT + 2;
pub static FORK_BOUNDS: [u8; 1] = [0];
pub static FORKS: [u8; 0] = [];
pub static RANK_BOUNDS: [u8; 7] = [0; 7];
pub static RANKS: [u8; 0] = [];
pub static HAS_PRECEDENCE: [u8; 3] = [0; 3];
pub static ACCESSED_BY: [u8; 4] = [0, 1, 0, 1];
pub static SYMBOL_NAMES: [&str; 2] = ["WORD", "List"];
pub static TWINS: [(usize, usize, usize); 0] = [];

pub const HAS_INDENT: bool = false;
pub const IS_WARY: bool = false;
pub const NEWLINE: usize = usize::MAX;
pub const INDENT: usize = usize::MAX;
pub const DEDENT: usize = usize::MAX;
pub static ROLE: [u8; 0] = [];
pub static PROSPECT: [u8; 6] = [0, 6, 6, 6, 2, 2];
pub static IS_SURE: [u8; 4] = [0, 0, 0, 1];

pub fn changes_mode(_: usize) -> bool {
    false
}
