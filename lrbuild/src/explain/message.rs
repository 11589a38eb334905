//! Words a group of conflicts as one diagnostic.

use super::draw;
use super::examples::{Example, Kind, shifting_items};
use super::groups::{Cause, Group};
use super::subject::Subject;
use super::suggestion::Suggestion;
use crate::automaton::items::ItemId;
use crate::base::diagnostic::{Change, Diagnostic, Severity};
use crate::base::order::Order;
use crate::base::phrase::{count, list, short_list};
use crate::grammar::{END, Format, Grammar, TokenId};
use crate::table::loops::find_loop;
use crate::table::{ConflictCounts, Contest};

pub fn token_name(grammar: &Grammar, token: TokenId) -> String {
    if token == END {
        "the end of input".to_owned()
    } else {
        grammar.tokens[token].spelling.clone()
    }
}

pub fn conflict(
    subject: Subject<'_>,
    severity: Severity,
    group: &Group,
    members: &[&Contest],
    example: Option<&Example>,
    fixes: Vec<Suggestion>,
) -> Diagnostic {
    let (grammar, items, first) = (subject.grammar, &subject.table.automaton.items, members[0]);
    let pair = example.map(|example| example.items).unwrap_or_else(|| {
        let reducing = first.survivors.reductions.iter().map(|&rule| items.complete(grammar, rule));
        let all: Vec<ItemId> = reducing.chain(shifting_items(subject, first)).collect();
        [all[0], all[1]]
    });
    let [reduced, other] = pair.map(|item| items.all[item]);
    let shifts = other.next.is_some() || grammar.is_start(other.production);
    let token = token_name(grammar, first.token);
    let kind = if shifts { "shift/reduce" } else { "reduce/reduce" };
    let verdict = match (group.cured_by, example.map(|example| example.kind)) {
        (Some(_), _) => format!(": {} is too weak", subject.algorithm.title()),
        (_, Some(Kind::Ambiguous)) => ": the grammar is ambiguous".to_owned(),
        (_, Some(Kind::NeedsLookahead)) => ": one token of lookahead is too few".to_owned(),
        _ => String::new(),
    };
    let mut diagnostic = Diagnostic::new(severity, format!("{kind} conflict on {token}{verdict}"));
    let [here, there] = [reduced, other].map(|item| grammar.productions[item.production].span);
    diagnostic = match (here == there, shifts) {
        (true, true) => diagnostic.label(here, "this can end, or go on"),
        (true, false) => diagnostic.label(here, "this can end in two ways"),
        (false, true) => diagnostic.label(here, "this can end").label(there, "or this can go on"),
        (false, false) => diagnostic.label(here, "this can end").label(there, "or this can"),
    };
    let show = |item: ItemId| {
        draw::fold(&grammar.show(items.all[item].production, Some(items.all[item].dot)), "  ")
    };
    diagnostic = diagnostic.note(format!(
        "with {token} next, the parser is at both\n{}\n{}",
        show(pair[0]),
        show(pair[1])
    ));
    for item in [reduced, other] {
        let name = &grammar.nonterminals[grammar.productions[item.production].lhs].name;
        if name.starts_with("$@") {
            diagnostic =
                diagnostic.note(format!("`{name}` stands for an action in the middle of a rule"));
        }
    }
    if here == there
        && !shifts
        && reduced.production != other.production
        && show(pair[0]) == show(pair[1])
    {
        diagnostic = diagnostic.note("the two look alike: this alternative's options and choices can be taken in different ways that leave the same symbols");
    }
    if let Some(example) = example {
        diagnostic = diagnostic.note(readings(subject, group, example, &token, shifts));
    }
    if members.len() > 1 {
        diagnostic = diagnostic.note(others(grammar, group, members));
    }
    fixes.into_iter().fold(diagnostic, |diagnostic, fix| fix.add_to(diagnostic))
}

fn readings(
    subject: Subject<'_>,
    group: &Group,
    example: &Example,
    token: &str,
    shifts: bool,
) -> String {
    let grammar = subject.grammar;
    let opening = match (group.cured_by, example.kind) {
        (Some(cure), _) => format!(
            "{} mixes up two cases that {} tells apart",
            subject.algorithm.title(),
            cure.title()
        ),
        (_, Kind::Ambiguous) => {
            let tree = &example.derivations[0];
            format!(
                "these symbols are one `{}` in two ways",
                grammar.spell(tree.nodes[tree.root].symbol)
            )
        }
        (_, Kind::NeedsLookahead) => {
            format!("what decides between these comes after {token}, too late")
        }
        (_, Kind::Undecided) => format!(
            "these are alike as far as {token}; no sentence with two derivations was found, so more lookahead may be all that is lacking"
        ),
        (_, Kind::Unrelated) => "these two cases share a state".to_owned(),
    };
    let [first, second] = [0, 1].map(|side| draw::derivation(grammar, &example.derivations[side]));
    let other = if shifts { "shifts" } else { "reduces the other" };
    format!("{opening}\nreading 1 reduces at the dot:\n{first}\nreading 2 {other}:\n{second}")
}

fn others(grammar: &Grammar, group: &Group, members: &[&Contest]) -> String {
    let mut tokens: Vec<TokenId> = members.iter().map(|conflict| conflict.token).collect();
    tokens.order_distinct();
    let names: Vec<String> = tokens.into_iter().map(|token| token_name(grammar, token)).collect();
    let among = match group.cause {
        Cause::Operators(rule) if group.cured_by.is_none() => {
            format!(" among the operators of `{}`", grammar.nonterminals[rule].name)
        }
        _ => String::new(),
    };
    format!(
        "{}{among} have this cause, on {}",
        count(members.len(), "conflict"),
        short_list(&names, 10, "and")
    )
}

/// What `%expect` has to do with it, and how to see what a build leaves out.
pub fn summary(
    Subject { grammar, table, .. }: Subject<'_>,
    severity: Severity,
    found: ConflictCounts,
    expected: ConflictCounts,
    hidden: usize,
) -> Vec<Diagnostic> {
    let (end, expect_rr) =
        if grammar.format == Format::Lr { (";", "%expect_rr") } else { ("", "%expect-rr") };
    let kinds = [
        (
            "shift/reduce conflict",
            "%expect",
            &grammar.settings.expect,
            found.shift_reduce,
            expected.shift_reduce,
        ),
        (
            "reduce/reduce conflict",
            expect_rr,
            &grammar.settings.expect_rr,
            found.reduce_reduce,
            expected.reduce_reduce,
        ),
    ];
    // Accepting the conflicts is no advice if the parser would then loop.
    let would_loop = find_loop(grammar, table).is_some();
    let mut all = Vec::new();
    let (mut totals, mut lines, mut changes) = (Vec::new(), Vec::new(), Vec::new());
    for (noun, directive, declared, found, expected) in
        kinds.into_iter().filter(|kind| kind.3 != kind.4)
    {
        let line = format!("`{directive} {found}{end}`");
        let change = Change::Set { directive, value: found.to_string() };
        match declared {
            Some(declared) => {
                let message = format!("expected {}, but found {found}", count(expected, noun));
                let help = if found == 0 {
                    "remove this line".to_owned()
                } else if would_loop {
                    "mend the conflicts; as they would be settled, the parser could loop".to_owned()
                } else {
                    format!("if all are meant, write {line}")
                };
                let changes = Vec::from_iter((found > 0 && !would_loop).then_some(change));
                let fault = Diagnostic::new(severity, message).at(declared.span);
                all.push(Suggestion::new(help, changes).add_to(fault));
            }
            None => {
                totals.push(count(found, noun));
                lines.push(line);
                changes.push(change);
            }
        }
    }
    let mut total = Diagnostic::new(severity, format!("the grammar has {}", list(&totals, "and")));
    if totals.is_empty() {
        total.message = "the grammar has more conflicts".to_owned();
    } else if grammar.format != Format::Textbook && !would_loop {
        let help = format!(
            "to have {}, declare {}",
            if table.is_generalised {
                "them tried both ways"
            } else {
                "a shift win, and else the earlier rule"
            },
            list(&lines, "and")
        );
        total = Suggestion::new(help, changes).add_to(total);
    }
    if !totals.is_empty() && table.conflict_counts() != found {
        let ConflictCounts { shift_reduce, reduce_reduce } = table.conflict_counts();
        total = total.note(format!(
            "that counts each place and token once; counting every state, and every reduction after the first, there are {}",
            shift_reduce + reduce_reduce
        ));
    }
    if hidden > 0 {
        total = total.note(format!(
            "not shown: {}; `lrbuild check` on this file shows all",
            count(hidden, "other cause")
        ));
    }
    all.extend((!totals.is_empty() || hidden > 0).then_some(total));
    all
}
