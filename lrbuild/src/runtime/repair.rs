// Finds the way on from a syntax error: CPCT+, from Diekmann and Tratt, "Don't Panic! Better,
// Fewer, Syntax Errors for LR Parsers" (2020), starting from the guesses of `hindsight`.

use super::alloc::collections::BTreeSet;
use super::alloc::vec::Vec;
use super::hindsight::{Guess, Past, Rank};
use super::need::Guide;
use super::search::{END, Edit, Fed, Search, Stack, Stuck};

/// A repair has worked once this many tokens in a row are shifted after it.
const PROOF: usize = 3;
/// Another error within this many tokens may be the fault of the repair.
const SOON: usize = 50;
/// A dearer repair is compared with no more of the cheap ones than this.
const MOST_COMPARED: usize = 32;
/// Equally cheap repairs are raced over at most this many tokens.
const HORIZON: usize = 2_000;
/// And an `error` alternative against a repair over this many.
const FAR_HORIZON: usize = 50_000;
/// The steps that one search may take, which bounds its memory too.
const SEARCH_STEPS: usize = 300_000;
/// The steps that an input starts with, and that each of its tokens adds. This keeps the work on
/// garbage linear.
const FIRST_STEPS: usize = 4_000_000;
const STEPS_PER_TOKEN: usize = 200;
/// For the last resorts, which are to skip or to close all that is open.
const STEPS_PER_OPEN_SYMBOL: usize = 20_000;

/// Edits that take one token at least, or lead to acceptance.
pub struct Fix {
    /// If it is not 0, the first edit is made this many tokens before the offending one.
    pub back: usize,
    pub edits: Vec<Edit>,
}

impl Fix {
    /// With an edit for each of the tokens that are taken back, which are of these kinds.
    pub fn spelled_out(mut self, kinds: impl Iterator<Item = usize>) -> Vec<Edit> {
        if self.back > 0 {
            let changed = usize::from(!matches!(self.edits[0], Edit::Insert(_)));
            self.edits.splice(1..1, kinds.skip(changed).map(Edit::Keep));
        }
        self.edits
    }
}

pub fn changes_nothing(edits: &[Edit]) -> bool {
    edits.iter().all(|edit| matches!(edit, Edit::Keep(_)))
}

/// What all the repairs of one input have spent.
#[derive(Default)]
pub struct Budget {
    spent: usize,
}

impl Budget {
    /// `None` gives up.
    pub fn repair(
        &mut self,
        parser: &mut impl Stuck,
        guide: &impl Guide,
        past: &Past<'_>,
        tokens_read: usize,
    ) -> Option<Fix> {
        let earned = tokens_read.saturating_mul(STEPS_PER_TOKEN).saturating_add(FIRST_STEPS);
        // Finding the expected tokens may have taken the parser down its whole stack. Once that
        // has used everything up, enough tokens go to pay for it.
        self.spent += parser.height();
        let owed = self.spent.saturating_sub(earned).div_ceil(STEPS_PER_TOKEN);
        let skipped = (0..owed).take_while(|&at| parser.look(at)[1] != END).count();
        if skipped > 0 {
            return Some(Fix { back: 0, edits: (0..skipped).map(|_| Edit::Delete).collect() });
        }
        let (left, is_end) = (earned.saturating_sub(self.spent), parser.look(0)[1] == END);
        let (mut search, share) = (Search::new(parser), (left / 8).min(SEARCH_STEPS));
        search.allow(share);
        let by_rule = search.by_error_rule();
        search.allow(share);
        let guesses = search.guesses(guide, past, is_end);
        search.allow(share);
        let fix = match (by_rule, search.cheapest(guesses)) {
            // The author's alternative stands, unless it leads to an error that a repair avoids.
            (Some(by_rule), Some(repair)) => {
                search.allow(share);
                let winner = search.race(Vec::from([(0, by_rule.1), (1, repair.1)]), FAR_HORIZON);
                Some(if winner.0 == 0 { by_rule.0 } else { repair.0 })
            }
            (by_rule, repair) => by_rule.or(repair).map(|only| only.0),
        };
        let fix = fix.or_else(|| {
            let open = search.parser.height().saturating_mul(STEPS_PER_OPEN_SYMBOL);
            search.allow((left / 2).min(10 * SEARCH_STEPS).min(open));
            if is_end { search.completion() } else { Some(Fix { back: 0, edits: search.skip() }) }
        });
        self.spent += search.steps;
        fix
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Place {
    stack: Stack,
    position: usize,
    /// How many tokens were kept since the last change.
    kept: usize,
    /// Inserting after a deletion only repeats deleting after an insertion.
    has_deleted: bool,
    /// That of the first edit.
    rank: Rank,
}

impl Place {
    fn at(stack: Stack, position: usize, rank: Rank) -> Self {
        Self { stack, position, kept: 0, has_deleted: rank == Rank::Deletion, rank }
    }
}

/// The places that a search has reached, each with the first way that led there.
struct Trail {
    places: Vec<(Place, usize, Edit)>,
    /// For each guess, how far back it is made. They follow the first place.
    backs: Vec<usize>,
    seen: BTreeSet<Place>,
}

impl Trail {
    fn new(stack: Stack) -> Self {
        let place = Place::at(stack, 0, Rank::Insertion);
        let (places, seen) = (Vec::from([(place, 0, Edit::Delete)]), BTreeSet::from([place]));
        Self { places, backs: Vec::new(), seen }
    }

    fn reach(&mut self, place: Place, from: usize, edit: Edit) -> Option<usize> {
        self.seen.insert(place).then(|| {
            self.places.push((place, from, edit));
            self.places.len() - 1
        })
    }

    /// Whether the way to `longer` makes all the changes of that to `shorter`, in their order.
    fn includes(&self, longer: usize, shorter: usize) -> bool {
        let (longer, shorter) = (self.fix(longer), self.fix(shorter));
        let mut others = longer.edits.into_iter();
        let mut changes = shorter.edits.into_iter().filter(|edit| !matches!(edit, Edit::Keep(_)));
        shorter.back == 0 && changes.all(|change| others.any(|other| other == change))
    }

    fn fix(&self, mut index: usize) -> Fix {
        let (mut edits, mut back) = (Vec::new(), 0);
        while index > 0 {
            edits.push(self.places[index].2);
            back = self.backs.get(index - 1).copied().unwrap_or(0);
            index = self.places[index].1;
        }
        edits.reverse();
        Fix { back, edits }
    }
}

impl<P: Stuck> Search<'_, P> {
    /// Deletes until `stack` can go on, and says where that leads if it can.
    fn delete_until_fit(
        &mut self,
        stack: Stack,
        edits: &mut Vec<Edit>,
    ) -> Option<(Place, Option<Edit>)> {
        let mut position = 0;
        loop {
            let place = Place::at(stack, position, Rank::ErrorRule);
            match self.feed_input(stack, position) {
                (Fed::Shifted(_), token) => return Some((place, Some(Edit::Keep(token)))),
                (Fed::Accepted, _) => return Some((place, None)),
                (Fed::Rejected, END) => return None,
                (Fed::Rejected, _) => edits.push(Edit::Delete),
            }
            if self.is_spent() {
                return None;
            }
            position += 1;
        }
    }

    /// Yacc's way: pop until `error` can be shifted, and delete until a token can follow it.
    fn by_error_rule(&mut self) -> Option<(Fix, Place)> {
        let error = self.parser.error_token()?;
        let mut edits = Vec::new();
        for stack in (0..=self.whole()).rev() {
            if let Some(after) = self.shifted(stack, error) {
                let (place, kept) = self.delete_until_fit(after, &mut edits)?;
                edits.push(Edit::Error);
                edits.extend(kept);
                return Some((Fix { back: 0, edits }, place));
            }
            if self.is_spent() {
                break;
            }
            edits.push(Edit::Pop);
        }
        None
    }

    /// The last resort. The first token was refused, so it goes whatever is left to spend.
    fn skip(&mut self) -> Vec<Edit> {
        let mut edits = Vec::new();
        let fit = self.delete_until_fit(self.whole(), &mut edits);
        edits.extend(fit.and_then(|fit| fit.1));
        edits
    }

    fn insertions(&mut self, trail: &mut Trail, from: usize, reached: &mut Vec<usize>) {
        let place = trail.places[from].0;
        let mut index = 0;
        while let Some(token) = self.parser.insertable(index) {
            if let Fed::Shifted(stack) = self.feed(place.stack, token) {
                let next = Place { stack, kept: 0, ..place };
                reached.extend(trail.reach(next, from, Edit::Insert(token)));
            }
            index += 1;
        }
    }

    /// Tries all repairs of one cost, and then those of the next. Only plain insertions and
    /// deletions are joined into longer ones.
    ///
    /// A repair that soon meets another error will cost one more edit there. So it yields to one
    /// that costs one more here and gets clearly further, unless that is a cheap repair with an
    /// edit added, which would only hide a second error.
    fn cheapest(&mut self, guesses: Vec<Guess>) -> Option<(Fix, Place)> {
        let (mut trail, mut level) = (Trail::new(self.whole()), Vec::new());
        for Guess { rank, edit, back, stack } in guesses {
            let position = usize::from(back == 0 && !matches!(edit, Edit::Insert(_)));
            if let Some(reached) = trail.reach(Place::at(stack, position, rank), 0, edit) {
                level.push(reached);
                trail.backs.push(back);
            }
        }
        let mut best: Option<(usize, usize)> = None;
        let mut cheap: Vec<usize> = Vec::new();
        while !level.is_empty() && !self.is_spent() {
            let mut working = self.keep_tokens(&mut trail, &mut level);
            working.retain(|&dearer| !cheap.iter().any(|&other| trail.includes(dearer, other)));
            working.sort_by_key(|&at| trail.places[at].0.rank);
            let runners = working.iter().map(|&at| (at, trail.places[at].0)).collect();
            let winner = (!working.is_empty()).then(|| self.race(runners, HORIZON));
            if let Some(cheaper) = best {
                best = winner.filter(|dearer| dearer.1 >= cheaper.1 + PROOF).or(best);
                break;
            }
            working.truncate(MOST_COMPARED);
            (best, cheap) = (winner, working);
            if best.is_some_and(|(_, reached)| reached >= SOON) {
                break;
            }
            let mut next_level = Vec::new();
            for from in level {
                let place = trail.places[from].0;
                if !(Rank::NeededInsertion..=Rank::Deletion).contains(&place.rank) {
                    continue;
                }
                if !place.has_deleted && !self.is_spent() {
                    self.insertions(&mut trail, from, &mut next_level);
                }
                if self.parser.look(place.position)[1] != END {
                    let position = place.position + 1;
                    let next = Place { position, kept: 0, has_deleted: true, ..place };
                    next_level.extend(trail.reach(next, from, Edit::Delete));
                }
            }
            level = next_level;
        }
        best.map(|(repair, _)| (trail.fix(repair), trail.places[repair].0))
    }

    /// Adds to `level` what costs no more, and returns the places where a repair has worked.
    fn keep_tokens(&mut self, trail: &mut Trail, level: &mut Vec<usize>) -> Vec<usize> {
        let mut working = Vec::new();
        let mut at = 0;
        while let Some(&from) = level.get(at) {
            let place = trail.places[from].0;
            match self.feed_input(place.stack, place.position) {
                (Fed::Rejected, _) => {}
                (Fed::Accepted, _) => working.push(from),
                (Fed::Shifted(stack), token) => {
                    let (position, kept) = (place.position + 1, place.kept + 1);
                    let next = Place { stack, position, kept, has_deleted: false, ..place };
                    let list = if kept == PROOF { &mut working } else { &mut *level };
                    list.extend(trail.reach(next, from, Edit::Keep(token)));
                }
            }
            at += 1;
        }
        working
    }

    /// The repair that parses furthest, and how far at least. Of equals the likelier wins, then
    /// the one with the lower stack, and then the first. There is a runner, and they are ranked.
    fn race(&mut self, mut runners: Vec<(usize, Place)>, horizon: usize) -> (usize, usize) {
        self.allow(self.most_steps.saturating_sub(self.steps).max(STEPS_PER_OPEN_SYMBOL));
        let mut position = 0;
        while position < if runners.len() == 1 { SOON + PROOF } else { horizon } {
            let mut seen = BTreeSet::new();
            let mut running = Vec::new();
            for &(repair, mut place) in &runners {
                if place.position == position {
                    match self.feed_input(place.stack, position).0 {
                        Fed::Rejected => continue,
                        Fed::Accepted => return (repair, usize::MAX),
                        Fed::Shifted(stack) => {
                            (place.stack, place.position) = (stack, position + 1);
                        }
                    }
                }
                if seen.insert((place.stack, place.position)) {
                    running.push((repair, place));
                }
            }
            if running.is_empty() {
                break;
            }
            (runners, position) = (running, position + 1);
        }
        let best = runners.iter().min_by_key(|(_, place)| (place.rank, self.open(place.stack).2));
        (best.map_or(0, |runner| runner.0), position)
    }

    /// Closes all that is open at the end of the input, trying the lowest stack first.
    fn completion(&mut self) -> Option<Fix> {
        let mut trail = Trail::new(self.whole());
        let mut queue = BTreeSet::from([(self.whole(), 0)]);
        let mut reached = Vec::new();
        while !self.is_spent() {
            let (_, from) = queue.pop_first()?;
            if let Fed::Accepted = self.feed(trail.places[from].0.stack, END) {
                return Some(trail.fix(from));
            }
            self.insertions(&mut trail, from, &mut reached);
            queue.extend(reached.drain(..).map(|at| (self.open(trail.places[at].0.stack).2, at)));
        }
        None
    }
}
