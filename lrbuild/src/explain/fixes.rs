//! Suggests fixes. Each is applied to a copy of the grammar, and is offered only if the rebuilt
//! table has lost the conflicts and gained none.

use rustc_hash::FxHashSet;

use super::Subject;
use super::examples::{Example, Kind};
use super::groups::{Cause, Group, cause};
use super::ranking::Ranking;
use crate::automaton;
use crate::base::diagnostic::Span;
use crate::base::limits::Limit;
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
) -> Vec<String> {
    let grammar = subject.grammar;
    let cured: FxHashSet<Signature> =
        members.iter().map(|conflict| signature(grammar, conflict)).collect();
    let all = subject.table.conflicts().map(|conflict| signature(grammar, conflict));
    let mut trial =
        Trial { subject, tolerated: all.filter(|other| !cured.contains(other)).collect(), steps };
    let fix = match (group.cured_by, example.kind, &group.cause) {
        (Some(algorithm), ..) => Some(other_algorithm(grammar, algorithm)),
        (_, Kind::Ambiguous, Cause::Operators(_)) => {
            trial.inline_operators(members).or_else(|| trial.rank_operators(grammar, members))
        }
        (_, Kind::Ambiguous, Cause::Ending(_)) => trial.prefer_shift(members),
        (_, Kind::Ambiguous, Cause::Rivals(_)) => trial.remove_duplicates(members),
        // Precedence would silence a conflict that is no ambiguity by losing sentences.
        _ => trial.inline(members),
    };
    // Textbook notation has no declarations.
    let is_declaration = |fix: &String| grammar.format == Format::Textbook && fix.contains("\n  %");
    let imported = "`lrbuild import` turns this into `.lr`, where precedence can settle it";
    fix.map(|fix| if is_declaration(&fix) { imported.to_owned() } else { fix })
        .into_iter()
        .collect()
}

/// Grouping has already built this table, and seen the conflicts gone.
fn other_algorithm(grammar: &Grammar, algorithm: Algorithm) -> String {
    match grammar.format {
        Format::Lr => format!("use `%algorithm {};`", algorithm.keyword()),
        Format::Yacc if algorithm >= Algorithm::Lalr => {
            format!("use `%define lr.type {}`", algorithm.keyword())
        }
        _ => format!("use `--algorithm {}`", algorithm.keyword()),
    }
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

    fn rank_operators(&mut self, grammar: &Grammar, conflicts: &[&Contest]) -> Option<String> {
        let ranking = Ranking::of_operators(grammar, conflicts)?;
        self.check(ranking.applied(grammar, Associativity::Left))?;
        let lines = ranking.lines(grammar, Associativity::Left);
        if !ranking.has_associativity() {
            return Some(format!(
                "let the prefix operator bind tightest, which is reading 1:\n{lines}"
            ));
        }
        self.check(ranking.applied(grammar, Associativity::Right))?;
        Some(format!(
            "declare precedence:\n{lines}\nWithin a line, `%left` gives reading 1 and `%right` gives reading 2. \
             Move an operator to a later line to make it bind tighter."
        ))
    }

    /// In `E Op E` the alternative has no operator of its own until `Op` is written into it.
    fn inline_operators(&mut self, conflicts: &[&Contest]) -> Option<String> {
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
        let (mut changed, words) = self.inlined(&rules)?;
        let table = self.rebuild(&mut changed)?;
        let subject = Subject { grammar: &changed, table: &table, ..self.subject };
        let left: Vec<&Contest> = table
            .conflicts()
            .filter(|left| !self.tolerated.contains(&signature(&changed, left)))
            .collect();
        if left.is_empty() {
            return Some(words);
        }
        left.iter()
            .all(|conflict| matches!(cause(subject, conflict), Cause::Operators(_)))
            .then_some(())?;
        Some(format!("{words}, and {}", self.rank_operators(&changed, &left)?))
    }

    fn prefer_shift(&mut self, conflicts: &[&Contest]) -> Option<String> {
        let grammar = self.subject.grammar;
        let ranking = Ranking::of_shift(grammar, conflicts)?;
        self.check(ranking.applied(grammar, Associativity::Undeclared))?;
        Some(format!(
            "let the token bind tighter, which is reading 2:\n{}",
            ranking.lines(grammar, Associativity::Undeclared)
        ))
    }

    fn remove_duplicates(&mut self, conflicts: &[&Contest]) -> Option<String> {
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
        Some(format!("`{shown}` is written twice; remove the {which}"))
    }

    fn inline(&mut self, conflicts: &[&Contest]) -> Option<String> {
        let grammar = self.subject.grammar;
        let rules: Vec<NonterminalId> = conflicts[0]
            .survivors
            .reductions
            .iter()
            .map(|&id| grammar.productions[id].lhs)
            .collect();
        let together = (rules.len() > 1).then_some(rules.as_slice());
        rules.chunks(1).take(4).chain(together).find_map(|rules| {
            let (changed, words) = self.inlined(rules)?;
            self.check(changed)?;
            Some(format!("{words}, so that the parser need not decide so early"))
        })
    }

    /// The grammar with every instance of the rules written out, and the words for that.
    fn inlined(&self, rules: &[NonterminalId]) -> Option<(Grammar, String)> {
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
        (!rules.is_empty()).then_some((changed, words))
    }
}
