//! The statements that direct code is made of.

use askama::Template;

use crate::codegen::lexer::fast::End;
use crate::codegen::values::Call;
use crate::codegen::values::slots::Layout;

#[derive(Clone, Debug, PartialEq, Eq, Hash, Template)]
#[template(path = "parser/direct_statement.rs.txt")]
pub enum Statement {
    /// Moves slots from `top` to the stacks.
    Save(Layout),
    /// Looks a state up in a numbered table, by the kind of the next token.
    Choose(usize),
    /// With no state it pushes the one that was looked up.
    Push(Option<usize>),
    Pop {
        count: usize,
        has_notes: bool,
    },
    /// Counts one more symbol on the stack, and fails beyond `%max_depth`, as `Fail` does.
    Deepen(Option<usize>),
    Rise(usize),
    /// Finds the end of the next token.
    Take(End),
    Run(Call),
    /// For a shift of the end of input, which leaves the end of the last token as it was.
    RunAtEnd(Call),
    /// The value in the slot `held` of `top` is dropped if the user's code panics meanwhile.
    Read {
        reading: Reading,
        held: Option<usize>,
    },
    /// Notes the span of a token of the caller's, which a message may name as an opener.
    Mark,
    /// Under `%glr` all of those are noted, and where each empty symbol lies.
    MarkEmpty,
    /// Finds which action of a conflict leads to the parse that is left, which is then the `Decision`.
    /// With the built-in lexer, the next token may not be scanned yet. `held` is as for `Read`.
    Decide {
        state: usize,
        is_scanned: Option<bool>,
        held: Option<usize>,
    },
    Decision,
    /// These five build a tree. `top` holds the number of a symbol's first leaf.
    Leaf {
        is_linked: bool,
    },
    Link(String),
    NoLeaf,
    Gather(usize),
    Branch(String),
    StartRule,
    NextKind,
    TopState,
    /// Where there are several start rules, `start` says whose value it is.
    Accept {
        start: Option<usize>,
        value: Option<usize>,
    },
    /// It drops the value in this slot of `top`.
    Fail(Option<usize>),
}

/// Where the next token comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Reading {
    /// With `asking`, a soft token may be in doubt in that state.
    Text { context: usize, asking: Option<usize> },
    /// `is_pushed` is false if the state that shifted the last token is not on the stack.
    Caller { is_pushed: bool },
}
