//! Suggests fixes. Each is applied to a copy of the grammar, and is offered only if the rebuilt
//! table has lost the conflicts and gained none. The reading that it names is the one that it gives.

use rustc_hash::FxHashSet;

use super::examples::{Example, Kind, shifting_items};
use super::groups::{Cause, Group, cause};
use super::ranking::Ranking;
use super::subject::Subject;
use super::suggestion::Suggestion;
use crate::automaton;
use crate::automaton::precedence::{Outcome, settle};
use crate::base::diagnostic::{Change, Span};
use crate::base::limits::Limit;
use crate::base::order::Order;
use crate::base::phrase::list;
use crate::grammar::{
    Algorithm, Associativity, Format, Grammar, NonterminalId, Role, Symbol, TokenId,
};
use crate::table::write_out::write_out_choices;
use crate::table::{Contest, Table, loops};

/// What makes a conflict the same one after the grammar has changed.
type Signature = (TokenId, bool, Vec<Span>);

fn signature(grammar: &Grammar, conflict: &Contest) -> Signature {
    let spans = conflict
        .survivors
        .reductions
        .iter()
        .map(|&production| grammar.productions[production].span);
    (conflict.token, conflict.survivors.shift, spans.collect())
}

pub fn find(
    subject: Subject<'_>,
    group: &Group,
    members: &[&Contest],
    example: &Example,
    steps: &mut usize,
) -> Vec<Suggestion> {
    let grammar = subject.grammar;
    let cured: FxHashSet<Signature> =
        members.iter().map(|conflict| signature(grammar, conflict)).collect();
    let all = subject.table.conflicts().map(|conflict| signature(grammar, conflict));
    let mut trial =
        Trial { subject, tolerated: all.filter(|other| !cured.contains(other)).collect(), steps };
    let fixes = match (group.cured_by, example.kind, &group.cause) {
        (Some(algorithm), ..) => Some(vec![other_algorithm(subject, algorithm)]),
        (_, Kind::Ambiguous, Cause::Operators(_)) => {
            trial.inline_operators(members).or_else(|| trial.rank_operators(subject, members, None))
        }
        (_, Kind::Ambiguous, Cause::Ending(_)) => trial.prefer_shift(members).map(|fix| vec![fix]),
        (_, Kind::Ambiguous, Cause::Rivals(_)) => {
            trial.remove_duplicates(members).map(|fix| vec![fix])
        }
        // Precedence would silence a conflict that is no ambiguity by losing sentences.
        _ => trial.inline(members).or_else(|| trial.move_action(members)).map(|fix| vec![fix]),
    };
    // Textbook notation has no declarations.
    let fixes = fixes.unwrap_or_default();
    let mut changes = fixes.iter().flat_map(|fix| &fix.changes);
    if grammar.format == Format::Textbook
        && changes.any(|change| matches!(change, Change::AddPrecedence { .. }))
    {
        let words = "`lrbuild import` turns this into `.lr`, where precedence can settle it";
        return vec![Suggestion::new(words, Vec::new())];
    }
    fixes
}

/// Which of the two readings of `conflict` a parser of `grammar` takes: 1 if it reduces.
fn reading(grammar: &Grammar, conflict: &Contest) -> Option<usize> {
    match settle(grammar, conflict.token, true, &conflict.survivors.reductions).outcome() {
        Outcome::Reduce(_) => Some(1),
        Outcome::Shift => Some(2),
        Outcome::Error | Outcome::None => None,
    }
}

/// Grouping has already built this table, and seen the conflicts gone.
fn other_algorithm(subject: Subject<'_>, algorithm: Algorithm) -> Suggestion {
    let grammar = subject.grammar;
    let change = (subject.algorithm == grammar.algorithm())
        .then(|| Change::Set { directive: "%algorithm", value: algorithm.keyword().to_owned() });
    let words = match grammar.format {
        _ if subject.algorithm != grammar.algorithm() => {
            format!(
                "use `--algorithm {}`, or `Algorithm::{algorithm:?}` in `Config`",
                algorithm.keyword()
            )
        }
        Format::Lr => format!("use `%algorithm {};`", algorithm.keyword()),
        Format::Yacc if algorithm >= Algorithm::Lalr => {
            format!("use `%define lr.type {}`", algorithm.keyword())
        }
        _ => format!("use `--algorithm {}`", algorithm.keyword()),
    };
    Suggestion::new(words, Vec::from_iter(change))
}

struct Trial<'a> {
    subject: Subject<'a>,
    /// The conflicts of other groups, which a fix need not cure.
    tolerated: FxHashSet<Signature>,
    steps: &'a mut usize,
}

impl Trial<'_> {
    fn rebuild(&mut self, grammar: &mut Grammar) -> Option<Table> {
        let Subject { algorithm, limits, table, .. } = self.subject;
        if *self.steps == 0 {
            return None;
        }
        *self.steps = self.steps.saturating_sub(8 * table.state_count());
        let mut limits = *limits;
        limits.set(Limit::States, limits.get(Limit::States).min(1000 + 4 * table.state_count()));
        write_out_choices(grammar, algorithm, &limits).ok()?;
        Some(Table::new(grammar, automaton::build(grammar, algorithm, &limits).ok()?))
    }

    fn check(&mut self, mut grammar: Grammar) -> Option<()> {
        let table = self.rebuild(&mut grammar)?;
        let is_cured = table
            .conflicts()
            .all(|conflict| self.tolerated.contains(&signature(&grammar, conflict)));
        (is_cured && loops::find_loop(&grammar, &table).is_none()).then_some(())
    }

    /// One fix for each reading of the first conflict, the usual one first. If the conflict that is
    /// shown has become several, on the token `split_on`, there is only the usual fix.
    fn rank_operators(
        &mut self,
        subject: Subject<'_>,
        conflicts: &[&Contest],
        split_on: Option<TokenId>,
    ) -> Option<Vec<Suggestion>> {
        let (grammar, first) = (subject.grammar, conflicts[0]);
        let rankings = Ranking::of_operators(grammar, conflicts)?.arrangements(grammar);
        let mut choices = Vec::new();
        for associativity in [Associativity::Left, Associativity::Right] {
            for ranking in &rankings {
                let gives = reading(&ranking.applied(grammar, associativity), first);
                choices.extend(gives.map(|gives| (gives, ranking, associativity)));
            }
        }
        // Where no operator stands between two operands, application goes to the left.
        let items = &subject.table.automaton.items;
        if shifting_items(subject, first).into_iter().all(|item| items.all[item].dot == 0) {
            choices.order_by(|choice| choice.0);
        }
        let (mut fixes, mut given) = (Vec::new(), Vec::new());
        for (gives, ranking, associativity) in choices {
            if given.contains(&gives)
                || self.check(ranking.applied(grammar, associativity)).is_none()
            {
                continue;
            }
            let suggestion = ranking.suggestion(grammar, associativity);
            if let Some(token) = split_on {
                let changed = ranking.applied(grammar, associativity);
                let on_token = conflicts.iter().filter(|conflict| conflict.token == token);
                let mut readings: Vec<_> =
                    on_token.map(|conflict| reading(&changed, conflict)).collect();
                readings.order_distinct();
                let outcome = match readings[..] {
                    [Some(only)] => format!("gives reading {only}"),
                    _ => "gives a reading that depends on the operators".to_owned(),
                };
                return Some(vec![
                    suggestion.after(&format!("declare precedence, which {outcome}:")),
                ]);
            }
            let mut suggestion =
                suggestion.after(&format!("for reading {gives}, declare precedence:"));
            if given.is_empty() && ranking.has_associativity() {
                suggestion.help += "\nMove an operator to a later line to make it bind tighter.";
            }
            fixes.push(suggestion);
            given.push(gives);
        }
        (!fixes.is_empty()).then_some(fixes)
    }

    /// An action in the middle of a Yacc rule is an empty rule, which forces a decision there.
    fn move_action(&mut self, conflicts: &[&Contest]) -> Option<Suggestion> {
        let grammar = self.subject.grammar;
        let rules = conflicts[0].survivors.reductions.iter().map(|&id| grammar.productions[id].lhs);
        let actions: Vec<NonterminalId> =
            rules.filter(|&rule| grammar.nonterminals[rule].name.starts_with("$@")).collect();
        let name = &grammar.nonterminals[*actions.first()?].name;
        let mut productions: Vec<_> = grammar.productions.iter().cloned().collect();
        for production in &mut productions {
            production
                .rhs
                .retain(|symbol| symbol.nonterminal().is_none_or(|rule| !actions.contains(&rule)));
        }
        let mut changed = grammar.clone();
        changed.set_productions(productions);
        self.check(changed)?;
        let words = format!(
            "to run the action `{name}`, the parser must choose its alternative there; move the action to the end"
        );
        Some(Suggestion::new(words, Vec::new()))
    }

    /// In `E Op E` the alternative has no operator of its own until `Op` is written into it.
    fn inline_operators(&mut self, conflicts: &[&Contest]) -> Option<Vec<Suggestion>> {
        let grammar = self.subject.grammar;
        let mut rules: Vec<NonterminalId> = Vec::new();
        for conflict in conflicts {
            let rhs = &grammar.productions[conflict.survivors.reductions[0]].rhs;
            if let [_, Symbol::Nonterminal(operator), _] | [Symbol::Nonterminal(operator), _] =
                rhs[..]
                && grammar.nonterminals[operator]
                    .productions
                    .iter()
                    .all(|&id| matches!(grammar.productions[id].rhs[..], [Symbol::Token(_)]))
            {
                rules.push(operator);
            }
        }
        let (mut changed, fix) = self.inlined(&rules)?;
        let table = self.rebuild(&mut changed)?;
        let subject = Subject { grammar: &changed, table: &table, ..self.subject };
        let left: Vec<&Contest> = table
            .conflicts()
            .filter(|left| !self.tolerated.contains(&signature(&changed, left)))
            .collect();
        if left.is_empty() {
            return Some(vec![fix]);
        }
        left.iter()
            .all(|conflict| matches!(cause(subject, conflict), Cause::Operators(_)))
            .then_some(())?;
        let mut ranked = self.rank_operators(subject, &left, Some(conflicts[0].token))?.pop()?;
        ranked.changes.extend(fix.changes);
        Some(vec![ranked.after(&format!("{}, and ", fix.help))])
    }

    fn prefer_shift(&mut self, conflicts: &[&Contest]) -> Option<Suggestion> {
        let grammar = self.subject.grammar;
        let ranking = Ranking::of_shift(grammar, conflicts)?;
        let changed = ranking.applied(grammar, Associativity::Undeclared);
        (reading(&changed, conflicts[0]) == Some(2)).then_some(())?;
        self.check(changed)?;
        let suggestion = ranking.suggestion(grammar, Associativity::Undeclared);
        Some(suggestion.after("let the token bind tighter, which is reading 2:"))
    }

    fn remove_duplicates(&mut self, conflicts: &[&Contest]) -> Option<Suggestion> {
        let grammar = self.subject.grammar;
        let [first, second] =
            [0, 1].map(|at| &grammar.productions[conflicts[0].survivors.reductions[at]]);
        let copies = |span: Span| {
            grammar.productions.iter().filter(|production| production.span == span).count()
        };
        // An alternative with options is written out as several, and only one of them is the twin.
        let twin = [second, first].into_iter().find(|twin| copies(twin.span) == 1)?;
        (first.lhs == second.lhs && first.rhs == second.rhs).then_some(())?;
        let mut changed = grammar.clone();
        changed.set_productions(
            grammar.productions.iter().filter(|other| other.span != twin.span).cloned().collect(),
        );
        self.check(changed)?;
        let (which, shown) = (
            if twin.span == second.span { "second" } else { "first" },
            grammar.show(conflicts[0].survivors.reductions[0], None),
        );
        let words = format!("`{shown}` is written twice; remove the {which}");
        Some(Suggestion::new(words, vec![Change::RemoveAlternative(twin.span)]))
    }

    fn inline(&mut self, conflicts: &[&Contest]) -> Option<Suggestion> {
        let grammar = self.subject.grammar;
        let rules: Vec<NonterminalId> = conflicts[0]
            .survivors
            .reductions
            .iter()
            .map(|&id| grammar.productions[id].lhs)
            .collect();
        let together = (rules.len() > 1).then_some(rules.as_slice());
        rules.chunks(1).take(4).chain(together).find_map(|rules| {
            let (changed, fix) = self.inlined(rules)?;
            self.check(changed)?;
            Some(Suggestion::new(
                fix.help + ", so that the parser need not decide so early",
                fix.changes,
            ))
        })
    }

    /// The grammar with every instance of the rules written out, and the fix that does so.
    fn inlined(&self, rules: &[NonterminalId]) -> Option<(Grammar, Suggestion)> {
        let mut changed = self.subject.grammar.clone();
        let mut names = Vec::new();
        for &rule in rules {
            let Role::Rule(name) = &self.subject.grammar.nonterminals[rule].role else {
                return None;
            };
            names.extend((!names.contains(&name)).then_some(name));
        }
        let is_named = |role: &Role| matches!(role, Role::Rule(name) if names.contains(&name));
        let chosen = changed.nonterminals.map(|rule| is_named(&rule.role));
        let mut budget = 20_000;
        let mut productions = Vec::new();
        for (id, production) in changed.productions.entries() {
            let is_chosen =
                |&at: &usize| production.rhs[at].nonterminal().is_some_and(|inner| chosen[inner]);
            let positions: Vec<usize> = (0..production.rhs.len()).filter(is_chosen).collect();
            if !positions.is_empty() && (chosen[production.lhs] || changed.is_start(id)) {
                return None;
            }
            productions.extend(changed.write_out(production, &positions, &mut budget)?);
        }
        changed.set_productions(productions);
        let names = list(&names.iter().map(|name| format!("`{name}`")).collect::<Vec<_>>(), "and");
        let words = match changed.format {
            Format::Lr => format!("put `%inline` before the rule for {names}"),
            _ => format!("write the alternatives of {names} out where they are used"),
        };
        let changes =
            rules.iter().map(|&rule| Change::Inline(changed.nonterminals[rule].span)).collect();
        (!rules.is_empty()).then_some((changed, Suggestion::new(words, changes)))
    }
}
