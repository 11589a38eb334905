//! The canonical collection as a course draws it: each state's items, lookaheads and a way in.

use super::sheet::Sheet;
use super::{rule_text, set_text, words};
use crate::automaton::items::ItemId;
use crate::automaton::lalr::{Lookaheads, Relations};
use crate::automaton::{Automaton, StateId};
use crate::base::ids::{Id, IdVec};
use crate::grammar::sets::TokenSet;
use crate::grammar::{Algorithm, Grammar, Symbol};
use crate::pipeline::Analysis;

pub struct Collection<'a> {
    pub grammar: &'a Grammar,
    pub automaton: &'a Automaton,
    algorithm: Algorithm,
    lookaheads: Option<(Relations, Lookaheads)>,
    /// The state before each on a shortest path from a start.
    pub previous: IdVec<StateId, Option<StateId>>,
}

impl<'a> Collection<'a> {
    pub fn new(Analysis { grammar, table, algorithm, .. }: &'a Analysis) -> Self {
        let automaton = &table.automaton;
        let lookaheads = (*algorithm >= Algorithm::Lalr).then(|| {
            let relations = Relations::new(grammar, automaton);
            let sets = relations.lookaheads(grammar);
            (relations, sets)
        });
        // States are numbered breadth first, so the lowest predecessor is on a shortest path.
        let previous = automaton.predecessors().map(|states| states.first().copied());
        Self { grammar, automaton, algorithm: *algorithm, lookaheads, previous }
    }

    /// LR(0) has none, and SLR(1) has them only on complete items.
    pub fn lookahead(&self, state: StateId, item: ItemId) -> Option<&TokenSet> {
        if let Some((relations, sets)) = &self.lookaheads {
            return Some(&sets[relations.node_of(self.grammar, self.automaton, state, item)]);
        }
        let item = self.automaton.items.all[item];
        let reduction = self.automaton.states[state]
            .reductions
            .iter()
            .find(|reduction| reduction.production == item.production);
        reduction
            .filter(|_| item.next.is_none() && self.algorithm == Algorithm::Slr)
            .map(|reduction| &reduction.lookahead)
    }

    pub fn viable_prefix(&self, state: StateId) -> Vec<Symbol> {
        let path = std::iter::successors(Some(state), |&state| self.previous[state]);
        let mut symbols: Vec<Symbol> =
            path.filter_map(|state| self.automaton.accessing_symbol(state)).collect();
        symbols.reverse();
        symbols
    }

    /// It holds a complete item beside another item, so LR(0) cannot tell what to do.
    pub fn is_inadequate(&self, state: StateId) -> bool {
        let state = &self.automaton.states[state];
        let complete = state.reductions.len() + usize::from(state.accepts);
        complete > 1 || complete == 1 && state.targets().next().is_some()
    }

    pub fn item_text(&self, item: ItemId) -> String {
        let item = self.automaton.items.all[item];
        rule_text(self.grammar, item.production, Some(item.dot))
    }

    /// For each item: whether it is in the kernel, its text, its lookahead and its GOTO.
    fn item_rows(&self, id: StateId) -> impl Iterator<Item = [String; 4]> {
        let state = &self.automaton.states[id];
        self.automaton.closure(self.grammar, id).into_iter().enumerate().map(move |(at, item)| {
            let goto = self.automaton.items.all[item].next.and_then(|symbol| state.target(symbol));
            [
                if at < state.kernel.len() { "kernel" } else { "closure" }.to_owned(),
                self.item_text(item),
                self.lookahead(id, item).map(|set| set_text(self.grammar, set)).unwrap_or_default(),
                goto.map(|target| target.index().to_string()).unwrap_or_default(),
            ]
        })
    }

    fn prefix_text(&self, state: StateId) -> String {
        Some(words(self.grammar, self.viable_prefix(state)))
            .filter(|text| !text.is_empty())
            .unwrap_or("ε".into())
    }

    pub fn sheet(&self) -> Sheet {
        let mut sheet = Sheet::new([
            "state",
            "viable prefix",
            "inadequate",
            "part",
            "item",
            "lookahead",
            "goto",
        ]);
        for id in self.automaton.states.ids() {
            let about = [
                id.0.to_string(),
                self.prefix_text(id),
                if self.is_inadequate(id) { "yes" } else { "no" }.to_owned(),
            ];
            sheet
                .rows
                .extend(self.item_rows(id).map(|row| about.iter().cloned().chain(row).collect()));
        }
        sheet
    }

    pub fn text(&self) -> String {
        let state_text = |id: StateId| {
            let row = |[part, item, lookahead, goto]: [String; 4]| {
                let wrapped = |before: &str, text: String, after: &str| {
                    if text.is_empty() { text } else { format!("{before}{text}{after}") }
                };
                vec![
                    format!("  {part}"),
                    item,
                    wrapped("{ ", lookahead, " }"),
                    wrapped("goto ", goto, ""),
                ]
            };
            let sheet =
                Sheet { rows: self.item_rows(id).map(row).collect(), ..Sheet::new([""; 4]) };
            let mark = if self.is_inadequate(id) { " (inadequate)" } else { "" };
            let body: String = sheet.text().split_inclusive('\n').skip(2).collect();
            format!("state {}{mark}, reached by {}\n{body}", id.0, self.prefix_text(id))
        };
        self.automaton.states.ids().map(state_text).collect::<Vec<_>>().join("\n")
    }
}
