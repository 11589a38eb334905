//! Calls the stages in their order.

use crate::base::diagnostic::Diagnostics;
use crate::base::limits::Limits;
use crate::base::source::Source;
use crate::codegen::{self, Backend, Job};
use crate::explain::{self, Effort, Explanation, Subject};
use crate::grammar::{Algorithm, Format, Grammar};
use crate::lexer::{self, Lexer};
use crate::table::{Table, write_out};
use crate::{automaton, lower, syntax};

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    /// Overrides the file's.
    pub algorithm: Option<Algorithm>,
    pub limits: Limits,
}

/// A grammar with all that is constructed from it.
pub struct Analysis {
    pub grammar: Grammar,
    pub lexer: Lexer,
    pub algorithm: Algorithm,
    pub table: Table,
    pub limits: Limits,
}

/// `None` if the faults leave no table to build. Conflicts are left to [`Analysis::judge`].
pub fn analyse(
    source: &Source,
    options: Options,
    diagnostics: &mut Diagnostics,
) -> Option<Analysis> {
    let limits = options.limits;
    let file = syntax::read(source, &limits, diagnostics)?;
    let lower::Lowered { mut grammar, rules_are_sound } = lower::lower(&file, &limits, diagnostics);
    let lexer = lexer::build(&grammar, &limits, diagnostics);
    diagnostics.check(codegen::check(&grammar));
    if !rules_are_sound {
        return None;
    }
    let declared = grammar.settings.algorithm.as_ref().map(|algorithm| algorithm.value);
    let usual = if grammar.format == Format::Yacc { Algorithm::Lalr } else { Algorithm::Ielr };
    let algorithm = options.algorithm.or(declared).unwrap_or(usual);
    diagnostics.check(write_out::write_out_choices(&mut grammar, algorithm, &limits))?;
    let automaton = diagnostics.check(automaton::build(&grammar, algorithm, &limits))?;
    let table = Table::new(&grammar, automaton);
    Some(Analysis { grammar, lexer, algorithm, table, limits })
}

impl Analysis {
    /// Reports the conflicts that the grammar does not expect, a table that can loop, and dead parts.
    pub fn judge(&self, effort: Effort, diagnostics: &mut Diagnostics) -> Vec<Explanation> {
        let Self { grammar, table, limits, .. } = self;
        let subject = Subject { grammar, table, algorithm: self.algorithm, limits };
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
        include_path: Option<&str>,
    ) -> String {
        let Self { grammar, lexer, table, .. } = self;
        codegen::generate(Job { source, grammar, lexer, table, backend, include_path })
    }
}
