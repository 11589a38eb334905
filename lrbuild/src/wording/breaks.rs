//! The record of each state of the lexer: what has broken off if the text ends there.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::Wording;
use crate::base::graph::{components, reachable};
use crate::base::ids::{Id, IdVec};
use crate::grammar::{Grammar, Lexeme, LexemeId, Matcher, TokenId};
use crate::lexer::{Lexer, LexerStateId, is_soft};
use crate::runtime::broken::{INCOMPLETE, INSIDE, REFUSED};

pub fn add(grammar: &Grammar, lexer: &Lexer, wording: &mut Wording) {
    let mut is_used = grammar.tokens.map(|_| false);
    let symbols = grammar.live_productions().flat_map(|id| &grammar.productions[id].rhs);
    symbols.filter_map(|symbol| symbol.token()).for_each(|token| is_used[token] = true);
    let (meant, is_inside) = (patterns_ahead(grammar, lexer, &is_used), insides(lexer));
    let numbers = number_states(lexer);
    let token_at =
        |state: LexerStateId| grammar.lexemes[*lexer.states[state].matches.first()?].token;
    let number = numbers.1.filter_map(token_at).find(|&token| is_used[token]);

    let mut known = FxHashMap::default();
    wording.pattern_records.push(0);
    for (id, state) in lexer.states.entries() {
        let is_refused = numbers.0[id.index()] && token_at(id).is_some_and(|token| !is_used[token]);
        let is_complete =
            !state.matches.is_empty() || lexer.starts.iter().any(|&start| start == id);
        let (sort, token, is_soft) = match (meant[id].map(|id| &grammar.lexemes[id]), number) {
            (_, Some(number)) if is_refused => (REFUSED, Some(number), false),
            (Some(lexeme), _)
                if !is_complete && (is_inside[id.index()] || lexeme.token.is_some()) =>
            {
                let sort = if is_inside[id.index()] { INSIDE } else { INCOMPLETE };
                (sort, lexeme.token, is_soft(grammar, lexeme))
            }
            _ => {
                wording.pattern_records.push(0);
                continue;
            }
        };
        let noun = wording.name(noun(grammar, token));
        let record = vec![sort, token.map_or(0, Id::index), noun, usize::from(is_soft), 0, 0, 0, 0];
        let start = *known.entry(record).or_insert_with_key(|record| wording.append(record));
        wording.pattern_records.push(start);
    }
}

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

/// For each state, the pattern that its text is most likely the start of.
fn patterns_ahead(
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

/// The states from which any text may follow, but that end no token, and those after them.
fn insides(lexer: &Lexer) -> Vec<bool> {
    let is_open = |state: LexerStateId| lexer.states[state].matches.is_empty();
    let takes_text = |state: &LexerStateId| {
        is_open(*state)
            && !lexer.starts.iter().any(|start| start == state)
            && [' ', 'x', '7'].iter().all(|&character| lexer.step(*state, character).is_some())
    };
    reachable(&successors(lexer, &is_open), lexer.states.ids().filter(takes_text).map(Id::index))
}

/// Whether a text that starts as a number does leads to each state, and where one digit leads.
fn number_states(lexer: &Lexer) -> (Vec<bool>, impl Iterator<Item = LexerStateId>) {
    let after = |text: &'static str| {
        lexer.starts.iter().filter_map(move |&start| {
            text.chars().try_fold(start, |state, character| lexer.step(state, character))
        })
    };
    let roots = after("1").chain(after("0")).chain(after(".1")).map(Id::index);
    (reachable(&successors(lexer, &|_| true), roots), after("1"))
}
