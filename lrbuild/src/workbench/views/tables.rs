//! The cells of ACTION, with what was contested and how it was settled.

use crate::automaton::StateId;
use crate::automaton::precedence::{Outcome, contenders};
use crate::grammar::{Grammar, ProductionId, TokenId};
use crate::table::{Action, Contest, Table};

fn options(
    grammar: &Grammar,
    table: &Table,
    (state, token): (StateId, TokenId),
    shift: bool,
    reductions: &[ProductionId],
) -> String {
    let shifting = shift.then(|| {
        table.automaton.states[state]
            .shift(token)
            .map_or("acc".into(), |target| format!("s{}", target.0))
    });
    let reducing = reductions.iter().map(|&rule| format!("r{}", grammar.number_of(rule)));
    shifting.into_iter().chain(reducing).collect::<Vec<_>>().join("/")
}

/// `s7/r2` for a conflict, of which the parser takes the first.
pub fn cell(grammar: &Grammar, table: &Table, state: StateId, token: TokenId) -> String {
    let conflict = table
        .contests_in(state)
        .iter()
        .find(|contest| contest.token == token && contest.survivors.is_conflict());
    match (conflict, table.action(state, token)) {
        (_, Some(Action::Forbidden)) => "err".into(),
        (Some(Contest { survivors, .. }), _) => {
            options(grammar, table, (state, token), survivors.shift, &survivors.reductions)
        }
        (_, Some(Action::Reduce(rule))) => options(grammar, table, (state, token), false, &[rule]),
        (_, action) => options(grammar, table, (state, token), action.is_some(), &[]),
    }
}

pub fn note(grammar: &Grammar, table: &Table, contest: &Contest) -> String {
    let Contest { state, token, survivors } = contest;
    let (shift, reductions) = contenders(&table.automaton.states[*state], *token);
    let rivals = options(grammar, table, (*state, *token), shift, &reductions);
    let ahead = grammar.tokens[*token].precedence;
    let tie = ahead.filter(|ahead| {
        reductions
            .iter()
            .any(|&rule| grammar.precedence_of(rule).is_some_and(|own| own.level == ahead.level))
    });
    let reason = match (tie, survivors.outcome()) {
        _ if survivors.is_conflict() => {
            return format!(
                "conflict: state {} on {} has {rivals}",
                state.0, grammar.tokens[*token].name
            );
        }
        (Some(tie), _) => tie.associativity.directive(),
        (None, Outcome::Shift) => "the token binds tighter",
        (None, _) => "the rule binds tighter",
    };
    format!(
        "precedence: state {} on {} takes {} of {rivals} ({reason})",
        state.0,
        grammar.tokens[*token].name,
        cell(grammar, table, *state, *token)
    )
}
