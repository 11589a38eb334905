//! Compares lrbuild's tables with those of an installed Bison, action by action.
//!
//! The two automata are walked side by side from their start states, so their numbering does not
//! matter, and symbols are matched by their places in the rules.

pub mod report;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use anyhow::{Result, bail, ensure};
use lrbuild::Algorithm;
use lrbuild::internals::automaton::StateId;
use lrbuild::internals::grammar::{END, ProductionId, Symbol};
use lrbuild::internals::pipeline::Analysis;
use lrbuild::internals::table::Action;

use report::Report;

pub const CONSTRUCTIONS: [(Algorithm, &str); 3] =
    [(Algorithm::Lalr, "lalr"), (Algorithm::Ielr, "ielr"), (Algorithm::Lr1, "canonical-lr")];

#[derive(Clone, Copy, PartialEq)]
pub enum Likeness {
    Equal,
    /// Either may reduce where the other has an error, having merged its states differently.
    BothMerged,
    /// Bison's table is canonical, so ours must do all that it does.
    OursMerged,
}

pub struct Match<'a> {
    pub symbols: BTreeMap<&'a str, Symbol>,
    /// The states that one prefix leads to.
    pub states: BTreeSet<(StateId, usize)>,
    pub cell_count: usize,
}

/// Compares counts and actions, and returns how many cells were compared.
pub fn compare(path: &Path, ours: &Analysis, construction: &str) -> Result<usize> {
    let theirs = report::run(path, construction, "state")?;
    let likeness = match (ours.algorithm, construction) {
        (Algorithm::Ielr, "ielr") => Likeness::BothMerged,
        (Algorithm::Ielr, _) => Likeness::OursMerged,
        _ => Likeness::Equal,
    };
    // Bison has a state after the end of input, and drops those that precedence cuts off.
    let states = ours.table.reachable.iter().filter(|&&is| is).count() + 1;
    let counts = ours.table.conflict_counts();
    let figures = [
        (states, counts.shift_reduce, counts.reduce_reduce),
        (theirs.states.len(), theirs.shift_reduce, theirs.reduce_reduce),
    ];
    let allowed = theirs.states.len() + (theirs.states.len() / 100).max(1);
    ensure!(
        likeness != Likeness::Equal || figures[0] == figures[1],
        "states and conflicts are {:?}, and Bison's {:?}",
        figures[0],
        figures[1]
    );
    ensure!(states <= allowed, "{states} states, and Bison has {}", theirs.states.len());
    Ok(walk(ours, &theirs, likeness)?.cell_count)
}

pub fn walk<'a>(ours: &Analysis, theirs: &'a Report, likeness: Likeness) -> Result<Match<'a>> {
    let Analysis { grammar, table, .. } = ours;
    let mut rules: Vec<ProductionId> = grammar.live_productions().collect();
    rules.sort_unstable();
    ensure!(
        rules.len() == theirs.rules.len(),
        "{} rules, and Bison has {}",
        rules.len(),
        theirs.rules.len()
    );
    let mut found = Match {
        symbols: BTreeMap::new(),
        states: BTreeSet::from([(StateId(0), 0)]),
        cell_count: 0,
    };
    for (&rule, names) in rules.iter().zip(&theirs.rules) {
        let symbols: Vec<Symbol> = grammar.productions[rule]
            .rhs
            .iter()
            .copied()
            .chain(grammar.is_start(rule).then_some(Symbol::Token(END)))
            .collect();
        ensure!(
            symbols.len() == names.len(),
            "Bison reads `{}` as {names:?}",
            grammar.show(rule, None)
        );
        for (symbol, name) in symbols.into_iter().zip(names) {
            ensure!(
                *found.symbols.entry(name).or_insert(symbol) == symbol,
                "Bison's {name} is two symbols here"
            );
        }
    }
    let mut pending = vec![(StateId(0), 0)];
    while let Some((our_state, their_state)) = pending.pop() {
        for (&name, &symbol) in &found.symbols {
            let our_action = match symbol {
                Symbol::Token(token) => table.action(our_state, token),
                Symbol::Nonterminal(rule) => {
                    table.automaton.states[our_state].goto(rule).map(Action::Shift)
                }
            };
            let their_action = theirs.states[their_state].actions.get(name).copied();
            found.cell_count += 1;
            match (our_action, their_action) {
                (Some(Action::Shift(our_next)), Some(report::Action::Move(their_next))) => {
                    pending.extend(
                        found
                            .states
                            .insert((our_next, their_next))
                            .then_some((our_next, their_next)),
                    );
                }
                (Some(Action::Reduce(rule)), Some(report::Action::Reduce(number)))
                    if rules[number] == rule => {}
                (None, None)
                | (Some(Action::Accept), Some(report::Action::Move(_)))
                | (Some(Action::Forbidden), Some(report::Action::Forbidden)) => {}
                (Some(Action::Reduce(_)), None) if likeness != Likeness::Equal => {}
                (None, Some(report::Action::Reduce(_))) if likeness == Likeness::BothMerged => {}
                _ => bail!(
                    "on {name}, state {} has {our_action:?}, and Bison's state {their_state} has {their_action:?}",
                    our_state.0
                ),
            }
        }
    }
    Ok(found)
}
