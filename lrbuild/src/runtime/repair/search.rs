// Finds the cheapest repair for a syntax error. This is CPCT+, from Diekmann and Tratt, "Don't Panic!
// Better, Fewer, Syntax Errors for LR Parsers" (2020), starting from the edits of `first_edit`.

use super::edit::{Edit, RepairPlan};
use super::first_edit::{FirstEdit, History, Rank};
use super::trial::{StackId, Trial, TrialVerdict};
use crate::runtime::alloc::collections::BTreeSet;
use crate::runtime::prelude::*;

/// A repair has worked once this many tokens in a row are shifted after it.
const SHIFTS_FOR_SUCCESS: usize = 3;
/// Another error within this many tokens may be the fault of the repair.
const SOON: usize = 50;
/// A costlier repair is compared with at most this many of the cheaper ones.
const MOST_COMPARED: usize = 32;
/// `race` compares equally cheap repairs by parsing at most this many tokens after them.
const HORIZON: usize = 2_000;
/// `race` compares an `error` alternative with a repair over at most this many tokens.
const FAR_HORIZON: usize = 50_000;
/// One search may take this many steps, which bounds its memory too.
const SEARCH_STEPS: usize = 300_000;
/// An input starts with this many steps, and each of its tokens earns some more. That keeps the work on
/// garbage linear.
const FIRST_STEPS: usize = 4_000_000;
const STEPS_PER_TOKEN: usize = 200;
/// The last resorts, which are to skip tokens or to close all that is open, get this many steps for
/// each state on the stack.
const STEPS_PER_OPEN_SYMBOL: usize = 20_000;

/// A configuration of the parser that the search has reached.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Configuration {
    stack: StackId,
    /// This many tokens are used up, from the refused one on.
    position: usize,
    /// This many tokens were kept since the last change.
    kept: usize,
    /// No insertion follows a deletion, since that only repeats a deletion after an insertion.
    has_deleted: bool,
    /// This is the rank of the first edit.
    rank: Rank,
}

impl Configuration {
    fn new(stack: StackId, position: usize, rank: Rank) -> Self {
        Self { stack, position, kept: 0, has_deleted: rank == Rank::Deletion, rank }
    }
}

/// The configurations that a search has reached, each with the first path that led there.
struct Paths {
    /// Each comes with the index of the one before it, and the edit between them. The start is first.
    steps: Vec<(Configuration, usize, Edit)>,
    /// The first edits follow the start in `steps`. This has `RepairPlan::back` for each of them.
    backs: Vec<usize>,
    seen: BTreeSet<Configuration>,
}

impl Paths {
    fn new(stack: StackId) -> Self {
        let start = Configuration::new(stack, 0, Rank::Insertion);
        let seen = BTreeSet::from([start]);
        Self { steps: vec![(start, 0, Edit::Delete)], backs: Vec::new(), seen }
    }

    /// Returns the index of the configuration, if it is new.
    fn reach(&mut self, configuration: Configuration, from: usize, edit: Edit) -> Option<usize> {
        self.seen.insert(configuration).then(|| {
            self.steps.push((configuration, from, edit));
            self.steps.len() - 1
        })
    }

    /// Says whether the path to `longer` makes all the changes of that to `shorter`, in their order.
    fn includes(&self, longer: usize, shorter: usize) -> bool {
        let (mut others, shorter) = (self.fix(longer).edits.into_iter(), self.fix(shorter));
        let mut changes = shorter.edits.into_iter().filter(|edit| !matches!(edit, Edit::Keep(_)));
        shorter.back == 0 && changes.all(|change| others.any(|other| other == change))
    }

    fn fix(&self, mut index: usize) -> RepairPlan {
        let (mut edits, mut back) = (Vec::new(), 0);
        while index > 0 {
            edits.push(self.steps[index].2);
            back = self.backs.get(index - 1).copied().unwrap_or(0);
            index = self.steps[index].1;
        }
        edits.reverse();
        RepairPlan { back, edits }
    }
}

impl<T: Tables> Trial<'_, T> {
    /// Returns a repair, or `None` to give up. `read` counts the tokens that the parser has read,
    /// and `spent` the steps of all the repairs of this input.
    pub fn find_fix(
        &mut self,
        history: &History<'_>,
        read: usize,
        spent: &mut usize,
    ) -> Option<RepairPlan> {
        let earned = read.saturating_mul(STEPS_PER_TOKEN).saturating_add(FIRST_STEPS);
        // Finding the expected tokens may have taken the parser down its whole stack. Once that has
        // used up every step, enough tokens are deleted to pay for it.
        *spent += self.states.len();
        let owed = spent.saturating_sub(earned).div_ceil(STEPS_PER_TOKEN);
        let deleted = (0..owed).take_while(|&at| (self.lookahead)(at).hard != END).count();
        if deleted > 0 {
            return Some(RepairPlan { back: 0, edits: vec![Edit::Delete; deleted] });
        }
        let left = earned.saturating_sub(*spent);
        let share = (left / 8).min(SEARCH_STEPS);
        self.allow(share);
        let by_alternative = self.by_error_alternative();
        self.allow(share);
        let first_edits = self.first_edits(history);
        self.allow(share);
        let fix = match (by_alternative, self.cheapest(first_edits)) {
            // The author's alternative stands, unless it leads to an error that a repair avoids.
            (Some(alternative), Some(repair)) => {
                self.allow(share);
                let (winner, _) = self.race(vec![(0, alternative.1), (1, repair.1)], FAR_HORIZON);
                Some(if winner == 0 { alternative.0 } else { repair.0 })
            }
            (alternative, repair) => alternative.or(repair).map(|(fix, _)| fix),
        };
        let fix = fix.or_else(|| {
            let for_open_symbols = self.states.len().saturating_mul(STEPS_PER_OPEN_SYMBOL);
            self.allow((left / 2).min(10 * SEARCH_STEPS).min(for_open_symbols));
            if history.refused.kind == END { self.close_all() } else { Some(self.skip()) }
        });
        *spent += self.steps;
        fix
    }

    /// Adds deletions to `edits` until `stack` takes a token, and then the edit that keeps that
    /// token, unless it is the end of input. It returns the token's position.
    fn delete_until_taken(&mut self, stack: StackId, edits: &mut Vec<Edit>) -> Option<usize> {
        let mut position = 0;
        loop {
            match self.feed_input(stack, position) {
                (TrialVerdict::Shifted(_), kind) => break edits.push(Edit::Keep(kind)),
                (TrialVerdict::Accepted, _) => break,
                (TrialVerdict::Refused, END) => return None,
                (TrialVerdict::Refused, _) => edits.push(Edit::Delete),
            }
            position += (!self.is_spent()).then_some(1)?;
        }
        Some(position)
    }

    /// This is Yacc's way: it pops until `error` can be shifted, and deletes until a token can follow.
    fn by_error_alternative(&mut self) -> Option<(RepairPlan, Configuration)> {
        let (error, mut edits) = (self.tables.settings().error_token?, Vec::new());
        for stack in (0..=self.at_error()).rev() {
            if let Some(after) = self.shifted(stack, error) {
                let (pops, position) = (edits.len(), self.delete_until_taken(after, &mut edits)?);
                edits.insert(pops + position, Edit::ShiftError);
                let reached = Configuration::new(after, position, Rank::ErrorAlternative);
                return Some((RepairPlan { back: 0, edits }, reached));
            }
            edits.push((!self.is_spent()).then_some(Edit::Pop)?);
        }
        None
    }

    /// This is the last resort, which deletes tokens until one is taken. The refused token was
    /// refused, so it is deleted however few steps are left.
    fn skip(&mut self) -> RepairPlan {
        let mut edits = Vec::new();
        self.delete_until_taken(self.at_error(), &mut edits);
        RepairPlan { back: 0, edits }
    }

    /// Adds to `reached` the new configurations that one insertion leads to.
    fn insert_each(&mut self, paths: &mut Paths, from: usize, reached: &mut Vec<usize>) {
        let here = paths.steps[from].0;
        for &kind in self.insertable {
            if let Some(stack) = self.shifted(here.stack, kind) {
                let next = Configuration { stack, kept: 0, ..here };
                reached.extend(paths.reach(next, from, Edit::Insert(kind)));
            }
        }
    }

    /// Tries all repairs of one cost, and then those of the next. Only plain insertions and deletions
    /// are joined into longer repairs.
    ///
    /// A repair that soon meets another error will cost one more edit there. So it yields to one that
    /// costs one more here and gets clearly further, unless that is a cheaper repair with an edit added,
    /// which would only hide a second error.
    fn cheapest(&mut self, first_edits: Vec<FirstEdit>) -> Option<(RepairPlan, Configuration)> {
        let (mut paths, mut level) = (Paths::new(self.at_error()), Vec::new());
        for FirstEdit { rank, edit, back, stack } in first_edits {
            let position = usize::from(back == 0 && !matches!(edit, Edit::Insert(_)));
            if let Some(reached) = paths.reach(Configuration::new(stack, position, rank), 0, edit) {
                level.push(reached);
                paths.backs.push(back);
            }
        }
        // The best repair so far comes with the number of tokens that it gets past.
        let (mut best, mut cheaper) = (None::<(usize, usize)>, Vec::new());
        while !level.is_empty() && !self.is_spent() {
            let mut working = self.keep_tokens(&mut paths, &mut level);
            working.retain(|&dearer| !cheaper.iter().any(|&other| paths.includes(dearer, other)));
            working.sort_by_key(|&at| paths.steps[at].0.rank);
            let runners = working.iter().map(|&at| (at, paths.steps[at].0)).collect();
            let winner = (!working.is_empty()).then(|| self.race(runners, HORIZON));
            if let Some((_, distance)) = best {
                best = winner.filter(|dearer| dearer.1 >= distance + SHIFTS_FOR_SUCCESS).or(best);
                break;
            }
            working.truncate(MOST_COMPARED);
            (best, cheaper) = (winner, working);
            if best.is_some_and(|(_, distance)| distance >= SOON) {
                break;
            }
            for from in ::core::mem::take(&mut level) {
                let here = paths.steps[from].0;
                if !(Rank::NeededInsertion..=Rank::Deletion).contains(&here.rank) {
                    continue;
                }
                if !here.has_deleted && !self.is_spent() {
                    self.insert_each(&mut paths, from, &mut level);
                }
                if (self.lookahead)(here.position).hard != END {
                    let position = here.position + 1;
                    let next = Configuration { position, kept: 0, has_deleted: true, ..here };
                    level.extend(paths.reach(next, from, Edit::Delete));
                }
            }
        }
        best.map(|(repair, _)| (paths.fix(repair), paths.steps[repair].0))
    }

    /// Adds to `level` all that keeping tokens leads to, which costs nothing. It returns the
    /// configurations in which a repair has worked.
    fn keep_tokens(&mut self, paths: &mut Paths, level: &mut Vec<usize>) -> Vec<usize> {
        let (mut working, mut index) = (Vec::new(), 0);
        while let Some(&from) = level.get(index) {
            let here = paths.steps[from].0;
            match self.feed_input(here.stack, here.position) {
                (TrialVerdict::Refused, _) => {}
                (TrialVerdict::Accepted, _) => working.push(from),
                (TrialVerdict::Shifted(stack), kind) => {
                    let (position, kept) = (here.position + 1, here.kept + 1);
                    let next = Configuration { stack, position, kept, has_deleted: false, ..here };
                    let list = if kept == SHIFTS_FOR_SUCCESS { &mut working } else { &mut *level };
                    list.extend(paths.reach(next, from, Edit::Keep(kind)));
                }
            }
            index += 1;
        }
        working
    }

    /// Parses on after each repair, and returns the one that gets furthest, with a lower bound on
    /// the tokens that it gets past. In a tie the likelier wins, then the one with the lower stack,
    /// and then the first. `runners` is not empty, and is sorted by rank.
    fn race(&mut self, mut runners: Vec<(usize, Configuration)>, horizon: usize) -> (usize, usize) {
        self.allow(self.step_limit.saturating_sub(self.steps).max(STEPS_PER_OPEN_SYMBOL));
        let mut position = 0;
        while position < if runners.len() == 1 { SOON + SHIFTS_FOR_SUCCESS } else { horizon } {
            let (mut seen, mut running) = (BTreeSet::new(), Vec::new());
            for &(repair, mut here) in &runners {
                if here.position == position {
                    match self.feed_input(here.stack, position).0 {
                        TrialVerdict::Refused => continue,
                        TrialVerdict::Accepted => return (repair, usize::MAX),
                        TrialVerdict::Shifted(stack) => {
                            (here.stack, here.position) = (stack, position + 1);
                        }
                    }
                }
                running.extend(seen.insert((here.stack, here.position)).then_some((repair, here)));
            }
            if running.is_empty() {
                break;
            }
            (runners, position) = (running, position + 1);
        }
        let best = runners.iter().min_by_key(|(_, here)| (here.rank, self.top(here.stack).height));
        (best.map_or(0, |runner| runner.0), position)
    }

    /// Closes all that is open at the end of the input, trying the lowest stack first.
    fn close_all(&mut self) -> Option<RepairPlan> {
        let (mut paths, mut reached) = (Paths::new(self.at_error()), Vec::new());
        let mut queue = BTreeSet::from([(self.at_error(), 0)]);
        while !self.is_spent() {
            let (_, from) = queue.pop_first()?;
            if let TrialVerdict::Accepted = self.feed(paths.steps[from].0.stack, END) {
                return Some(paths.fix(from));
            }
            self.insert_each(&mut paths, from, &mut reached);
            queue
                .extend(reached.drain(..).map(|at| (self.top(paths.steps[at].0.stack).height, at)));
        }
        None
    }
}
