//! Writes a reducible graph as loops and labelled blocks: Ramsey, "Beyond Relooper" (2022).
//!
//! A node's code stands inside one labelled block for each of its merge children, and each child
//! follows the end of its block. A jump is then `continue`, `break`, or the target's own code.

use std::fmt::Display;

use askama::Template;

use super::dispatch::Plan;
use super::{BlockId, Exit, Flow};
use crate::base::ids::Id;
use crate::base::order::Order;

/// Deeper code is not indented further.
const MOST_INDENTS: usize = 16;

#[derive(Template)]
#[template(path = "parser/flow.rs.txt")]
pub struct Code<S: Display> {
    has_dispatcher: bool,
    lines: Vec<(String, Line<S>)>,
}

impl<S: Display> Code<S> {
    pub fn jump_count(&self) -> usize {
        let is_jump = |line: &Line<S>| {
            matches!(line, Line::Continue(_) | Line::Break(_) | Line::Dispatch { .. })
        };
        self.lines.iter().filter(|line| is_jump(&line.1)).count()
    }

    /// Those that can be reached, without the ones that switches ask.
    pub fn statements(&self) -> impl Iterator<Item = &S> {
        self.lines.iter().filter_map(|line| match &line.1 {
            Line::Do(statement) => Some(statement),
            _ => None,
        })
    }
}

enum Line<S> {
    Do(S),
    Loop(usize),
    Block(usize),
    /// `None` is the dispatcher's label.
    Match(Option<S>),
    Arm(Numbers),
    Close,
    Continue(usize),
    Break(usize),
    Dispatch {
        label: usize,
        root: usize,
    },
}

/// A pattern for some numbers, as ranges. With none it is `_`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Template)]
#[template(path = "parser/numbers.rs.txt")]
pub struct Numbers {
    ranges: Vec<(usize, usize)>,
}

impl Numbers {
    pub fn new(mut numbers: Vec<usize>) -> Self {
        numbers.order_distinct();
        let runs = numbers.chunk_by(|one, next| one + 1 == *next);
        Self { ranges: runs.map(|run| (run[0], run[run.len() - 1])).collect() }
    }
}

enum Task<S> {
    Write(usize, Line<S>),
    Node(usize, usize),
    Jump { depth: usize, from: usize, to: usize },
}

pub fn structure<S: Clone + Display>(flow: &Flow<S>, plan: &Plan) -> Code<S> {
    let root = flow.blocks.len();
    let mut lines = Vec::new();
    let mut pending = vec![Task::Node(1, root)];
    while let Some(task) = pending.pop() {
        match task {
            Task::Write(depth, line) => lines.push(("    ".repeat(depth.min(MOST_INDENTS)), line)),
            Task::Node(depth, node) => {
                pending.extend(node_tasks(flow, plan, depth, node).into_iter().rev())
            }
            Task::Jump { depth, from, to } => pending.push(match to {
                _ if plan.dispatched.contains(&(from, to)) => Task::Write(
                    depth,
                    Line::Dispatch {
                        label: plan.labelled.iter().take_while(|&&node| node != to).count(),
                        root,
                    },
                ),
                _ if plan.rank[to] <= plan.rank[from] && plan.is_loop[to] => {
                    Task::Write(depth, Line::Continue(to))
                }
                _ if plan.is_merge[to] => Task::Write(depth, Line::Break(to)),
                _ => Task::Node(depth, to),
            }),
        }
    }
    Code { has_dispatcher: plan.is_loop[root], lines }
}

fn node_tasks<S: Clone>(flow: &Flow<S>, plan: &Plan, outer: usize, node: usize) -> Vec<Task<S>> {
    let merges = &plan.merges[node];
    let depth = outer + usize::from(plan.is_loop[node]);
    let inner = depth + usize::from(!merges.is_empty());
    let mut tasks = Vec::new();
    tasks.extend(plan.is_loop[node].then_some(Task::Write(outer, Line::Loop(node))));
    tasks.extend(merges.iter().rev().map(|&child| Task::Write(depth, Line::Block(child))));
    let jump = |depth: usize, to: usize| Task::Jump { depth, from: node, to };
    let switch = |tasks: &mut Vec<Task<S>>, on: Option<S>, arms: Vec<(Vec<usize>, usize)>| {
        tasks.push(Task::Write(inner, Line::Match(on)));
        for (numbers, to) in arms {
            tasks.extend([
                Task::Write(inner + 1, Line::Arm(Numbers::new(numbers))),
                jump(inner + 2, to),
                Task::Write(inner + 1, Line::Close),
            ]);
        }
        tasks.push(Task::Write(inner, Line::Close));
    };
    if node < flow.blocks.len() {
        let block = &flow.blocks[BlockId::new(node)];
        tasks.extend(
            block
                .statements
                .iter()
                .map(|statement| Task::Write(inner, Line::Do(statement.clone()))),
        );
        match &block.exit {
            Exit::Return(statement) => tasks.push(Task::Write(inner, Line::Do(statement.clone()))),
            Exit::Jump(target) => tasks.push(jump(inner, target.index())),
            exit @ Exit::Switch { on, cases, .. } => {
                let numbers = |target: BlockId| {
                    cases.iter().filter(|case| case.1 == target).map(|case| case.0).collect()
                };
                switch(
                    &mut tasks,
                    Some(on.clone()),
                    exit.targets().into_iter().map(|to| (numbers(to), to.index())).collect(),
                );
            }
        }
    } else if plan.is_loop[node] {
        let labels = plan.labelled.iter().enumerate().skip(1).map(|(label, &to)| (vec![label], to));
        switch(&mut tasks, None, labels.chain([(Vec::new(), 0)]).collect());
    } else {
        tasks.push(jump(inner, 0));
    }
    for (index, &child) in merges.iter().enumerate() {
        tasks.extend([
            Task::Write(depth, Line::Close),
            Task::Node(if index + 1 == merges.len() { depth } else { inner }, child),
        ]);
    }
    tasks.extend(plan.is_loop[node].then_some(Task::Write(outer, Line::Close)));
    tasks
}
