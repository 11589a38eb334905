//! How a production computes its value: a few steps in a row, each used at most once.
//! Steps rather than one action, so that writing one rule into another only joins two lists.

use std::ops::Range;

use super::Type;
use crate::base::diagnostic::Span;
use crate::base::ids::define_id;

define_id!(ActionId);

/// A block of the user's Rust, which becomes one function.
#[derive(Clone, Debug)]
pub struct Action {
    pub block: Span,
    /// Each binding's pattern and type.
    pub parameters: Vec<(Span, Type)>,
    pub ty: Option<Type>,
    pub can_fail: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Recipe {
    pub steps: Vec<Step>,
    pub result: Operand,
}

#[derive(Clone, Debug, Default)]
pub enum Operand {
    #[default]
    Unit,
    /// The value of the symbol at this position.
    Symbol(usize),
    /// The text of the literal token at this position.
    Text(usize),
    /// The span of the symbols at these positions.
    Span(Range<usize>),
    /// Where the first token after this position starts.
    Start(usize),
    /// Where the last token before this position ends.
    End(usize),
    /// The whole text.
    Input,
    /// The value of an earlier step.
    Step(usize),
}

#[derive(Clone, Debug)]
pub struct Step {
    pub operation: Operation,
    pub operands: Vec<Operand>,
}

#[derive(Clone, Debug)]
pub enum Operation {
    /// An action that can fail takes the span to blame as its last operand.
    Call(ActionId),
    /// Passes on a value whose type was spelled in another way.
    Convert {
        from: Type,
        to: Type,
    },
    /// `Some` of its operand, or `None` without one.
    Option,
    Tuple,
    /// A `Vec` of its operands.
    List,
    /// Adds the second operand to the first.
    Append,
}

impl Recipe {
    pub fn of(result: Operand) -> Self {
        Self { steps: Vec::new(), result }
    }

    pub fn step(operation: Operation, operands: Vec<Operand>) -> Self {
        Self { steps: vec![Step { operation, operands }], result: Operand::Step(0) }
    }

    pub fn operands(&self) -> impl Iterator<Item = &Operand> {
        self.steps.iter().flat_map(|step| &step.operands)
    }

    pub fn map_operands(&self, map: impl Fn(&Operand) -> Operand) -> Self {
        let step = |step: &Step| Step {
            operation: step.operation.clone(),
            operands: step.operands.iter().map(&map).collect(),
        };
        Self { steps: self.steps.iter().map(step).collect(), result: map(&self.result) }
    }
}
