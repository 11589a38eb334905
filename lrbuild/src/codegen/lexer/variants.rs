//! The DFA that the fast lexer follows: one variant for each mode and context, without the
//! keywords and without the soft tokens that the context rules out. The variants are minimised
//! together (Moore, 1956), so they share all that does not differ.

use super::contexts::{Contexts, Verdict};
use super::keywords::Keywords;
use super::kinds::kind_of;
use crate::base::graph::{reachable, reversed};
use crate::base::ids::Id;
use crate::base::interner::Interner;
use crate::grammar::{Grammar, LexemeId, ModeChange};
use crate::lexer::{ClassId, Lexer, LexerStateId, is_soft};

/// A larger DFA is slower to compile than it is worth.
const MAX_STATES: usize = 800;
const MAX_STATES_BEFORE_MINIMISING: usize = 30_000;
/// The variants are limited, since each has a table of 256 first bytes.
const MAX_VARIANTS: usize = 128;

/// The outcome is what the fast lexer does if its scan stops in a state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Outcome {
    None,
    Found {
        kind: usize,
        change: Option<ModeChange>,
        keywords: Option<usize>,
    },
    /// The stack must decide between a soft token and a hard one. The second kind is 0 if finding
    /// the hard token takes another scan.
    UndecidedSoft(usize, usize),
    /// The text matches, but only the general scanner can finish the match.
    General,
}

pub struct State {
    /// The edges are sorted by class.
    pub edges: Vec<(ClassId, usize)>,
    pub outcome: Outcome,
}

pub struct Variants {
    pub states: Vec<State>,
    /// This is the start state of each variant.
    pub starts: Vec<usize>,
    /// This is the variant to use, indexed by mode and then by context.
    pub of_context: Vec<usize>,
}

impl Variants {
    pub fn new(
        grammar: &Grammar,
        lexer: &Lexer,
        keywords: &Keywords,
        contexts: &Contexts,
    ) -> Option<Self> {
        let is_soft_in_dfa =
            |id: &LexemeId| is_soft(grammar, &grammar.lexemes[*id]) && !keywords.is_hashed[*id];
        let soft_kinds: Vec<usize> = grammar
            .lexemes
            .ids()
            .filter(is_soft_in_dfa)
            .map(|id| kind_of(grammar, &grammar.lexemes[id]))
            .collect();
        // Contexts that agree on those soft tokens have the same variants, so the first stands for
        // all.
        let (mut rows, mut firsts) = (Interner::default(), Vec::new());
        let mut representatives = Vec::new();
        for (context, row) in contexts.verdicts.iter().enumerate() {
            let number = rows.number(soft_kinds.iter().map(|&kind| row[kind]).collect::<Vec<_>>());
            firsts.extend((number == firsts.len()).then_some(context));
            representatives.push(firsts[number]);
        }
        let targets =
            lexer.states.map(|state| state.edges.iter().map(|edge| edge.1.index()).collect());
        let soft_states =
            lexer.states.entries().filter(|(_, state)| state.matches.iter().any(is_soft_in_dfa));
        let varies =
            reachable(&reversed(&targets.into_vec()), soft_states.map(|(id, _)| id.index()));

        let mut nodes: Interner<(LexerStateId, usize)> = Interner::default();
        let node = |state: LexerStateId, context: usize| {
            (state, if varies[state.index()] { context } else { 0 })
        };
        let mut starts = Vec::new();
        for &start in lexer.starts.iter() {
            starts
                .extend(representatives.iter().map(|&context| nodes.number(node(start, context))));
        }
        let mut states = Vec::new();
        while let Some(&(id, context)) = nodes.items.get(states.len()) {
            let state = &lexer.states[id];
            let edges =
                state.edges.iter().map(|edge| (edge.0, nodes.number(node(edge.1, context))));
            let edges = edges.collect();
            let matches = state.matches.iter().chain(&state.beaten).copied();
            let outcome =
                outcome(grammar, keywords, &contexts.verdicts[context], matches.collect());
            states.push(State { edges, outcome });
            (states.len() <= MAX_STATES_BEFORE_MINIMISING).then_some(())?;
        }
        prune(&mut states);
        let (states, classes) = minimise(states)?;
        let mut variants = Interner::default();
        let of_context = starts.into_iter().map(|start| variants.number(classes[start])).collect();
        (variants.items.len() <= MAX_VARIANTS).then_some(Self {
            states,
            starts: variants.items,
            of_context,
        })
    }
}

/// `matches` lists the best match first.
fn outcome(
    grammar: &Grammar,
    keywords: &Keywords,
    row: &[Verdict],
    mut matches: Vec<LexemeId>,
) -> Outcome {
    let verdict = |id: LexemeId| {
        grammar.lexemes[id].token.map_or(Verdict::Always, |token| row[token.index()])
    };
    matches.retain(|&id| !keywords.is_hashed[id] && verdict(id) != Verdict::Never);
    let Some(&best) = matches.first() else { return Outcome::None };
    let (lexeme, kind) = (&grammar.lexemes[best], kind_of(grammar, &grammar.lexemes[best]));
    match verdict(best) {
        _ if lexeme.scan.is_some() => Outcome::General,
        Verdict::Ask => {
            let sure = matches.get(1).filter(|&&id| verdict(id) == Verdict::Always);
            let sure = sure.map(|&id| &grammar.lexemes[id]);
            let plain = sure.filter(|next| next.mode_change.is_none() && next.scan.is_none());
            Outcome::UndecidedSoft(kind, plain.and_then(|next| next.token).map_or(0, Id::index))
        }
        _ => Outcome::Found { kind, change: lexeme.mode_change, keywords: keywords.hosts[best] },
    }
}

pub fn successors(states: &[State]) -> Vec<Vec<usize>> {
    states.iter().map(|state| state.edges.iter().map(|edge| edge.1).collect()).collect()
}

/// Drops the edges from which nothing can match any more.
fn prune(states: &mut [State]) {
    let matching = (0..states.len()).filter(|&state| states[state].outcome != Outcome::None);
    let is_live = reachable(&reversed(&successors(states)), matching);
    states.iter_mut().for_each(|state| state.edges.retain(|edge| is_live[edge.1]));
}

/// Returns the states of the minimal DFA, and which of them each old state has become.
fn minimise(states: Vec<State>) -> Option<(Vec<State>, Vec<usize>)> {
    let (mut classes, mut count) = (vec![0; states.len()], 0);
    loop {
        let mut shapes = Interner::default();
        let shape = |state: &State| {
            let edges: Vec<_> = state.edges.iter().map(|edge| (edge.0, classes[edge.1])).collect();
            shapes.number((state.outcome, edges))
        };
        classes = states.iter().map(shape).collect();
        // Classes are numbered by their first members, so a round that splits none renames none.
        if std::mem::replace(&mut count, shapes.items.len()) == shapes.items.len() {
            let fewest = shapes.items.into_iter().map(|(outcome, edges)| State { edges, outcome });
            return Some((fewest.collect(), classes));
        }
        (count <= MAX_STATES).then_some(())?;
    }
}
