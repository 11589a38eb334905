//! Grammar to item sets: the LR automaton, with the lookahead of each reduction.
//!
//! Every algorithm starts from the LR(0) collection. IELR(1) and canonical LR(1) split its
//! states, and then take their lookaheads from the same relations as LALR(1) does. States are
//! numbered as textbooks do: breadth first, by the order in which symbols first follow a dot.

mod annotate;
mod canonical;
mod ielr;
mod inheritance;
pub mod items;
pub mod lalr;
mod lr0;
pub mod precedence;
mod split;
mod states;

use crate::base::diagnostic::Diagnostic;
use crate::base::limits::{Limit, Limits};
use crate::grammar::sets::{self, TokenSet};
use crate::grammar::{Algorithm, Grammar};
pub use states::{Automaton, Reduction, StateId};

pub fn build(
    grammar: &Grammar,
    algorithm: Algorithm,
    limits: &Limits,
) -> Result<Automaton, Diagnostic> {
    let most = limits.get(Limit::States);
    let too_large = |help: &str| limits.refusal(Limit::States).help(help);
    let mut automaton = lr0::collection(grammar, most).ok_or_else(|| {
        too_large("the states multiply where many rules stay possible side by side; let alternatives part sooner")
    })?;
    if algorithm <= Algorithm::Slr {
        simple_lookaheads(grammar, &mut automaton, algorithm);
        return Ok(automaton);
    }
    let relations = lalr::Relations::new(grammar, &automaton);
    let lookaheads = relations.assign(grammar, &mut automaton);
    let split = match algorithm {
        Algorithm::Lr1 => {
            canonical::split(grammar, &automaton, &relations, most).ok_or_else(|| {
                too_large("`%algorithm ielr;` accepts the same language with far fewer states")
            })?
        }
        Algorithm::Ielr => ielr::split(grammar, &automaton, &relations, &lookaheads, most)
            .ok_or_else(|| {
                too_large("conflicts force states apart; mend those that `lalr` reports")
            })?,
        _ => return Ok(automaton),
    };
    if split.len() > automaton.states.len() {
        automaton.states = split::renumber(&automaton, &split, grammar.starts.len());
        lalr::Relations::new(grammar, &automaton).assign(grammar, &mut automaton);
    }
    Ok(automaton)
}

/// LR(0) reduces on every token, and SLR(1) on those that can follow the rule anywhere.
fn simple_lookaheads(grammar: &Grammar, automaton: &mut Automaton, algorithm: Algorithm) {
    let mut everything = TokenSet::new(grammar.tokens.len());
    grammar.tokens.ids().for_each(|token| _ = everything.insert(token));
    let follow =
        (algorithm == Algorithm::Slr).then(|| sets::follow(grammar, &automaton.items.nullable));
    for reduction in automaton.states.iter_mut().flat_map(|state| &mut state.reductions) {
        let lhs = grammar.productions[reduction.production].lhs;
        reduction.lookahead = follow.as_ref().map_or(&everything, |follow| &follow[lhs]).clone();
    }
}
