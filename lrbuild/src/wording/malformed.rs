//! Builds the record of each state of the lexer's DFA, which says what token is malformed if a scan
//! stops there.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::records::Wording;
use crate::base::graph::{components, reachable};
use crate::base::ids::{Id, IdVec};
use crate::grammar::{Grammar, Lexeme, LexemeId, Matcher, TokenId};
use crate::lexer::{Lexer, LexerStateId, is_soft};
use crate::runtime::error::malformed::{DELIMITED, FORBIDDEN, INCOMPLETE};

pub fn add(grammar: &Grammar, lexer: &Lexer, wording: &mut Wording) {
    let mut is_used = grammar.tokens.map(|_| false);
    let symbols = grammar.live_productions().flat_map(|id| &grammar.productions[id].rhs);
    symbols.filter_map(|symbol| symbol.token()).for_each(|token| is_used[token] = true);
    let (likeliest, is_delimited) =
        (likeliest_patterns(grammar, lexer, &is_used), delimited_states(lexer));
    let (is_like_number, after_digit) = number_states(lexer);
    let token_at =
        |state: LexerStateId| grammar.lexemes[*lexer.states[state].matches.first()?].token;
    let number = after_digit.filter_map(token_at).find(|&token| is_used[token]);

    let mut known = FxHashMap::default();
    wording.dfa_records.push(0);
    for (id, state) in lexer.states.entries() {
        let is_forbidden =
            is_like_number[id.index()] && token_at(id).is_some_and(|token| !is_used[token]);
        let is_complete =
            !state.matches.is_empty() || lexer.starts.iter().any(|&start| start == id);
        let (progress, token, is_soft) =
            match (likeliest[id].map(|id| &grammar.lexemes[id]), number) {
                (_, Some(number)) if is_forbidden => (FORBIDDEN, Some(number), false),
                (Some(lexeme), _)
                    if !is_complete && (is_delimited[id.index()] || lexeme.token.is_some()) =>
                {
                    let progress = if is_delimited[id.index()] { DELIMITED } else { INCOMPLETE };
                    (progress, lexeme.token, is_soft(grammar, lexeme))
                }
                _ => {
                    wording.dfa_records.push(0);
                    continue;
                }
            };
        let noun = wording.name(noun(grammar, token));
        // The last four fields are for the author's messages, which `%message` fills in later.
        let record =
            vec![progress, token.map_or(0, Id::index), noun, usize::from(is_soft), 0, 0, 0, 0];
        let start = *known.entry(record).or_insert_with_key(|record| wording.append(record));
        wording.dfa_records.push(start);
    }
}

/// Returns a token's display name without its article, so that a message can say "the string".
fn noun(grammar: &Grammar, token: Option<TokenId>) -> &str {
    let Some(token) = token.map(|token| &grammar.tokens[token]) else { return "comment" };
    let display = if token.declared_name.is_some() { token.display.as_str() } else { "token" };
    ["a ", "an ", "the "]
        .iter()
        .find_map(|article| display.strip_prefix(article))
        .unwrap_or(display)
}

fn successors(lexer: &Lexer, keep: &dyn Fn(LexerStateId) -> bool) -> Vec<Vec<usize>> {
    let targets = lexer.states.iter().map(|state| {
        let mut targets: Vec<usize> =
            state.edges.iter().filter(|edge| keep(edge.1)).map(|edge| edge.1.index()).collect();
        targets.dedup();
        targets
    });
    targets.collect()
}

/// Returns for each state the pattern that its text is most likely the start of.
fn likeliest_patterns(
    grammar: &Grammar,
    lexer: &Lexer,
    is_used: &IdVec<TokenId, bool>,
) -> IdVec<LexerStateId, Option<LexemeId>> {
    let is_wanted = |lexeme: &Lexeme| {
        matches!(lexeme.matcher.value, Matcher::Regex(_))
            && lexeme.token.is_none_or(|token| is_used[token])
    };
    let rank = |id: &LexemeId| (!is_soft(grammar, &grammar.lexemes[*id]), Reverse(*id));
    let (successors, mut best) = (successors(lexer, &|_| true), lexer.states.map(|_| None));
    for members in components(&successors) {
        let own = members.iter().flat_map(|&state| &lexer.states[LexerStateId::new(state)].matches);
        let later = members.iter().flat_map(|&state| &successors[state]);
        let all = own.copied().chain(later.filter_map(|&state| best[LexerStateId::new(state)]));
        let found = all.filter(|&id| is_wanted(&grammar.lexemes[id])).max_by_key(rank);
        members.into_iter().for_each(|state| best[LexerStateId::new(state)] = found);
    }
    best
}

/// Finds the states between the delimiters of a string or a comment. Those are the states that end no
/// token and take a blank, a letter and a digit alike, and the states after them that end no token.
fn delimited_states(lexer: &Lexer) -> Vec<bool> {
    let is_open = |state: LexerStateId| lexer.states[state].matches.is_empty();
    let takes_text = |state: &LexerStateId| {
        is_open(*state)
            && !lexer.starts.iter().any(|start| start == state)
            && [' ', 'x', '7'].iter().all(|&character| lexer.step(*state, character).is_some())
    };
    reachable(&successors(lexer, &is_open), lexer.states.ids().filter(takes_text).map(Id::index))
}

/// Returns for each state whether a text that starts like a number leads to it, and then the states
/// that one digit leads to.
fn number_states(lexer: &Lexer) -> (Vec<bool>, impl Iterator<Item = LexerStateId>) {
    let after = |text: &'static str| {
        lexer.starts.iter().filter_map(move |&start| {
            text.chars().try_fold(start, |state, character| lexer.step(state, character))
        })
    };
    let roots = after("1").chain(after("0")).chain(after(".1")).map(Id::index);
    (reachable(&successors(lexer, &|_| true), roots), after("1"))
}
