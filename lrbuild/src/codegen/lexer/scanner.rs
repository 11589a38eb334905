//! The whole DFA as packed arrays, for the general scanner.
//!
//! A lexeme is anything that the lexer can match: a token or a skip. States and lexemes count from
//! 1 here, and 0 means none.

use super::kinds::kind_of;
use crate::base::graph::{reachable, reversed};
use crate::base::ids::Id;
use crate::base::order::Order;
use crate::codegen::arrays::{Array, Matrix};
use crate::grammar::{Grammar, Lexeme, LexemeId, ModeChange};
use crate::lexer::{Lexer, LexerState, is_soft};

pub struct Scanner {
    pub step: Matrix,
    pub arrays: Vec<Array>,
    pub has_modes: bool,
    pub has_soft: bool,
    /// These lexemes have a `%scan` function.
    pub scans: Vec<usize>,
    /// These soft tokens may change the mode.
    pub mode_changers: Vec<usize>,
}

impl Scanner {
    pub fn new(grammar: &Grammar, lexer: &Lexer) -> Self {
        let dead = LexerState::default();
        let states: Vec<&LexerState> = [&dead].into_iter().chain(lexer.states.iter()).collect();
        let rows = states.iter().map(|state| {
            state.edges.iter().map(|(class, next)| (class.index(), next.index() + 1)).collect()
        });
        let soft = |id: &&LexemeId| is_soft(grammar, &grammar.lexemes[**id]);
        let hard_match = |state: &&LexerState| {
            state.matches.iter().find(|id| !soft(id)).map_or(0, |id| id.index() + 1)
        };
        let by_lexeme = |name: &str, number: &dyn Fn(&Lexeme) -> usize| {
            Array::new(name, [0].into_iter().chain(grammar.lexemes.iter().map(number)))
        };
        let wide = lexer.alphabet.wide_runs();
        let mut arrays = vec![
            Array::new(
                "ASCII_CLASS",
                ('\0'..=grammar.last_narrow_letter())
                    .map(|character| lexer.alphabet.class_of(character).index()),
            ),
            Array::new("WIDE_FIRST", wide.iter().map(|run| run.0 as usize)),
            Array::new("WIDE_CLASS", wide.iter().map(|run| run.1.index())),
            Array::new("MODE_START", lexer.starts.iter().map(|state| state.index() + 1)),
            Array::new("HARD_MATCH", states.iter().map(hard_match)),
            by_lexeme("LEXEME_KIND", &|lexeme| kind_of(grammar, lexeme)),
        ];
        let has_modes = grammar.lexemes.iter().any(|lexeme| lexeme.mode_change.is_some());
        let change = |lexeme: &Lexeme| match lexeme.mode_change {
            None => 0,
            Some(ModeChange::Pop) => 1,
            Some(ModeChange::Push(mode)) => 2 + mode.index(),
        };
        arrays.push(if has_modes {
            by_lexeme("MODE_CHANGE", &change)
        } else {
            Array::new("MODE_CHANGE", [])
        });
        let has_soft = grammar.tokens.iter().any(|token| token.soft);
        let (mut all, mut bounds) = (Vec::new(), vec![0]);
        for state in states.iter().filter(|_| has_soft) {
            all.extend(state.matches.iter().filter(soft).map(|id| id.index() + 1));
            bounds.push(all.len());
        }
        arrays.extend([Array::new("SOFT_MATCHES", all), Array::new("SOFT_BOUNDS", bounds)]);
        let has_flags = grammar.indentation.is_some() || grammar.settings.stream.is_some();
        arrays.push(Array::new(
            "DFA_FLAGS",
            if has_flags { dfa_flags(grammar, lexer) } else { Vec::new() },
        ));
        if let Some(indentation) = &grammar.indentation {
            arrays.push(Array::new(
                "LAYOUT_ROLE",
                grammar.tokens.ids().map(|token| indentation.role(token)),
            ));
        }
        let mode_changers = grammar
            .lexemes
            .iter()
            .filter(|lexeme| lexeme.mode_change.is_some() && is_soft(grammar, lexeme));
        let mut mode_changers: Vec<usize> =
            mode_changers.map(|lexeme| kind_of(grammar, lexeme)).collect();
        mode_changers.order_distinct();
        let scans = grammar
            .lexemes
            .entries()
            .filter(|(_, lexeme)| lexeme.scan.is_some())
            .map(|(id, _)| id.index() + 1);
        Self {
            step: Matrix::new("dfa_cell", lexer.alphabet.class_count, rows),
            arrays,
            has_modes,
            has_soft,
            scans: scans.collect(),
            mode_changers,
        }
    }
}

/// Returns four bits for each state, from the lowest: it can lead to a skip, it can lead to a token
/// or a `%scan` function, it has edges, and it matches a lexeme with a `%scan` function.
fn dfa_flags(grammar: &Grammar, lexer: &Lexer) -> Vec<usize> {
    let targets = lexer.states.map(|state| state.edges.iter().map(|edge| edge.1.index()).collect());
    let sources = reversed(&targets.into_vec());
    let has = |state: &LexerState, is_wanted: fn(&Lexeme) -> bool| {
        state.matches.iter().any(|&id| is_wanted(&grammar.lexemes[id]))
    };
    let leading_to = |is_wanted: fn(&Lexeme) -> bool| {
        let ends = lexer.states.entries().filter(|(_, state)| has(state, is_wanted));
        reachable(&sources, ends.map(|(id, _)| id.index()))
    };
    let may_skip = leading_to(|lexeme| lexeme.token.is_none());
    let may_be_token = leading_to(|lexeme| lexeme.token.is_some() || lexeme.scan.is_some());
    let bits = lexer.states.iter().enumerate().map(|(at, state)| {
        let bits = [
            may_skip[at],
            may_be_token[at],
            !state.edges.is_empty(),
            has(state, |lexeme| lexeme.scan.is_some()),
        ];
        bits.into_iter().rev().fold(0, |all, bit| 2 * all + usize::from(bit))
    });
    [0].into_iter().chain(bits).collect()
}
