//! Surface tree to [`Grammar`]: resolves names, expands parameters and repeats, and works out
//! each alternative's value. It reports all the faults that it can without an automaton.

mod checks;
mod conditions;
mod helpers;
mod indentation;
mod inline;
mod layout;
mod lexemes;
mod names;
mod precedence;
mod ranking;
mod rules;
mod shapes;
mod state;
mod tokens;
mod values;

use crate::base::diagnostic::Diagnostics;
use crate::base::limits::Limits;
use crate::grammar::Grammar;
use crate::syntax::tree::File;
use state::Lowering;

pub struct Lowered {
    pub grammar: Grammar,
    /// Whether the rules are what the author meant, so that their conflicts are worth reporting.
    pub rules_are_sound: bool,
}

pub fn lower(file: &File, limits: &Limits, diagnostics: &mut Diagnostics) -> Lowered {
    let mut lowering = Lowering::new(file, limits, diagnostics);
    lowering.define_rules();
    lowering.find_tested_literals();
    lowering.declare_tokens();
    lowering.rank_lexemes();
    lowering.declare_precedence();
    lowering.check_names();
    lowering.expand_rules();
    lowering.warn_of_unused();
    lowering.warn_of_dropped_values();
    lowering.check_error_handling();
    lowering.check_dprec();
    lowering.check_productive();
    lowering.find_shapes();
    lowering.inline();
    lowering.name_tokens();
    Lowered { grammar: lowering.grammar, rules_are_sound: lowering.sound }
}
