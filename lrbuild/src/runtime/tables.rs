// All the data that a grammar supplies to the run time.
//
// A generated parser implements `Tables` for a type of no size, so each call becomes a load or a
// constant, and the code for a feature that the grammar lacks is optimised away. The interpreter
// implements it on the tables that the generator holds in memory.

use crate::runtime::token::{END, Token, TokenKind};
use crate::runtime::types::{Input, StoredState};

/// A state of the LR automaton.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct State(pub usize);

/// A production that the parser can reduce. Packed tables may have several numbers for one.
#[derive(Clone, Copy, PartialEq)]
pub struct Production(pub usize);

/// A rule, which is the left side of its productions. In packed tables it is a column of GOTO.
#[derive(Clone, Copy)]
pub struct Rule(pub usize);

/// A state of the lexer's DFA. No match goes on from state 0.
#[derive(Clone, Copy, PartialEq)]
pub struct DfaState(pub usize);

/// One of the lexer's literals and patterns. It matches a token or a *skip*, which is text such as
/// a comment that the parser never sees. Lexemes count from 1, and 0 is none.
#[derive(Clone, Copy, PartialEq)]
pub struct Lexeme(pub usize);

#[derive(Clone, Copy, PartialEq)]
pub enum Action {
    Shift(State),
    Reduce(Production),
    Accept,
    Reject,
    /// A generalised parser tries each of several actions, which `Tables::nth_action` gives.
    Conflict,
}

/// What the grammar's declarations say.
#[derive(Clone, Copy, Debug)]
#[allow(clippy::struct_excessive_bools)]
pub struct Settings {
    /// This includes the end of input, and `error` if a rule uses it.
    pub token_count: usize,
    pub error_token: Option<TokenKind>,
    pub max_depth: Option<usize>,
    /// The parser is generalised, and so tries every action of a conflict.
    pub is_generalised: bool,
    pub has_stream: bool,
    /// The grammar's author has given a rule a display name, or written a `%message`.
    pub has_own_wording: bool,
    /// The parser may need the span of a token on the stack, as when a message names the bracket
    /// that is still open.
    pub uses_spans: bool,
    /// The lexer has several modes, whose names follow those of the tokens in `Tables::name`.
    pub has_named_modes: bool,
    /// These are the tokens of `%indent`, for a line end, an indent and a dedent.
    pub indentation: Option<[TokenKind; 3]>,
    /// In a faulty text, a line ends even within brackets if those are never closed.
    pub ends_unclosed_brackets: bool,
}

/// A step of a generalised parse, which the interpreter shows in its traces.
pub enum Trace<'a> {
    /// The parse with these states, the topmost first, is about to act on a token. `is_joined` says
    /// that another parse has already reached the same state.
    Turn { states: &'a mut dyn Iterator<Item = State>, token: Token, is_joined: bool },
    /// A second parse has made the topmost symbol of this one from the same text.
    Merge { states: &'a mut dyn Iterator<Item = State>, token: Token },
    /// One parse is left, and the sink is about to get this many shifts and reductions.
    Resolved(usize),
    /// No parse takes the token.
    Refused,
}

/// Only the first two groups of methods, for the LR tables and for the wording of errors, are
/// required. The others have defaults that suit a grammar without the feature.
pub trait Tables: Copy {
    // The LR tables.

    /// A stack marks a stored state with this bit while it has cached answers about soft tokens,
    /// which the lexer gives only where the parser can shift them. It is 0 if the lexer never asks
    /// the stack.
    const CACHE_BIT: StoredState;
    /// This state refuses every token. Only the push interface needs one.
    const DEAD_STATE: State = State(0);

    fn settings(&self) -> &Settings;
    /// In place of `Reject` this may give a default reduction, after which the token is refused.
    fn action(&self, state: State, token: TokenKind) -> Action;
    /// Returns how many symbols the production has, and its left side.
    fn production(&self, production: Production) -> (usize, Rule);
    fn goto(&self, state: State, rule: Rule) -> State;
    /// This is `goto`, but it may pass over unit reductions that move no value.
    fn fast_goto(&self, state: State, rule: Rule) -> State {
        self.goto(state, rule)
    }
    /// Returns these tables with default reductions. A repair counts its steps on them, so that the
    /// interpreter and a generated parser give up at the same point.
    fn with_default_reductions(&self) -> Self {
        *self
    }

    // The wording of errors. `error::expectation` and `error::malformed` describe the records.

    /// The tokens' display names come first, in the order of their kinds. Other words follow.
    fn name(&self, index: usize) -> &str;
    /// All records lie in one array of numbers.
    fn record_field(&self, index: usize) -> usize;
    /// Returns where the record of a state starts.
    fn state_record(&self, state: State) -> usize;

    // The built-in lexer.

    const HAS_MODES: bool = false;
    const HAS_SOFT_TOKENS: bool = false;
    const HAS_SCAN_FUNCTIONS: bool = false;

    /// Returns the class of a byte, if the byte is a whole character.
    fn byte_class(&self, byte: u8) -> Option<usize> {
        None
    }
    fn char_class(&self, character: char) -> usize {
        0
    }
    fn dfa_start(&self, mode: usize) -> DfaState {
        DfaState(0)
    }
    fn dfa_step(&self, state: DfaState, class: usize) -> DfaState {
        DfaState(0)
    }
    /// Returns where the record of a DFA state starts.
    fn dfa_record(&self, state: DfaState) -> usize {
        0
    }
    /// Returns what a DFA state can still lead to, as bits such as `lex::scanner::MAY_SKIP`.
    fn dfa_flags(&self, state: DfaState) -> usize {
        0
    }
    /// Returns the best *hard* lexeme that ends in a DFA state. A hard lexeme is one that is not
    /// soft, so it matches whether or not the parser can shift its token.
    fn hard_match(&self, state: DfaState) -> Lexeme {
        Lexeme(0)
    }
    /// Returns the soft lexemes that end in a DFA state and beat the hard one, the best first.
    fn soft_matches(&self, state: DfaState) -> impl DoubleEndedIterator<Item = Lexeme> {
        ::core::iter::empty()
    }
    /// Returns a lexeme's kind and its change of mode: 0 for none, 1 to pop, and 2 + n to push mode n.
    fn lexeme(&self, lexeme: Lexeme) -> (TokenKind, usize) {
        (END, 0)
    }
    /// Calls the lexeme's `%scan` function, if it has one, to learn how much of `rest` belongs to it.
    fn call_scan_function(&self, lexeme: Lexeme, opener: &Input, rest: &Input) -> Option<usize> {
        Some(0)
    }
    /// Returns the *soft context* of a state. States for which `soft_validity` would give the same
    /// answers share this number.
    fn soft_context(&self, state: State) -> usize {
        0
    }
    /// Returns whether the parser takes a token in a soft context: `ALWAYS`, `NEVER` or `ASK`.
    fn soft_validity(&self, soft_context: usize, token: TokenKind) -> usize {
        ASK
    }
    /// Under `%indent`, says whether a token is a bracket or a line end, as one of the roles that
    /// `lex::unclosed_brackets` names.
    fn layout_role(&self, token: TokenKind) -> usize {
        0
    }

    // Generalised parsing.

    /// Returns one of the actions in a cell of ACTION, and whether another follows it.
    fn nth_action(&self, state: State, token: TokenKind, index: usize) -> (Action, bool) {
        (self.action(state, token), false)
    }
    fn has_precedence(&self, token: TokenKind) -> bool {
        false
    }
    /// Returns the rule of an alternative, a number that tells it from the others, and its
    /// `%dprec`. Index 0 gives the production's own alternative, and later indices give those that
    /// were inlined into it.
    fn dprec(&self, production: Production, index: usize) -> Option<[usize; 3]> {
        None
    }
    /// Returns the symbol that leads to a state, as a rule spells it.
    fn accessing_symbol(&self, state: State) -> Option<&str> {
        None
    }
    /// Returns the hard token that has the same text as a soft one which ends in a DFA state.
    fn hard_reading(&self, state: DfaState, soft: TokenKind) -> Option<TokenKind> {
        None
    }
    #[inline(always)]
    fn trace(&self, step: Trace<'_>) {}

    // Streams.

    /// Returns the production that a state reduces whatever comes next, unless that is empty.
    fn only_reduction(&self, state: State) -> Option<Production> {
        None
    }

    // Trees.

    /// This is the generated enum `Kind`, or `()` without `%tree`.
    type NodeKind: 'static;
    const TOKEN_NODES: &'static [Self::NodeKind] = &[];
    /// The productions of options, repeats and groups make no node.
    const PRODUCTION_NODES: &'static [Option<Self::NodeKind>] = &[];
    /// Under `%ast` these say how each production links its children. `tree::linker` describes them.
    const PRODUCTION_LINKS: &'static [(u16, &'static [(u16, bool)])] = &[];
    const SHAPE_NAMES: &'static [&'static str] = &[];
    /// These are the names that alternatives bind, sorted by shape and place. `tree::links` defines
    /// those two terms.
    const PLACE_NAMES: &'static [((u16, u16), &'static str)] = &[];

    // The kinds that follow the grammar's own tokens. No state takes them.

    /// This is text that no lexeme matches, or a token of the caller's that the grammar lacks.
    #[inline(always)]
    fn invalid_kind(&self) -> TokenKind {
        TokenKind(self.settings().token_count)
    }
    /// This is text that entered a mode or a `%scan` function, and never came out.
    #[inline(always)]
    fn unclosed_kind(&self) -> TokenKind {
        TokenKind(self.settings().token_count + 1)
    }
    #[inline(always)]
    fn skip_kind(&self) -> TokenKind {
        TokenKind(self.settings().token_count + 2)
    }
}

// What a soft context says of a token.
pub const ALWAYS: usize = 0;
pub const NEVER: usize = 1;
/// The answer depends on the states below the topmost one.
pub const ASK: usize = 2;
