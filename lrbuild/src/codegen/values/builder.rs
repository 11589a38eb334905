//! Builds the routine for each shift and reduction. Equal routines get one number.

use super::routine::{Argument, Call, Expression, Routine, Storage};
use crate::base::ids::Id;
use crate::base::interner::Interner;
use crate::codegen::api::names;
use crate::codegen::values::slots::{Layout, Mark, Slots, live_steps, marks};
use crate::grammar::{
    ActionId, Grammar, Operand, Operation, Production, ProductionId, Symbol, TokenId, Type,
};

/// In a stream, the step that makes the borrowing value of the symbol at position `n` has the
/// number `FIRST_BORROWING_STEP + n`. The steps of a recipe have lower numbers.
const FIRST_BORROWING_STEP: usize = 1_000_000;

pub struct Routines<'a> {
    pub(super) grammar: &'a Grammar,
    pub(super) slots: &'a Slots<'a>,
    pub(super) routines: Interner<Routine>,
    pub(super) conversions: Conversions<'a>,
    /// This is each token's variant of `Tok`.
    variants: Vec<String>,
}

type Conversions<'a> = Vec<(&'a Type, &'a Type)>;

impl<'a> Routines<'a> {
    pub fn new(grammar: &'a Grammar, slots: &'a Slots<'a>) -> Self {
        // rustc must check the type of every rule, but the alternatives of a group need to agree
        // only if the group's value is used.
        let steps = grammar.productions.iter().flat_map(|production| {
            let lhs = Symbol::Nonterminal(production.lhs);
            let live =
                live_steps(production, grammar.has_node(lhs) || slots.of(lhs).value.is_some());
            production
                .recipe
                .steps
                .iter()
                .zip(live)
                .filter_map(|(step, is_live)| is_live.then_some(step))
        });
        let mut conversions = Conversions::new();
        for step in steps {
            if let Operation::Convert { from, to } = &step.operation
                && !conversions.contains(&(from, to))
            {
                conversions.push((from, to));
            }
        }
        Self {
            grammar,
            slots,
            routines: Interner::default(),
            conversions,
            variants: names::Variants::default().claim_tokens(grammar),
        }
    }

    /// Returns the call for a reduction, or `None` if there is nothing to do. `in_top` lists the
    /// positions of the symbols whose slots are in `top`.
    pub fn reduce(&mut self, id: ProductionId, place: Storage, in_top: &[usize]) -> Option<Call> {
        let routine = self.reduction(id, place, in_top);
        let is_needed = !routine.is_identity(place, self.grammar.productions[id].rhs.len());
        is_needed.then(|| self.add(routine)).flatten()
    }

    /// Says whether the reduction moves no value, so that the tables can pass over it.
    pub fn is_idle(&self, id: ProductionId) -> bool {
        let routine = self.reduction(id, Storage::Stacks, &[]);
        routine.is_empty()
            || routine.is_identity(Storage::Stacks, self.grammar.productions[id].rhs.len())
    }

    /// Makes one routine for several productions of one shape. Each comes with the states above
    /// which it is reduced, and the routine chooses by the state.
    pub fn reduce_any(&mut self, productions: Vec<(ProductionId, Vec<usize>)>) -> Option<Call> {
        let of_production = |id: ProductionId| {
            self.reduction(id, Storage::Top, &[self.grammar.productions[id].rhs.len() - 1])
        };
        let shape = of_production(productions.first()?.0);
        let arm = |(id, states): (ProductionId, Vec<usize>)| {
            let Routine { steps, result, .. } = of_production(id);
            (states, steps, result.map_or(Argument::Unit, |result| result.1))
        };
        let steps = vec![(0, Expression::ByState(productions.into_iter().map(arm).collect()))];
        let result = shape.result.as_ref().map(|result| (result.0, Argument::Step(0)));
        self.add(Routine { steps, result, ..shape })
    }

    fn reduction(&self, id: ProductionId, place: Storage, in_top: &[usize]) -> Routine {
        let production = &self.grammar.productions[id];
        let own = self.slots.of(Symbol::Nonterminal(production.lhs));
        let borrowing = self.borrowing_steps(production);
        let argument = |operand: &Operand| match *operand {
            Operand::Symbol(at)
                if borrowing.iter().any(|step| step.0 == FIRST_BORROWING_STEP + at) =>
            {
                Argument::Step(FIRST_BORROWING_STEP + at)
            }
            _ => self.argument(operand, &production.rhs),
        };
        let copies_items = self.grammar.is_owned_text_list(Symbol::Nonterminal(production.lhs));
        let live = live_steps(production, own.value.is_some());
        let steps = production.recipe.steps.iter().enumerate().filter(|(index, _)| live[*index]);
        let steps = steps.map(|(index, step)| {
            let mut arguments: Vec<Argument> = step.operands.iter().map(argument).collect();
            if copies_items && matches!(step.operation, Operation::List | Operation::Append) {
                let item = arguments.pop();
                arguments.extend(item.map(|item| Argument::Owned(Box::new(item))));
            }
            (index, self.expression(&step.operation, arguments))
        });
        let take = |(at, &symbol): (usize, &Symbol)| {
            (
                at,
                self.slots.of(symbol),
                if in_top.contains(&at) { Storage::Top } else { Storage::Stacks },
            )
        };
        Routine {
            takes: production
                .rhs
                .iter()
                .enumerate()
                .rev()
                .map(take)
                .filter(|take| take.1 != Layout::default())
                .collect(),
            steps: borrowing.iter().cloned().chain(steps).collect(),
            result: own.value.map(|stack| (stack, argument(&production.recipe.result))),
            start: own.start.then_some(if production.rhs.is_empty() {
                Mark::Start
            } else {
                Mark::StartOf(0)
            }),
            ..Routine::blank(own, place)
        }
    }

    /// Returns the steps that make those values of a production's symbols which borrow a stream's
    /// text.
    fn borrowing_steps(&self, production: &Production) -> Vec<(usize, Expression)> {
        let grammar = self.grammar;
        let copies_items = grammar.is_owned_text_list(Symbol::Nonterminal(production.lhs));
        let step = |(at, &symbol): (usize, &Symbol)| {
            let Some(token) = symbol.token().filter(|&token| self.slots.borrows_text[token]) else {
                let borrows_text = !copies_items
                    && grammar.is_owned_text_list(symbol)
                    && self.slots.of(symbol).value.is_some();
                return borrows_text
                    .then_some((FIRST_BORROWING_STEP + at, Expression::BorrowedList(at)));
            };
            let (token, [start, end]) =
                (&grammar.tokens[token], [Mark::StartOf(at), Mark::EndOf(at)]);
            let read = token.action.map_or(Expression::Plain(Argument::Text(start, end)), |id| {
                let mut arguments =
                    vec![Argument::Text(start, end); grammar.actions[id].parameters.len()];
                arguments
                    .extend(grammar.actions[id].can_fail.then_some(Argument::Span(start, end)));
                self.expression(&Operation::Call(id), arguments)
            });
            let placeholder = token.placeholder.map(|id| Box::new(self.token_call(id, Vec::new())));
            Some((
                FIRST_BORROWING_STEP + at,
                Expression::BorrowedToken { at, placeholder, read: Box::new(read) },
            ))
        };
        production.rhs.iter().enumerate().filter_map(step).collect()
    }

    pub fn shift(&mut self, id: TokenId, place: Storage) -> Option<Call> {
        let (token, layout) = (&self.grammar.tokens[id], self.slots.of(Symbol::Token(id)));
        let text = Argument::Text(Mark::Start, Mark::End);
        let step = match token.action {
            _ if self.slots.borrows_text[id] => None,
            Some(action) if self.grammar.has_caller_tokens => {
                Some(self.token_call(action, vec![Argument::Token]))
            }
            Some(action) => Some(self.token_call(
                action,
                vec![text.clone(); self.grammar.actions[action].parameters.len()],
            )),
            None => layout
                .value
                .filter(|_| self.grammar.has_caller_tokens)
                .map(|_| Expression::Payload(self.variants[id.index()].clone())),
        };
        let takes_token = self.grammar.has_caller_tokens && step.is_some();
        self.add(Routine { takes_token, ..Routine::token(layout, place, step, text) })
    }

    pub(super) fn add(&mut self, mut routine: Routine) -> Option<Call> {
        let can_fail = routine.calls().any(|call| call.1);
        routine.can_fail = can_fail;
        let (takes_token, takes_state) = (routine.takes_token, routine.takes_state());
        (!routine.is_empty()).then(|| Call {
            index: self.routines.number(routine),
            can_fail,
            takes_token,
            takes_state,
        })
    }

    fn argument(&self, operand: &Operand, rhs: &[Symbol]) -> Argument {
        match *operand {
            Operand::Unit => Argument::Unit,
            Operand::Symbol(at) => Argument::Value(at),
            Operand::Step(step) => Argument::Step(step),
            Operand::Text(at) => {
                match rhs[at].token().and_then(|token| self.grammar.tokens[token].literal.as_ref())
                {
                    Some(text) if self.grammar.has_caller_tokens => {
                        Argument::Literal(format!("{text:?}"))
                    }
                    _ => Argument::Text(Mark::StartOf(at), Mark::EndOf(at)),
                }
            }
            Operand::Start(_) | Operand::End(_) => {
                Argument::Offset(self.slots.offset(operand, rhs))
            }
            Operand::Input => Argument::Input,
            Operand::Span(ref range) => {
                let [start, end] = marks(range, rhs.len());
                Argument::Span(start, end)
            }
        }
    }

    pub(super) fn token_call(&self, action: ActionId, mut arguments: Vec<Argument>) -> Expression {
        arguments.extend(
            self.grammar.actions[action].can_fail.then_some(Argument::Span(Mark::Start, Mark::End)),
        );
        self.expression(&Operation::Call(action), arguments)
    }

    fn expression(&self, operation: &Operation, mut arguments: Vec<Argument>) -> Expression {
        match operation {
            Operation::Call(action) => {
                let error_span =
                    self.grammar.actions[*action].can_fail.then(|| arguments.pop()).flatten();
                Expression::Call {
                    action: action.index(),
                    has_context: self.grammar.rust.context.is_some(),
                    arguments,
                    error_span,
                }
            }
            Operation::Convert { from, to } => {
                let index =
                    self.conversions.iter().take_while(|&&known| known != (from, to)).count();
                Expression::Convert(index, arguments.remove(0))
            }
            Operation::Option => arguments.pop().map_or(Expression::None, Expression::Some),
            Operation::Tuple => Expression::Tuple(arguments),
            Operation::List => Expression::List(arguments),
            Operation::Append => Expression::Append(arguments.remove(0), arguments.remove(0)),
        }
    }
}
