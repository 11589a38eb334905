//! Chooses the routine that the table-driven parser calls for each reduction, token and state.

use super::builder::Routines;
use super::routine::{Argument, Call, Routine, Storage};
use crate::base::ids::Id;
use crate::base::order::Order;
use crate::codegen::values::slots::Layout;
use crate::grammar::{ProductionId, Symbol};
use crate::table::Table;

/// Each routine comes with the numbers for which it is called: those of productions as the packed
/// tables number them (their *entries*), of tokens or of states.
pub type Dispatch = Vec<(Vec<usize>, Call)>;

/// The sink is how the table-driven parser builds values. The last three fields serve `%recover`.
pub struct Sink {
    pub reduce: Dispatch,
    pub shift: Dispatch,
    /// These make the value of a token that a repair inserts.
    pub insert: Dispatch,
    /// These drop the slots of the symbol that led to a state.
    pub pop: Dispatch,
    /// This makes the value of the token `error`.
    pub error: Option<Call>,
}

impl Routines<'_> {
    fn drop_slots(&mut self, layout: Layout) -> Option<Call> {
        let takes = if layout == Layout::default() {
            Vec::new()
        } else {
            vec![(0, layout, Storage::Stacks)]
        };
        self.add(Routine { takes, ..Routine::blank(Layout::default(), Storage::Stacks) })
    }

    pub fn sink(&mut self, table: &Table, entries: &[Option<ProductionId>]) -> Sink {
        let grammar = self.grammar;
        let mut sink = Sink {
            reduce: dispatch(entries.iter().enumerate().map(|(entry, production)| {
                (entry, production.and_then(|id| self.reduce(id, Storage::Stacks, &[])))
            })),
            shift: dispatch(
                grammar.input_tokens().map(|id| (id.index(), self.shift(id, Storage::Stacks))),
            ),
            insert: Vec::new(),
            pop: Vec::new(),
            error: None,
        };
        if grammar.settings.recover.is_none() {
            return sink;
        }
        sink.insert = dispatch(grammar.insertable_tokens().map(|id| {
            let step = grammar.tokens[id]
                .placeholder
                .filter(|_| !self.slots.borrows_text[id])
                .map(|action| self.token_call(action, Vec::new()));
            (
                id.index(),
                self.add(Routine::token(
                    self.slots.of(Symbol::Token(id)),
                    Storage::Stacks,
                    step,
                    Argument::Unit,
                )),
            )
        }));
        if let Some(error) = grammar.error_token {
            let routine = Routine::token(
                self.slots.of(Symbol::Token(error)),
                Storage::Stacks,
                None,
                Argument::Error,
            );
            sink.error = self.add(Routine { takes_error: true, ..routine });
            sink.pop = dispatch(table.automaton.states.ids().map(|state| {
                let layout =
                    table.automaton.accessing_symbol(state).map(|symbol| self.slots.of(symbol));
                (state.index(), self.drop_slots(layout.unwrap_or_default()))
            }));
        }
        sink
    }
}

fn dispatch(calls: impl Iterator<Item = (usize, Option<Call>)>) -> Dispatch {
    let mut calls: Vec<(usize, Call)> =
        calls.filter_map(|(key, call)| Some((key, call?))).collect();
    calls.order_by(|(key, call)| (call.index, *key));
    calls
        .chunk_by(|a, b| a.1 == b.1)
        .map(|same| (same.iter().map(|call| call.0).collect(), same[0].1))
        .collect()
}
