//! The interpreter's entry points. In each, `start` is the index of one of the grammar's start rules.

use super::input::Input;
use super::run::Run;
use super::tables::Machine;
use super::{driven, reference};
#[cfg(feature = "cli")]
use crate::grammar::{END, TokenId};

/// Parses to the first error.
pub fn parse(machine: Machine<'_>, start: usize, input: Input<'_>) -> Run {
    let run = parse_once(machine, start, input.clone());
    // Once the text is known to be faulty, a bracket that is never closed may give a better error.
    let is_worth_retrying = machine.grammar.ends_unclosed_brackets() && !run.reached_end;
    let retried = is_worth_retrying.then(|| parse_once(machine, start, input.with_errors()));
    retried.filter(|retried| !retried.reached_end).unwrap_or(run)
}

fn parse_once(machine: Machine<'_>, start: usize, input: Input<'_>) -> Run {
    let parse =
        if machine.table.is_generalised { driven::parse_generalised } else { reference::parse };
    parse(machine, start, input)
}

/// Repairs each error and goes on, as `recover_*` does.
#[cfg(feature = "cli")]
pub fn recover(machine: Machine<'_>, start: usize, input: Input<'_>) -> Run {
    recover_with(machine, start, input, machine.grammar.insertable_tokens().collect())
}

/// Repairs as `tree_*` does. A tree holds no values, so a repair can insert any token.
#[cfg(feature = "cli")]
pub fn recover_tree(machine: Machine<'_>, start: usize, input: Input<'_>) -> Run {
    let all = machine.grammar.input_tokens().filter(|&token| token != END);
    recover_with(machine, start, input, all.collect())
}

/// A repair can insert the tokens in `kinds`.
#[cfg(feature = "cli")]
fn recover_with(machine: Machine<'_>, start: usize, input: Input<'_>, kinds: Vec<TokenId>) -> Run {
    let is_faulty = || !parse_once(machine, start, input.clone()).reached_end;
    let has_errors = machine.grammar.ends_unclosed_brackets() && is_faulty();
    driven::recover(machine, start, if has_errors { input.with_errors() } else { input }, &kinds)
}
