//! The lexer's common cases as direct code. Whatever needs backing up, a mode or a whole Unicode
//! character is handed to the general scanner, which starts the token again.

use askama::Template;
use rustc_hash::FxHashMap;

use super::bytes::{Bytes, Edge};
use super::keywords::{self, Keywords};
use super::runs::{Pass, Runs, WordTest};
use crate::base::ids::{Id, IdVec};
use crate::codegen::Job;
use crate::codegen::arrays::Array;
use crate::codegen::flow::{Block, BlockId, Code, Exit, Flow};
use crate::codegen::lexer::scanner::{kind_of, skip_kind};
use crate::grammar::{Grammar, TokenId};
use crate::lexer::LexerStateId;

/// A larger DFA is slower to compile than it is worth.
const MOST_STATES: usize = 500;
/// The byte at the end of the input.
const NO_BYTE: usize = 256;

/// How the parser finds the end of a token that it shifts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum End {
    Known,
    AfterOneByte,
    /// Its first byte told its kind, which is this, and it has not been scanned yet.
    Unscanned(usize),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Template)]
#[template(path = "parser/lexer_statement.rs.txt")]
pub enum Statement {
    Advance,
    Pass(Pass),
    /// Gives up unless these bytes come next, and moves to the last of them.
    Expect(Vec<usize>),
    /// Leaves to the general scanner the text that it has seen fail.
    Guard,
    Byte,
    Found(usize),
    FoundWord(usize),
    GiveUp,
}

pub struct FastLexer {
    /// By byte: a token's kind, a blank, or one more than that for "scan it".
    pub first_byte: Array,
    pub scan: Code<Statement>,
    /// For each token that is scanned only when it is shifted.
    pub late_scans: Vec<(usize, Code<Statement>)>,
    pub ends: IdVec<TokenId, End>,
    pub sets: Vec<Array>,
    pub word_tests: Vec<WordTest>,
    pub keywords: Option<Keywords>,
}

impl FastLexer {
    pub fn new(job: Job<'_>) -> Self {
        let grammar = job.grammar;
        let (keywords, rest, hosts) = keywords::split(job)
            .map_or((None, None, Vec::new()), |(a, b, c)| (Some(a), Some(b), c));
        let lexer = rest.as_ref().unwrap_or(job.lexer);
        let needs_scan = skip_kind(grammar) + 1;
        let mut ends = grammar.tokens.map(|_| End::Known);
        if lexer.states.len() > MOST_STATES {
            let mut flow = Flow::default();
            flow.add(Vec::new(), Exit::Return(Statement::GiveUp));
            let first_byte = Array::new("FIRST_BYTE", [needs_scan; 256]);
            return Self {
                first_byte,
                scan: flow.into_code(),
                late_scans: Vec::new(),
                ends,
                sets: Vec::new(),
                word_tests: Vec::new(),
                keywords: None,
            };
        }
        let bytes = Bytes::new(grammar, lexer);
        let owners = sole_tokens(grammar, &bytes, &hosts);
        let first = bytes.edges[bytes.start].map(|edge| match edge {
            Edge::To(state) if bytes.is_blank(state) => skip_kind(grammar),
            Edge::To(state) => owners.get(&state).map_or(needs_scan, |token| token.index()),
            _ => needs_scan,
        });
        let first: Vec<usize> = first
            .into_iter()
            .enumerate()
            .map(|(byte, kind)| if byte < 0x80 { kind } else { needs_scan })
            .collect();
        let mut builder = Builder { grammar, bytes: &bytes, hosts: &hosts, runs: Runs::default() };
        let mut late_scans = Vec::new();
        for token in grammar.tokens.ids().filter(|token| first.contains(&token.index())) {
            let mut states =
                owners.iter().filter(|(_, owner)| **owner == token).map(|(state, _)| *state);
            if states.all(|state| lexer.states[state].edges.is_empty()) {
                ends[token] = End::AfterOneByte;
            } else {
                ends[token] = End::Unscanned(token.index());
                late_scans.push((token.index(), builder.code(&first, token.index(), false)));
            }
        }
        let scan = builder.code(&first, needs_scan, bytes.can_overshoot.contains(&true));
        let (sets, word_tests) = builder.runs.finish();
        Self {
            first_byte: Array::new("FIRST_BYTE", first),
            scan,
            late_scans,
            ends,
            sets,
            word_tests,
            keywords,
        }
    }
}

/// The first states that can lead to one token only, of tokens that start in no other way.
fn sole_tokens(
    grammar: &Grammar,
    bytes: &Bytes<'_>,
    hosts: &[LexerStateId],
) -> FxHashMap<LexerStateId, TokenId> {
    let mut is_spoilt = grammar.tokens.map(|_| false);
    let is_special = |lexeme: &&crate::grammar::Lexeme| {
        lexeme.mode.index() > 0 || lexeme.mode_change.is_some() || lexeme.scan.is_some()
    };
    grammar
        .lexemes
        .iter()
        .filter(is_special)
        .filter_map(|lexeme| lexeme.token)
        .for_each(|token| is_spoilt[token] = true);
    let mut owners = FxHashMap::default();
    for (first, is_ascii) in bytes.first_states() {
        let tokens: Vec<Option<TokenId>> = bytes
            .beyond(first)
            .flat_map(|state| bytes.matches(state))
            .map(|lexeme| lexeme.token)
            .collect();
        let is_simple = is_ascii
            && bytes
                .beyond(first)
                .all(|state| !hosts.contains(&state) && !bytes.can_overshoot[state.index()]);
        match tokens[0] {
            Some(token) if is_simple && tokens.iter().all(|other| *other == tokens[0]) => {
                _ = owners.insert(first, token);
            }
            _ => tokens.into_iter().flatten().for_each(|token| is_spoilt[token] = true),
        }
    }
    owners.retain(|_, token| !is_spoilt[*token]);
    owners
}

struct Builder<'a> {
    grammar: &'a Grammar,
    bytes: &'a Bytes<'a>,
    hosts: &'a [LexerStateId],
    runs: Runs,
}

impl Builder<'_> {
    /// Scans the tokens whose first bytes have this `kind`.
    fn code(&mut self, first: &[usize], kind: usize, is_guarded: bool) -> Code<Statement> {
        let mut flow = Flow::default();
        let entry = flow.reserve();
        let give_up = flow.add(Vec::new(), Exit::Return(Statement::GiveUp));
        let mut blocks: FxHashMap<LexerStateId, BlockId> = FxHashMap::default();
        let mut pending = Vec::new();
        let mut target = |flow: &mut Flow<Statement>,
                          pending: &mut Vec<(LexerStateId, BlockId)>,
                          edge: Edge,
                          stop: BlockId| match edge {
            Edge::None => stop,
            Edge::Undecided => give_up,
            Edge::To(state) => *blocks.entry(state).or_insert_with(|| {
                pending.push((state, flow.reserve()));
                pending[pending.len() - 1].1
            }),
        };
        let starts = self.bytes.edges[self.bytes.start]
            .into_iter()
            .enumerate()
            .filter(|(byte, _)| first[*byte] == kind);
        let cases = starts
            .map(|(byte, edge)| (byte, target(&mut flow, &mut pending, edge, give_up)))
            .collect();
        flow.blocks[entry] = Block {
            statements: is_guarded.then_some(Statement::Guard).into_iter().collect(),
            exit: Flow::switch(Statement::Byte, cases),
        };
        while let Some((state, block)) = pending.pop() {
            if let Some((spelling, last)) = self.bytes.only_way_on(state) {
                let exit = Exit::Jump(target(&mut flow, &mut pending, Edge::To(last), give_up));
                let statements = vec![Statement::Advance, Statement::Expect(spelling)];
                flow.blocks[block] = Block { statements, exit };
                continue;
            }
            let stop =
                match self.bytes.plain_match(state).map(|lexeme| kind_of(self.grammar, lexeme)) {
                    Some(kind) if self.hosts.contains(&state) => {
                        flow.add(Vec::new(), Exit::Return(Statement::FoundWord(kind)))
                    }
                    Some(kind) => flow.add(Vec::new(), Exit::Return(Statement::Found(kind))),
                    None => give_up,
                };
            let row = &self.bytes.edges[state];
            let stays: Vec<bool> = row.iter().map(|edge| *edge == Edge::To(state)).collect();
            let leaving = row.iter().enumerate().filter(|(byte, _)| !stays[*byte]);
            let cases = leaving
                .map(|(byte, &edge)| (byte, target(&mut flow, &mut pending, edge, stop)))
                .chain([(NO_BYTE, stop)])
                .collect();
            let statements = [Statement::Advance]
                .into_iter()
                .chain(self.runs.pass(stays).map(Statement::Pass))
                .collect();
            flow.blocks[block] = Block { statements, exit: Flow::switch(Statement::Byte, cases) };
        }
        flow.into_code()
    }
}
