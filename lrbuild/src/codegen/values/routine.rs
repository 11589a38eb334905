//! One routine, as the templates see it: what it takes, its steps, and what it leaves.

use askama::Template;

use crate::codegen::values::slots::{Layout, Mark, Offset};

/// The place says where a symbol's slots are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Storage {
    Stacks,
    Top,
}

impl Storage {
    pub fn is_top(self) -> bool {
        self == Storage::Top
    }
}

/// A call names a routine, and says which arguments and results it has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Call {
    pub index: usize,
    pub can_fail: bool,
    /// The routine takes the token that the caller supplied.
    pub takes_token: bool,
    pub takes_state: bool,
}

/// Each step comes with its number, by which later steps refer to its value.
type Steps = Vec<(usize, Expression)>;

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Routine {
    pub uses_top: bool,
    pub can_fail: bool,
    pub takes_token: bool,
    pub takes_error: bool,
    /// These are the symbols whose slots it takes, each with its position, the last symbol first.
    pub takes: Vec<(usize, Layout, Storage)>,
    pub steps: Steps,
    /// This is the stack that gets the result, and the result.
    pub result: Option<(usize, Argument)>,
    pub start: Option<Mark>,
    pub end: bool,
}

#[derive(Clone, PartialEq, Eq, Hash, Template)]
#[template(path = "parser/expression.rs.txt")]
pub enum Expression {
    Call {
        action: usize,
        has_context: bool,
        arguments: Vec<Argument>,
        /// If the action can fail, this is the span at which its error is reported.
        error_span: Option<Argument>,
    },
    /// In a stream, this makes the value of the token at `at`, which borrows the text and so could
    /// not be kept. `placeholder` is used in place of `read` if a repair inserted the token.
    BorrowedToken {
        at: usize,
        placeholder: Option<Box<Expression>>,
        read: Box<Expression>,
    },
    /// In a stream, this borrows from a list of texts that was kept as copies.
    BorrowedList(usize),
    Plain(Argument),
    Convert(usize, Argument),
    Some(Argument),
    None,
    Tuple(Vec<Argument>),
    List(Vec<Argument>),
    Append(Argument, Argument),
    /// This is the value that a variant of the generated `Tok` holds.
    Payload(String),
    /// Each arm has the states that choose it, its steps and its result.
    ByState(Vec<(Vec<usize>, Steps, Argument)>),
}

#[derive(Clone, PartialEq, Eq, Hash, Template)]
#[template(path = "parser/argument.rs.txt")]
pub enum Argument {
    Unit,
    Value(usize),
    Step(usize),
    Text(Mark, Mark),
    Owned(Box<Argument>),
    Literal(String),
    Span(Mark, Mark),
    Offset(Offset),
    Input,
    Token,
    Error,
}

impl Routine {
    pub fn blank(layout: Layout, place: Storage) -> Self {
        Self {
            uses_top: place == Storage::Top,
            can_fail: false,
            takes_token: false,
            takes_error: false,
            takes: Vec::new(),
            steps: Vec::new(),
            result: None,
            start: layout.start.then_some(Mark::Start),
            end: layout.end,
        }
    }

    /// Makes the routine of a shift. The token's value is that of `step`, or else `plain`.
    pub fn token(
        layout: Layout,
        place: Storage,
        step: Option<Expression>,
        plain: Argument,
    ) -> Self {
        let value = if step.is_some() { Argument::Step(0) } else { plain };
        let steps = step.map(|step| (0, step)).into_iter().collect();
        Self {
            steps,
            result: layout.value.map(|stack| (stack, value)),
            ..Self::blank(layout, place)
        }
    }

    pub fn is_empty(&self) -> bool {
        self.takes.is_empty()
            && self.steps.is_empty()
            && self.result.is_none()
            && self.start.is_none()
            && !self.end
    }

    pub fn takes_state(&self) -> bool {
        matches!(self.steps[..], [(_, Expression::ByState(_))])
    }

    /// Returns each action that the routine calls, and whether that action can fail.
    pub fn calls(&self) -> impl Iterator<Item = (usize, bool)> {
        let steps = self.steps.iter().flat_map(|step| match &step.1 {
            Expression::ByState(arms) => arms.iter().flat_map(|arm| &arm.1).collect(),
            _ => vec![step],
        });
        let steps = steps.flat_map(|(_, step)| match step {
            Expression::BorrowedToken { placeholder, read, .. } => {
                [Some(&**read), placeholder.as_deref()]
            }
            _ => [Some(step), None],
        });
        steps.flatten().filter_map(|step| match step {
            Expression::Call { action, error_span, .. } => Some((*action, error_span.is_some())),
            _ => None,
        })
    }

    /// Says whether the routine would only put one symbol's slots back where it found them.
    pub fn is_identity(&self, place: Storage, len: usize) -> bool {
        let [(at, layout, from)] = self.takes[..] else { return false };
        from == place
            && self.steps.is_empty()
            && self.result == layout.value.map(|stack| (stack, Argument::Value(at)))
            && self.start == layout.start.then_some(Mark::StartOf(at))
            && self.end == layout.end
            && (!self.end || at + 1 == len)
    }
}

impl std::fmt::Display for Mark {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Mark::StartOf(at) => write!(f, "start{at}"),
            Mark::EndOf(at) => write!(f, "end{at}"),
            Mark::Start => f.write_str("start"),
            Mark::End => f.write_str("end"),
        }
    }
}
