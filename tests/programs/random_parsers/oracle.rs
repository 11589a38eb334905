//! What a compiled parser should print, worked out from the interpreter's steps.

use std::ops::Range;

use lrbuild::internals::grammar::{Symbol, TokenId};
use lrbuild::internals::interpret::{self, Event, Input, Run};
use lrbuild::internals::pipeline::Analysis;
use lrbuild_tests::random::Alternative;
use lrbuild_tests::token_named;

use super::case::{Case, Style};

/// A node of a tree. Its span is `None` if it has no text.
struct Node {
    name: String,
    span: Option<Range<usize>>,
    children: Option<Vec<Node>>,
}

impl Case {
    /// The caller's tokens are written as one digit each.
    fn run(analysis: &Analysis, start: usize, input: &str, recover: bool) -> Run {
        let (grammar, machine) = (&analysis.grammar, analysis.machine());
        let token = |digit: char| token_named(grammar, &format!("_T{}", digit.to_digit(36)?));
        let tokens: Vec<TokenId> = input.chars().map_while(token).collect();
        let input = match grammar.has_caller_tokens {
            true => Input::tokens(&tokens),
            false => Input::scanned(machine, input),
        };
        if recover {
            interpret::recover(machine, start, input)
        } else {
            interpret::parse(machine, start, input)
        }
    }

    pub fn accepts(analysis: &Analysis, start: usize, input: &str) -> bool {
        Self::run(analysis, start, input, false).errors.is_empty()
    }

    pub fn expected(&self, analysis: &Analysis, start: usize, input: &str) -> String {
        let grammar = &analysis.grammar;
        let [plain, repaired] =
            [false, true].map(|recover| Self::run(analysis, start, input, recover));
        let outcome = plain.errors.first().map_or_else(
            || Ok(self.log(analysis, &plain, input)),
            |error| {
                Err((
                    &error.span,
                    &error.message,
                    &error.opener,
                    error
                        .expected
                        .iter()
                        .map(|&token| &grammar.tokens[token].display)
                        .collect::<Vec<_>>(),
                ))
            },
        );
        let errors: Vec<_> = repaired
            .errors
            .iter()
            .map(|error| (&error.span, &error.message, &error.opener, &error.repairs))
            .collect();
        let has_action =
            |number: &usize| matches!(self.styles.get(number - 1), Some(Style::Action { .. }));
        let actions = repaired.reductions().map(|rule| grammar.number_of(rule)).filter(has_action);
        let actions: Option<Vec<usize>> = repaired.reached_end.then(|| actions.collect());
        let tree = (self.declarations.has_tree && repaired.reached_end)
            .then(|| outline(analysis, &repaired, input));
        format!("{outcome:?} {errors:?} {actions:?} {tree:?}")
    }

    /// What the actions log.
    fn log(&self, analysis: &Analysis, run: &Run, input: &str) -> Vec<String> {
        let alternatives: Vec<&Alternative> = self.shape.rules.iter().flatten().collect();
        let mut stack: Vec<(String, Option<Range<usize>>)> = Vec::new();
        let (mut log, mut end) = (Vec::new(), 0);
        for event in &run.events {
            if let Event::Shift(token) = event {
                stack
                    .push((input[token.start..token.end].to_owned(), Some(token.start..token.end)));
                end = token.end;
            } else if let Event::Reduce(production) = event {
                let number = analysis.grammar.number_of(*production);
                let symbols = &alternatives[number - 1].symbols;
                let parts = stack.split_off(stack.len() - symbols.len());
                let span =
                    parts.iter().find_map(|part| part.1.clone()).map(|first| first.start..end);
                let value = match self.styles[number - 1] {
                    Style::NoAction => (0..parts.len())
                        .find(|&at| self.type_of(symbols[at]).is_some())
                        .map(|at| parts[at].0.clone())
                        .unwrap_or_default(),
                    Style::Action { bound, has_span } => {
                        let named = (0..parts.len())
                            .filter(|&at| bound >> at & 1 == 1 && self.can_bind(symbols[at]));
                        let place =
                            has_span.then(|| format!("@{:?}", span.clone().unwrap_or(end..end)));
                        log.push(format!(
                            "({number}{})",
                            named
                                .map(|at| format!(" {}", parts[at].0))
                                .chain(place)
                                .collect::<String>()
                        ));
                        log[log.len() - 1].clone()
                    }
                };
                stack.push((value, span));
            }
        }
        log
    }
}

fn outline(Analysis { grammar, .. }: &Analysis, run: &Run, input: &str) -> String {
    let (mut stack, mut deleted) = (Vec::<Node>::new(), Vec::new());
    for event in &run.events {
        match event {
            Event::Shift(token) | Event::Insert(token) => stack.push(Node {
                name: grammar.spell(Symbol::Token(token.kind.token().unwrap())).to_owned(),
                span: matches!(event, Event::Shift(_)).then_some(token.start..token.end),
                children: None,
            }),
            Event::Reduce(production) => {
                let rule = &grammar.productions[*production];
                let children = stack.split_off(stack.len() - rule.rhs.len());
                let span = children
                    .iter()
                    .filter_map(|child| child.span.clone())
                    .reduce(|a, b| a.start..b.end);
                let name = grammar.nonterminals[rule.lhs].name.clone();
                stack.push(Node { name, span, children: Some(children) });
            }
            Event::Delete(token) => deleted.push(token.start..token.end),
            Event::Pop => unreachable!("a case with a tree has no `error`"),
        }
    }
    let mut writer = Writer { input, deleted, at: 0, lines: Vec::new() };
    writer.node(&stack[0], 0);
    writer.lines.concat()
}

struct Writer<'a> {
    input: &'a str,
    deleted: Vec<Range<usize>>,
    at: usize,
    lines: Vec<String>,
}

impl Writer<'_> {
    fn leaf(&mut self, name: &str, end: usize, depth: usize) {
        let (span, indent) =
            (std::mem::replace(&mut self.at, end)..end, "  ".repeat(depth.min(64)));
        self.lines.push(format!("{indent}{name} {span:?} {:?}\n", &self.input[span.clone()]));
    }

    fn gap(&mut self, until: usize, depth: usize) {
        while self.at < until {
            match self.deleted.iter().find(|text| text.start >= self.at).cloned() {
                Some(text) if text.start == self.at => self.leaf("error", text.end, depth),
                text => {
                    self.leaf("skipped", text.map_or(until, |text| text.start.min(until)), depth)
                }
            }
        }
    }

    fn node(&mut self, node: &Node, depth: usize) {
        if let Some(span) = node.span.as_ref().filter(|_| depth > 0) {
            self.gap(span.start, depth);
        }
        let Some(children) = &node.children else {
            return self.leaf(
                &node.name,
                node.span.as_ref().map_or(self.at, |span| span.end),
                depth,
            );
        };
        let (line, start) = (self.lines.len(), self.at);
        self.lines.push(String::new());
        children.iter().for_each(|child| self.node(child, depth + 1));
        self.gap(if depth == 0 { self.input.len() } else { 0 }, 1);
        self.lines[line] =
            format!("{}{} {start}..{}\n", "  ".repeat(depth.min(64)), node.name, self.at);
    }
}
