//! One literal or pattern, from its text to a small automaton over classes of characters.

use regex_automata::dfa::{Automaton, StartKind, dense};
use regex_automata::nfa::thompson::{self, WhichCaptures};
use regex_automata::util::start;
use regex_automata::{Anchored, MatchKind};
use regex_syntax::ast::{self, AssertionKind, Ast};
use regex_syntax::hir::{
    Class, ClassBytes, ClassBytesRange, ClassUnicode, ClassUnicodeRange, Hir, HirKind,
};
use regex_syntax::utf8::Utf8Sequences;
use rustc_hash::FxHashMap;

use super::alphabet::{Alphabet, CharacterSet, ClassId};
use crate::base::diagnostic::{Diagnostic, Span};
use crate::base::graph::{reachable, reversed};
use crate::base::ids::Id;
use crate::base::limits::{Limit, Limits};
use crate::grammar::{Grammar, Lexeme, Matcher};

pub enum Pattern {
    /// The characters that may stand at each place.
    Literal(Vec<CharacterSet>),
    /// With whether it holds a lazy repeat.
    Regex(Hir, bool),
}

/// A state of one pattern's automaton, which starts at index 0.
#[derive(Clone, Default)]
pub struct Node {
    pub edges: Vec<(ClassId, usize)>,
    pub is_match: bool,
}

pub fn parse(grammar: &Grammar, lexeme: &Lexeme, limits: &Limits) -> Result<Pattern, Diagnostic> {
    let span = lexeme.matcher.span;
    let text = match &lexeme.matcher.value {
        Matcher::Regex(text) => text,
        Matcher::Literal(text) => {
            let no_case = lexeme.token.is_some_and(|token| grammar.tokens[token].no_case);
            let has_cases = |c: char| no_case && (c.is_ascii() || grammar.settings.bytes.is_none());
            let place = |c: char| if has_cases(c) { cases_of(c) } else { vec![(c, c)] };
            return Ok(Pattern::Literal(
                grammar.letters(text.as_bytes()).chars().map(place).collect(),
            ));
        }
    };
    let depth = limits.get(Limit::Nesting).saturating_mul(2).try_into().unwrap_or(u32::MAX);
    let is_bytes = grammar.settings.bytes.is_some();
    let parse = |has_unicode: bool| {
        let mut builder = regex_syntax::ParserBuilder::new();
        builder
            .nest_limit(depth)
            .utf8(!is_bytes)
            .unicode(has_unicode)
            .build()
            .parse(text)
            .map_err(Box::new)
    };
    // What names a class of Unicode can only mean UTF-8.
    let parsed = if is_bytes {
        parse(false).or_else(|_| parse(true)).map(|hir| over_bytes(&hir))
    } else {
        parse(true)
    };
    let hir = parsed.map_err(|error| bad_syntax(&error, lexeme))?;
    let (message, help) = match hir.properties().minimum_len() {
        _ if !hir.properties().look_set().is_empty() => return Err(assertion(lexeme, text)),
        Some(0) => (
            "this pattern matches the empty string",
            "make it take one character at least: `+` in place of `*`",
        ),
        None => {
            ("this pattern holds a class that matches nothing", "remove that class, or widen it")
        }
        Some(_) => {
            let is_lazy = is_lazy(&hir, text);
            return Ok(Pattern::Regex(hir, is_lazy));
        }
    };
    Err(Diagnostic::error(message).at(span).help(help))
}

/// The same pattern, in which each byte is the letter with its number.
fn over_bytes(hir: &Hir) -> Hir {
    let one_of = |ranges: &mut dyn Iterator<Item = (u8, u8)>| {
        let ranges = ranges.map(|(first, last)| ClassUnicodeRange::new(first.into(), last.into()));
        Hir::class(Class::Unicode(ClassUnicode::new(ranges)))
    };
    let sequence = |ranges: &mut dyn Iterator<Item = (u8, u8)>| {
        Hir::concat(ranges.map(|range| one_of(&mut [range].into_iter())).collect())
    };
    let mut inner = hir.kind().subs().iter().map(over_bytes);
    match hir.kind() {
        HirKind::Literal(bytes) => sequence(&mut bytes.0.iter().map(|&byte| (byte, byte))),
        HirKind::Class(Class::Bytes(class)) => {
            one_of(&mut class.iter().map(|r| (r.start(), r.end())))
        }
        HirKind::Class(Class::Unicode(class)) => {
            let all = class.iter().flat_map(|range| Utf8Sequences::new(range.start(), range.end()));
            Hir::alternation(
                all.map(|one| sequence(&mut one.as_slice().iter().map(|r| (r.start, r.end))))
                    .collect(),
            )
        }
        HirKind::Repetition(repeat) => {
            Hir::repetition(repeat.with(inner.next().unwrap_or_else(Hir::empty)))
        }
        HirKind::Alternation(_) => Hir::alternation(inner.collect()),
        HirKind::Concat(_) | HirKind::Capture(_) => Hir::concat(inner.collect()),
        HirKind::Empty | HirKind::Look(_) => hir.clone(),
    }
}

fn bad_syntax(error: &regex_syntax::Error, lexeme: &Lexeme) -> Diagnostic {
    let (cause, inner) = match error {
        regex_syntax::Error::Parse(error) => (error.kind().to_string(), Some(error.span())),
        regex_syntax::Error::Translate(error) => (error.kind().to_string(), Some(error.span())),
        other => (other.to_string(), None),
    };
    Diagnostic::error(format!("bad pattern: {cause}"))
        .at(inner.map_or(lexeme.matcher.span, |inner| place(lexeme, inner)))
        .help("patterns are those of the regex crate; `\\` before a sign takes it literally")
}

/// Where a piece of a pattern stands in the grammar.
pub fn place(lexeme: &Lexeme, piece: &ast::Span) -> Span {
    let (whole, Matcher::Regex(text) | Matcher::Literal(text)) =
        (lexeme.matcher.span, &lexeme.matcher.value);
    // The quotes and hashes are alike on both sides, but for the `r`.
    let start = whole.start + (whole.end - whole.start).saturating_sub(text.len()).div_ceil(2);
    Some(Span::new(start + piece.start.offset, start + piece.end.offset))
        .filter(|&span| whole.contains(span))
        .unwrap_or(whole)
}

pub fn syntax_parts(tree: &Ast) -> Vec<&Ast> {
    let mut all = vec![tree];
    let mut at = 0;
    while let Some(&next) = all.get(at) {
        match next {
            Ast::Repetition(repeat) => all.push(&repeat.ast),
            Ast::Group(group) => all.push(&group.ast),
            Ast::Alternation(choice) => all.extend(&choice.asts),
            Ast::Concat(sequence) => all.extend(&sequence.asts),
            _ => {}
        }
        at += 1;
    }
    all
}

/// The error for the first anchor or word boundary in `text`.
fn assertion(lexeme: &Lexeme, text: &str) -> Diagnostic {
    let tree = ast::parse::Parser::new().parse(text).ok();
    let parts = tree.iter().flat_map(syntax_parts);
    let found =
        parts.filter_map(|part| if let Ast::Assertion(found) = part { Some(found) } else { None });
    let Some(found) = found.min_by_key(|found| found.span.start.offset) else {
        return Diagnostic::error("a pattern cannot hold an anchor or a word boundary")
            .at(lexeme.matcher.span);
    };
    let (noun, help) = match found.kind {
        AssertionKind::StartLine | AssertionKind::StartText => (
            "an anchor",
            "a pattern always starts where the last token ended; to match only at the start of a line, \
             make the line end a token or a part of this one. The sign itself is `\\^`",
        ),
        AssertionKind::EndLine | AssertionKind::EndText => (
            "an anchor",
            "a pattern cannot look at what follows it; `[^\\n]*` runs to the end of the line. The sign itself is `\\$`",
        ),
        AssertionKind::WordBoundaryStartAngle | AssertionKind::WordBoundaryEndAngle => (
            "a word boundary",
            "`\\<` and `\\>` are the ends of a word; the signs themselves are `<` and `>`, with no `\\`",
        ),
        _ => (
            "a word boundary",
            "the longest match wins, so a keyword is not found at the start of a longer name; remove it",
        ),
    };
    Diagnostic::error(format!("a pattern cannot hold {noun}"))
        .at(place(lexeme, &found.span))
        .help(help)
}

/// An ASCII letter has only its ASCII cases, so that the Kelvin sign spells no keyword.
fn cases_of(character: char) -> CharacterSet {
    let mut class = ClassUnicode::new([ClassUnicodeRange::new(character, character)]);
    class.case_fold_simple();
    let all = class.iter().map(|range| (range.start(), range.end()));
    all.filter(|range| range.0.is_ascii() || !character.is_ascii()).collect()
}

impl Pattern {
    pub fn sets(&self) -> Vec<CharacterSet> {
        match self {
            Pattern::Literal(places) => places.clone(),
            Pattern::Regex(hir, _) => parts(hir).into_iter().flat_map(own_sets).collect(),
        }
    }

    /// `None` if it needs more than `most` states.
    pub fn automaton(&self, alphabet: &Alphabet, most: usize) -> Option<Vec<Node>> {
        match self {
            Pattern::Regex(hir, is_lazy) => {
                Some(minimized(trimmed(determinized(hir, *is_lazy, alphabet, most)?)))
            }
            Pattern::Literal(places) => {
                let link = |(at, set): (usize, &CharacterSet)| Node {
                    edges: alphabet
                        .classes_in(set)
                        .into_iter()
                        .map(|class| (class, at + 1))
                        .collect(),
                    is_match: false,
                };
                Some(
                    places
                        .iter()
                        .enumerate()
                        .map(link)
                        .chain([Node { edges: Vec::new(), is_match: true }])
                        .collect(),
                )
            }
        }
    }
}

fn parts(hir: &Hir) -> Vec<&Hir> {
    let mut all = vec![hir];
    let mut at = 0;
    while let Some(&next) = all.get(at) {
        all.extend(next.kind().subs());
        at += 1;
    }
    all
}

/// The characters that a leaf matches, place by place.
fn own_sets(hir: &Hir) -> Vec<CharacterSet> {
    match hir.kind() {
        HirKind::Literal(bytes) => {
            String::from_utf8_lossy(&bytes.0).chars().map(|c| vec![(c, c)]).collect()
        }
        HirKind::Class(Class::Unicode(class)) => {
            vec![class.iter().map(|r| (r.start(), r.end())).collect()]
        }
        HirKind::Class(Class::Bytes(class)) => {
            vec![class.iter().map(|r| (r.start().into(), r.end().into())).collect()]
        }
        _ => Vec::new(),
    }
}

/// regex-automata reads bytes, so a class is spelled as one, or as three if there are many.
fn spelling(class: ClassId) -> Vec<u8> {
    match class.0.to_be_bytes() {
        [0, 0, 0, low @ ..0xE0] => vec![low],
        [_, high, middle, low] => vec![0xE0 + high, middle, low],
    }
}

fn respelled(hir: &Hir, alphabet: &Alphabet) -> Hir {
    let mut inner = hir.kind().subs().iter().map(|sub| respelled(sub, alphabet));
    let one_of = |set: &CharacterSet| {
        let spellings = alphabet.classes_in(set).into_iter().map(spelling);
        let (short, long): (Vec<_>, Vec<_>) = spellings.partition(|bytes| bytes.len() == 1);
        let short =
            ClassBytes::new(short.iter().map(|bytes| ClassBytesRange::new(bytes[0], bytes[0])));
        let short = (!short.ranges().is_empty()).then(|| Hir::class(Class::Bytes(short)));
        Hir::alternation(long.into_iter().map(Hir::literal).chain(short).collect())
    };
    match hir.kind() {
        HirKind::Repetition(repeat) => {
            Hir::repetition(repeat.with(inner.next().unwrap_or_else(Hir::empty)))
        }
        HirKind::Alternation(_) => Hir::alternation(inner.collect()),
        _ => Hir::concat(inner.chain(own_sets(hir).iter().map(one_of)).collect()),
    }
}

fn is_lazy(hir: &Hir, text: &str) -> bool {
    let is_lazy =
        |part: &&Hir| matches!(part.kind(), HirKind::Repetition(repeat) if !repeat.greedy);
    // Only the text shows a lazy repeat of exactly one.
    let is_written = |tree: Ast| {
        syntax_parts(&tree)
            .iter()
            .any(|part| matches!(part, Ast::Repetition(repeat) if !repeat.greedy))
    };
    parts(hir).iter().any(is_lazy)
        || text.contains("{1}?") && ast::parse::Parser::new().parse(text).is_ok_and(is_written)
}

fn determinized(hir: &Hir, is_lazy: bool, alphabet: &Alphabet, most: usize) -> Option<Vec<Node>> {
    let bytes = Some(most.saturating_mul(128).max(1 << 16));
    let nfa = thompson::Config::new()
        .utf8(false)
        .which_captures(WhichCaptures::None)
        .nfa_size_limit(bytes);
    let nfa =
        thompson::Compiler::new().configure(nfa).build_from_hir(&respelled(hir, alphabet)).ok()?;
    let config = dense::Config::new()
        .match_kind(if is_lazy { MatchKind::LeftmostFirst } else { MatchKind::All })
        .start_kind(StartKind::Anchored)
        .accelerate(false)
        .dfa_size_limit(bytes)
        .determinize_size_limit(bytes);
    let dfa = dense::Builder::new().configure(config).build_from_nfa(&nfa).ok()?;

    let spellings: Vec<Vec<u8>> =
        (0..alphabet.class_count).map(|class| spelling(ClassId::new(class))).collect();
    let mut states = vec![dfa.start_state(&start::Config::new().anchored(Anchored::Yes)).ok()?];
    let mut indices = FxHashMap::from_iter([(states[0], 0)]);
    let mut nodes = Vec::new();
    while let Some(&state) = states.get(nodes.len()) {
        // A match shows one step late.
        let mut node =
            Node { edges: Vec::new(), is_match: dfa.is_match_state(dfa.next_eoi_state(state)) };
        for (class, bytes) in spellings.iter().enumerate() {
            let next = bytes.iter().fold(state, |state, &byte| dfa.next_state(state, byte));
            if !dfa.is_dead_state(next) {
                let index = *indices.entry(next).or_insert(states.len());
                states.extend((index == states.len()).then_some(next));
                node.edges.push((ClassId::new(class), index));
            }
        }
        nodes.push(node);
    }
    (nodes.len() <= most).then_some(nodes)
}

/// Without the edges that lead to no match.
fn trimmed(mut nodes: Vec<Node>) -> Vec<Node> {
    let successors: Vec<Vec<usize>> =
        nodes.iter().map(|node| node.edges.iter().map(|edge| edge.1).collect()).collect();
    let useful =
        reachable(&reversed(&successors), (0..nodes.len()).filter(|&at| nodes[at].is_match));
    nodes.iter_mut().for_each(|node| node.edges.retain(|edge| useful[edge.1]));
    nodes
}

/// Moore's refinement. It needs a round for each state of a chain, so long chains are left alone.
fn minimized(nodes: Vec<Node>) -> Vec<Node> {
    let mut groups = vec![0; nodes.len()];
    let mut count = 1;
    for _ in 0..32 {
        let mut known = FxHashMap::default();
        let mut merged = Vec::new();
        let mut refined = Vec::new();
        for node in &nodes {
            let edges: Vec<_> =
                node.edges.iter().map(|&(class, next)| (class, groups[next])).collect();
            refined.push(*known.entry((node.is_match, edges.clone())).or_insert_with(|| {
                merged.push(Node { edges, is_match: node.is_match });
                merged.len() - 1
            }));
        }
        if merged.len() == count {
            return merged;
        }
        (groups, count) = (refined, merged.len());
    }
    nodes
}
