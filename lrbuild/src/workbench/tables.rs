//! ACTION and GOTO as a sheet, with what was contested and how it was settled.

use super::sheet::Sheet;
use super::{columns, ll1, rule_text};
use crate::automaton::StateId;
use crate::automaton::precedence::{Outcome, contenders};
use crate::grammar::{Grammar, ProductionId, TokenId};
use crate::table::{Action, Contest, Table};

pub fn sheet(grammar: &Grammar, table: &Table) -> Sheet {
    let rules = ll1::shown_rules(grammar);
    let names = columns(grammar)
        .map(|token| &grammar.tokens[token].name)
        .chain(rules.iter().map(|&rule| &grammar.nonterminals[rule].name));
    let mut sheet = Sheet::new(["state"].into_iter().chain(names.map(String::as_str)));
    for (id, state) in table.automaton.states.entries() {
        let actions = columns(grammar).map(|token| cell(grammar, table, id, token));
        let gotos = rules
            .iter()
            .map(|&rule| state.goto(rule).map(|target| target.0.to_string()).unwrap_or_default());
        sheet.rows.push([id.0.to_string()].into_iter().chain(actions).chain(gotos).collect());
    }
    let mut live: Vec<ProductionId> =
        grammar.live_productions().filter(|&id| !grammar.is_start(id)).collect();
    live.sort_unstable();
    sheet.notes.extend(
        live.into_iter()
            .map(|id| format!("r{}: {}", grammar.number_of(id), rule_text(grammar, id, None))),
    );
    let contests = table.automaton.states.ids().flat_map(|state| table.contests_in(state));
    sheet.notes.extend(contests.map(|contest| note(grammar, table, contest)));
    sheet
}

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
