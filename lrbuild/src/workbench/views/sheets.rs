//! The collection and the table as sheets, for the command line.

use super::states::Collection;
use super::tables::{cell, note};
use crate::automaton::StateId;
use crate::base::ids::Id;
use crate::grammar::{Grammar, ProductionId, Symbol};
use crate::table::Table;
use crate::workbench::sheet::Sheet;
use crate::workbench::top_down::ll1;
use crate::workbench::{columns, rule_text, set_text, words};

/// ACTION and GOTO.
pub fn table(grammar: &Grammar, table: &Table) -> Sheet {
    let rules = ll1::shown_rules(grammar);
    let names = columns(grammar)
        .map(|token| &grammar.tokens[token].name)
        .chain(rules.iter().map(|&rule| &grammar.nonterminals[rule].name));
    let mut sheet = Sheet::new(["state"].into_iter().chain(names.map(String::as_str)));
    for (id, state) in table.automaton.states.entries() {
        let actions = columns(grammar).map(|token| cell(grammar, table, id, token));
        let gotos = rules
            .iter()
            .map(|&rule| state.goto(rule).map(|target| target.0.to_string()).unwrap_or_default());
        sheet.rows.push([id.0.to_string()].into_iter().chain(actions).chain(gotos).collect());
    }
    let mut live: Vec<ProductionId> =
        grammar.live_productions().filter(|&id| !grammar.is_start(id)).collect();
    live.sort_unstable();
    sheet.notes.extend(
        live.into_iter()
            .map(|id| format!("r{}: {}", grammar.number_of(id), rule_text(grammar, id, None))),
    );
    let contests = table.automaton.states.ids().flat_map(|state| table.contests_in(state));
    sheet.notes.extend(contests.map(|contest| note(grammar, table, contest)));
    sheet
}

impl Collection<'_> {
    pub fn viable_prefix(&self, state: StateId) -> Vec<Symbol> {
        let path = std::iter::successors(Some(state), |&state| self.previous[state]);
        let mut symbols: Vec<Symbol> =
            path.filter_map(|state| self.automaton.accessing_symbol(state)).collect();
        symbols.reverse();
        symbols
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
