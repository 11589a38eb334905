//! Grows two derivations outwards from a conflict, one for each action, over the same symbols.
//! After Isradisaikul and Myers, "Finding Counterexamples from Parsing Conflicts" (2015).
//!
//! Each side is its outermost item, whose dot stands at the left end of what the two share, and
//! the symbols that it still owes on the right. A side grows upwards only when it must, the
//! states on the left are kept as a set, and the shortest possible example is tried first.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use rustc_hash::FxHashSet;

use super::contexts::{ContextId, Contexts};
use super::witness::Beginnings;
use crate::automaton::items::{ItemId, Items};
use crate::grammar::sets::is_nullable;
use crate::grammar::{END, Grammar, ProductionId, Symbol, TokenId};

/// A symbol of the example costs this much more than a step of a derivation.
const SYMBOL_COST: usize = 4;
/// No one would read an example in which a side owes more symbols.
const MOST_OWED: usize = 40;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    /// One sentence, and one root.
    Unify,
    /// One prefix, after which the token comes next on both sides.
    SharePrefix,
}

#[derive(Clone, Copy)]
pub enum Move {
    Start([ItemId; 2]),
    /// Both dots go back over one symbol.
    Left,
    /// A side becomes the next symbol of this item.
    Up(usize, ItemId),
    /// Both sides owe the same symbol next, and it joins the example.
    Match,
    Expand(usize, ProductionId),
    Erase(usize),
}

pub enum Outcome {
    Found(Vec<Move>),
    /// Everything has been tried.
    Exhausted,
    OutOfSteps,
}

#[derive(Clone, Hash)]
struct Pair {
    context: ContextId,
    items: [ItemId; 2],
    owed: [Vec<Symbol>; 2],
    /// Whether the conflict's token has still to turn up on each side.
    needs_token: [bool; 2],
}

pub struct Search<'a, 'b> {
    pub grammar: &'a Grammar,
    pub items: &'a Items,
    pub beginnings: &'b Beginnings<'a>,
    pub contexts: &'b mut Contexts<'a>,
    pub token: TokenId,
    pub goal: Goal,
}

#[derive(Default)]
struct Frontier {
    /// Each pair's parent, the move from there, and the cost so far.
    trail: Vec<(usize, Move, usize)>,
    /// Those that wait to be tried.
    pairs: Vec<Option<Pair>>,
    queue: BinaryHeap<Reverse<(usize, usize)>>,
    /// Hashes are enough: a collision could only cost an example.
    seen: FxHashSet<u64>,
    offers: usize,
    was_cut: bool,
}

impl Search<'_, '_> {
    /// Takes at most about `allowed` steps from `steps`.
    pub fn run(
        &mut self,
        context: ContextId,
        starts: &[[ItemId; 2]],
        allowed: usize,
        steps: &mut usize,
    ) -> Outcome {
        let mut frontier = Frontier::default();
        for &items in starts {
            let pair = Pair {
                context,
                items,
                owed: items.map(|item| self.rest(item).to_vec()),
                needs_token: [true; 2],
            };
            self.offer(&mut frontier, pair, (0, Move::Start(items), 0));
        }
        let outcome = loop {
            let Some(Reverse((_, index))) = frontier.queue.pop() else {
                break if frontier.was_cut { Outcome::OutOfSteps } else { Outcome::Exhausted };
            };
            let Some(pair) = frontier.pairs[index].take() else { continue };
            if self.is_goal(&pair) {
                break Outcome::Found(frontier.moves_to(index));
            }
            if frontier.offers > allowed {
                break Outcome::OutOfSteps;
            }
            if pair.owed.iter().all(|owed| !owed.is_empty()) {
                self.grow_right(&mut frontier, &pair, index);
            } else {
                self.grow_left(&mut frontier, &pair, index);
            }
        };
        *steps =
            steps.saturating_sub(frontier.offers + std::mem::take(&mut self.contexts.work) / 8);
        outcome
    }

    fn rest(&self, item: ItemId) -> &[Symbol] {
        let item = self.items.all[item];
        &self.grammar.productions[item.production].rhs[item.dot..]
    }

    fn dots(&self, pair: &Pair) -> [usize; 2] {
        [self.items.all[pair.items[0]].dot, self.items.all[pair.items[1]].dot]
    }

    fn is_goal(&self, pair: &Pair) -> bool {
        let lhs =
            |side: usize| self.grammar.productions[self.items.all[pair.items[side]].production].lhs;
        self.dots(pair) == [0, 0]
            && match self.goal {
                Goal::Unify => {
                    pair.owed[0].is_empty() && pair.owed[1].is_empty() && lhs(0) == lhs(1)
                }
                Goal::SharePrefix => pair.needs_token == [false; 2],
            }
    }

    /// Drops a pair that can lead nowhere, and queues any other that is new.
    fn offer(&self, frontier: &mut Frontier, mut pair: Pair, entry: (usize, Move, usize)) {
        frontier.offers += 1;
        let solid = [
            self.beginnings.solid_count(&pair.owed[0]),
            self.beginnings.solid_count(&pair.owed[1]),
        ];
        for (side, solid_count) in solid.into_iter().enumerate() {
            let is_outermost = self.grammar.is_start(self.items.all[pair.items[side]].production);
            let has_token = pair.needs_token[side]
                && (self.beginnings.starts_with(&pair.owed[side], self.token)
                    || is_outermost && solid_count == 0 && self.token == END);
            if pair.needs_token[side] && !has_token && solid_count > 0 {
                return;
            }
            if self.goal == Goal::SharePrefix {
                pair.needs_token[side] &= !has_token;
                pair.owed[side].clear();
            }
        }
        if self.goal == Goal::Unify
            && solid[0].min(solid[1]) > 0
            && !self.beginnings.can_start_alike(&pair.owed[0], &pair.owed[1])
        {
            return;
        }
        if pair.owed[0].len().max(pair.owed[1].len()) > MOST_OWED {
            frontier.was_cut = true;
        } else if frontier.seen.insert(BuildHasherDefault::<DefaultHasher>::new().hash_one(&pair)) {
            let [ours, theirs] = self.dots(&pair);
            let ahead = ours.max(theirs) + solid[0].max(solid[1]);
            frontier.queue.push(Reverse((entry.2 + SYMBOL_COST * ahead, frontier.trail.len())));
            frontier.trail.push(entry);
            frontier.pairs.push(Some(pair));
        }
    }

    fn grow_right(&mut self, frontier: &mut Frontier, pair: &Pair, index: usize) {
        let cost = frontier.trail[index].2;
        let heads = [pair.owed[0][0], pair.owed[1][0]];
        if heads[0] == heads[1]
            && (!pair.needs_token[0] || self.beginnings.symbol_starts_with(heads[0], self.token))
        {
            let owed = [pair.owed[0][1..].to_vec(), pair.owed[1][1..].to_vec()];
            self.offer(
                frontier,
                Pair { owed, needs_token: [false; 2], ..*pair },
                (index, Move::Match, cost + SYMBOL_COST),
            );
        }
        for side in 0..2 {
            let Symbol::Nonterminal(rule) = heads[side] else { continue };
            self.erase(frontier, pair, index, side);
            // Where the other head must be opened in any case, it is opened first.
            let may_wait = heads[1 - side].nonterminal().is_some_and(|other| {
                !self.beginnings.has_corner(rule, other)
                    && (side == 1 || self.beginnings.has_corner(other, rule))
            });
            if may_wait {
                continue;
            }
            let step_cost = if heads[0] == heads[1] { 2 * SYMBOL_COST } else { 1 };
            for &production in &self.grammar.nonterminals[rule].productions {
                let rhs = &self.grammar.productions[production].rhs;
                if !rhs.is_empty() {
                    let next = pair.with_owed(side, [rhs, &pair.owed[side][1..]].concat());
                    self.offer(
                        frontier,
                        next,
                        (index, Move::Expand(side, production), cost + step_cost),
                    );
                }
            }
        }
    }

    fn erase(&self, frontier: &mut Frontier, pair: &Pair, index: usize, side: usize) {
        if pair.owed[side].first().is_some_and(|&head| is_nullable(head, self.beginnings.nullable))
        {
            let entry = (index, Move::Erase(side), frontier.trail[index].2 + 1);
            self.offer(frontier, pair.with_owed(side, pair.owed[side][1..].to_vec()), entry);
        }
    }

    fn grow_left(&mut self, frontier: &mut Frontier, pair: &Pair, index: usize) {
        let (cost, dots) = (frontier.trail[index].2, self.dots(pair));
        (0..2).for_each(|side| self.erase(frontier, pair, index, side));
        if dots[0] > 0 && dots[1] > 0 {
            let (context, items) =
                (self.contexts.earlier(pair.context), pair.items.map(ItemId::retreated));
            return self.offer(
                frontier,
                Pair { context, items, ..pair.clone() },
                (index, Move::Left, cost + SYMBOL_COST),
            );
        }
        for side in (0..2).filter(|&side| dots[side] == 0) {
            let is_wanting = match self.goal {
                Goal::Unify => pair.owed[side].is_empty(),
                Goal::SharePrefix => pair.needs_token[side],
            };
            if !is_wanting && dots[1 - side] == 0 {
                continue;
            }
            let rule = self.grammar.productions[self.items.all[pair.items[side]].production].lhs;
            for &(parent, context) in self.contexts.parents(pair.context, rule).iter() {
                let rest = self.rest(parent.advanced());
                let mut next = pair.with_owed(side, [&pair.owed[side], rest].concat());
                (next.context, next.items[side]) = (context, parent);
                let shown = if self.goal == Goal::SharePrefix { rest.len() } else { 0 };
                self.offer(frontier, next, (index, Move::Up(side, parent), cost + 1 + shown));
            }
        }
    }
}

impl Pair {
    fn with_owed(&self, side: usize, symbols: Vec<Symbol>) -> Self {
        let other = self.owed[1 - side].clone();
        Self { owed: if side == 0 { [symbols, other] } else { [other, symbols] }, ..*self }
    }
}

impl Frontier {
    fn moves_to(&self, mut index: usize) -> Vec<Move> {
        let mut moves = vec![self.trail[index].1];
        while !matches!(self.trail[index].1, Move::Start(_)) {
            index = self.trail[index].0;
            moves.push(self.trail[index].1);
        }
        moves.reverse();
        moves
    }
}
