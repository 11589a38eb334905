//! Words the comments of direct code, which name its numbers as the grammar does.
//!
//! A block that stands for several states or productions names them all, up to a limit. Items are
//! written, and states are numbered, as `lrbuild show items` does.

use super::statement::Statement;
use crate::automaton::StateId;
use crate::base::ids::Id;
use crate::base::order::Order;
use crate::base::phrase::short_list;
use crate::codegen::api::names::shortened;
use crate::codegen::flow::{Comments, Notes};
use crate::codegen::lexer::fast::End;
use crate::grammar::{END, Grammar, NonterminalId, ProductionId, Symbol, TokenId};
use crate::table::Table;

// These limits keep the size of the comments in proportion to that of the code.
const MAX_LISTED: usize = 16;
const MAX_LINES: usize = 8;
const MAX_SYMBOLS_BESIDE_DOT: usize = 12;

/// A note says what a block of direct code stands for.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Note {
    Shift(TokenId),
    Reduce(ProductionId),
    /// The block chooses the state that follows this nonterminal.
    Goto(NonterminalId),
    /// The block chooses this state's action by the lookahead.
    State(StateId),
    /// The block chooses among the actions of a conflict, under `%glr`.
    Conflict(StateId, TokenId),
}

pub struct ParserComments<'a> {
    pub grammar: &'a Grammar,
    pub table: &'a Table,
    /// The graph refers to each note by its index here.
    pub notes: &'a [Note],
}

impl Comments<Statement> for ParserComments<'_> {
    fn before_block(&self, notes: &Notes) -> Vec<String> {
        let (mut tokens, mut rules, mut productions) = (Vec::new(), Vec::new(), Vec::new());
        let (mut states, mut conflicts) = (Vec::new(), Vec::new());
        for note in self.sorted(&notes.own) {
            match note {
                Note::Shift(token) => tokens.push(self.token(token)),
                Note::Reduce(production) => productions.push(production),
                Note::Goto(rule) => rules.push(self.symbol(Symbol::Nonterminal(rule))),
                Note::State(state) => states.push(state),
                Note::Conflict(state, token) => {
                    conflicts.push(format!("state {} on {}", state.index(), self.token(token)))
                }
            }
        }
        let mut lines = Vec::new();
        let mut bypassed = Vec::new();
        for note in self.sorted(&notes.bypassed) {
            if let Note::Reduce(production) = note {
                bypassed.push(production);
            }
        }
        add_lines(&mut lines, bypassed.len(), &|at| {
            format!("Reducing {} needs no code, and leads here.", self.item(bypassed[at], None))
        });
        let sentence = |before: &str, names: &[String]| {
            (!names.is_empty())
                .then(|| format!("{before} {}.", short_list(names, MAX_LISTED, "or")))
        };
        lines.extend(sentence("Shift", &tokens));
        add_lines(&mut lines, productions.len(), &|at| {
            format!(
                "{} {}",
                if at == 0 { "Reduce" } else { "    or" },
                self.item(productions[at], None)
            )
        });
        lines.extend(sentence("Go to the state that follows", &rules));
        let kernel = |state: StateId| 0..self.table.automaton.states[state].kernel.len();
        let mut items = Vec::new();
        for &state in &states {
            items.extend(kernel(state).map(|at| (state, at)));
        }
        add_lines(&mut lines, items.len(), &|at| {
            format!("State {}: {}", items[at].0.index(), self.kernel_item(items[at].0, items[at].1))
        });
        lines.extend(sentence("Find which action succeeds in the conflict of", &conflicts));
        lines
    }

    fn after_jump(&self, notes: &Notes) -> String {
        let name = |note: Note| match note {
            Note::Shift(token) => ("shift", self.token(token)),
            Note::Reduce(production) => ("reduce", self.item(production, None)),
            Note::Goto(rule) => ("the goto on", self.symbol(Symbol::Nonterminal(rule))),
            Note::State(state) | Note::Conflict(state, _) => ("state", state.index().to_string()),
        };
        let all: Vec<_> = self.sorted(&notes.own).into_iter().map(name).collect();
        let Some(&(first, _)) = all.first() else { return String::new() };
        let names: Vec<String> =
            all.into_iter().filter(|one| one.0 == first).map(|one| one.1).collect();
        format!("to {first} {}", short_list(&names, if first == "reduce" { 1 } else { 3 }, "or"))
    }

    fn after_arm(&self, on: &Statement, numbers: &[usize]) -> String {
        let name = |&number: &usize| match on {
            Statement::LookaheadKind => self.token(TokenId::new(number)),
            Statement::StartRule => self.symbol(Symbol::Nonterminal(self.grammar.starts[number])),
            Statement::TopState => self.kernel_item(StateId::new(number), 0),
            _ => format!("action {number}"),
        };
        let (max, otherwise) = match on {
            Statement::LookaheadKind => (MAX_LISTED, "any other token"),
            Statement::StartRule => (MAX_LISTED, "any other start rule"),
            Statement::TopState => (1, "any other state"),
            _ => (1, "no action succeeds"),
        };
        match numbers {
            [] => otherwise.to_owned(),
            _ => short_list(&numbers.iter().map(name).collect::<Vec<_>>(), max, "or"),
        }
    }

    fn after_statement(&self, statement: &Statement) -> String {
        match *statement {
            Statement::Push(Some(state)) => self.kernel_item(StateId::new(state), 0),
            Statement::Consume(End::Unscanned(kind)) => self.token(TokenId::new(kind)),
            Statement::Accept { .. } => "Accept the input.".to_owned(),
            _ => String::new(),
        }
    }
}

impl ParserComments<'_> {
    fn sorted(&self, indices: &[usize]) -> Vec<Note> {
        let mut notes: Vec<Note> = indices.iter().map(|&index| self.notes[index]).collect();
        notes.order_distinct();
        notes
    }

    fn token(&self, token: TokenId) -> String {
        if token == END { "end of input".to_owned() } else { self.symbol(Symbol::Token(token)) }
    }

    fn symbol(&self, symbol: Symbol) -> String {
        shortened(self.grammar.spell(symbol))
    }

    fn kernel_item(&self, state: StateId, at: usize) -> String {
        let automaton = &self.table.automaton;
        let item = &automaton.items.all[automaton.states[state].kernel[at]];
        self.item(item.production, Some(item.dot))
    }

    /// Writes `E -> E "+" • T`, leaving out the symbols that are far from the dot or from the end.
    fn item(&self, production: ProductionId, dot: Option<usize>) -> String {
        let production = &self.grammar.productions[production];
        let (len, middle) = (production.rhs.len(), dot.unwrap_or(production.rhs.len()));
        let first = middle.saturating_sub(MAX_SYMBOLS_BESIDE_DOT);
        let end = len.min(middle + MAX_SYMBOLS_BESIDE_DOT);
        let mut text = self.symbol(Symbol::Nonterminal(production.lhs)) + " ->";
        text += if first > 0 { " ..." } else { "" };
        for at in first..=end {
            text += if dot == Some(at) { " •" } else { "" };
            if at < end {
                text.extend([" ", &self.symbol(production.rhs[at])]);
            }
        }
        text += if end < len { " ..." } else { "" };
        text + if len == 0 && dot.is_none() { " %empty" } else { "" }
    }
}

/// Adds `count` lines, or the first few and a line that counts the rest.
fn add_lines(lines: &mut Vec<String>, count: usize, line: &dyn Fn(usize) -> String) {
    let shown = if count > MAX_LINES + 1 { MAX_LINES } else { count };
    lines.extend((0..shown).map(line));
    lines.extend((shown < count).then(|| format!("    and {} more", count - shown)));
}
