//! Item sets to ACTION and GOTO: applies precedence, and records what it leaves in conflict.

pub mod loops;
pub mod prospects;
pub mod rows;
pub mod write_out;

use rustc_hash::FxHashSet;

use crate::automaton::precedence::{Outcome, Survivors, contenders, contested, settle};
use crate::automaton::{Automaton, Reduction, StateId};
use crate::base::graph::reachable;
use crate::base::ids::{Id, IdVec};
use crate::grammar::{END, Grammar, NonterminalId, ProductionId, TokenId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Action {
    Shift(StateId),
    Reduce(ProductionId),
    Accept,
    /// An error by `%nonassoc`, which no default reduction may cover.
    Forbidden,
}

/// A cell for which the automaton has more than one action.
#[derive(Clone, Debug)]
pub struct Contest {
    pub state: StateId,
    pub token: TokenId,
    pub survivors: Survivors,
}

/// The automaton gives every cell that is not contested.
#[derive(Clone, Debug)]
pub struct Table {
    pub automaton: Automaton,
    /// By state, and then by token.
    contests: IdVec<StateId, Vec<Contest>>,
    /// Precedence can remove every way into a state.
    pub is_entered: IdVec<StateId, bool>,
    /// Those, or all if a Yacc file asks to keep them.
    pub reachable: IdVec<StateId, bool>,
    /// Under `%glr`, every action of a conflict is taken.
    pub is_generalised: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ConflictCounts {
    pub shift_reduce: usize,
    pub reduce_reduce: usize,
}

impl Table {
    pub fn new(grammar: &Grammar, automaton: Automaton) -> Self {
        let contests = automaton.states.entries().map(|(id, state)| {
            let contest = |token: TokenId| {
                let (shift, reductions) = contenders(state, token);
                Contest { state: id, token, survivors: settle(grammar, token, shift, &reductions) }
            };
            contested(grammar, state).into_iter().map(contest).collect()
        });
        let contests: IdVec<StateId, Vec<Contest>> = contests.collect();
        let mut successors = Vec::new();
        for (id, state) in automaton.states.entries() {
            let lost = contests[id].iter().filter(|contest| !contest.survivors.shift);
            let lost: FxHashSet<StateId> =
                lost.filter_map(|contest| state.shift(contest.token)).collect();
            successors.push(
                state
                    .targets()
                    .filter(|t| lost.is_empty() || !lost.contains(t))
                    .map(Id::index)
                    .collect(),
            );
        }
        let is_entered: IdVec<StateId, bool> =
            reachable(&successors, 0..grammar.starts.len()).into();
        let reachable = is_entered.map(|&is| is || grammar.settings.keeps_unreachable);
        Self {
            automaton,
            contests,
            is_entered,
            reachable,
            is_generalised: grammar.settings.glr.is_some(),
        }
    }

    pub fn state_count(&self) -> usize {
        self.automaton.states.len()
    }

    pub fn action(&self, state: StateId, token: TokenId) -> Option<Action> {
        let (row, contests) = (&self.automaton.states[state], &self.contests[state]);
        if let Ok(at) = contests.binary_search_by_key(&token, |contest| contest.token) {
            match contests[at].survivors.outcome() {
                Outcome::Reduce(production) => return Some(Action::Reduce(production)),
                Outcome::Error => return Some(Action::Forbidden),
                Outcome::Shift | Outcome::None => {}
            }
        }
        if row.accepts && token == END {
            return Some(Action::Accept);
        }
        row.shift(token).map(Action::Shift).or_else(|| {
            let reduction =
                row.reductions.iter().find(|reduction| reduction.lookahead.contains(token))?;
            Some(Action::Reduce(reduction.production))
        })
    }

    /// The actions of a conflict that is tried every way, the shift first.
    pub fn fork(&self, state: StateId, token: TokenId) -> Option<Vec<Action>> {
        let contests = if self.is_generalised { &self.contests[state] } else { return None };
        let survivors = &contests
            [contests.binary_search_by_key(&token, |contest| contest.token).ok()?]
        .survivors;
        (survivors.is_conflict() && !survivors.is_error).then(|| {
            let shift = self.action(state, token).filter(|_| survivors.shift);
            shift
                .into_iter()
                .chain(survivors.reductions.iter().map(|&rule| Action::Reduce(rule)))
                .collect()
        })
    }

    /// All that the parser does at a cell: one action at most, unless it forks.
    pub fn actions(&self, state: StateId, token: TokenId) -> impl Iterator<Item = Action> + use<> {
        let fork = self.fork(state, token);
        self.action(state, token)
            .filter(|_| fork.is_none())
            .into_iter()
            .chain(fork.unwrap_or_default())
    }

    pub fn goto(&self, state: StateId, nonterminal: NonterminalId) -> StateId {
        self.automaton.states[state]
            .goto(nonterminal)
            .expect("a reduction uncovers a state that predicted it")
    }

    /// On how many tokens the reduction is made.
    pub fn wins(&self, state: StateId, reduction: &Reduction) -> usize {
        let lost = self.contests[state].iter().filter(|contest| {
            reduction.lookahead.contains(contest.token)
                && !self
                    .actions(state, contest.token)
                    .any(|action| action == Action::Reduce(reduction.production))
        });
        reduction.lookahead.count() - lost.count()
    }

    pub fn contests_in(&self, state: StateId) -> &[Contest] {
        &self.contests[state]
    }

    /// The contests that precedence left open, in states that can be reached.
    pub fn conflicts(&self) -> impl Iterator<Item = &Contest> {
        let all = self.contests.iter().flatten();
        all.filter(|contest| contest.survivors.is_conflict() && self.reachable[contest.state])
    }

    /// As Bison counts: by state and token, and each reduction after the first.
    pub fn conflict_counts(&self) -> ConflictCounts {
        let mut counts = ConflictCounts::default();
        for Contest { survivors, .. } in self.conflicts() {
            counts.shift_reduce += usize::from(survivors.shift);
            counts.reduce_reduce += survivors.reductions.len() - 1;
        }
        counts
    }

    /// As `%expect` counts in `.lr`: by LR(0) core and token, whichever states were split.
    pub fn core_conflict_counts(&self) -> ConflictCounts {
        let distinct = |keep: fn(&Survivors) -> bool| {
            let kept = self
                .conflicts()
                .filter(|conflict| keep(&conflict.survivors) && self.is_entered[conflict.state]);
            kept.map(|c| (self.automaton.states[c.state].core, c.token))
                .collect::<FxHashSet<_>>()
                .len()
        };
        ConflictCounts {
            shift_reduce: distinct(|survivors| survivors.shift),
            reduce_reduce: distinct(|survivors| survivors.reductions.len() > 1),
        }
    }
}
