//! One parse, shown as a trace, a derivation or a tree.

use super::excerpts::{MOST_SHOWN, head, tail};
use crate::automaton::StateId;
use crate::base::ids::Id;
use crate::base::order::Order;
use crate::explain::derivation::{Derivation, Node};
use crate::grammar::{END, Grammar, ProductionId, Symbol};
use crate::interpret::{Event, Run, Token};
use crate::table::Table;
use crate::workbench::rule_text;
use crate::workbench::sheet::Sheet;

/// The states are shown if there is a table, with its start. `unread` follows the last event.
pub fn trace(
    grammar: &Grammar,
    table: Option<(&Table, usize)>,
    run: &Run,
    unread: Vec<Token>,
) -> Sheet {
    let name = |token: &Token| {
        token.kind.token().map_or("?".into(), |kind| grammar.tokens[kind].name.clone())
    };
    let read = run.events.iter().filter_map(|event| match event {
        Event::Shift(token) | Event::Delete(token) if token.kind.token() != Some(END) => {
            Some(token)
        }
        _ => None,
    });
    // A token within a split is shifted after those that a repair deleted meanwhile.
    let mut read: Vec<&Token> = read.collect();
    read.order_by(|token| token.index);
    let input: Vec<String> =
        read.into_iter().chain(&unread).map(name).chain(["$".into()]).collect();
    let mut states: Vec<StateId> = table.iter().map(|&(_, start)| StateId::new(start)).collect();
    let mut symbols: Vec<Symbol> = Vec::new();
    let mut sheet = Sheet::new(
        ["states", "symbols", "input", "action"].into_iter().skip(usize::from(table.is_none())),
    );
    let mut at = 0;
    let (mut splits, mut replayed) = (run.splits.iter().peekable(), 0..0);
    for (index, event) in run.events.iter().map(Some).chain([None]).enumerate() {
        while let Some((split, (table, _))) =
            splits.next_if(|split| split.events.start == index).zip(table)
        {
            sheet.rows.extend(super::splits::rows(grammar, table, run, split, &input));
            replayed = split.events.clone();
        }
        let mut row: Vec<String> =
            table.map(|_| tail(&states, |state| state.0.to_string())).into_iter().collect();
        row.extend([
            tail(&symbols, |symbol| grammar.name(symbol).to_owned()),
            head(input[at..].iter().cloned()),
        ]);
        let (words, popped, pushed) = match event {
            None if run.reached_end => ("accept".into(), 0, None),
            None if run.errors.last().is_some_and(|last| last.is_ambiguity) => {
                ("error: ambiguous".into(), 0, None)
            }
            // The last parse to die has said it.
            None if run
                .splits
                .last()
                .is_some_and(|last| !last.is_resolved && last.events.start == index) =>
            {
                break;
            }
            None => ("error".into(), 0, None),
            Some(&Event::Reduce(id)) => {
                let rule = &grammar.productions[id];
                (
                    format!("reduce {}: {}", grammar.number_of(id), rule_text(grammar, id, None)),
                    rule.rhs.len(),
                    Some(Symbol::Nonterminal(rule.lhs)),
                )
            }
            Some(Event::Shift(token)) => ("shift".into(), 0, token.kind.token().map(Symbol::Token)),
            Some(Event::Insert(token)) => {
                (format!("insert {}, shift", name(token)), 0, token.kind.token().map(Symbol::Token))
            }
            Some(Event::Delete(token)) => (format!("delete {}", name(token)), 0, None),
            Some(Event::Pop) => ("pop".into(), 1, None),
        };
        symbols.truncate(symbols.len() - popped);
        states.truncate(symbols.len() + 1);
        symbols.extend(pushed);
        let target = table.zip(pushed).and_then(|((table, _), symbol)| {
            table.automaton.states[*states.last()?].target(symbol)
        });
        states.extend(target);
        let joint = if matches!(event, Some(Event::Reduce(_))) { ", goto" } else { "" };
        row.push(words + &target.map(|state| format!("{joint} {}", state.0)).unwrap_or_default());
        at = (at + usize::from(matches!(event, Some(Event::Shift(_) | Event::Delete(_)))))
            .min(input.len() - 1);
        sheet.rows.extend((!replayed.contains(&index)).then_some(row));
    }
    sheet
}

/// A parse tree, with the production of each inner node and the input span of each leaf.
#[derive(Default)]
pub struct ParseTree {
    pub shape: Derivation,
    pub productions: Vec<Option<ProductionId>>,
    pub spans: Vec<std::ops::Range<usize>>,
}

#[derive(Clone, Default)]
pub struct Typed<'a> {
    pub label: Option<&'a str>,
    pub bindings: Vec<&'a str>,
    /// With those of options, repeats and groups in their place.
    pub children: Vec<usize>,
}

impl ParseTree {
    pub fn add(
        &mut self,
        symbol: Symbol,
        made_by: Option<(ProductionId, Vec<usize>)>,
        span: std::ops::Range<usize>,
    ) -> usize {
        let (production, children) = made_by.unzip();
        self.shape.nodes.push(Node { symbol, children });
        self.productions.push(production);
        self.spans.push(span);
        self.shape.root = self.spans.len() - 1;
        self.shape.root
    }

    /// `events` lead to acceptance.
    pub fn of_events(grammar: &Grammar, events: &[Event]) -> Self {
        let (mut tree, mut stack) = (Self::default(), Vec::new());
        for event in events {
            match event {
                Event::Shift(token) | Event::Insert(token) => {
                    stack.push(tree.add(
                        Symbol::Token(token.kind.token().unwrap_or(END)),
                        None,
                        token.start..token.end,
                    ));
                }
                Event::Reduce(id) => {
                    let rule = &grammar.productions[*id];
                    let children = stack.split_off(stack.len() - rule.rhs.len());
                    stack.push(tree.add(
                        Symbol::Nonterminal(rule.lhs),
                        Some((*id, children)),
                        0..0,
                    ));
                }
                Event::Pop => drop(stack.pop()),
                Event::Delete(_) => {}
            }
        }
        tree
    }

    /// By node, what `%ast` makes of it.
    pub fn typed<'a>(&self, grammar: &'a Grammar) -> Vec<Typed<'a>> {
        let mut all = vec![Typed::default(); self.productions.len()];
        for (node, production) in self.productions.iter().enumerate() {
            let Some(shape) = production.and_then(|id| grammar.productions[id].shape) else {
                continue;
            };
            let shape = &grammar.shapes[shape];
            all[node].label = shape.label.as_ref().map(|label| label.value.as_str());
            let mut pending = vec![(node, 0)];
            while let Some((next, place)) = pending.pop() {
                let Node { symbol, children } = &self.shape.nodes[next];
                if next != node && grammar.has_node(*symbol) {
                    all[node].children.push(next);
                    all[next].bindings = shape.names_of(place).collect();
                } else if let Some((children, id)) = children.as_ref().zip(self.productions[next]) {
                    let offsets =
                        grammar.productions[id].offsets.iter().map(|offset| place + offset);
                    pending.extend(children.iter().copied().zip(offsets).rev());
                }
            }
        }
        all
    }

    /// With each token's text, if there is `text`.
    pub fn outline(&self, grammar: &Grammar, text: Option<&str>) -> String {
        let (mut lines, typed) = (String::new(), grammar.settings.ast.map(|_| self.typed(grammar)));
        // For each level, whether more siblings follow.
        let mut pending = vec![(Some(self.shape.root), 0, false)];
        let mut rails: Vec<bool> = Vec::new();
        while let Some((node, depth, has_sibling)) = pending.pop() {
            rails.truncate(depth);
            let hidden = depth.saturating_sub(MOST_SHOWN);
            lines.extend((hidden > 0).then(|| format!("({depth}) ")));
            lines.extend(
                rails.iter().skip(hidden + 1).map(|&goes_on| if goes_on { "│  " } else { "   " }),
            );
            lines += if depth == 0 {
                ""
            } else if has_sibling {
                "├─ "
            } else {
                "└─ "
            };
            rails.push(has_sibling);
            let Some(node) = node else {
                lines += "ε\n";
                continue;
            };
            let name = grammar.name(self.shape.nodes[node].symbol);
            let typed = typed.as_ref().map(|typed| &typed[node]);
            lines.extend(
                typed
                    .filter(|typed| !typed.bindings.is_empty())
                    .map(|typed| typed.bindings.join(", ") + ": "),
            );
            lines += name;
            lines.extend(typed.and_then(|typed| typed.label).map(|label| format!(" => {label}")));
            let children = self.shape.nodes[node].children.as_ref();
            match (children.map(|all| typed.map_or(all, |typed| &typed.children)), text) {
                (Some(children), _) if children.is_empty() => {
                    pending.push((None, depth + 1, false))
                }
                (Some(children), _) => pending.extend(
                    children
                        .iter()
                        .rev()
                        .enumerate()
                        .map(|(at, &child)| (Some(child), depth + 1, at > 0)),
                ),
                (None, Some(text)) if text[self.spans[node].clone()] != *name => {
                    lines += &format!(" {:?}", &text[self.spans[node].clone()])
                }
                (None, _) => {}
            }
            lines.push('\n');
        }
        lines
    }

    /// Each step's handle, which is the part that it has just expanded, stands in `⟦ ⟧`.
    pub fn derivation(&self, grammar: &Grammar, is_leftmost: bool) -> Sheet {
        let name = |node: usize| grammar.name(self.shape.nodes[node].symbol).to_owned();
        let mut sheet = Sheet::new([
            "",
            if is_leftmost { "leftmost derivation" } else { "rightmost derivation" },
            "rule",
        ]);
        sheet.rows.push(vec![String::new(), name(self.shape.root), String::new()]);
        // Both end at the place where the next step works.
        let (mut open, mut done) = (vec![self.shape.root], Vec::new());
        while let Some(node) = open.pop() {
            let (Some(children), Some(rule)) =
                (&self.shape.nodes[node].children, self.productions[node])
            else {
                done.push(node);
                continue;
            };
            let (left, right) = if is_leftmost { (&done, &open) } else { (&open, &done) };
            let handle = if children.is_empty() {
                "ε".into()
            } else {
                head(children.iter().map(|&child| name(child)))
            };
            let form = format!(
                "{} ⟦{handle}⟧ {}",
                tail(left, name),
                head(right.iter().rev().map(|&other| name(other)))
            );
            sheet.rows.push(vec![
                "⇒".into(),
                form.trim().into(),
                format!("{}: {}", grammar.number_of(rule), rule_text(grammar, rule, None)),
            ]);
            if is_leftmost { open.extend(children.iter().rev()) } else { open.extend(children) }
        }
        sheet
    }
}
