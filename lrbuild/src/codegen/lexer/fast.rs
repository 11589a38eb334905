//! The lexer's common cases as code. Where this code gives up, the general scanner takes over.

use askama::Template;
use rustc_hash::FxHashMap;

use super::byte_dfa::{ByteDfa, Edge};
use super::contexts::Contexts;
use super::kinds::skip_kind;
use super::runs::{Pass, Runs, WordTest};
use super::variants::{Outcome, Variants};
use crate::base::ids::{Id, IdVec};
use crate::base::interner::Interner;
use crate::base::phrase::short_list;
use crate::codegen::Job;
use crate::codegen::api::names::shortened;
use crate::codegen::arrays::Array;
use crate::codegen::flow::{Block, BlockId, Code, Comments, Exit, Flow, into_code};
use crate::grammar::{Grammar, ModeChange, TokenId};

/// This number stands for the byte at the end of the input.
const NO_BYTE: usize = 256;

/// This says how the parser finds the end of a token that it shifts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum End {
    Known,
    AfterOneByte,
    /// The token's first byte told its kind, which is this number, and it has not been scanned yet.
    Unscanned(usize),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Template)]
#[template(path = "parser/lexer_statement.rs.txt")]
pub enum Statement {
    Advance,
    Pass(Pass),
    /// This gives up unless these bytes come next, and moves to the last of them.
    Expect(Vec<usize>),
    /// This gives up within text on which the general scanner has already failed, which keeps the
    /// time linear.
    Guard,
    /// This is the entry of the table of first bytes.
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
    /// This returns an undecided soft token, with the hard token that it would otherwise be.
    Undecided(usize, usize),
    GiveUp,
}

pub struct FastLexer {
    pub scan: Code<Statement>,
    /// Each token that is scanned only when it is shifted has a scan of its own.
    pub deferred_scans: Vec<(usize, Code<Statement>)>,
    pub ends: IdVec<TokenId, End>,
    /// Some skipped text needs a scan, because it is more than blanks that the first byte tells.
    pub scans_skips: bool,
    pub arrays: Vec<Array>,
    pub word_tests: Vec<WordTest>,
}

impl FastLexer {
    pub fn new(
        job: Job<'_>,
        variants: Option<&Variants>,
        contexts: &Contexts,
        defers_scans: bool,
    ) -> Self {
        let (grammar, skip) = (job.grammar, skip_kind(job.grammar));
        let (states, starts) =
            variants.map_or((&[][..], &[][..]), |all| (&all.states, &all.starts));
        let dfa = ByteDfa::new(&job.lexer.alphabet, states, grammar.last_narrow_letter());
        let (owners, mut ends) = tokens_by_first_byte(grammar, &dfa, starts, defers_scans);
        // The table of first bytes holds the kind of a token, the kind of a skip for a blank, or a
        // higher number that names the edge to follow.
        let (mut first, mut scanned) = (Vec::new(), Interner::default());
        let mut deferred: IdVec<TokenId, Vec<(usize, Edge)>> = grammar.tokens.map(|_| Vec::new());
        scanned.number(Edge::NeedsCharacter);
        for &start in starts {
            for (byte, &edge) in dfa.edges[start].iter().enumerate() {
                first.push(match edge {
                    Edge::To(state)
                        if byte <= grammar.last_narrow_letter() as usize
                            && dfa.is_blank(start, state, skip) =>
                    {
                        skip
                    }
                    Edge::To(state) if owners.contains_key(&state) => {
                        let cases = &mut deferred[owners[&state]];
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

        let mut builder = Builder { grammar, dfa: &dfa, skip, runs: Runs::default() };
        let mut deferred_scans = Vec::new();
        for (token, cases) in deferred.entries() {
            if cases.is_empty() {
                ends[token] = End::Known;
            } else if ends[token] != End::AfterOneByte {
                // A token that began as an undecided soft token may start with any other byte.
                let other = contexts.has_undecided().then_some((NO_BYTE, Edge::NeedsCharacter));
                let cases = cases.iter().copied().chain(other).collect();
                deferred_scans.push((token.index(), builder.code(Statement::Byte, cases, false)));
            }
        }
        let cases = (skip + 1..).zip(scanned.items).collect();
        let scan = builder.code(Statement::First, cases, dfa.can_overrun.contains(&true));
        let (mut arrays, word_tests) = builder.runs.finish();
        let of_context = variants.filter(|_| starts.len() > 1).map(|all| all.of_context.clone());
        arrays.extend([
            Array::new("VARIANT", of_context.unwrap_or_default()),
            Array::new("FIRST_BYTE", first),
        ]);
        let may_skip = |state: usize| {
            let outcome = dfa.states[state].outcome;
            outcome == Outcome::General
                || matches!(outcome, Outcome::Found { kind, .. } if kind == skip)
        };
        let scans_skips = starts.is_empty()
            || starts.iter().any(|&start| {
                dfa.first_states(&[start]).into_iter().any(|(state, is_ascii)| {
                    !(is_ascii && dfa.is_blank(start, state, skip))
                        && dfa.reachable_from(state).into_iter().any(may_skip)
                })
            });
        Self { scan, deferred_scans, ends, scans_skips, arrays, word_tests }
    }
}

/// Finds the tokens whose first byte always tells their kind. Returns the token for each state that
/// such a byte leads to, and how the parser finds the end of each token. Unless `defers_scans`,
/// only tokens of one byte count.
fn tokens_by_first_byte(
    grammar: &Grammar,
    dfa: &ByteDfa<'_>,
    starts: &[usize],
    defers_scans: bool,
) -> (FxHashMap<usize, TokenId>, IdVec<TokenId, End>) {
    let mut ends = grammar.tokens.map(|_| End::AfterOneByte);
    let mut excluded: Vec<usize> = Vec::new();
    let special = grammar
        .lexemes
        .iter()
        .filter(|lexeme| lexeme.mode_change.is_some() || lexeme.scan.is_some());
    excluded.extend(special.filter_map(|lexeme| lexeme.token).map(Id::index));
    excluded.extend(grammar.indentation.as_ref().map(|indentation| indentation.tokens[0].index()));
    let mut owners = FxHashMap::default();
    for (first, is_ascii) in dfa.first_states(starts) {
        let (mut kinds, mut is_simple) = (Vec::new(), is_ascii);
        for state in dfa.reachable_from(first) {
            is_simple &= !dfa.can_overrun[state];
            match dfa.states[state].outcome {
                Outcome::None => {}
                Outcome::Found { kind, keywords, .. } => {
                    is_simple &= keywords.is_none();
                    kinds.push(kind);
                }
                Outcome::UndecidedSoft(soft, hard) => kinds.extend([soft, hard]),
                Outcome::General => is_simple = false,
            }
        }
        let is_one_byte = dfa.states[first].edges.is_empty();
        let sole = kinds
            .first()
            .filter(|&kind| *kind < ends.len() && kinds.iter().all(|other| other == kind));
        match sole {
            Some(&kind) if is_simple && (defers_scans || is_one_byte) => {
                owners.insert(first, TokenId::new(kind));
                if !is_one_byte {
                    ends[TokenId::new(kind)] = End::Unscanned(kind);
                }
            }
            _ => excluded.extend(kinds),
        }
    }
    excluded.retain(|&kind| kind < ends.len());
    excluded.into_iter().for_each(|kind| ends[TokenId::new(kind)] = End::Known);
    owners.retain(|_, token| ends[*token] != End::Known);
    (owners, ends)
}

struct Builder<'a> {
    grammar: &'a Grammar,
    dfa: &'a ByteDfa<'a>,
    skip: usize,
    runs: Runs,
}

impl Builder<'_> {
    /// Writes a scan that starts by switching on `on`, with an edge in `starts` for each case.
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
            Edge::NeedsCharacter => give_up,
            Edge::To(state) => *blocks.entry(state).or_insert_with(|| {
                pending.push((state, flow.reserve()));
                pending[pending.len() - 1].1
            }),
        };
        let can_give_up = starts.iter().any(|start| start.1 == Edge::NeedsCharacter);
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
            if let Some((spelling, last)) = self.dfa.forced_bytes(state) {
                let exit = Exit::Jump(target(&mut flow, &mut pending, Edge::To(last), give_up));
                let statements = vec![Statement::Advance, Statement::Expect(spelling)];
                flow.blocks[block] = Block { statements, exit };
                continue;
            }
            let (statements, result) = self.finish(self.dfa.states[state].outcome);
            let stop = flow.add(statements, Exit::Return(result));
            let row = &self.dfa.edges[state];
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
        into_code(flow, 0, self)
    }

    /// Returns the statements that run when a scan stops with this outcome, and then the one that
    /// returns.
    fn finish(&self, outcome: Outcome) -> (Vec<Statement>, Statement) {
        match outcome {
            Outcome::None | Outcome::General => (Vec::new(), Statement::GiveUp),
            Outcome::UndecidedSoft(soft, hard) => (Vec::new(), Statement::Undecided(soft, hard)),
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

impl Comments<Statement> for Builder<'_> {
    fn after_arm(&self, on: &Statement, numbers: &[usize]) -> String {
        const MAX_RANGES: usize = 8;
        if *on != Statement::Byte {
            return String::new();
        }
        let show = |number: usize| match u8::try_from(number) {
            Ok(byte) => format!("'{}'", byte.escape_ascii()),
            Err(_) => "end of input".to_owned(),
        };
        let range = |run: &[usize]| match *run {
            [first, .., last] => format!("{}..={}", show(first), show(last)),
            _ => show(run[0]),
        };
        let runs = numbers.chunk_by(|&one, &next| one + 1 == next && next != NO_BYTE);
        short_list(&runs.map(range).collect::<Vec<_>>(), MAX_RANGES, "or")
    }

    fn after_statement(&self, statement: &Statement) -> String {
        let name = |kind: usize| match kind {
            _ if kind == self.skip => "skipped text".to_owned(),
            _ => shortened(&self.grammar.tokens[TokenId::new(kind)].spelling),
        };
        match *statement {
            Statement::Found(kind) => name(kind),
            Statement::FoundWord { name: kind, .. } => format!("a keyword, or else {}", name(kind)),
            Statement::Undecided(soft, _) => format!("{}, if the parser can take it", name(soft)),
            _ => String::new(),
        }
    }
}
