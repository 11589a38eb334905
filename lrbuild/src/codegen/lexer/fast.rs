//! The lexer's common cases as code. `runtime/peek.rs` calls it, and takes over where it gives up.

use askama::Template;
use rustc_hash::FxHashMap;

use super::bytes::{Bytes, Edge};
use super::contexts::Contexts;
use super::runs::{Pass, Runs, WordTest};
use super::skip_kind;
use super::variants::{Outcome, Variants};
use crate::base::ids::{Id, IdVec};
use crate::base::interner::Interner;
use crate::codegen::Job;
use crate::codegen::arrays::Array;
use crate::codegen::flow::{Block, BlockId, Code, Exit, Flow};
use crate::grammar::{Grammar, ModeChange, TokenId};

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
    /// What the table of first bytes said.
    First,
    Byte,
    Enter {
        mode: usize,
        is_skip: bool,
    },
    Leave,
    Found(usize),
    FoundWord {
        table: usize,
        name: usize,
    },
    Doubt(usize, usize),
    GiveUp,
}

pub struct FastLexer {
    pub scan: Code<Statement>,
    /// For each token that is scanned only when it is shifted.
    pub late_scans: Vec<(usize, Code<Statement>)>,
    pub ends: IdVec<TokenId, End>,
    /// Whether any skipped text is more than blanks that the first byte tells.
    pub scans_skips: bool,
    pub arrays: Vec<Array>,
    pub word_tests: Vec<WordTest>,
}

impl FastLexer {
    pub fn new(
        job: Job<'_>,
        variants: Option<&Variants>,
        contexts: &Contexts,
        is_late: bool,
    ) -> Self {
        let (grammar, skip) = (job.grammar, skip_kind(job.grammar));
        let (states, starts) =
            variants.map_or((&[][..], &[][..]), |all| (&all.states, &all.starts));
        let bytes = Bytes::new(&job.lexer.alphabet, states, grammar.last_narrow_letter());
        let (owners, mut ends) = sole_tokens(grammar, &bytes, starts, is_late);
        // By byte: a token's kind, a blank, or a number above those for the edge to follow.
        let (mut first, mut scanned) = (Vec::new(), Interner::default());
        let mut late: IdVec<TokenId, Vec<(usize, Edge)>> = grammar.tokens.map(|_| Vec::new());
        scanned.number(Edge::Undecided);
        for &start in starts {
            for (byte, &edge) in bytes.edges[start].iter().enumerate() {
                first.push(match edge {
                    Edge::To(state)
                        if byte <= grammar.last_narrow_letter() as usize
                            && bytes.is_blank(start, state, skip) =>
                    {
                        skip
                    }
                    Edge::To(state) if owners.contains_key(&state) => {
                        let cases = &mut late[owners[&state]];
                        cases.extend(
                            cases.iter().all(|case| case.0 != byte).then_some((byte, edge)),
                        );
                        owners[&state].index()
                    }
                    Edge::To(_) => skip + 1 + scanned.number(edge),
                    _ => skip + 1,
                });
            }
        }
        first.resize(first.len().max(256), skip + 1);

        let mut builder = Builder { bytes: &bytes, skip, runs: Runs::default() };
        let mut late_scans = Vec::new();
        for (token, cases) in late.entries() {
            if cases.is_empty() {
                ends[token] = End::Known;
            } else if ends[token] != End::AfterOneByte {
                // A token that was in doubt may start with any other byte.
                let other = contexts.asks().then_some((NO_BYTE, Edge::Undecided));
                let cases = cases.iter().copied().chain(other).collect();
                late_scans.push((token.index(), builder.code(Statement::Byte, cases, false)));
            }
        }
        let cases = (skip + 1..).zip(scanned.items).collect();
        let scan = builder.code(Statement::First, cases, bytes.can_overshoot.contains(&true));
        let (mut arrays, word_tests) = builder.runs.finish();
        let of_context = variants.filter(|_| starts.len() > 1).map(|all| all.of_context.clone());
        arrays.extend([
            Array::new("VARIANT", of_context.unwrap_or_default()),
            Array::new("FIRST_BYTE", first),
        ]);
        let may_skip = |state: usize| {
            let outcome = bytes.states[state].outcome;
            outcome == Outcome::General
                || matches!(outcome, Outcome::Found { kind, .. } if kind == skip)
        };
        let scans_skips = starts.is_empty()
            || starts.iter().any(|&start| {
                bytes.first_states(&[start]).into_iter().any(|(state, is_ascii)| {
                    !(is_ascii && bytes.is_blank(start, state, skip))
                        && bytes.beyond(state).into_iter().any(may_skip)
                })
            });
        Self { scan, late_scans, ends, scans_skips, arrays, word_tests }
    }
}

/// The first states that can lead to one token only, of tokens that start in no other way; and
/// how each token would end. Unless `is_late`, only tokens of one byte count.
fn sole_tokens(
    grammar: &Grammar,
    bytes: &Bytes<'_>,
    starts: &[usize],
    is_late: bool,
) -> (FxHashMap<usize, TokenId>, IdVec<TokenId, End>) {
    let mut ends = grammar.tokens.map(|_| End::AfterOneByte);
    let mut spoilt: Vec<usize> = Vec::new();
    let special = grammar
        .lexemes
        .iter()
        .filter(|lexeme| lexeme.mode_change.is_some() || lexeme.scan.is_some());
    spoilt.extend(special.filter_map(|lexeme| lexeme.token).map(Id::index));
    spoilt.extend(grammar.indentation.as_ref().map(|indentation| indentation.tokens[0].index()));
    let mut owners = FxHashMap::default();
    for (first, is_ascii) in bytes.first_states(starts) {
        let (mut kinds, mut is_simple) = (Vec::new(), is_ascii);
        for state in bytes.beyond(first) {
            is_simple &= !bytes.can_overshoot[state];
            match bytes.states[state].outcome {
                Outcome::None => {}
                Outcome::Found { kind, keywords, .. } => {
                    is_simple &= keywords.is_none();
                    kinds.push(kind);
                }
                Outcome::Doubt(soft, hard) => kinds.extend([soft, hard]),
                Outcome::General => is_simple = false,
            }
        }
        let is_one_byte = bytes.states[first].edges.is_empty();
        let sole = kinds
            .first()
            .filter(|&kind| *kind < ends.len() && kinds.iter().all(|other| other == kind));
        match sole {
            Some(&kind) if is_simple && (is_late || is_one_byte) => {
                owners.insert(first, TokenId::new(kind));
                if !is_one_byte {
                    ends[TokenId::new(kind)] = End::Unscanned(kind);
                }
            }
            _ => spoilt.extend(kinds),
        }
    }
    spoilt.retain(|&kind| kind < ends.len());
    spoilt.into_iter().for_each(|kind| ends[TokenId::new(kind)] = End::Known);
    owners.retain(|_, token| ends[*token] != End::Known);
    (owners, ends)
}

struct Builder<'a> {
    bytes: &'a Bytes<'a>,
    skip: usize,
    runs: Runs,
}

impl Builder<'_> {
    /// Scans on from the edge that `on` chooses.
    fn code(
        &mut self,
        on: Statement,
        starts: Vec<(usize, Edge)>,
        is_guarded: bool,
    ) -> Code<Statement> {
        let mut flow = Flow::default();
        let entry = flow.reserve();
        let give_up = flow.add(Vec::new(), Exit::Return(Statement::GiveUp));
        let mut blocks: FxHashMap<usize, BlockId> = FxHashMap::default();
        let mut pending = Vec::new();
        let mut target = |flow: &mut Flow<Statement>,
                          pending: &mut Vec<(usize, BlockId)>,
                          edge: Edge,
                          stop: BlockId| match edge {
            Edge::None => stop,
            Edge::Undecided => give_up,
            Edge::To(state) => *blocks.entry(state).or_insert_with(|| {
                pending.push((state, flow.reserve()));
                pending[pending.len() - 1].1
            }),
        };
        let can_give_up = starts.iter().any(|start| start.1 == Edge::Undecided);
        let cases = starts
            .into_iter()
            .map(|(key, edge)| (key, target(&mut flow, &mut pending, edge, give_up)))
            .collect();
        flow.blocks[entry] = Block {
            statements: is_guarded.then_some(Statement::Guard).into_iter().collect(),
            exit: if can_give_up {
                Exit::Switch { on, cases, default: give_up }
            } else {
                Flow::switch(on, cases)
            },
        };
        while let Some((state, block)) = pending.pop() {
            if let Some((spelling, last)) = self.bytes.only_way_on(state) {
                let exit = Exit::Jump(target(&mut flow, &mut pending, Edge::To(last), give_up));
                let statements = vec![Statement::Advance, Statement::Expect(spelling)];
                flow.blocks[block] = Block { statements, exit };
                continue;
            }
            let (statements, result) = self.finish(self.bytes.states[state].outcome);
            let stop = flow.add(statements, Exit::Return(result));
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
        flow.into_code(0)
    }

    /// What to do before returning, and what to return.
    fn finish(&self, outcome: Outcome) -> (Vec<Statement>, Statement) {
        match outcome {
            Outcome::None | Outcome::General => (Vec::new(), Statement::GiveUp),
            Outcome::Doubt(soft, hard) => (Vec::new(), Statement::Doubt(soft, hard)),
            Outcome::Found { kind, keywords: Some(table), .. } => {
                (Vec::new(), Statement::FoundWord { table, name: kind })
            }
            Outcome::Found { kind, change, .. } => {
                let change = change.map(|change| match change {
                    ModeChange::Push(mode) => {
                        Statement::Enter { mode: mode.index(), is_skip: kind == self.skip }
                    }
                    ModeChange::Pop => Statement::Leave,
                });
                (change.into_iter().collect(), Statement::Found(kind))
            }
        }
    }
}
