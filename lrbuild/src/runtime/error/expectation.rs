// Works out what a parser needs at a syntax error, which is less than all that it would take.
//
// After `f(a` it would take any operator, but it needs `)`. To find that, this pretends to reduce
// whatever is complete, down to the first state that must have more input. The hints of the states
// on the way say what could come next, and what must.
//
// The generator builds a record for each state. It has the four fields below, and then four for each hint.

use crate::runtime::alloc::vec::Vec;
use crate::runtime::tables::{Rule, State, Tables};
use crate::runtime::token::{Span, TokenKind};

/// These two fields give the length and the rule of the production that is complete. Length 0 is none.
pub const COMPLETE_LENGTH: usize = 0;
pub const COMPLETE_RULE: usize = 1;
/// This field gives the index of the author's message among the names, or 0.
pub const MESSAGE: usize = 2;
pub const HINT_COUNT: usize = 3;
pub const HEADER_LEN: usize = 4;
pub const HINT_LEN: usize = 4;

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// The hinted symbol could come, but the construct is complete without it.
    Optional,
    /// The symbol would begin another item of a list, so the last item's options go unnamed.
    ListItem,
    /// The construct cannot end without the symbol, or another that is needed.
    Needed,
    /// The symbol is needed, and closes the token `name`. If `name` is 0, the opener is the last
    /// hint of the state at `depth`.
    Closer,
    /// The token `name` opens what the next rule will close.
    Opener,
}

/// A token or a rule that a message may ask for.
#[derive(Clone, Copy, PartialEq)]
pub struct Hint {
    pub role: Role,
    /// For a rule, this is one of the tokens that begin it.
    pub token: TokenKind,
    /// This is an index for `Tables::name`.
    pub name: usize,
    /// In a record, this is how far the opener lies below the top of the stack. In an
    /// [`Expectation`], it is the opener's height above the bottom.
    pub depth: usize,
}

pub struct Expectation {
    /// This is the state that must have more input.
    pub state: State,
    /// The hints of the innermost construct come first.
    pub hints: Vec<Hint>,
    pub closer: Option<Hint>,
    /// This is the span of the token that `closer` closes, if the input holds it.
    pub opener: Option<Span>,
}

/// This gives the state at each height of a stack.
pub type StateAt<'a> = &'a dyn Fn(usize) -> State;

/// Only rules that derive themselves can need more reductions than this for each state on the stack.
const MOST_REDUCTIONS_PER_STATE: usize = 256;

impl Expectation {
    /// `state_at` gives the stack, whose top is at `height`. The opener is left for the caller to find.
    #[inline]
    pub fn new(tables: impl Tables, state_at: StateAt<'_>, height: usize) -> Self {
        let reductions = (height + 1).saturating_mul(MOST_REDUCTIONS_PER_STATE);
        Self::within(tables, state_at, height, reductions)
    }

    /// This is `new`, but it stops after `most` reductions.
    #[inline]
    pub fn within(tables: impl Tables, state_at: StateAt<'_>, top: usize, most: usize) -> Self {
        let (mut height, mut reductions) = (top, most);
        let mut all =
            Self { state: state_at(height), hints: Vec::new(), closer: None, opener: None };
        loop {
            let (record, mut index) = (tables.state_record(all.state), 0);
            while let Some(mut hint) = nth_hint(tables, record, index) {
                if hint.role == Role::ListItem && index == 0 {
                    all.hints.clear();
                }
                if hint.role == Role::Closer {
                    hint.depth = height - hint.depth;
                    all.closer = with_opener(tables, state_at, hint);
                    (hint.role, hint.name) = (Role::Needed, hint.token.0);
                }
                let is_same = |other: &Hint| (other.name, other.role) == (hint.name, hint.role);
                if hint.role != Role::Opener && !all.hints.iter().any(is_same) {
                    all.hints.push(hint);
                }
                index += 1;
            }
            let len = tables.record_field(record + COMPLETE_LENGTH);
            if len == 0 || reductions == 0 {
                return all;
            }
            (height, reductions) = (height + 1 - len, reductions - 1);
            let rule = Rule(tables.record_field(record + COMPLETE_RULE));
            all.state = tables.fast_goto(state_at(height - 1), rule);
        }
    }

    /// Returns the index of the author's message for this error among the names, or 0.
    pub fn own_message(&self, tables: impl Tables) -> usize {
        tables.record_field(tables.state_record(self.state) + MESSAGE)
    }
}

#[inline(never)]
fn nth_hint(tables: impl Tables, record: usize, index: usize) -> Option<Hint> {
    const ROLES: [Role; 5] =
        [Role::Optional, Role::ListItem, Role::Needed, Role::Closer, Role::Opener];
    let field = |field: usize| tables.record_field(record + HEADER_LEN + HINT_LEN * index + field);
    (index < tables.record_field(record + HINT_COUNT)).then(|| {
        let role = ROLES[field(0).min(ROLES.len() - 1)];
        Hint { role, token: TokenKind(field(1)), name: field(2), depth: field(3) }
    })
}

/// Gives a closer the name and the height of its opener. That may stand before the closer's rule, as
/// `function` does before `"(" Names ")" Block "end"`. It is then the last hint of the state below.
fn with_opener(tables: impl Tables, state_at: StateAt<'_>, closer: Hint) -> Option<Hint> {
    if closer.name != 0 {
        return Some(closer);
    }
    let record = tables.state_record(state_at(closer.depth));
    let last = nth_hint(tables, record, tables.record_field(record + HINT_COUNT).checked_sub(1)?)?;
    let depth = (last.role == Role::Opener).then(|| closer.depth - last.depth)?;
    Some(Hint { name: last.name, depth, ..closer })
}
