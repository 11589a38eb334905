//! The statements that direct code is made of.

use askama::Template;

use crate::codegen::lexer::fast::End;
use crate::codegen::values::Call;
use crate::codegen::values::slots::Layout;

#[derive(Clone, Debug, PartialEq, Eq, Hash, Template)]
#[template(path = "parser/direct_statement.rs.txt")]
pub enum Statement {
    /// This moves the value and the offsets of the topmost symbol from `top` to the stacks.
    Save(Layout),
    /// This looks a state up in the table of this number, by the kind of the lookahead.
    LookUpState(usize),
    /// This pushes a state, or with `None` the one that was looked up.
    Push(Option<usize>),
    Pop {
        count: usize,
        /// The states on the stack may carry `Tables::CACHE_BIT`, which must be cleared.
        has_cache_bit: bool,
    },
    /// This counts one more symbol on the stack. Beyond `%max_depth` it does what `Fail` does.
    IncreaseDepth(Option<usize>),
    DecreaseDepth(usize),
    /// This finds the end of the lookahead, which is being shifted.
    Consume(End),
    Run(Call),
    /// This runs the routine that shifts the end of input, and keeps the end of the last token.
    RunAtEnd(Call),
    /// This reads the next lookahead.
    Read {
        source: TokenSource,
        /// The value in this slot of `top` moves to a local meanwhile, so that it is dropped if the
        /// user's code panics.
        held: Option<usize>,
    },
    /// This notes the span of a token from the caller, since a message may name it as an opener.
    /// Under `%glr` every token is noted.
    NoteSpan,
    /// This notes where an empty symbol lies among the caller's tokens, under `%glr`.
    NoteEmpty,
    /// This finds which action of a conflict leads to the one parse that survives.
    DecideConflict {
        state: usize,
        /// The built-in lexer may not have scanned the lookahead yet. The caller's tokens have `None`.
        is_scanned: Option<bool>,
        /// This means what it does for `Read`.
        held: Option<usize>,
    },
    Accept {
        /// Where there are several start rules, this says whose value is returned.
        start: Option<usize>,
        value: Option<usize>,
    },
    /// This reports a syntax error, after dropping the value in this slot of `top`.
    Fail(Option<usize>),

    // The next five build a tree. There `top` holds the number of a symbol's first leaf.
    Leaf {
        is_linked: bool,
    },
    /// This tells the linker of `%ast` about a reduction.
    Link(String),
    /// A symbol without tokens starts at the leaf that comes next.
    EmptyLeaf,
    /// This pops so many saved first leaves. The earliest becomes that of the reduced symbol.
    PopFirstLeaves(usize),
    /// This adds a node of this variant of `Kind`.
    Branch(String),

    // The rest are the expressions that a switch can branch on.
    StartRule,
    LookaheadKind,
    TopState,
    /// This is the action that `DecideConflict` found, counted from 1.
    Decision,
}

/// The source says where the next token comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TokenSource {
    /// If a soft token can be undecided here, `undecided_in` is the state that reads it.
    Text { context: usize, undecided_in: Option<usize> },
    /// `is_pushed` is false if the state that shifted the last token is not on the stack.
    Caller { is_pushed: bool },
}
