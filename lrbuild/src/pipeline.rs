//! Calls the stages in their order.

use crate::base::diagnostic::Diagnostics;
use crate::base::limits::Limits;
use crate::base::source::Source;
use crate::codegen::{self, Backend, Job};
use crate::explain::{self, Effort, Explanation, Subject};
use crate::grammar::{Algorithm, Grammar};
use crate::interpret::{Machine, examples};
use crate::lexer::{self, Lexer};
use crate::table::loops::{find_cycle, find_loop};
use crate::table::{Table, write_out};
use crate::wording::{self, Wording};
use crate::{automaton, lower, syntax};

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Overrides the file's.
    pub algorithm: Option<Algorithm>,
    pub limits: Limits,
    /// Those that `#[cfg]` finds enabled.
    pub features: Vec<String>,
}

/// A grammar with all that is constructed from it.
pub struct Analysis {
    pub grammar: Grammar,
    pub lexer: Lexer,
    pub algorithm: Algorithm,
    pub table: Table,
    pub wording: Wording,
    pub limits: Limits,
}

/// `None` if the faults leave no table to build. Conflicts are left to [`Analysis::judge`].
pub fn analyse(
    source: &Source,
    options: &Options,
    diagnostics: &mut Diagnostics,
) -> Option<Analysis> {
    let limits = options.limits;
    let file = syntax::read(source, &limits, &options.features, diagnostics)?;
    let lower::Lowered { mut grammar, rules_are_sound } = lower::lower(&file, &limits, diagnostics);
    let lexer = lexer::build(&grammar, &limits, diagnostics);
    codegen::check(&grammar, diagnostics);
    if !rules_are_sound {
        return None;
    }
    let algorithm = options.algorithm.unwrap_or(grammar.algorithm());
    diagnostics.check(write_out::write_out_choices(&mut grammar, algorithm, &limits))?;
    codegen::check_values(&grammar, diagnostics);
    let automaton = diagnostics.check(automaton::build(&grammar, algorithm, &limits))?;
    let table = Table::new(&grammar, automaton);
    let wording = wording::build(&grammar, &table, &lexer);
    let mut analysis = Analysis { grammar, lexer, algorithm, table, wording, limits };
    // An example can only be run by a sound lexer, on a table that ends.
    let Analysis { grammar, table, .. } = &analysis;
    if !grammar.messages.is_empty()
        && !diagnostics.has_errors()
        && find_loop(grammar, table).is_none()
        && (!table.is_generalised || find_cycle(grammar, &table.automaton.items.nullable).is_none())
    {
        analysis.wording = examples::with_messages(analysis.machine(), diagnostics);
    }
    Some(analysis)
}

impl Analysis {
    pub fn machine(&self) -> Machine<'_> {
        let Self { grammar, table, lexer, wording, .. } = self;
        Machine { grammar, table, lexer, wording }
    }

    /// Reports the conflicts that the grammar does not expect, a table that can loop, and dead parts.
    pub fn judge(&self, effort: Effort, diagnostics: &mut Diagnostics) -> Vec<Explanation> {
        self.judge_until(&|| false, effort, diagnostics)
    }

    /// As [`Self::judge`], for a caller that may lose interest.
    pub fn judge_until(
        &self,
        is_unwanted: &dyn Fn() -> bool,
        effort: Effort,
        diagnostics: &mut Diagnostics,
    ) -> Vec<Explanation> {
        let Self { grammar, table, limits, .. } = self;
        let subject = Subject { grammar, table, algorithm: self.algorithm, limits, is_unwanted };
        let explanations = explain::judge(subject, effort, diagnostics);
        // What an error leaves dead would only repeat it.
        if !diagnostics.has_errors() {
            explain::dead::check(subject, &self.lexer, diagnostics);
        }
        explanations
    }

    /// For a grammar in which nothing has found an error.
    pub fn generate(
        &self,
        source: &Source,
        backend: Backend,
        include_paths: &[Option<String>],
    ) -> String {
        let Self { grammar, lexer, table, wording, .. } = self;
        codegen::generate(Job { source, grammar, lexer, table, wording, backend, include_paths })
    }
}
