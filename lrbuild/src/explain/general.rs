//! What a report of conflicts has to say of `%glr`.

use rustc_hash::FxHashSet;

use super::derivation::Derivation;
use super::draw;
use super::examples::{self, Example, Kind};
use super::subject::{Subject, counts};
use super::suggestion::Suggestion;
use crate::base::diagnostic::{Change, Diagnostic, Diagnostics};
use crate::base::phrase::list;
use crate::grammar::{END, Format, Grammar, ProductionId, Symbol};
use crate::runtime::glr::readings::beats;
use crate::table::Contest;
use crate::table::loops::find_cycle;

/// Refuses rules for which a text could have no end of readings.
pub fn check_rules(Subject { grammar, table, .. }: Subject<'_>) -> Result<(), Diagnostic> {
    if let Some(cycle) = find_cycle(grammar, &table.automaton.items.nullable) {
        let name = &grammar.nonterminals[grammar.productions[cycle[0]].lhs].name;
        let fault = Diagnostic::error(format!("`{name}` derives itself, which `%glr` cannot take"));
        let shown = || cycle.iter().take(8);
        let rules: Vec<String> =
            shown().map(|&id| format!("  {}", grammar.show(id, None))).collect();
        return Err(shown()
            .fold(fault, |fault, &id| {
                fault.label(grammar.productions[id].span, "this can add nothing")
            })
            .note(format!("a text would have a reading for each time round\n{}", rules.join("\n")))
            .help("let no rule derive itself alone, or repeat something that can be empty"));
    }
    let mut rules = grammar.live_productions().map(|id| &grammar.productions[id]);
    match rules.find(|rule| rule.rhs.contains(&Symbol::Token(END))) {
        Some(rule) if table.conflicts().next().is_some() => Err(Diagnostic::error(
            "`%glr` cannot try conflicts both ways where a rule names the end of input",
        )
        .at(rule.span)
        .help("leave the end out of this rule; a start rule is always followed by it")),
        _ => Ok(()),
    }
}

/// The help that `%glr` brings to conflicts, if it brings any.
pub fn fix(subject: Subject<'_>, members: &[&Contest], example: &Example) -> Option<Suggestion> {
    let (grammar, found) = (subject.grammar, counts(subject));
    let (glr, expect_rr, end) = match grammar.format {
        Format::Lr => ("%glr", "%expect_rr", ";"),
        Format::Yacc => ("%glr-parser", "%expect-rr", ""),
        _ => return None,
    };
    let is_tried = members.iter().all(|conflict| !conflict.survivors.is_error);
    if example.kind == Kind::Ambiguous || subject.table.is_generalised || !is_tried {
        return None;
    }
    check_rules(subject).ok()?;
    let counts = [("%expect", found.shift_reduce), (expect_rr, found.reduce_reduce)];
    let counts = counts
        .into_iter()
        .filter(|count| count.1 > 0)
        .map(|(word, count)| (word, count.to_string()));
    let settings: Vec<(&str, String)> = [(glr, String::new())].into_iter().chain(counts).collect();
    let lines: Vec<String> = settings
        .iter()
        .map(|(word, value)| format!("`{}{end}`", format!("{word} {value}").trim_end()))
        .collect();
    let words = format!("to try both readings until one fails, declare {}", list(&lines, "and"));
    let changes = settings.into_iter().map(|(directive, value)| Change::Set { directive, value });
    Some(Suggestion::new(words, changes.collect()))
}

/// Warns of each pair of alternatives that is proved to give a text two readings.
pub fn warn_of_ambiguities(
    subject: Subject<'_>,
    conflicts: &[&Contest],
    mut steps: usize,
    examples: &mut [Option<Example>],
    diagnostics: &mut Diagnostics,
) {
    let (grammar, states) = (subject.grammar, &subject.table.automaton.states);
    // Copies of a state, and often its tokens, would only repeat one another.
    let mut seen = FxHashSet::default();
    let key = |conflict: &Contest| (states[conflict.state].core, conflict.token);
    let mut wanted: Vec<usize> =
        (0..conflicts.len()).filter(|&at| seen.insert(key(conflicts[at]))).collect();
    wanted.retain(|&at| examples[at].is_none());
    examples::find(subject, conflicts, &wanted, &mut steps, examples);
    let mut reported = FxHashSet::default();
    for example in examples.iter().flatten().filter(|example| example.kind == Kind::Ambiguous) {
        let Some([one, other]) = parting(grammar, example) else { continue };
        let wins = |pair: [ProductionId; 2]| {
            beats(&|index| pair.map(|id| grammar.productions[id].ranks().nth(index)))
        };
        let [here, there] = [one, other].map(|id| grammar.productions[id].span);
        if wins([one, other])
            || wins([other, one])
            || !reported.insert((here.min(there), here.max(there)))
        {
            continue;
        }
        let name = &grammar.nonterminals[grammar.productions[one].lhs].name;
        let warning =
            Diagnostic::warning(format!("`{name}` is ambiguous, and no `%dprec` settles it"));
        let [first, second] =
            example.derivations.each_ref().map(|tree| draw::derivation(grammar, tree));
        let (warning, help) = match here == there {
            true => (
                warning.label(here, "this can be read in two ways"),
                "`%dprec` cannot choose within one alternative; use precedence, or change the rule",
            ),
            false => (
                warning.label(here, "this can be taken").label(there, "or this"),
                "give each of the two a `%dprec N`; the higher wins",
            ),
        };
        let note =
            format!("a text like this will be an error\nreading 1:\n{first}\nreading 2:\n{second}");
        diagnostics.push(warning.note(note).help(help));
    }
}

/// The productions at which two readings of one sentence part.
fn parting(grammar: &Grammar, example: &Example) -> Option<[ProductionId; 2]> {
    let symbols = |tree: &Derivation| {
        let children = tree.nodes[tree.root].children.as_ref()?;
        Some(children.iter().map(|&child| tree.nodes[child].symbol).collect::<Vec<_>>())
    };
    let matching = |tree: &Derivation| {
        let (rule, symbols) = (tree.nodes[tree.root].symbol.nonterminal()?, symbols(tree)?);
        let all = grammar.nonterminals[rule].productions.iter().copied();
        Some(all.filter(move |&id| grammar.productions[id].rhs == symbols))
    };
    // Alternatives that are alike are the conflict themselves, so these must then differ.
    let [one, other] = example.derivations.each_ref().map(matching);
    Some([one?.next()?, other?.next_back()?])
}
