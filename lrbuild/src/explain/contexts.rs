//! Walks the automaton backwards, on sets of states, so that a search need not branch on which
//! of a hundred states an expression was entered from.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::automaton::StateId;
use crate::automaton::items::ItemId;
use crate::base::ids::{IdVec, define_id};
use crate::base::order::Order;
use crate::grammar::NonterminalId;
use crate::table::Table;

define_id! {
    /// The states that the parser may have been in, at the left end of an example.
    ContextId
}

type Parents = Rc<[(ItemId, ContextId)]>;

pub struct Contexts<'a> {
    table: &'a Table,
    predecessors: IdVec<StateId, Vec<StateId>>,
    sets: IdVec<ContextId, Vec<StateId>>,
    ids: FxHashMap<Vec<StateId>, ContextId>,
    earlier: FxHashMap<ContextId, ContextId>,
    parents: FxHashMap<(ContextId, NonterminalId), Parents>,
    /// How many states have been visited, for the budget.
    pub work: usize,
}

impl<'a> Contexts<'a> {
    pub fn new(table: &'a Table) -> Self {
        let mut predecessors = table.automaton.predecessors();
        predecessors.iter_mut().for_each(|states| states.retain(|&state| table.reachable[state]));
        let (sets, ids, earlier, parents) = Default::default();
        Self { table, predecessors, sets, ids, earlier, parents, work: 0 }
    }

    pub fn of(&mut self, states: Vec<StateId>) -> ContextId {
        self.work += states.len();
        *self.ids.entry(states).or_insert_with_key(|states| self.sets.push(states.clone()))
    }

    /// One symbol to the left.
    pub fn earlier(&mut self, context: ContextId) -> ContextId {
        if let Some(&known) = self.earlier.get(&context) {
            return known;
        }
        let mut states: Vec<StateId> =
            self.sets[context].iter().flat_map(|&s| &self.predecessors[s]).copied().collect();
        states.order_distinct();
        let found = self.of(states);
        self.earlier.insert(context, found);
        found
    }

    /// The items that predict `rule` here, each with the states that hold it.
    pub fn parents(&mut self, context: ContextId, rule: NonterminalId) -> Parents {
        if let Some(known) = self.parents.get(&(context, rule)) {
            return Rc::clone(known);
        }
        let states = &self.table.automaton.states;
        let mut pairs = Vec::new();
        for &state in &self.sets[context] {
            let after = states[state].goto(rule).map_or(&[][..], |target| &states[target].kernel);
            pairs.extend(after.iter().map(|item| (item.retreated(), state)));
        }
        pairs.order_by(|&pair| pair);
        let by_item = pairs.chunk_by(|a, b| a.0 == b.0);
        let found: Parents = by_item
            .map(|same| (same[0].0, self.of(same.iter().map(|pair| pair.1).collect())))
            .collect();
        self.parents.insert((context, rule), Rc::clone(&found));
        found
    }
}
