//! Table to diagnostics: says why each conflict arises, and what has been checked to cure it.
//!
//! All the searching and rebuilding of one run draws on one budget of steps, so the output is the
//! same every time. A table with only the expected conflicts costs nothing here.

mod contexts;
pub mod dead;
pub mod derivation;
pub mod draw;
mod examples;
mod fixes;
mod general;
mod groups;
mod message;
mod ranking;
mod search;
pub mod sentences;
mod subject;
mod suggestion;
mod witness;

use crate::automaton::StateId;
use crate::base::diagnostic::{Diagnostic, Diagnostics, Severity};
use crate::base::phrase::count;
use crate::grammar::{Format, Grammar, TokenId};
use crate::table::{ConflictCounts, Contest, loops};
pub use examples::Example;
#[cfg(feature = "report")]
pub use examples::Kind;
pub use subject::{Subject, counts};

/// How much of the explaining to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    /// Every cause, with no example and no fix.
    Bare,
    /// The first few causes, at a cost that an unoptimised build script can bear.
    Build,
    /// An example for every conflict that is reported.
    #[cfg(feature = "cli")]
    Full,
    /// An example for the expected conflicts too.
    Everything,
}

/// A build shows this many causes.
const CAUSES_IN_A_BUILD: usize = 5;
const STEPS_IN_A_BUILD: usize = 400_000;
const STEPS_IN_FULL: usize = 12_000_000;

#[cfg_attr(not(feature = "report"), expect(dead_code, reason = "a build only shows diagnostics"))]
pub struct Explanation {
    pub state: StateId,
    pub token: TokenId,
    pub example: Option<Example>,
}

/// Reports the conflicts that the grammar does not expect, and a table that can loop.
/// Returns an entry for each conflict, expected or not.
pub fn judge(
    subject: Subject<'_>,
    effort: Effort,
    diagnostics: &mut Diagnostics,
) -> Vec<Explanation> {
    let Subject { grammar, table, .. } = subject;
    // The conflicts of a cycle would only repeat it, and no `%expect` would make them go.
    if table.is_generalised && diagnostics.check(general::check_rules(subject)).is_none() {
        return Vec::new();
    }
    let conflicts: Vec<&Contest> = table.conflicts().collect();
    let severity = if grammar.format == Format::Lr { Severity::Error } else { Severity::Warning };
    let (found, expected) = (counts(subject), expected_counts(grammar));
    let is_news = |conflict: &Contest| {
        conflict.survivors.shift && found.shift_reduce != expected.shift_reduce
            || conflict.survivors.reductions.len() > 1
                && found.reduce_reduce != expected.reduce_reduce
    };
    let news: Vec<usize> = (0..conflicts.len()).filter(|&at| is_news(conflicts[at])).collect();
    let mut examples = vec![None; conflicts.len()];
    let mut hidden = 0;
    if !news.is_empty() || effort == Effort::Everything && !conflicts.is_empty() {
        let mut groups = groups::by_cause(subject, &conflicts, &news, effort != Effort::Bare);
        if effort == Effort::Build {
            hidden = groups.drain(groups.len().min(CAUSES_IN_A_BUILD)..).count();
        }
        let (searched, mut steps) = match effort {
            Effort::Bare => (Vec::new(), 0),
            Effort::Build => {
                (groups.iter().map(|group| group.members[0]).collect(), STEPS_IN_A_BUILD)
            }
            #[cfg(feature = "cli")]
            Effort::Full => (news, STEPS_IN_FULL),
            Effort::Everything => ((0..conflicts.len()).collect(), STEPS_IN_FULL),
        };
        examples::find(subject, &conflicts, &searched, &mut steps, &mut examples);
        for group in groups.iter().take_while(|_| !(subject.is_unwanted)()) {
            let members: Vec<&Contest> = group.members.iter().map(|&at| conflicts[at]).collect();
            let example = examples[group.members[0]].as_ref();
            let fixes = example.map(|example| {
                let fixes = fixes::find(subject, group, &members, example, &mut steps);
                fixes.into_iter().chain(general::fix(subject, &members, example)).collect()
            });
            diagnostics.push(message::conflict(
                subject,
                severity,
                group,
                &members,
                example,
                fixes.unwrap_or_default(),
            ));
        }
    }
    if table.is_generalised
        && found == expected
        && effort != Effort::Bare
        && !diagnostics.has_errors()
    {
        let steps = if effort == Effort::Build { STEPS_IN_A_BUILD } else { STEPS_IN_FULL };
        general::warn_of_ambiguities(subject, &conflicts, steps, &mut examples, diagnostics);
    }
    if found != expected {
        message::summary(subject, severity, found, expected, hidden)
            .into_iter()
            .for_each(|d| diagnostics.push(d));
    }
    // A refused table is never run, so its loops would only repeat its conflicts.
    if found == expected || severity == Severity::Warning {
        diagnostics.check(refuse_loops(subject));
    }
    let explain = |(conflict, example): (&Contest, _)| Explanation {
        state: conflict.state,
        token: conflict.token,
        example,
    };
    conflicts.into_iter().zip(examples).map(explain).collect()
}

fn expected_counts(grammar: &Grammar) -> ConflictCounts {
    let settings = &grammar.settings;
    let [shift_reduce, reduce_reduce] =
        [&settings.expect, &settings.expect_rr].map(|n| n.as_ref().map_or(0, |n| n.value));
    ConflictCounts { shift_reduce, reduce_reduce }
}

fn refuse_loops(Subject { grammar, table, .. }: Subject<'_>) -> Result<(), Diagnostic> {
    let Some(found) = loops::find_loop(grammar, table) else { return Ok(()) };
    let token = message::token_name(grammar, found.token);
    let mut fault = Diagnostic::error(format!("the parser would loop for ever on {token}"));
    for &production in found.productions.iter().take(8) {
        fault = fault.label(grammar.productions[production].span, "this is taken again and again");
    }
    let rules: Vec<String> =
        found.productions.iter().take(8).map(|&p| format!("  {}", grammar.show(p, None))).collect();
    Err(fault
        .note(format!("the way its conflicts are settled, it repeats {} and reads nothing:\n{}", count(found.productions.len(), "rule"), rules.join("\n")))
        .help("let no rule derive itself alone, repeat something that can be empty, or hide left recursion behind it"))
}
