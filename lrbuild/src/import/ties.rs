//! Says in `%prefer` lines what another lexer says by the order of its rules.

use super::builder::Builder;
use super::tree::{Declaration, Symbol};
use crate::base::diagnostic::{Span, Spanned};
use crate::base::ids::Id;
use crate::base::limits::Limits;
use crate::grammar::{Grammar, Lexeme, Matcher, ModeId};
use crate::lexer;

#[derive(Clone)]
pub struct Rival {
    pub matcher: Matcher,
    pub mode: usize,
    /// This is how `%prefer` names it.
    pub symbol: Symbol,
    pub is_skip: bool,
    /// Of two matches of one length, that with the higher priority wins.
    pub priority: usize,
    pub span: Span,
}

/// Returns each set of these matchers that all match some one text in one mode.
pub fn overlaps(
    matchers: impl IntoIterator<Item = (Matcher, usize)>,
    limits: &Limits,
) -> Vec<Vec<usize>> {
    let mut grammar = Grammar::default();
    for (value, mode) in matchers {
        let matcher = Spanned { value, span: Span::default() };
        grammar.mode_names.resize(grammar.mode_names.len().max(mode + 1), String::new());
        grammar.lexemes.push(Lexeme {
            token: None,
            matcher,
            mode: ModeId::new(mode),
            mode_change: None,
            scan: None,
            outranks: None,
        });
    }
    lexer::overlaps(&grammar, limits)
        .into_iter()
        .map(|set| set.into_iter().map(Id::index).collect())
        .collect()
}

/// Writes no more than is needed: literals beat patterns anyway, and two ranks need no chain.
pub fn rank(rivals: &[Rival], limits: &Limits, builder: &mut Builder<'_>) {
    let mut sets = overlaps(rivals.iter().map(|rival| (rival.matcher.clone(), rival.mode)), limits);
    let by_priority = |&at: &usize| (std::cmp::Reverse(rivals[at].priority), at);
    sets.iter_mut().for_each(|set| set.sort_by_key(by_priority));
    // Where the other tool refuses a tie, so does the lexer.
    sets.retain(|set| set.len() > 1 && rivals[set[0]].priority > rivals[set[1]].priority);
    let is_literal = |at: usize| matches!(rivals[at].matcher, Matcher::Literal(_));
    let among = |all: &[usize], at: usize| {
        all.iter().any(|&other| rivals[other].symbol == rivals[at].symbol)
    };
    let patterns = |set: &'_ [usize]| set[usize::from(is_literal(set[0]))..].to_vec();

    let mut chosen: Vec<usize> = sets
        .iter()
        .map(|set| patterns(set))
        .filter(|rest| rest.len() > 1)
        .map(|rest| rest[0])
        .collect();
    let is_settled = |set: &Vec<usize>| match patterns(set)[..] {
        [only] => !is_literal(only),
        [winner, loser] => {
            !is_literal(winner)
                && !is_literal(loser)
                && !rivals[winner].is_skip
                && !among(&chosen, loser)
        }
        _ => false,
    };
    let needs_chain = !sets.iter().all(is_settled);
    if needs_chain {
        chosen.clear();
        // What is ranked beats all that is not, so whatever beats it must be ranked too.
        while let Some(at) = sets.iter().position(|set| {
            set.len() > 2 || !is_literal(set[0]) || is_literal(set[1]) || among(&chosen, set[1])
        }) {
            chosen.extend(sets.swap_remove(at));
        }
    }
    chosen.sort_by_key(by_priority);
    let mut symbols: Vec<Symbol> = Vec::new();
    for rival in chosen.iter().map(|&at| &rivals[at]) {
        symbols.extend((!symbols.contains(&rival.symbol)).then(|| rival.symbol.clone()));
    }
    if let Some(&first) = chosen.first() {
        let prefer = if needs_chain { Declaration::PreferInOrder } else { Declaration::Prefer };
        builder.insert(prefer(symbols), rivals[first].span);
    }
}
