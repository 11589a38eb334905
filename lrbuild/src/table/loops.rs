//! Finds input on which the resolved table reduces for ever.
//!
//! That takes a cycle (`A =>+ A`) or hidden left recursion, so most grammars are cleared by their
//! rules alone. For the others, every goto is tried with every lookahead. A loop counts only if
//! some input leads to it, which is decided on a graph of all the stacks that the parser can build.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Action, Table};
use crate::automaton::StateId;
use crate::base::graph::{components, cycles};
use crate::base::ids::Id;
use crate::base::order::Order;
use crate::grammar::sets::{Nullable, is_nullable};
use crate::grammar::{END, Grammar, NonterminalId, ProductionId, Symbol, TokenId};

/// Past this many facts about stacks, a loop in the table is taken to be reachable.
const MOST_FACTS: usize = 4_000_000;

pub struct Loop {
    pub token: TokenId,
    /// The rules that are reduced again and again.
    pub productions: Vec<ProductionId>,
}

/// Whether any table for these rules could loop.
pub fn rules_can_loop(grammar: &Grammar, nullable: &Nullable) -> bool {
    // The end of input can be shifted again and again.
    let names_end = |id: ProductionId| grammar.productions[id].rhs.contains(&Symbol::Token(END));
    reductions_can_loop(grammar, nullable) || grammar.live_productions().any(names_end)
}

/// The alternatives by which some rules derive one another, and nothing else.
pub fn find_cycle(grammar: &Grammar, nullable: &Nullable) -> Option<Vec<ProductionId>> {
    let derived = |id: ProductionId| {
        let rhs = &grammar.productions[id].rhs;
        let solid = rhs.iter().filter(|&&symbol| !is_nullable(symbol, nullable)).count();
        let alone =
            rhs.iter().filter(move |&&symbol| solid == usize::from(!is_nullable(symbol, nullable)));
        alone.filter_map(|symbol| Some(symbol.nonterminal()?.index()))
    };
    let derives = grammar
        .nonterminals
        .map(|rule| rule.productions.iter().flat_map(|&id| derived(id)).collect());
    let cycle = cycles(&derives.into_vec()).into_iter().next()?;
    let all =
        cycle.iter().flat_map(|&rule| &grammar.nonterminals[NonterminalId::new(rule)].productions);
    Some(all.copied().filter(|&id| derived(id).any(|inner| cycle.contains(&inner))).collect())
}

pub fn reductions_can_loop(grammar: &Grammar, nullable: &Nullable) -> bool {
    let mut starts_with = vec![Vec::new(); grammar.nonterminals.len()];
    let mut hidden = Vec::new();
    for production in grammar.live_productions().map(|id| &grammar.productions[id]) {
        for (at, &symbol) in
            crate::grammar::sets::leading(&production.rhs, nullable).iter().enumerate()
        {
            let Symbol::Nonterminal(inner) = symbol else { continue };
            let (lhs, inner) = (production.lhs.index(), inner.index());
            starts_with[lhs].push(inner);
            hidden.extend((at > 0).then_some((lhs, inner)));
        }
    }
    let mut component_of = vec![0; starts_with.len()];
    for (index, component) in components(&starts_with).into_iter().enumerate() {
        component.into_iter().for_each(|node| component_of[node] = index);
    }
    hidden.iter().any(|&(lhs, inner)| component_of[lhs] == component_of[inner])
        || find_cycle(grammar, nullable).is_some()
}

pub fn find_loop(grammar: &Grammar, table: &Table) -> Option<Loop> {
    if !rules_can_loop(grammar, &table.automaton.items.nullable) {
        return None;
    }
    let mut found = Vec::new();
    for token in grammar.tokens.ids() {
        let mut runs = Runs { grammar, table, token, exits: FxHashMap::default() };
        for (base, state) in table.automaton.states.entries().filter(|(id, _)| table.reachable[*id])
        {
            for top in state
                .gotos
                .iter()
                .map(|goto| goto.1)
                .chain(state.shift(END).filter(|_| token == END))
            {
                if runs.exit(base, top) == Exit::Never {
                    found.push((base, top, token));
                }
            }
        }
    }
    if found.is_empty() {
        return None;
    }
    let possible = possible_tops(grammar, table);
    let (base, top, token) =
        found.into_iter().find(|start| possible.as_ref().is_none_or(|all| all.contains(start)))?;
    Some(Loop { token, productions: repeated_rules(grammar, table, vec![base, top], token) })
}

/// How a run of steps that reads no input ends.
#[derive(Clone, Copy, PartialEq)]
enum Exit {
    Stops,
    /// It reduces to this nonterminal, with this many states still to pop.
    Pops(NonterminalId, usize),
    Never,
}

struct Runs<'a> {
    grammar: &'a Grammar,
    table: &'a Table,
    token: TokenId,
    /// By a state and the one above it. A run that meets itself unfinished never ends.
    exits: FxHashMap<(StateId, StateId), Exit>,
}

impl Runs<'_> {
    /// How the run from `top` above `base` ends, or pops `base`.
    fn exit(&mut self, base: StateId, top: StateId) -> Exit {
        // Each frame has a base, and the tops that it has had.
        let mut frames: Vec<(StateId, Vec<StateId>)> = vec![(base, Vec::new())];
        let mut next = top;
        loop {
            let Some((base, tops)) = frames.last_mut() else { return Exit::Stops };
            let mut exit = match self.exits.get(&(*base, next)) {
                Some(&known) => Err(known),
                None => {
                    self.exits.insert((*base, next), Exit::Never);
                    tops.push(next);
                    match self.first_step(next) {
                        Ok(above) => {
                            frames.push((std::mem::replace(&mut next, above), Vec::new()));
                            continue;
                        }
                        Err(exit) => Ok(exit),
                    }
                }
            };
            // `Ok` is the exit of the top state, and `Err` that of the whole frame.
            loop {
                let Some((base, tops)) = frames.last() else { return exit.unwrap_or_else(|e| e) };
                let of_frame = match exit {
                    Ok(Exit::Pops(lhs, 1)) => {
                        next = self.table.goto(*base, lhs);
                        break;
                    }
                    Ok(Exit::Pops(lhs, count)) => Exit::Pops(lhs, count - 1),
                    Ok(other) | Err(other) => other,
                };
                self.exits.extend(tops.iter().map(|&top| ((*base, top), of_frame)));
                frames.pop();
                exit = Ok(of_frame);
            }
        }
    }

    /// The state that is pushed on `state`, or else how the run from it ends.
    fn first_step(&self, state: StateId) -> Result<StateId, Exit> {
        match self.table.action(state, self.token) {
            // The forest that takes over here makes each step once.
            _ if self.table.fork(state, self.token).is_some() => Err(Exit::Stops),
            Some(Action::Shift(target)) if self.token == END => Ok(target),
            Some(Action::Reduce(production)) => match &self.grammar.productions[production] {
                rule if rule.rhs.is_empty() => Ok(self.table.goto(state, rule.lhs)),
                rule => Err(Exit::Pops(rule.lhs, rule.rhs.len())),
            },
            _ => Err(Exit::Stops),
        }
    }
}

/// A state on the stack, with the lookahead that it was entered under; a shift leaves that open.
type Node = (StateId, Option<TokenId>);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Fact {
    Reached(Node),
    /// The second can lie right above the first.
    Above(Node, Node),
    /// A reduction under this lookahead has this many states to pop, the node's being the first.
    Popping(Node, NonterminalId, usize, TokenId),
}

/// Each top state, with the state below it and the lookahead, that some input leads to.
fn possible_tops(
    grammar: &Grammar,
    table: &Table,
) -> Option<FxHashSet<(StateId, StateId, TokenId)>> {
    let mut pending: Vec<Fact> =
        (0..grammar.starts.len()).map(|s| Fact::Reached((StateId::new(s), None))).collect();
    let mut known = FxHashSet::default();
    let mut below: FxHashMap<Node, Vec<Node>> = FxHashMap::default();
    let mut popping: FxHashMap<Node, Vec<(NonterminalId, usize, TokenId)>> = FxHashMap::default();
    let mut tops = FxHashSet::default();
    while let Some(fact) = pending.pop() {
        if !known.insert(fact) {
            continue;
        }
        match fact {
            _ if known.len() + pending.len() > MOST_FACTS => return None,
            Fact::Reached(node) => {
                for token in
                    grammar.tokens.ids().filter(|&token| node.1.is_none_or(|only| only == token))
                {
                    pending.extend(table.actions(node.0, token).filter_map(
                        |action| match action {
                            Action::Shift(target) => {
                                Some(Fact::Above(node, (target, (token == END).then_some(END))))
                            }
                            Action::Reduce(production) => {
                                let rule = &grammar.productions[production];
                                Some(Fact::Popping(node, rule.lhs, rule.rhs.len(), token))
                            }
                            _ => None,
                        },
                    ));
                }
            }
            Fact::Above(lower, upper) => {
                tops.extend(upper.1.map(|token| (lower.0, upper.0, token)));
                below.entry(upper).or_default().push(lower);
                pending.push(Fact::Reached(upper));
                let passing = popping.get(&upper).into_iter().flatten();
                pending.extend(
                    passing.map(|&(lhs, count, token)| Fact::Popping(lower, lhs, count, token)),
                );
            }
            Fact::Popping(node, lhs, 0, token) => {
                pending.push(Fact::Above(node, (table.goto(node.0, lhs), Some(token))))
            }
            Fact::Popping(node, lhs, count, token) => {
                popping.entry(node).or_default().push((lhs, count - 1, token));
                let lower = below.get(&node).into_iter().flatten();
                pending.extend(lower.map(|&lower| Fact::Popping(lower, lhs, count - 1, token)));
            }
        }
    }
    Some(tops)
}

/// Runs the loop for a while, and returns the rules of the second half.
fn repeated_rules(
    grammar: &Grammar,
    table: &Table,
    mut stack: Vec<StateId>,
    token: TokenId,
) -> Vec<ProductionId> {
    let steps = 4 * table.state_count();
    let mut repeated = Vec::new();
    for step in 0..2 * steps {
        match table.action(stack[stack.len() - 1], token) {
            Some(Action::Reduce(production)) => {
                let rule = &grammar.productions[production];
                stack.truncate(stack.len() - rule.rhs.len());
                stack.push(table.goto(stack[stack.len() - 1], rule.lhs));
                repeated.extend((step >= steps).then_some(production));
            }
            Some(Action::Shift(target)) => {
                stack.push(target);
                let item = table.automaton.states[target].kernel[0];
                repeated.push(table.automaton.items.all[item].production);
            }
            _ => break,
        }
    }
    repeated.order_distinct();
    repeated
}
