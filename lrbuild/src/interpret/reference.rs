//! The plain LR loop, as a textbook has it. It has no default reductions, and skips no unit
//! reduction.

use std::cell::Cell;

use super::input::Input;
use super::run::{Event, Run, SyntaxError, Token};
use super::source::InputSource;
use super::stack::Stack;
use super::tables::{Machine, Unpacked};
use crate::automaton::StateId;
use crate::base::ids::Id;
use crate::runtime::error::too_deep_message;
use crate::runtime::parse::{self, Checkpoint, Engine, Lr};
use crate::runtime::token::Span;
use crate::table::Action;

/// Parses to the first error.
pub fn parse(machine: Machine<'_>, start: usize, input: Input<'_>) -> Run {
    let (Machine { grammar, table, .. }, last) = (machine, Cell::default());
    let mut source = InputSource::new(input, Unpacked::new(machine), &last);
    let (mut stack, mut run) = (Stack::new(grammar, table, StateId::new(start)), Run::default());
    let limit = grammar.settings.max_depth.as_ref().map_or(usize::MAX, |limit| limit.value);
    while run.errors.is_empty() && !run.reached_end {
        let token = source.read(&|soft| stack.would_take(soft));
        if !token.kind.token().is_some_and(|kind| stack.would_take(kind)) {
            let expected = grammar.input_tokens().filter(|&kind| stack.would_take(kind)).collect();
            run.errors.push(SyntaxError { expected, ..describe(&stack, token, &mut source) });
        }
        // After an error too, a trace shows the reductions that the table makes before it stops.
        loop {
            let action = token.kind.token().and_then(|kind| table.action(stack.top(), kind));
            match action {
                Some(Action::Shift(target)) => {
                    stack.push(target, Span { start: token.start, end: token.end });
                    run.events.push(Event::Shift(token));
                }
                Some(Action::Reduce(production)) => {
                    stack.reduce(production);
                    run.events.push(Event::Reduce(production));
                }
                _ => run.reached_end = action == Some(Action::Accept),
            }
            if run.errors.is_empty() && stack.states.len() - 1 > limit {
                let (at, span, message) =
                    (token.index, token.start..token.end, too_deep_message(limit));
                run.errors.push(SyntaxError { at, span, message, ..SyntaxError::default() });
                break;
            }
            if !matches!(action, Some(Action::Reduce(_))) {
                break;
            }
        }
    }
    run
}

/// Has the run time word the error, from a copy of the stack.
fn describe(stack: &Stack<'_>, token: Token, source: &mut InputSource<'_>) -> SyntaxError {
    let states = stack.states.iter().map(|state| state.0).collect();
    let copy = Checkpoint { states, spans: stack.spans.clone(), end: 0 };
    let mut engine = Lr::<_, Option<Token>>::new(parse::Stack::restore(source.tables, &copy));
    let error = engine.final_error(token.for_run_time(source.tables), source);
    source.convert(error)
}
