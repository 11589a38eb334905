//! The small functions that move values for one shift or one reduction. Equal ones are shared.
//!
//! Under tables every symbol's slots are on the stacks. In direct code those of the topmost symbol
//! are in `Top`, which the optimiser keeps in registers.

pub mod borrowing;
mod routine;
mod sink;
pub mod slots;

use rustc_hash::FxHashSet;

use crate::base::ids::Id;
use crate::base::interner::Interner;
use crate::codegen::actions::Builder;
use crate::codegen::api::names;
use crate::codegen::values::slots::{Layout, Mark, Slots, live_steps, marks};
use crate::grammar::{ActionId, Grammar, Operand, Operation, ProductionId, Symbol, TokenId, Type};
use borrowing::FIRST_LOAN;
use routine::{Argument, Expression, Routine};
pub use routine::{Call, Place};
use sink::Sink;

pub struct Values {
    /// By stack.
    pub types: Vec<String>,
    pub stores: Vec<Store>,
    pub sink: Option<Sink>,
    pub called: FxHashSet<usize>,
}

/// The stacks of one back end, and its routines. Each comes with its number.
pub struct Store {
    pub name: &'static str,
    pub place: Place,
    pub stacks: Vec<usize>,
    pub routines: Vec<(usize, Routine)>,
}

/// The routines that direct code can reach, and the stacks that it saves to.
#[derive(Default)]
pub struct Needs {
    pub routines: FxHashSet<usize>,
    pub stacks: FxHashSet<usize>,
}

pub struct Routines<'a> {
    grammar: &'a Grammar,
    slots: &'a Slots<'a>,
    routines: Interner<Routine>,
    conversions: Conversions<'a>,
    variants: Vec<String>,
}

type Conversions<'a> = Vec<(&'a Type, &'a Type)>;

impl<'a> Routines<'a> {
    pub fn new(grammar: &'a Grammar, slots: &'a Slots<'a>) -> Self {
        // rustc checks every rule's type, but a group's alternatives need agree only if its value is used.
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

    /// `None` if there is nothing to do. The symbols at `in_top` have their slots there.
    pub fn reduce(&mut self, id: ProductionId, place: Place, in_top: &[usize]) -> Option<Call> {
        let routine = self.reduction(id, place, in_top);
        let is_needed = !routine.only_passes_on(place, self.grammar.productions[id].rhs.len());
        is_needed.then(|| self.add(routine)).flatten()
    }

    /// Whether tables can pass over a reduction.
    pub fn is_idle(&self, id: ProductionId) -> bool {
        let routine = self.reduction(id, Place::Stacks, &[]);
        routine.is_empty()
            || routine.only_passes_on(Place::Stacks, self.grammar.productions[id].rhs.len())
    }

    /// One routine for rules of one shape, each of which is reduced above the given states.
    pub fn reduce_any(&mut self, rules: Vec<(ProductionId, Vec<usize>)>) -> Option<Call> {
        let of_rule = |id: ProductionId| {
            self.reduction(id, Place::Top, &[self.grammar.productions[id].rhs.len() - 1])
        };
        let shape = of_rule(rules.first()?.0);
        let arm = |(id, states): (ProductionId, Vec<usize>)| {
            let Routine { steps, result, .. } = of_rule(id);
            (states, steps, result.map_or(Argument::Unit, |result| result.1))
        };
        let steps = vec![(0, Expression::ByState(rules.into_iter().map(arm).collect()))];
        let result = shape.result.as_ref().map(|result| (result.0, Argument::Step(0)));
        self.add(Routine { steps, result, ..shape })
    }

    fn reduction(&self, id: ProductionId, place: Place, in_top: &[usize]) -> Routine {
        let production = &self.grammar.productions[id];
        let own = self.slots.of(Symbol::Nonterminal(production.lhs));
        let lent = self.lend(production);
        let argument = |operand: &Operand| match *operand {
            Operand::Symbol(at) if lent.iter().any(|step| step.0 == FIRST_LOAN + at) => {
                Argument::Step(FIRST_LOAN + at)
            }
            _ => self.argument(operand, &production.rhs),
        };
        let keeps = self.grammar.is_kept_list(Symbol::Nonterminal(production.lhs));
        let live = live_steps(production, own.value.is_some());
        let steps = production.recipe.steps.iter().enumerate().filter(|(index, _)| live[*index]);
        let steps = steps.map(|(index, step)| {
            let mut arguments: Vec<Argument> = step.operands.iter().map(argument).collect();
            if keeps && matches!(step.operation, Operation::List | Operation::Append) {
                let item = arguments.pop();
                arguments.extend(item.map(|item| Argument::Owned(Box::new(item))));
            }
            (index, self.expression(&step.operation, arguments))
        });
        let take = |(at, &symbol): (usize, &Symbol)| {
            (
                at,
                self.slots.of(symbol),
                if in_top.contains(&at) { Place::Top } else { Place::Stacks },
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
            steps: lent.iter().cloned().chain(steps).collect(),
            result: own.value.map(|stack| (stack, argument(&production.recipe.result))),
            start: own.start.then_some(if production.rhs.is_empty() {
                Mark::Start
            } else {
                Mark::StartOf(0)
            }),
            ..Routine::blank(own, place)
        }
    }

    pub fn shift(&mut self, id: TokenId, place: Place) -> Option<Call> {
        let (token, layout) = (&self.grammar.tokens[id], self.slots.of(Symbol::Token(id)));
        let text = Argument::Text(Mark::Start, Mark::End);
        let step = match token.action {
            _ if self.slots.is_lent[id] => None,
            Some(action) if self.grammar.is_external => {
                Some(self.token_call(action, vec![Argument::Token]))
            }
            Some(action) => Some(self.token_call(
                action,
                vec![text.clone(); self.grammar.actions[action].parameters.len()],
            )),
            None => layout
                .value
                .filter(|_| self.grammar.is_external)
                .map(|_| Expression::Payload(self.variants[id.index()].clone())),
        };
        let takes_token = self.grammar.is_external && step.is_some();
        self.add(Routine { takes_token, ..Routine::token(layout, place, step, text) })
    }

    pub fn finish(
        self,
        direct: Option<Needs>,
        sink: Option<Sink>,
        actions: &mut Builder<'a>,
    ) -> Values {
        self.conversions.iter().for_each(|(from, to)| actions.add_conversion(from, to));
        let types: Vec<String> =
            self.slots.stack_types.iter().map(|ty| actions.alias(ty)).collect();
        let (mut of_direct, of_tables): (Vec<_>, _) =
            self.routines.items.into_iter().enumerate().partition(|routine| routine.1.uses_top);
        let mut stores = Vec::new();
        if let Some(mut needs) = direct {
            of_direct.retain(|routine| needs.routines.contains(&routine.0));
            for (_, layout, place) in of_direct.iter().flat_map(|routine| &routine.1.takes) {
                needs.stacks.extend(layout.value.filter(|_| !place.is_top()));
            }
            let stacks = (0..types.len()).filter(|stack| needs.stacks.contains(stack)).collect();
            stores.push(Store { name: "Saved", place: Place::Top, stacks, routines: of_direct });
        }
        if sink.is_some() {
            let stacks = (0..types.len()).collect();
            stores.push(Store {
                name: "Values",
                place: Place::Stacks,
                stacks,
                routines: of_tables,
            });
        }
        let mut called = FxHashSet::default();
        for (_, routine) in stores.iter().flat_map(|store| &store.routines) {
            called.extend(routine.calls().map(|call| call.0));
        }
        Values { types, stores, sink, called }
    }

    fn add(&mut self, mut routine: Routine) -> Option<Call> {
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
            Operand::Text(at) => match rhs[at]
                .token()
                .and_then(|token| self.grammar.tokens[token].literal.as_ref())
            {
                Some(text) if self.grammar.is_external => Argument::Literal(format!("{text:?}")),
                _ => Argument::Text(Mark::StartOf(at), Mark::EndOf(at)),
            },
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

    fn token_call(&self, action: ActionId, mut arguments: Vec<Argument>) -> Expression {
        arguments.extend(
            self.grammar.actions[action].can_fail.then_some(Argument::Span(Mark::Start, Mark::End)),
        );
        self.expression(&Operation::Call(action), arguments)
    }

    fn expression(&self, operation: &Operation, mut arguments: Vec<Argument>) -> Expression {
        match operation {
            Operation::Call(action) => {
                let blame =
                    self.grammar.actions[*action].can_fail.then(|| arguments.pop()).flatten();
                Expression::Call {
                    action: action.index(),
                    has_context: self.grammar.rust.context.is_some(),
                    arguments,
                    blame,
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
