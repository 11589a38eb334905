// Finds the way on from a syntax error: CPCT+, from Diekmann and Tratt, "Don't Panic! Better,
// Fewer, Syntax Errors for LR Parsers" (2020). It only tries stacks out, and runs no action.
// Work is counted in table steps and never in time, so the answer is always the same. Reductions of
// one symbol are not counted, since packed tables pass over many of them.

use super::alloc::collections::{BTreeMap, BTreeSet};
use super::alloc::vec::Vec;

const END: usize = 0;
/// A repair has worked once this many tokens in a row are shifted after it.
const PROOF: usize = 3;
/// Another error within this many tokens may be the fault of the repair.
const SOON: usize = 50;
/// A dearer repair is compared with no more of the cheap ones than this.
const MOST_COMPARED: usize = 32;
/// Equally cheap repairs are raced over at most this many tokens.
const HORIZON: usize = 2_000;
/// The steps that one search may take, which bounds its memory too.
const SEARCH_STEPS: usize = 300_000;
/// The steps that an input starts with, and that each of its tokens adds. This keeps the work on
/// garbage linear.
const FIRST_STEPS: usize = 4_000_000;
const STEPS_PER_TOKEN: usize = 200;
/// For the last resorts, which are to skip or to close all that is open.
const STEPS_PER_OPEN_SYMBOL: usize = 20_000;

pub enum Step {
    Shift(usize),
    Reduce { lhs: usize, len: usize },
    Accept,
    Reject,
}

/// A parser that has just met a token that it cannot shift.
pub trait Stuck {
    /// With default reductions, which cost steps.
    fn step(&self, state: usize, token: usize) -> Step;
    fn goto(&self, state: usize, lhs: usize) -> usize;
    fn height(&self) -> usize;
    fn state_at(&self, index: usize) -> usize;
    fn insertable(&self, index: usize) -> Option<usize>;
    fn error_token(&self) -> Option<usize>;
    /// The soft and the hard reading of a token still to come. The offending one is at 0.
    fn look(&mut self, index: usize) -> [usize; 2];
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Edit {
    Insert(usize),
    Delete,
    /// Shift the next token, read as this one.
    Keep(usize),
    /// Drop the symbol on top of the stack.
    Pop,
    /// Shift Yacc's `error`, for what was just popped and deleted.
    Error,
}

/// What all the repairs of one input have spent.
#[derive(Default)]
pub struct Budget {
    spent: usize,
}

impl Budget {
    /// Edits that take one token at least, or lead to acceptance. `None` gives up.
    pub fn repair(&mut self, parser: &mut impl Stuck, tokens_read: usize) -> Option<Vec<Edit>> {
        let earned = tokens_read.saturating_mul(STEPS_PER_TOKEN).saturating_add(FIRST_STEPS);
        // Finding the expected tokens may have taken the parser down its whole stack. Once that
        // has used everything up, enough tokens go to pay for it.
        self.spent += parser.height();
        let owed = self.spent.saturating_sub(earned).div_ceil(STEPS_PER_TOKEN);
        let skipped = (0..owed).take_while(|&at| parser.look(at)[1] != END).count();
        if skipped > 0 {
            return Some((0..skipped).map(|_| Edit::Delete).collect());
        }
        let left = earned.saturating_sub(self.spent);
        let mut search = Search::new(parser);
        search.allow((left / 8).min(SEARCH_STEPS));
        let edits = search.by_error_rule().or_else(|| {
            search.allow((left / 8).min(SEARCH_STEPS));
            search.cheapest()
        });
        let edits = edits.or_else(|| {
            let open = search.parser.height().saturating_mul(STEPS_PER_OPEN_SYMBOL);
            search.allow((left / 2).min(10 * SEARCH_STEPS).min(open));
            if search.parser.look(0)[1] == END { search.completion() } else { Some(search.skip()) }
        });
        self.spent += search.steps;
        edits
    }
}

/// A stack. Below the parser's height it is that much of the parser's own; the others are built
/// on those, each once, so that equal stacks have equal numbers.
type Stack = usize;

enum Fed {
    Shifted(Stack),
    Accepted,
    Rejected,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Place {
    stack: Stack,
    position: usize,
    /// How many tokens were kept since the last change.
    kept: usize,
    /// Inserting after a deletion only repeats deleting after an insertion.
    has_deleted: bool,
}

/// The places that a search has reached, each with the first way that led there.
struct Trail {
    places: Vec<(Place, usize, Edit)>,
    seen: BTreeSet<Place>,
}

impl Trail {
    fn new(stack: Stack) -> Self {
        let place = Place { stack, position: 0, kept: 0, has_deleted: false };
        Self { places: Vec::from([(place, 0, Edit::Delete)]), seen: BTreeSet::from([place]) }
    }

    fn reach(&mut self, place: Place, from: usize, edit: Edit) -> Option<usize> {
        self.seen.insert(place).then(|| {
            self.places.push((place, from, edit));
            self.places.len() - 1
        })
    }

    /// Whether the way to `longer` makes all the changes of that to `shorter`, in their order.
    fn includes(&self, longer: usize, shorter: usize) -> bool {
        let mut others = self.edits(longer).into_iter();
        let mut changes =
            self.edits(shorter).into_iter().filter(|edit| !matches!(edit, Edit::Keep(_)));
        changes.all(|change| others.any(|other| other == change))
    }

    fn edits(&self, mut index: usize) -> Vec<Edit> {
        let mut edits = Vec::new();
        while index > 0 {
            edits.push(self.places[index].2);
            index = self.places[index].1;
        }
        edits.reverse();
        edits
    }
}

struct Search<'a, P> {
    parser: &'a mut P,
    /// Each built stack's top state, the stack below that, and its height.
    built: Vec<(usize, Stack, usize)>,
    numbers: BTreeMap<(usize, Stack), Stack>,
    pushed: Vec<usize>,
    steps: usize,
    most_steps: usize,
}

impl<'a, P: Stuck> Search<'a, P> {
    fn new(parser: &'a mut P) -> Self {
        let (built, numbers, pushed) = (Vec::new(), BTreeMap::new(), Vec::new());
        Self { parser, built, numbers, pushed, steps: 0, most_steps: 0 }
    }

    fn allow(&mut self, steps: usize) {
        self.most_steps = self.steps + steps;
    }

    fn is_spent(&self) -> bool {
        self.steps > self.most_steps
    }

    fn whole(&self) -> Stack {
        self.parser.height() - 1
    }

    fn open(&self, stack: Stack) -> (usize, Stack, usize) {
        match stack.checked_sub(self.parser.height()) {
            Some(index) => self.built[index],
            None => (self.parser.state_at(stack), stack.saturating_sub(1), stack),
        }
    }

    fn push(&mut self, below: Stack, state: usize) -> Stack {
        if below < self.whole() && self.parser.state_at(below + 1) == state {
            return below + 1;
        }
        let fresh = self.parser.height() + self.built.len();
        let stack = *self.numbers.entry((state, below)).or_insert(fresh);
        if stack == fresh {
            self.built.push((state, below, self.open(below).2 + 1));
        }
        stack
    }

    fn feed(&mut self, mut stack: Stack, token: usize) -> Fed {
        self.pushed.clear();
        let mut top = self.open(stack).0;
        while !self.is_spent() {
            let step = self.parser.step(top, token);
            self.steps += usize::from(!matches!(step, Step::Reduce { len: 1, .. }));
            match step {
                Step::Reject => break,
                Step::Accept => return Fed::Accepted,
                Step::Reduce { lhs, len } => {
                    for _ in 0..len {
                        if self.pushed.pop().is_none() {
                            stack = self.open(stack).1;
                        }
                    }
                    let below = self.pushed.last().copied().unwrap_or_else(|| self.open(stack).0);
                    top = self.parser.goto(below, lhs);
                    self.pushed.push(top);
                }
                // A rule may name the end of input, which is still there afterwards.
                Step::Shift(target) if token == END => {
                    top = target;
                    self.pushed.push(top);
                }
                Step::Shift(target) => {
                    for index in 0..self.pushed.len() {
                        stack = self.push(stack, self.pushed[index]);
                    }
                    return Fed::Shifted(self.push(stack, target));
                }
            }
        }
        Fed::Rejected
    }

    /// Feeds the input's token at `position`, and says how it was read.
    fn feed_input(&mut self, stack: Stack, position: usize) -> (Fed, usize) {
        let [soft, hard] = self.parser.look(position);
        match self.feed(stack, soft) {
            Fed::Rejected if soft != hard => (self.feed(stack, hard), hard),
            fed => (fed, soft),
        }
    }

    /// Deletes from `position` until `stack` can go on, and says whether it can.
    fn delete_until_fit(&mut self, stack: Stack, edits: &mut Vec<Edit>) -> (bool, Option<Edit>) {
        let mut position = 0;
        loop {
            match self.feed_input(stack, position) {
                (Fed::Shifted(_), token) => return (true, Some(Edit::Keep(token))),
                (Fed::Accepted, _) => return (true, None),
                (Fed::Rejected, END) => return (false, None),
                (Fed::Rejected, _) => edits.push(Edit::Delete),
            }
            if self.is_spent() {
                return (false, None);
            }
            position += 1;
        }
    }

    /// Yacc's way: pop until `error` can be shifted, and delete until a token can follow it.
    fn by_error_rule(&mut self) -> Option<Vec<Edit>> {
        let error = self.parser.error_token()?;
        let mut edits = Vec::new();
        for stack in (0..=self.whole()).rev() {
            if let Fed::Shifted(after) = self.feed(stack, error) {
                let (fits, kept) = self.delete_until_fit(after, &mut edits);
                edits.push(Edit::Error);
                edits.extend(kept);
                return fits.then_some(edits);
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
        let (_, kept) = self.delete_until_fit(self.whole(), &mut edits);
        edits.extend(kept);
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

    /// Tries all repairs of one cost, and then those of the next.
    ///
    /// A repair that soon meets another error will cost one more edit there. So it yields to one
    /// that costs one more here and gets clearly further, unless that is a cheap repair with an
    /// edit added, which would only hide a second error.
    fn cheapest(&mut self) -> Option<Vec<Edit>> {
        let mut trail = Trail::new(self.whole());
        let mut level = Vec::from([0]);
        let mut best: Option<(usize, usize)> = None;
        let mut cheap: Vec<usize> = Vec::new();
        while !level.is_empty() && !self.is_spent() {
            let mut working = self.keep_tokens(&mut trail, &mut level);
            working.retain(|&dearer| !cheap.iter().any(|&other| trail.includes(dearer, other)));
            let winner = (!working.is_empty()).then(|| self.race(&trail, &working));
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
        best.map(|(repair, _)| trail.edits(repair))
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
                    let next = Place { stack, position, kept, has_deleted: false };
                    let list = if kept == PROOF { &mut working } else { &mut *level };
                    list.extend(trail.reach(next, from, Edit::Keep(token)));
                }
            }
            at += 1;
        }
        working
    }

    /// The repair that parses furthest, and how far at least. Of equals, the one with the lower
    /// stack wins, and then the first that was found.
    fn race(&mut self, trail: &Trail, working: &[usize]) -> (usize, usize) {
        self.allow(self.most_steps.saturating_sub(self.steps).max(STEPS_PER_OPEN_SYMBOL));
        let mut runners: Vec<_> = working.iter().map(|&at| (at, trail.places[at].0)).collect();
        let mut position = 0;
        while position < if runners.len() == 1 { SOON + PROOF } else { HORIZON } {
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
        let lowest = runners.iter().min_by_key(|(_, place)| self.open(place.stack).2);
        (lowest.map_or(working[0], |runner| runner.0), position)
    }

    /// Closes all that is open at the end of the input, trying the lowest stack first.
    fn completion(&mut self) -> Option<Vec<Edit>> {
        let mut trail = Trail::new(self.whole());
        let mut queue = BTreeSet::from([(self.whole(), 0)]);
        let mut reached = Vec::new();
        while !self.is_spent() {
            let (_, from) = queue.pop_first()?;
            if let Fed::Accepted = self.feed(trail.places[from].0.stack, END) {
                return Some(trail.edits(from));
            }
            self.insertions(&mut trail, from, &mut reached);
            queue.extend(reached.drain(..).map(|at| (self.open(trail.places[at].0.stack).2, at)));
        }
        None
    }
}
