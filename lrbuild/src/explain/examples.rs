//! Finds an example for each conflict, sharing the budget fairly among them.

use std::collections::VecDeque;

use super::contexts::Contexts;
use super::derivation::Derivation;
use super::search::{Goal, Move, Outcome, Search};
use super::subject::Subject;
use super::witness::Beginnings;
use crate::automaton::items::ItemId;
use crate::grammar::sets::is_nullable;
use crate::grammar::{Symbol, TokenId};
use crate::table::Contest;

/// Every search gets this many steps at first, and those that need more get more in rounds.
const FIRST_ROUND: usize = 2_000;
/// No one search gets more, which bounds memory.
const LAST_ROUND: usize = 1_100_000;
/// The search for a shared prefix is finite, and in practice far below this.
const PREFIX_STEPS: usize = 50_000;

#[derive(Clone, Debug)]
pub struct Example {
    pub kind: Kind,
    /// The first reduces, and the second shifts or makes another reduction.
    pub derivations: [Derivation; 2],
    /// The items that the two act on.
    pub items: [ItemId; 2],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Both derivations have one root and one sentence.
    Ambiguous,
    /// They share all before the dot, and no search could unify them.
    NeedsLookahead,
    /// They share all before the dot, and the search for one sentence ran out of steps.
    Undecided,
    /// No one prefix allows both: the algorithm has mixed two places up.
    Unrelated,
}

/// Fills in `examples` at the `wanted` indices. A fifth of the steps is left for checking fixes.
pub fn find(
    subject: Subject<'_>,
    conflicts: &[&Contest],
    wanted: &[usize],
    steps: &mut usize,
    examples: &mut [Option<Example>],
) {
    if wanted.is_empty() {
        return;
    }
    let beginnings = Beginnings::new(subject.grammar, &subject.table.automaton.items.nullable);
    let mut finder = Finder {
        subject,
        beginnings: &beginnings,
        contexts: Contexts::new(subject.table),
        steps: *steps / 5 * 4,
    };
    *steps -= finder.steps;
    let mut open = Vec::new();
    for &at in wanted.iter().take_while(|_| !(subject.is_unwanted)()) {
        examples[at] = Some(finder.plain_example(conflicts[at]));
        open.extend(
            examples[at].as_ref().filter(|example| example.kind == Kind::Undecided).map(|_| at),
        );
    }
    let mut allowed = FIRST_ROUND;
    while !open.is_empty() && allowed <= LAST_ROUND {
        let share = allowed.min((finder.steps / open.len()).max(FIRST_ROUND));
        open.retain(|&at| {
            if (subject.is_unwanted)() {
                return false;
            }
            let starts = finder.starts(conflicts[at]);
            match (finder.search(conflicts[at], Goal::Unify, &starts, share), &mut examples[at]) {
                (Outcome::OutOfSteps, _) | (_, None) => return true,
                (Outcome::Exhausted, Some(example)) => example.kind = Kind::NeedsLookahead,
                (Outcome::Found(moves), Some(example)) => {
                    *example = finder.replay(&moves, conflicts[at].token, Kind::Ambiguous)
                }
            }
            false
        });
        allowed = if share < allowed { usize::MAX } else { allowed * 8 };
    }
    *steps += finder.steps;
}

/// The items of a conflict's state that shift its token, or that accept.
pub fn shifting_items(subject: Subject<'_>, conflict: &Contest) -> Vec<ItemId> {
    let states = &subject.table.automaton.states;
    let state = &states[conflict.state];
    match state.shift(conflict.token) {
        _ if !conflict.survivors.shift => Vec::new(),
        Some(target) => states[target].kernel.iter().map(|item| item.retreated()).collect(),
        None => vec![state.kernel[0]],
    }
}

struct Finder<'a, 'b> {
    subject: Subject<'a>,
    beginnings: &'b Beginnings<'a>,
    contexts: Contexts<'a>,
    steps: usize,
}

impl Finder<'_, '_> {
    /// The pairs of items that are in conflict.
    fn starts(&self, conflict: &Contest) -> Vec<[ItemId; 2]> {
        let items = &self.subject.table.automaton.items;
        let reducing = conflict
            .survivors
            .reductions
            .iter()
            .map(|&rule| items.complete(self.subject.grammar, rule));
        let mut all: Vec<ItemId> = reducing.take(32).collect();
        let reduce_count = all.len();
        all.extend(shifting_items(self.subject, conflict));
        let all = &all;
        (0..reduce_count)
            .flat_map(|at| all[at + 1..].iter().map(move |&other| [all[at], other]))
            .collect()
    }

    fn search(
        &mut self,
        conflict: &Contest,
        goal: Goal,
        starts: &[[ItemId; 2]],
        allowed: usize,
    ) -> Outcome {
        if self.steps == 0 {
            return Outcome::OutOfSteps;
        }
        let context = self.contexts.of(vec![conflict.state]);
        let (grammar, items) = (self.subject.grammar, &self.subject.table.automaton.items);
        let mut search = Search {
            grammar,
            items,
            beginnings: self.beginnings,
            contexts: &mut self.contexts,
            token: conflict.token,
            goal,
        };
        search.run(context, starts, allowed, &mut self.steps)
    }

    /// An example that claims no ambiguity. At worst it is the two items as they stand.
    fn plain_example(&mut self, conflict: &Contest) -> Example {
        let (starts, token) = (self.starts(conflict), conflict.token);
        let bare = [Move::Start(starts[0])];
        match self.search(conflict, Goal::SharePrefix, &starts, PREFIX_STEPS) {
            Outcome::Found(moves) => self.replay(&moves, token, Kind::Undecided),
            Outcome::OutOfSteps => self.replay(&bare, token, Kind::Undecided),
            Outcome::Exhausted => {
                let mut example = self.replay(&bare, token, Kind::Unrelated);
                for (side, item) in starts[0].into_iter().enumerate() {
                    if let Outcome::Found(moves) =
                        self.search(conflict, Goal::SharePrefix, &[[item; 2]], PREFIX_STEPS)
                    {
                        [example.derivations[side], _] =
                            self.replay(&moves, token, Kind::Unrelated).derivations;
                    }
                }
                example
            }
        }
    }

    fn replay(&self, moves: &[Move], token: TokenId, kind: Kind) -> Example {
        let Some(&Move::Start(items)) = moves.first() else {
            unreachable!("a search begins with its items")
        };
        Example { kind, items, derivations: [0, 1].map(|side| self.derivation(moves, side, token)) }
    }

    fn derivation(&self, moves: &[Move], side: usize, token: TokenId) -> Derivation {
        let (grammar, items) = (self.subject.grammar, &self.subject.table.automaton.items);
        let mut tree = Derivation::default();
        let (mut owed, mut matched) = (VecDeque::new(), Vec::new());
        for &step in moves {
            let item = match step {
                Move::Start(both) => items.all[both[side]],
                Move::Up(own, parent) if own == side => items.all[parent],
                Move::Expand(own, production) if own == side => {
                    let children =
                        owed.pop_front().map(|node| tree.expand(grammar, node, production));
                    children.into_iter().flatten().rev().for_each(|child| owed.push_front(child));
                    continue;
                }
                Move::Erase(own) if own == side => {
                    owed.pop_front().into_iter().for_each(|node| tree.erase(node));
                    continue;
                }
                Move::Match => {
                    matched.extend(owed.pop_front());
                    continue;
                }
                _ => continue,
            };
            let node = tree.leaf(Symbol::Nonterminal(grammar.productions[item.production].lhs));
            let mut children = tree.expand(grammar, node, item.production);
            let is_first = tree.dot.is_none();
            if is_first {
                tree.dot = Some((node, item.dot));
            } else {
                children[item.dot] = tree.root;
            }
            owed.extend(&children[item.dot + usize::from(!is_first)..]);
            (tree.nodes[node].children, tree.root) = (Some(children), node);
        }
        // The token is shown where it comes, even if a rule stood for it in the search.
        for node in matched.into_iter().chain(owed) {
            let symbol = tree.nodes[node].symbol;
            if self.beginnings.symbol_starts_with(symbol, token) {
                self.beginnings.reveal(&mut tree, node, token);
                break;
            }
            if !is_nullable(symbol, self.beginnings.nullable) {
                break;
            }
            tree.erase(node);
        }
        tree
    }
}
