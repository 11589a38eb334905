//! The records and the names that messages are made of. Equal ones are stored once.

use rustc_hash::FxHashMap;

use crate::automaton::StateId;
use crate::base::ids::{Id, IdVec};
use crate::grammar::{Grammar, NonterminalId, TokenId};
use crate::runtime::error::expectation::{
    COMPLETE_LENGTH, COMPLETE_RULE, HEADER_LEN, HINT_COUNT, HINT_LEN, MESSAGE,
};
use crate::runtime::tables::Settings;
use crate::runtime::token::TokenKind;
use crate::table::Table;

/// The fields begin with this many zeros. As a record, those say nothing of any state.
const EMPTY_RECORD_LEN: usize = 8;

#[derive(Clone, Debug, Default)]
pub struct Wording {
    /// These are the fields of all records, one record after another.
    pub fields: Vec<usize>,
    /// This says where the record of each state of the parser starts.
    pub state_records: IdVec<StateId, usize>,
    /// This says the same for each state of the lexer's DFA, with one for the dead state first.
    pub dfa_records: Vec<usize>,
    /// These are the tokens' display names, the modes' names if there are several, and then other words.
    pub names: Vec<String>,
    /// The grammar gives a rule a display name, or has a `%message`.
    pub has_own_wording: bool,
    /// This says for each token whether a message can name it as an opener.
    pub is_opener: IdVec<TokenId, bool>,
    known_records: FxHashMap<Vec<usize>, usize>,
    known_names: FxHashMap<String, usize>,
}

impl Wording {
    pub(super) fn new(grammar: &Grammar) -> Self {
        let modes = grammar.mode_names.iter().filter(|_| grammar.mode_names.len() > 1);
        let has_named_rule = grammar.nonterminals.iter().any(|rule| rule.display.is_some());
        Self {
            fields: vec![0; EMPTY_RECORD_LEN],
            names: grammar
                .tokens
                .iter()
                .map(|token| &token.display)
                .chain(modes)
                .cloned()
                .collect(),
            has_own_wording: has_named_rule || !grammar.messages.is_empty(),
            is_opener: grammar.tokens.map(|_| false),
            ..Self::default()
        }
    }

    /// Adds a record, and returns where it starts.
    pub(super) fn append(&mut self, record: &[usize]) -> usize {
        self.fields.extend(record);
        self.fields.len() - record.len()
    }

    /// Returns where this record of a parser's state starts, and adds it if it is new.
    pub(super) fn state_record(&mut self, record: Vec<usize>) -> usize {
        let start =
            self.known_records.get(&record).copied().unwrap_or_else(|| self.append(&record));
        self.known_records.insert(record, start);
        start
    }

    /// Returns the index of these words among the names, and adds them if they are new.
    pub fn name(&mut self, words: &str) -> usize {
        *self.known_names.entry(words.to_owned()).or_insert_with_key(|words| {
            self.names.push(words.clone());
            self.names.len() - 1
        })
    }

    /// Gives `state` a record of its own, with this name as its message.
    pub fn set_message(&mut self, state: StateId, name: usize) {
        let old = &self.fields[self.state_records[state]..];
        let mut record = old[..HEADER_LEN + HINT_LEN * old[HINT_COUNT]].to_vec();
        record[MESSAGE] = name;
        self.state_records[state] = self.state_record(record);
    }

    /// Returns the fields for packed tables, which know a rule by its column of GOTO.
    pub fn fields_with(&self, column: &dyn Fn(NonterminalId) -> usize) -> Vec<usize> {
        let mut fields = self.fields.clone();
        for &start in
            self.state_records.iter().filter(|&&start| self.fields[start + COMPLETE_LENGTH] > 0)
        {
            fields[start + COMPLETE_RULE] =
                column(NonterminalId::new(self.fields[start + COMPLETE_RULE]));
        }
        fields
    }

    /// Returns what the run time must know of the grammar. The wording is the last stage that adds to that.
    pub fn settings(&self, grammar: &Grammar, table: &Table) -> Settings {
        let kind = |token: TokenId| TokenKind(token.index());
        let has_openers = self.is_opener.iter().any(|&is_opener| is_opener);
        Settings {
            token_count: grammar.tokens.len(),
            error_token: grammar.error_token.map(kind),
            max_depth: grammar.settings.max_depth.as_ref().map(|limit| limit.value),
            is_generalised: table.is_generalised,
            has_stream: grammar.settings.stream.is_some(),
            has_own_wording: self.has_own_wording,
            uses_spans: !grammar.has_caller_tokens
                || has_openers
                || table.is_generalised
                || grammar.error_token.is_some(),
            has_named_modes: grammar.mode_names.len() > 1,
            indentation: grammar
                .indentation
                .as_ref()
                .map(|indentation| indentation.tokens.map(kind)),
            ends_unclosed_brackets: grammar.ends_unclosed_brackets(),
        }
    }
}
