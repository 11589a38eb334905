//! Table and lexer to the numbers from which a parser words its syntax errors. `runtime/need.rs`
//! and `runtime/broken.rs` say how they are laid out, and read them.

mod breaks;
mod hints;
mod pairs;
mod shapes;

use rustc_hash::FxHashMap;

use crate::automaton::StateId;
use crate::base::ids::{Id, IdVec};
use crate::grammar::{Grammar, NonterminalId, TokenId};
use crate::lexer::Lexer;
use crate::table::Table;

/// A record of zeros, which says nothing of a state of the parser or of the lexer.
const BLANK_LEN: usize = 8;

#[derive(Clone, Debug, Default)]
pub struct Wording {
    pub numbers: Vec<usize>,
    /// Where the record of each state of the parser starts.
    pub records: IdVec<StateId, usize>,
    /// And that of each state of the lexer, after the dead one.
    pub pattern_records: Vec<usize>,
    /// The tokens' display names, the modes' names if there are several, and then other words.
    pub names: Vec<String>,
    /// Whether the grammar names a rule or has a `%message`.
    pub is_worded: bool,
    /// Whether a message can name the token as an opener.
    pub opens: IdVec<TokenId, bool>,
    known_records: FxHashMap<Vec<usize>, usize>,
    known_names: FxHashMap<String, usize>,
}

impl Wording {
    pub fn new(grammar: &Grammar, table: &Table, lexer: &Lexer) -> Self {
        let modes = grammar.mode_names.iter().filter(|_| grammar.mode_names.len() > 1);
        let mut wording = Self {
            numbers: vec![0; BLANK_LEN],
            names: grammar
                .tokens
                .iter()
                .map(|token| &token.display)
                .chain(modes)
                .cloned()
                .collect(),
            is_worded: !grammar.messages.is_empty()
                || grammar.nonterminals.iter().any(|rule| rule.display.is_some()),
            opens: grammar.tokens.map(|_| false),
            ..Self::default()
        };
        hints::add(grammar, table, &mut wording);
        breaks::add(grammar, lexer, &mut wording);
        wording
    }

    fn append(&mut self, record: &[usize]) -> usize {
        self.numbers.extend(record);
        self.numbers.len() - record.len()
    }

    /// Where this record of a state of the parser starts.
    fn record(&mut self, record: Vec<usize>) -> usize {
        let start =
            self.known_records.get(&record).copied().unwrap_or_else(|| self.append(&record));
        self.known_records.insert(record, start);
        start
    }

    pub fn name(&mut self, words: &str) -> usize {
        *self.known_names.entry(words.to_owned()).or_insert_with_key(|words| {
            self.names.push(words.clone());
            self.names.len() - 1
        })
    }

    /// Gives `state` a record of its own, with this name as its message.
    pub fn set_message(&mut self, state: StateId, name: usize) {
        let start = self.records[state];
        let mut record = self.numbers[start..start + 4 + 4 * self.numbers[start + 3]].to_vec();
        record[2] = name;
        self.records[state] = self.record(record);
    }

    /// The numbers for a parser whose gotos are found by `column`, and not by the rule.
    pub fn numbers_with(&self, column: &dyn Fn(NonterminalId) -> usize) -> Vec<usize> {
        let mut numbers = self.numbers.clone();
        for &start in self.records.iter().filter(|&&start| self.numbers[start] > 0) {
            numbers[start + 1] = column(NonterminalId::new(self.numbers[start + 1]));
        }
        numbers
    }
}
