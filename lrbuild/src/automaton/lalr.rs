//! LALR(1) lookaheads, by the relations of DeRemer and Pennello, "Efficient Computation of
//! LALR(1) Look-Ahead Sets" (1982).
//!
//! A *goto* is a transition on a nonterminal. `Read` is what can be shifted right after it,
//! `Follow` adds the `Follow` of each goto that it *includes*, and an item's lookahead is the
//! `Follow` of the gotos that it *looks back* to. The paper walks each production from each goto;
//! here the kernel items on those walks are nodes of the same graph, so that walks share their
//! work and every kernel item gets its lookahead.

use super::items::ItemId;
use super::states::{Automaton, StateId};
use crate::base::graph::propagate;
use crate::base::ids::{Id, IdVec};
use crate::grammar::sets::TokenSet;
use crate::grammar::{END, Grammar, NonterminalId, Symbol};

/// Nodes are the gotos, state by state, and then the kernel items, state by state.
pub struct Relations {
    first_goto: IdVec<StateId, usize>,
    first_item: IdVec<StateId, usize>,
    /// By goto.
    pub read: Vec<TokenSet>,
    /// For a goto on `A`, the nodes of its own state that have `A` next and only nullable symbols
    /// after it (*includes*). For a kernel item, the nodes that it came from (*lookback*).
    pub inherits: Vec<Vec<usize>>,
}

/// By node of the [`Relations`].
pub type Lookaheads = Vec<TokenSet>;

impl Relations {
    pub fn new(grammar: &Grammar, automaton: &Automaton) -> Self {
        let mut count = 0;
        let mut reserve = |len: usize| {
            count += len;
            count - len
        };
        let first_goto = automaton.states.map(|state| reserve(state.gotos.len()));
        let first_item = automaton.states.map(|state| reserve(state.kernel.len()));
        let mut relations =
            Self { first_goto, first_item, read: Vec::new(), inherits: vec![Vec::new(); count] };
        relations.read = relations.read_sets(grammar, automaton);
        relations.link(grammar, automaton);
        relations
    }

    pub fn goto_node(&self, automaton: &Automaton, state: StateId, on: NonterminalId) -> usize {
        let position = automaton.states[state].goto_position(on);
        self.first_goto[state] + position.expect("a predicted nonterminal has a goto")
    }

    pub fn item_node(&self, state: StateId, position: usize) -> usize {
        self.first_item[state] + position
    }

    /// The node that holds the lookahead of `item`, which is in the closure of `state`.
    pub fn node_of(
        &self,
        grammar: &Grammar,
        automaton: &Automaton,
        state: StateId,
        item: ItemId,
    ) -> usize {
        match automaton.states[state].kernel_position(item) {
            Some(position) => self.item_node(state, position),
            None => {
                let lhs = grammar.productions[automaton.items.all[item].production].lhs;
                self.goto_node(automaton, state, lhs)
            }
        }
    }

    /// What a goto reads depends only on its target, so the *reads* relation is over states.
    fn read_sets(&self, grammar: &Grammar, automaton: &Automaton) -> Vec<TokenSet> {
        let nullable = &automaton.items.nullable;
        let mut sets = automaton.states.map(|state| state.shifted_tokens(grammar)).into_vec();
        let reads = automaton.states.map(|state| {
            state.gotos.iter().filter(|goto| nullable[goto.0]).map(|goto| goto.1.index()).collect()
        });
        propagate(&reads.into_vec(), &mut sets);
        let gotos = automaton.states.iter().flat_map(|state| &state.gotos);
        gotos.map(|goto| sets[goto.1.index()].clone()).collect()
    }

    fn link(&mut self, grammar: &Grammar, automaton: &Automaton) {
        let items = &automaton.items;
        // The transitions of the state in hand, by symbol, in place of a search for each item.
        let mut shifts = grammar.tokens.map(|_| StateId(0));
        let mut gotos = grammar.nonterminals.map(|_| (StateId(0), 0));
        for (id, state) in automaton.states.entries() {
            for &(token, target) in &state.shifts {
                shifts[token] = target;
            }
            for (position, &(on, target)) in state.gotos.iter().enumerate() {
                gotos[on] = (target, self.first_goto[id] + position);
            }
            let (first_item, inherits) = (&self.first_item, self.inherits.as_mut_slice());
            let mut link = |item: ItemId, node: usize| {
                let target = match items.all[item].next {
                    None => return,
                    Some(Symbol::Token(token)) => shifts[token],
                    Some(Symbol::Nonterminal(next)) => {
                        if items.all[item.advanced()].rest_is_nullable {
                            inherits[gotos[next].1].push(node);
                        }
                        gotos[next].0
                    }
                };
                let position = automaton.states[target].kernel_position(item.advanced());
                inherits[first_item[target] + position.expect("GOTO moves every item")].push(node);
            };
            for (position, &item) in state.kernel.iter().enumerate() {
                link(item, first_item[id] + position);
            }
            for &(on, _) in &state.gotos {
                for &production in &grammar.nonterminals[on].productions {
                    link(items.initial[production], gotos[on].1);
                }
            }
        }
    }

    pub fn lookaheads(&self, grammar: &Grammar) -> Lookaheads {
        let mut sets = self.read.clone();
        sets.resize(self.inherits.len(), TokenSet::new(grammar.tokens.len()));
        for start in 0..grammar.starts.len() {
            sets[self.first_item[StateId::new(start)]].insert(END);
        }
        propagate(&self.inherits, &mut sets);
        sets
    }

    /// Gives each reduction its lookahead, and returns those of all nodes.
    pub fn assign(&self, grammar: &Grammar, automaton: &mut Automaton) -> Lookaheads {
        let sets = self.lookaheads(grammar);
        for id in automaton.states.ids() {
            for at in 0..automaton.states[id].reductions.len() {
                let item = automaton
                    .items
                    .complete(grammar, automaton.states[id].reductions[at].production);
                let node = self.node_of(grammar, automaton, id, item);
                automaton.states[id].reductions[at].lookahead = sets[node].clone();
            }
        }
        sets
    }
}
