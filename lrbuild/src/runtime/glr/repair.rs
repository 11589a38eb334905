// Repair under the generalised engine. Each edit goes to all live parses, and none is made before the
// refused token.
//
// A trial follows a bounded number of parses. So it may miss a repair, but one that it finds is sound.

use super::engine::Glr;
use super::parses::{MOST_PARSES, Parse};
use crate::runtime::parse::{Engine, Sink};
use crate::runtime::prelude::*;
use crate::runtime::repair::{RepairEngine, StackId, Trial, TrialVerdict};

/// One token makes no more parses than this, which also ends hidden left recursion.
const MOST_BRANCHES: usize = 5 * MOST_PARSES;
/// A trial stores a set of stacks under one `StackId`. That is the first member's stack, with a
/// pseudo-state pushed on it for each other member: this number plus the member's `StackId`.
const MEMBER: usize = usize::MAX / 2;

impl<T: Tables, P> RepairEngine for Glr<T, P> {
    fn start_trial(&self, trial: &mut Trial<'_, T>) {
        let parses = self.ask(|forest, base| forest.parses(base));
        let states = |parse: &Parse, from: usize| -> Vec<State> {
            let shared = (from..=parse.shared).map(|height| self.stack().state_at(height));
            shared.chain(parse.above.iter().map(|above| above.0)).collect()
        };
        (trial.states, trial.feeder) = (states(&parses[0], 0), feed_set);
        for parse in &parses[1..] {
            let shared = parse.shared.min(parses[0].shared);
            let above = states(parse, shared + 1).into_iter();
            let stack = above.fold(shared, |below, state| trial.push(below, state));
            trial.other_parses.push(stack);
        }
    }

    fn keep_one_parse(&mut self, text: Option<impl Text>, sink: &mut impl Sink<P>) -> ParseResult {
        let first = self.ask(|forest, _| forest.tops.start);
        if self.last_waiting().is_some() { self.resolve(first, text, sink) } else { Ok(()) }
    }

    fn add_own_errors(&mut self, errors: &mut Vec<ParseError>) {
        errors.append(&mut self.ambiguities);
        errors.sort_by_key(|error| error.0.span.start);
    }
}

fn feed_set<T: Tables>(trial: &mut Trial<'_, T>, set: StackId, token: TokenKind) -> TrialVerdict {
    // A branch is a stack, more states on it, and which action to take at its first conflict.
    let mut branches: Vec<(StackId, Vec<State>, usize)> = Vec::new();
    branches.extend(members(trial, set).into_iter().map(|stack| (stack, Vec::new(), 0)));
    let (tables, mut shifted, mut next) = (trial.tables, Vec::new(), 0);
    while let Some((stack, mut pushed, mut choice)) = branches.get_mut(next).map(::core::mem::take)
    {
        next += 1;
        let choose = |state, stack, pushed: &[State]| {
            let action = tables.action(state, token);
            if action != Action::Conflict {
                return Some(action);
            }
            let index = ::core::mem::take(&mut choice);
            let exists = index == 0 || tables.nth_action(state, token, index - 1).1;
            (exists && branches.len() < MOST_BRANCHES).then_some(())?;
            branches.push((stack, pushed.to_vec(), index + 1));
            Some(tables.nth_action(state, token, index).0)
        };
        match trial.run(stack, &mut pushed, token, choose) {
            TrialVerdict::Accepted => return TrialVerdict::Accepted,
            TrialVerdict::Shifted(after) if !shifted.contains(&after) => shifted.push(after),
            _ => {}
        }
    }
    shifted.truncate(MOST_PARSES);
    // `at_error()` by itself stands for the set of all live parses. So a set that holds only that
    // stack lists it twice.
    if shifted == [trial.at_error()] {
        shifted.push(trial.at_error());
    }
    let set = shifted.into_iter().reduce(|set, member| trial.push(set, State(MEMBER + member)));
    set.map_or(TrialVerdict::Refused, TrialVerdict::Shifted)
}

fn members<T: Tables>(trial: &Trial<'_, T>, mut set: StackId) -> Vec<StackId> {
    let mut members: Vec<StackId> =
        trial.other_parses.iter().rev().copied().filter(|_| set == trial.at_error()).collect();
    while let Some(member) = trial.top(set).state.0.checked_sub(MEMBER) {
        members.push(member);
        set = trial.top(set).below;
    }
    members.push(set);
    members.reverse();
    members.dedup();
    members
}
