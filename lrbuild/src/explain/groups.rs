//! Gathers the conflicts that one change to the grammar would cure.

use rustc_hash::{FxHashMap, FxHashSet};

use super::examples::shifting_items;
use super::subject::Subject;
use crate::automaton::{self, StateId};
use crate::base::diagnostic::Span;
use crate::base::order::Order;
use crate::grammar::{Algorithm, NonterminalId, Role, Symbol, TokenId};
use crate::table::{Contest, Table};

pub struct Group {
    pub cause: Cause,
    /// The weakest algorithm that has none of these conflicts.
    pub cured_by: Option<Algorithm>,
    /// Indices of conflicts. The first stands for all.
    pub members: Vec<usize>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Cause {
    /// This rule's operators lack precedence.
    Operators(NonterminalId),
    /// The parser cannot tell whether this alternative has ended.
    Ending(Span),
    /// The same symbols can be any of these rules.
    Rivals(Vec<NonterminalId>),
}

/// The groups of the conflicts at `wanted`, in the order of the file.
pub fn by_cause(
    subject: Subject<'_>,
    conflicts: &[&Contest],
    wanted: &[usize],
    may_rebuild: bool,
) -> Vec<Group> {
    let stronger = if may_rebuild { stronger_algorithms(subject) } else { Vec::new() };
    let mut groups: Vec<Group> = Vec::new();
    let mut known = FxHashMap::default();
    for &at in wanted {
        let cell = cell(subject.table, conflicts[at]);
        let cured_by = stronger.iter().find(|(_, left)| !left.contains(&cell)).map(|found| found.0);
        let cause = cause(subject, conflicts[at]);
        // Whatever rules they are in, the conflicts that an algorithm cures have that one cause.
        let key = cured_by.map(Algorithm::keyword).ok_or_else(|| cause.clone());
        let index = *known.entry(key).or_insert(groups.len());
        if index == groups.len() {
            groups.push(Group { cause, cured_by, members: Vec::new() });
        }
        groups[index].members.push(at);
    }
    let place = |at: usize| subject.grammar.productions[conflicts[at].survivors.reductions[0]].span;
    groups.iter_mut().for_each(|group| group.members.order_by(|&at| place(at)));
    groups.order_by(|group| place(group.members[0]));
    groups
}

fn cell(table: &Table, conflict: &Contest) -> (StateId, TokenId) {
    (table.automaton.states[conflict.state].core, conflict.token)
}

/// Each stronger algorithm, with the cells that it leaves in conflict. None beats IELR(1).
fn stronger_algorithms(subject: Subject<'_>) -> Vec<(Algorithm, FxHashSet<(StateId, TokenId)>)> {
    let stronger = Algorithm::ALL
        .into_iter()
        .filter(|&other| other > subject.algorithm && other <= Algorithm::Ielr);
    let build = |algorithm: Algorithm| {
        let table = Table::new(
            subject.grammar,
            automaton::build(subject.grammar, algorithm, subject.limits).ok()?,
        );
        Some((algorithm, table.conflicts().map(|conflict| cell(&table, conflict)).collect()))
    };
    stronger.filter_map(build).collect()
}

pub fn cause(subject: Subject<'_>, conflict: &Contest) -> Cause {
    let Subject { grammar, table, .. } = subject;
    let reduced = match conflict.survivors.reductions[..] {
        [only] => &grammar.productions[only],
        ref several => {
            let mut rules: Vec<NonterminalId> =
                several.iter().map(|&id| grammar.productions[id].lhs).collect();
            rules.order_distinct();
            return Cause::Rivals(rules);
        }
    };
    let follows_operand = shifting_items(subject, conflict)
        .into_iter()
        .all(|item| table.automaton.items.all[item].dot <= 1);
    let is_operation = matches!(reduced.rhs[..], [_, .., Symbol::Nonterminal(_)])
        && matches!(grammar.nonterminals[reduced.lhs].role, Role::Rule(_))
        && continues_operand(subject, conflict);
    if follows_operand && is_operation {
        Cause::Operators(reduced.lhs)
    } else {
        Cause::Ending(reduced.span)
    }
}

/// Whether the state holds an item such as `E -> E • "+" E`.
fn continues_operand(subject: Subject<'_>, conflict: &Contest) -> bool {
    let automaton = &subject.table.automaton;
    automaton.states[conflict.state].kernel.iter().map(|&item| automaton.items.all[item]).any(
        |item| {
            let lhs = subject.grammar.productions[item.production].lhs;
            item.dot == 1
                && item.next.is_some()
                && matches!(subject.grammar.nonterminals[lhs].role, Role::Rule(_))
        },
    )
}
