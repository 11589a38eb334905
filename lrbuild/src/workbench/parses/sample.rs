//! Random sentences. Each is derived at random, spelled by a walk through the lexer's DFA, and
//! kept only if the interpreter accepts it, since precedence and longest matches can forbid it.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use rustc_hash::FxHashMap;

use crate::base::graph::reversed;
use crate::base::ids::{Id, IdVec};
use crate::grammar::{
    END, Grammar, LexemeId, ModeChange, ModeId, NonterminalId, ProductionId, Symbol, TokenId,
};
use crate::interpret::{self, Input};
use crate::lexer::LexerStateId;
use crate::pipeline::Analysis;
use crate::workbench::words;

const ATTEMPTS: usize = 300;
/// The steps of a derivation that are chosen freely, at most. The rest are the shortest.
const MOST_FREE_STEPS: usize = 120;
const LONGEST_DERIVATION: usize = 1_000_000;

/// SplitMix64, so that a seed gives the same sentences whatever is installed.
pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        ((mixed ^ (mixed >> 31)) % bound.max(1) as u64) as usize
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> Option<T> {
        items.get(self.below(items.len())).copied()
    }
}

pub struct Sampler<'a> {
    analysis: &'a Analysis,
    start: usize,
    random: Random,
    /// The fewest steps in which each production derives a sentence that can be written down.
    costs: IdVec<ProductionId, usize>,
    /// Whether each token gets its shortest and plainest text.
    is_plain: bool,
    examples: Vec<Vec<char>>,
    /// For a lexeme, how far each state of the lexer is from matching it.
    distances: FxHashMap<LexemeId, Vec<usize>>,
}

impl<'a> Sampler<'a> {
    pub fn new(analysis: &'a Analysis, start: usize, seed: u64) -> Self {
        let examples = if analysis.grammar.has_caller_tokens {
            Vec::new()
        } else {
            analysis.lexer.alphabet.examples()
        };
        Self {
            analysis,
            start,
            random: Random(seed),
            costs: costs(&analysis.grammar, 0),
            is_plain: false,
            examples,
            distances: FxHashMap::default(),
        }
    }

    /// One that derives the fewest tokens, and spells them briefly.
    pub fn shortest(analysis: &'a Analysis, start: usize) -> Self {
        Self {
            costs: costs(&analysis.grammar, 100),
            is_plain: true,
            ..Self::new(analysis, start, 0)
        }
    }

    /// Text, or the names of tokens if they have no patterns. `None` if none can be found.
    pub fn sentence(&mut self) -> Option<String> {
        let (grammar, machine) = (&self.analysis.grammar, self.analysis.machine());
        (0..ATTEMPTS).find_map(|attempt| {
            // Short sentences are the likelier, and the more so after failures.
            let most = self.random.below(MOST_FREE_STEPS / (1 + attempt / 10)) + 1;
            let free_steps = self.random.below(most) + 1;
            let tokens = self.derive(grammar.starts[self.start], free_steps)?;
            let text = if grammar.has_caller_tokens {
                words(grammar, tokens.iter().copied().map(Symbol::Token))
            } else {
                self.spell(&tokens)?
            };
            let input = if grammar.has_caller_tokens {
                Input::tokens(&tokens)
            } else {
                Input::scanned(machine, &text)
            };
            interpret::parse(machine, self.start, input).reached_end.then_some(text)
        })
    }

    /// Breadth first, so that the free choices are spread over the sentence.
    pub fn derive(&mut self, rule: NonterminalId, free_steps: usize) -> Option<Vec<TokenId>> {
        let grammar = &self.analysis.grammar;
        let mut tree = crate::explain::derivation::Derivation::default();
        let mut pending = VecDeque::from([tree.leaf(Symbol::Nonterminal(rule))]);
        let mut steps = 0;
        while let Some(node) = pending.pop_front() {
            let Some(rule) = tree.nodes[node].symbol.nonterminal() else { continue };
            let mut choices = grammar.nonterminals[rule].productions.clone();
            let cheapest = choices.iter().map(|&id| self.costs[id]).min()?;
            choices.retain(|&id| {
                self.costs[id] < LONGEST_DERIVATION
                    && (steps < free_steps || self.costs[id] == cheapest)
            });
            // Of two draws the longer wins at first, or most sentences would be a single token.
            let draws = [self.random.pick(&choices)?, self.random.pick(&choices)?];
            let is_young = steps < free_steps / 4 && self.costs[draws[1]] > self.costs[draws[0]];
            pending.extend(tree.expand(grammar, node, draws[usize::from(is_young)]));
            steps += 1;
        }
        Some(
            tree.sentence()
                .into_iter()
                .filter_map(Symbol::token)
                .filter(|&token| token != END)
                .collect(),
        )
    }

    pub fn spell(&mut self, tokens: &[TokenId]) -> Option<String> {
        let grammar = &self.analysis.grammar;
        let (mut text, mut modes) = (String::new(), Vec::new());
        let (made, mut level) = (grammar.indentation.as_ref().map(|own| own.tokens), 0_usize);
        for &token in tokens {
            match made.and_then(|made| made.iter().position(|&own| own == token)) {
                Some(0) => text.push('\n'),
                Some(1) => level += 1,
                Some(_) => level = level.checked_sub(1)?,
                None if made.is_some() && (text.is_empty() || text.ends_with('\n')) => {
                    text += &"    ".repeat(level)
                }
                None => text.extend(
                    self.blank(modes.last().copied().unwrap_or_default())
                        .filter(|_| !text.is_empty()),
                ),
            }
            if grammar.is_layout_token(token) {
                continue;
            }
            let mode = modes.last().copied().unwrap_or_default();
            let fitting = grammar.lexemes.entries().filter(|(_, lexeme)| {
                lexeme.token == Some(token) && lexeme.mode == mode && lexeme.scan.is_none()
            });
            let lexeme = self.random.pick(&fitting.map(|(id, _)| id).collect::<Vec<_>>())?;
            text += &self.spell_lexeme(lexeme)?;
            match grammar.lexemes[lexeme].mode_change {
                Some(ModeChange::Push(mode)) => modes.push(mode),
                Some(ModeChange::Pop) => drop(modes.pop()),
                None => {}
            }
        }
        Some(text)
    }

    fn blank(&self, mode: ModeId) -> Option<char> {
        let Analysis { grammar, lexer, .. } = self.analysis;
        [' ', '\t', '\n'].into_iter().find(|&blank| {
            let first_match = lexer
                .step(lexer.starts[mode], blank)
                .and_then(|state| lexer.states[state].matches.first());
            first_match.is_some_and(|&id| grammar.lexemes[id].token.is_none())
        })
    }

    fn spell_lexeme(&mut self, lexeme: LexemeId) -> Option<String> {
        let Analysis { grammar, lexer, .. } = self.analysis;
        let distances =
            self.distances.entry(lexeme).or_insert_with(|| distances(self.analysis, lexeme));
        let (mut state, mut text) = (lexer.starts[grammar.lexemes[lexeme].mode], String::new());
        let free_steps = if self.is_plain { 0 } else { self.random.below(5) };
        for step in 0.. {
            let here = distances[state.index()];
            let is_useful = |next: LexerStateId| {
                distances[next.index()] < if step < free_steps { usize::MAX } else { here }
            };
            let edges = lexer.states[state].edges.iter().filter(|edge| is_useful(edge.1));
            let mut moves: Vec<(char, LexerStateId)> = edges
                .flat_map(|&(class, next)| {
                    self.examples[class.index()].iter().map(move |&c| (c, next))
                })
                .collect();
            let is_readable =
                |step: &(char, LexerStateId)| step.0.is_ascii_graphic() || step.0 == ' ';
            if here == 0 || moves.iter().any(is_readable) {
                moves.retain(is_readable);
            }
            if self.is_plain {
                moves = Vec::from_iter(
                    moves.into_iter().min_by_key(|step| (!step.0.is_lowercase(), step.0)),
                );
            }
            let Some((character, next)) = self.random.pick(&moves) else { break };
            text.push(character);
            state = next;
        }
        (distances[state.index()] == 0).then_some(text)
    }
}

fn distances(Analysis { lexer, .. }: &Analysis, lexeme: LexemeId) -> Vec<usize> {
    let earlier = reversed(
        &lexer
            .states
            .map(|state| state.edges.iter().map(|edge| edge.1.index()).collect())
            .into_vec(),
    );
    let mut distances = vec![usize::MAX; earlier.len()];
    let ends = lexer.states.entries().filter(|(_, state)| state.matches.contains(&lexeme));
    let mut pending: VecDeque<(usize, usize)> = ends.map(|(id, _)| (id.index(), 0)).collect();
    while let Some((state, distance)) = pending.pop_front() {
        if distances[state] == usize::MAX {
            distances[state] = distance;
            pending.extend(earlier[state].iter().map(|&before| (before, distance + 1)));
        }
    }
    distances
}

/// Knuth's generalisation of Dijkstra's algorithm to grammars. A step costs 1.
fn costs(grammar: &Grammar, token_cost: usize) -> IdVec<ProductionId, usize> {
    let mut can_spell = grammar.tokens.map(|_| grammar.has_caller_tokens);
    grammar
        .lexemes
        .iter()
        .filter(|lexeme| lexeme.scan.is_none())
        .filter_map(|lexeme| lexeme.token)
        .for_each(|token| can_spell[token] = true);
    grammar
        .tokens
        .ids()
        .filter(|&id| id == END || grammar.is_layout_token(id))
        .for_each(|id| can_spell[id] = true);
    grammar.error_token.into_iter().for_each(|error| can_spell[error] = false);
    let mut users: IdVec<NonterminalId, Vec<ProductionId>> =
        grammar.nonterminals.map(|_| Vec::new());
    // What each still waits for, and its sum so far.
    let mut progress = grammar.productions.map(|_| (0, 1_usize));
    let mut queue = BinaryHeap::new();
    for id in grammar.live_productions() {
        for &symbol in &grammar.productions[id].rhs {
            symbol.nonterminal().into_iter().for_each(|rule| users[rule].push(id));
            progress[id].0 += usize::from(symbol.token().is_none_or(|token| !can_spell[token]));
            progress[id].1 += symbol.token().map_or(0, |_| token_cost);
        }
        queue.extend((progress[id].0 == 0).then_some(Reverse((progress[id].1, id))));
    }
    let mut costs = grammar.productions.map(|_| usize::MAX);
    while let Some(Reverse((cost, id))) = queue.pop() {
        costs[id] = cost;
        for user in std::mem::take(&mut users[grammar.productions[id].lhs]) {
            progress[user] = (progress[user].0 - 1, progress[user].1.saturating_add(cost));
            queue.extend((progress[user].0 == 0).then_some(Reverse((progress[user].1, user))));
        }
    }
    costs
}
