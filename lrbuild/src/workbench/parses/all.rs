//! Every parse that a shift-reduce machine could make by trying all its choices, the smallest first.
//!
//! Trying them one by one would take exponential time, and never end on an empty cycle. So runs
//! share their work in a chart, as in Earley's algorithm, and trees are then read off the chart.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use crate::automaton::items::{ItemId, Items};
use crate::base::ids::Id;
use crate::grammar::{END, Grammar, NonterminalId, ProductionId, Symbol, TokenId};
use crate::interpret::{Event, Kind, Token};

/// The chart can grow as the cube of the input.
pub const MOST_WAYS: usize = 10_000_000;

pub enum Parses {
    /// Each as the machine's steps, and whether there are more.
    Found(Vec<Vec<Event>>, bool),
    Stuck {
        at: usize,
        expected: Vec<TokenId>,
    },
    TooLarge,
}

/// One way to make a node: what its parts are, and the step that follows them.
#[derive(Clone, Copy)]
struct Way {
    parts: [Option<u32>; 2],
    step: Option<Step>,
}

#[derive(Clone, Copy)]
enum Step {
    Shift(u32),
    Reduce(ProductionId),
}

/// An item with the position where its rule began, and its node.
type Entry = (ItemId, usize, u32);

#[derive(Default)]
struct Column {
    entries: Vec<Entry>,
    known: FxHashMap<(ItemId, usize), u32>,
    waiting: FxHashMap<NonterminalId, Vec<Entry>>,
    complete: FxHashMap<(NonterminalId, usize), u32>,
}

#[derive(Default)]
struct Chart {
    nodes: Vec<Vec<Way>>,
    way_count: usize,
}

impl Chart {
    fn add_way(&mut self, node: Option<u32>, way: Way) -> u32 {
        let node = node.unwrap_or_else(|| {
            self.nodes.push(Vec::new());
            self.nodes.len() as u32 - 1
        });
        self.nodes[node as usize].push(way);
        self.way_count += 1;
        node
    }

    fn enter(&mut self, column: &mut Column, item: ItemId, origin: usize, way: Way) {
        let node = self.add_way(column.known.get(&(item, origin)).copied(), way);
        column.entries.extend(
            column.known.insert((item, origin), node).is_none().then_some((item, origin, node)),
        );
    }
}

pub fn all_parses(
    grammar: &Grammar,
    items: &Items,
    start: usize,
    input: &[Token],
    most: usize,
) -> Parses {
    const NOTHING: Way = Way { parts: [None; 2], step: None };
    let joined = |left: u32, right: u32| Way { parts: [Some(left), Some(right)], step: None };
    let (mut chart, mut column, mut earlier) = (Chart::default(), Column::default(), Vec::new());
    let goal = items.initial[ProductionId::new(start)];
    chart.enter(&mut column, goal, 0, NOTHING);
    for at in 0.. {
        let (mut next, mut expected) = (Column::default(), Vec::new());
        let mut index = 0;
        while let Some(&(item, origin, node)) = column.entries.get(index) {
            index += 1;
            let production = items.all[item].production;
            match items.all[item].next {
                _ if chart.way_count > MOST_WAYS => return Parses::TooLarge,
                Some(Symbol::Token(token)) => {
                    expected.push(token);
                    let way = Way { parts: [Some(node), None], step: Some(Step::Shift(at as u32)) };
                    match input.get(at) {
                        Some(read)
                            if read.kind == Kind::Token(token) || read.soft == Some(token) =>
                        {
                            chart.enter(&mut next, item.advanced(), origin, way)
                        }
                        None if token == END => {
                            chart.enter(&mut column, item.advanced(), origin, way)
                        }
                        _ => {}
                    }
                }
                Some(Symbol::Nonterminal(rule)) => {
                    if !column.waiting.contains_key(&rule) {
                        grammar.nonterminals[rule].productions.iter().for_each(|&id| {
                            chart.enter(&mut column, items.initial[id], at, NOTHING)
                        });
                    }
                    column.waiting.entry(rule).or_default().push((item, origin, node));
                    if let Some(&empty) = column.complete.get(&(rule, at)) {
                        chart.enter(&mut column, item.advanced(), origin, joined(node, empty));
                    }
                }
                None if grammar.is_start(production) => expected.push(END),
                None => {
                    let key = (grammar.productions[production].lhs, origin);
                    let whole = chart.add_way(
                        column.complete.get(&key).copied(),
                        Way { parts: [Some(node), None], step: Some(Step::Reduce(production)) },
                    );
                    if column.complete.insert(key, whole).is_none() {
                        let waiting: &FxHashMap<_, Vec<Entry>> =
                            earlier.get(origin).unwrap_or(&column.waiting);
                        for (parent, began, left) in
                            waiting.get(&key.0).cloned().unwrap_or_default()
                        {
                            chart.enter(&mut column, parent.advanced(), began, joined(left, whole));
                        }
                    }
                }
            }
        }
        if let Some(&root) = column.known.get(&(goal.advanced(), 0)).filter(|_| at == input.len()) {
            return smallest_trees(&chart, root, input, most);
        }
        if next.entries.is_empty() {
            expected.retain(|&token| Some(token) != grammar.error_token);
            expected.sort_unstable();
            expected.dedup();
            return Parses::Stuck { at, expected };
        }
        earlier.push(std::mem::replace(&mut column, next).waiting);
    }
    Parses::TooLarge
}

fn size_of(way: &Way, sizes: &[usize]) -> usize {
    way.parts.iter().flatten().fold(1, |sum: usize, &part| sum.saturating_add(sizes[part as usize]))
}

/// Best first, with the exact size of the smallest completion as the guide.
fn smallest_trees(chart: &Chart, root: u32, input: &[Token], most: usize) -> Parses {
    let mut sizes = vec![usize::MAX; chart.nodes.len()];
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (node, ways) in chart.nodes.iter().enumerate() {
            let best = ways.iter().map(|way| size_of(way, &sizes)).min().unwrap_or(usize::MAX);
            changed |= std::mem::replace(&mut sizes[node], best) != best;
        }
    }
    // Linked lists that partial trees share: the nodes still to choose for, and the steps so far.
    let (mut agenda, mut steps) =
        (vec![(root, None::<usize>)], Vec::<(Step, Option<usize>)>::new());
    let mut queue = BinaryHeap::from([(Reverse(sizes[root as usize]), 0, Some(0), None)]);
    let (mut found, mut count) = (Vec::new(), 0);
    while found.len() < most {
        let Some((Reverse(size), _, open, done)) = queue.pop() else { break };
        let Some((node, rest)) = open.map(|open: usize| agenda[open]) else {
            let chosen =
                std::iter::successors(done, |&at: &usize| steps[at].1).map(|at| steps[at].0);
            found.push(chosen.map(|step| event(step, input)).collect());
            continue;
        };
        for way in chart.nodes[node as usize].iter().rev() {
            let open = way.parts.iter().flatten().fold(rest, |rest, &part| {
                agenda.push((part, rest));
                Some(agenda.len() - 1)
            });
            let done = way.step.map_or(done, |step| {
                steps.push((step, done));
                Some(steps.len() - 1)
            });
            count += 1;
            queue.push((
                Reverse((size - sizes[node as usize]).saturating_add(size_of(way, &sizes))),
                count,
                open,
                done,
            ));
        }
        if count > MOST_WAYS {
            return Parses::TooLarge;
        }
    }
    Parses::Found(found, !queue.is_empty())
}

fn event(step: Step, input: &[Token]) -> Event {
    match step {
        Step::Reduce(production) => Event::Reduce(production),
        Step::Shift(at) => {
            let end = Token::new(Kind::Token(END), input.len(), 0, 0);
            Event::Shift(input.get(at as usize).copied().unwrap_or(end))
        }
    }
}
