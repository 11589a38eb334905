//! Writes a reducible graph as loops and labelled blocks: Ramsey, "Beyond Relooper" (2022).
//!
//! A node's code stands inside one labelled block for each of its merge children, and each child
//! follows the end of its block. A jump is then `continue`, `break`, or the target's own code.

use std::fmt::Display;

use askama::Template;

use super::dispatcher::Plan;
use super::graph::{BlockId, Exit, Flow, Notes};
use crate::base::ids::Id;
use crate::base::order::Order;

/// Deeper code is not indented further.
const MAX_INDENTS: usize = 16;

#[derive(Template)]
#[template(path = "parser/flow.rs.txt")]
pub struct Code<S: Display> {
    has_dispatcher: bool,
    /// Each line comes with its indentation before it, and its comment after it.
    lines: Vec<(String, Line<S>, String)>,
}

/// Words the comments of the code. An empty text gives no comment. Any text is safe, since it is
/// escaped before it is written.
pub trait Comments<S> {
    fn before_block(&self, _notes: &Notes) -> Vec<String> {
        Vec::new()
    }

    /// The notes are those of the block that the jump leads to.
    fn after_jump(&self, _notes: &Notes) -> String {
        String::new()
    }

    /// The arm `_` has no numbers.
    fn after_arm(&self, on: &S, numbers: &[usize]) -> String;

    fn after_statement(&self, statement: &S) -> String;
}

impl<S: Display> Code<S> {
    pub fn jump_count(&self) -> usize {
        let is_jump = |line: &Line<S>| {
            matches!(line, Line::Continue(_) | Line::Break(_) | Line::Dispatch { .. })
        };
        self.lines.iter().filter(|line| is_jump(&line.1)).count()
    }

    /// Returns the reachable statements, without the expressions that switches evaluate.
    pub fn statements(&self) -> impl Iterator<Item = &S> {
        self.lines.iter().filter_map(|line| match &line.1 {
            Line::Do(statement) => Some(statement),
            _ => None,
        })
    }
}

enum Line<S> {
    Do(S),
    /// The line holds nothing but its comment.
    Comment,
    Loop(usize),
    Block(usize),
    /// With `None`, it matches on the dispatcher's label.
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

/// This is a Rust pattern that matches some numbers, as ranges. With no numbers it is `_`.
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

/// What is still to be written is kept on a stack of tasks, since the nesting may be deep.
enum Task<S> {
    Write { depth: usize, line: Line<S>, comment: String },
    Node { depth: usize, node: usize },
    Jump { depth: usize, from: usize, to: usize },
}

pub fn structure<S: Clone + Display>(
    flow: &Flow<S>,
    plan: &Plan,
    comments: &dyn Comments<S>,
) -> Code<S> {
    let root = flow.blocks.len();
    let mut lines = Vec::new();
    let mut pending = vec![Task::Node { depth: 1, node: root }];
    while let Some(task) = pending.pop() {
        match task {
            Task::Write { depth, line, comment } => {
                lines.push(("    ".repeat(depth.min(MAX_INDENTS)), line, escaped(&comment)))
            }
            Task::Node { depth, node } => {
                pending.extend(node_tasks(flow, plan, comments, depth, node).into_iter().rev())
            }
            Task::Jump { depth, from, to } => {
                let line = if plan.dispatched.contains(&(from, to)) {
                    let label = plan.labelled.iter().take_while(|&&node| node != to).count();
                    Line::Dispatch { label, root }
                } else if plan.rank[to] <= plan.rank[from] && plan.is_loop[to] {
                    Line::Continue(to)
                } else if plan.is_merge[to] {
                    Line::Break(to)
                } else {
                    pending.push(Task::Node { depth, node: to });
                    continue;
                };
                let comment = comments.after_jump(notes_ahead(flow, BlockId::new(to)));
                pending.push(Task::Write { depth, line, comment });
            }
        }
    }
    Code { has_dispatcher: plan.is_loop[root], lines }
}

/// Escapes line ends and invisible characters, so that a comment cannot end early or change how
/// the code around it is shown. rustc refuses a comment that changes the direction of text.
fn escaped(comment: &str) -> String {
    let mut text = String::new();
    for piece in comment.split_inclusive(['"', '\'', '\\']) {
        let plain = piece.trim_end_matches(['"', '\'', '\\']);
        text.extend(plain.escape_debug());
        text += &piece[plain.len()..];
    }
    text
}

/// Returns the notes of the block, or if it has none those of the block that it jumps to.
fn notes_ahead<S>(flow: &Flow<S>, block: BlockId) -> &Notes {
    match flow.blocks[block].exit {
        Exit::Jump(next) if flow.notes[block].own.is_empty() => &flow.notes[next],
        _ => &flow.notes[block],
    }
}

/// Returns the tasks that write a node and its merge children, in order.
fn node_tasks<S: Clone>(
    flow: &Flow<S>,
    plan: &Plan,
    comments: &dyn Comments<S>,
    outer: usize,
    node: usize,
) -> Vec<Task<S>> {
    let write = |depth: usize, line: Line<S>| Task::Write { depth, line, comment: String::new() };
    let run = |depth: usize, statement: &S| Task::Write {
        depth,
        line: Line::Do(statement.clone()),
        comment: comments.after_statement(statement),
    };
    let merges = &plan.merges[node];
    let depth = outer + usize::from(plan.is_loop[node]);
    let inner = depth + usize::from(!merges.is_empty());
    let mut tasks = Vec::new();
    tasks.extend(plan.is_loop[node].then_some(write(outer, Line::Loop(node))));
    tasks.extend(merges.iter().rev().map(|&child| write(depth, Line::Block(child))));
    let jump = |depth: usize, to: usize| Task::Jump { depth, from: node, to };
    let switch = |tasks: &mut Vec<Task<S>>, on: Option<S>, arms: Vec<(Vec<usize>, usize)>| {
        tasks.push(write(inner, Line::Match(on.clone())));
        for (numbers, to) in arms {
            let comment = on.as_ref().map_or(String::new(), |on| comments.after_arm(on, &numbers));
            tasks.extend([
                Task::Write { depth: inner + 1, line: Line::Arm(Numbers::new(numbers)), comment },
                jump(inner + 2, to),
                write(inner + 1, Line::Close),
            ]);
        }
        tasks.push(write(inner, Line::Close));
    };
    if node < flow.blocks.len() {
        let block = &flow.blocks[BlockId::new(node)];
        for comment in comments.before_block(&flow.notes[BlockId::new(node)]) {
            tasks.push(Task::Write { depth: inner, line: Line::Comment, comment });
        }
        tasks.extend(block.statements.iter().map(|statement| run(inner, statement)));
        match &block.exit {
            Exit::Return(statement) => tasks.push(run(inner, statement)),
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
            write(depth, Line::Close),
            Task::Node {
                depth: if index + 1 == merges.len() { depth } else { inner },
                node: child,
            },
        ]);
    }
    tasks.extend(plan.is_loop[node].then_some(write(outer, Line::Close)));
    tasks
}
