//! Says which classes a grammar belongs to. A class is a property of the rules alone, so
//! precedence declarations are left out.

use crate::automaton::precedence::{contenders, contested};
use crate::automaton::{self, Automaton};
use crate::base::diagnostic::Diagnostic;
use crate::base::limits::Limits;
use crate::base::phrase::list;
use crate::grammar::{Algorithm, END, Grammar};
use crate::workbench::rule_text;
use crate::workbench::top_down::ll1::Predictions;

/// Above this many LR(0) states, IELR(1) answers for LR(1): it has a conflict exactly when that does.
const MOST_STATES_FOR_CANONICAL: usize = 300;

pub struct Class {
    /// As `--algorithm` and JSON spell it.
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "the report shows titles"))]
    pub key: &'static str,
    pub title: &'static str,
    /// `None` if the grammar is in the class.
    pub blame: Option<String>,
}

pub fn classify(grammar: &Grammar, limits: &Limits) -> Result<Vec<Class>, Diagnostic> {
    let mut plain = grammar.clone();
    plain.tokens.iter_mut().for_each(|token| token.precedence = None);
    let mut classes = vec![Class {
        key: "ll1",
        title: "LL(1)",
        blame: Predictions::new(grammar).conflicts().next(),
    }];
    let (mut is_member, mut state_count) = (false, 0);
    for (algorithm, title) in [
        (Algorithm::Lr0, "LR(0)"),
        (Algorithm::Slr, "SLR(1)"),
        (Algorithm::Lalr, "LALR(1)"),
        (Algorithm::Lr1, "LR(1)"),
    ] {
        let stands_in = algorithm == Algorithm::Lr1 && state_count > MOST_STATES_FOR_CANONICAL;
        let mut blame = None;
        if !is_member {
            let automaton = automaton::build(
                &plain,
                if stands_in { Algorithm::Ielr } else { algorithm },
                limits,
            )?;
            blame = first_conflict(&plain, &automaton)
                .map(|words| if stands_in { format!("IELR(1) {words}") } else { words });
            (is_member, state_count) = (blame.is_none(), automaton.states.len());
        }
        classes.push(Class { key: algorithm.keyword(), title, blame });
    }
    Ok(classes)
}

fn first_conflict(grammar: &Grammar, automaton: &Automaton) -> Option<String> {
    automaton.states.entries().find_map(|(id, state)| {
        let token = contested(grammar, state).into_iter().min_by_key(|&token| token == END)?;
        let (shift, reductions) = contenders(state, token);
        let shifting =
            shift.then(|| if state.shift(token).is_some() { "shift" } else { "accept" }.to_owned());
        let reducing = reductions
            .iter()
            .take(4)
            .map(|&rule| format!("reduce by {}", rule_text(grammar, rule, None)));
        let actions: Vec<String> = shifting.into_iter().chain(reducing).collect();
        Some(format!(
            "state {} on {} can {}",
            id.0,
            grammar.tokens[token].name,
            list(&actions, "or")
        ))
    })
}
