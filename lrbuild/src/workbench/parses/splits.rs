//! The rows of a trace in which several parses live: each turn of each, as they split, die and join.

use super::excerpts::{head, tail};
use crate::base::phrase::list;
use crate::grammar::Grammar;
use crate::interpret::{Event, Run};
use crate::interpret::{MOST_TURNS, Split, Turn, TurnKind};
use crate::table::prospects::reads;
use crate::table::{Action, Table};
use crate::workbench::rule_text;

/// `input` has the name of each token, and of the end.
pub fn rows(
    grammar: &Grammar,
    table: &Table,
    run: &Run,
    split: &Split,
    input: &[String],
) -> Vec<Vec<String>> {
    let row = |turn: &Turn| {
        let symbols: Vec<_> = turn
            .states
            .iter()
            .filter_map(|&state| table.automaton.accessing_symbol(state))
            .collect();
        let mut rest = input[turn.token.index.min(input.len() - 1)..].iter().cloned();
        let reading = match turn.happening {
            TurnKind::Acts { kind: Some(kind), .. } if turn.token.start < turn.token.end => {
                rest.next().map(|_| grammar.tokens[kind].name.clone())
            }
            _ => None,
        };
        vec![
            tail(&turn.states, |state| state.0.to_string()),
            tail(&symbols, |symbol| grammar.name(symbol).to_owned()),
            head(reading.into_iter().chain(rest)),
            words(grammar, table, turn),
        ]
    };
    let remark = |words: String| vec![String::new(), String::new(), String::new(), words];
    let mut rows: Vec<_> = split.turns.iter().map(row).collect();
    if split.turns.is_empty() || split.turns.len() == MOST_TURNS {
        rows.push(remark(format!("no more than {MOST_TURNS} turns of a split are shown")));
    }
    if split.is_resolved {
        let reduced = run.events[split.events.clone()].iter().filter_map(|event| match event {
            Event::Reduce(rule) => Some(grammar.number_of(*rule).to_string()),
            _ => None,
        });
        rows.push(remark(match head(reduced) {
            none if none.is_empty() => "one parse is left".to_owned(),
            rules => format!("one parse is left; its actions run: {rules}"),
        }));
    }
    rows
}

fn words(grammar: &Grammar, table: &Table, turn: &Turn) -> String {
    let top = turn.states[turn.states.len() - 1];
    let TurnKind::Acts { kind, is_joined } = turn.happening else {
        let name = table.automaton.accessing_symbol(top).map_or("", |symbol| grammar.name(symbol));
        return format!("join: a second reading of this {name}");
    };
    let actions = kind.into_iter().flat_map(|kind| table.actions(top, kind));
    let actions = actions.filter_map(|action| match action {
        Action::Shift(target) => Some(format!("shift {}", target.0)),
        Action::Reduce(id) => {
            Some(format!("reduce {}: {}", grammar.number_of(id), rule_text(grammar, id, None)))
        }
        Action::Accept => Some("accept".to_owned()),
        Action::Forbidden => None,
    });
    let actions: Vec<String> = actions.collect();
    let deed = match actions.len() {
        0 => "die".to_owned(),
        1 => actions.concat(),
        _ => format!("split: {}", list(&actions, "and")),
    };
    let reading = match kind.is_some() && kind == turn.token.hard {
        true if reads(table, top) => "split, and as the hard token ",
        true => "as the hard token ",
        false => "",
    };
    format!("{}{reading}{deed}", if is_joined { "join, and " } else { "" })
}
