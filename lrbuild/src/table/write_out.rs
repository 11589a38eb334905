//! Writes out options and groups where, and only where, leaving them as rules would change the
//! table or a value. Writing out all of them would give a rule with twenty options a million alternatives.

use rustc_hash::FxHashMap;

use crate::automaton::precedence::{contenders, contested};
use crate::automaton::{self, Automaton, StateId};
use crate::base::diagnostic::Diagnostic;
use crate::base::ids::IdVec;
use crate::base::limits::{Limit, Limits};
use crate::base::order::Order;
use crate::grammar::sets::{Nullable, is_nullable};
use crate::grammar::{
    Algorithm, Grammar, NonterminalId, Operand, Production, ProductionId, Role, Symbol,
};

/// For each production, the position of a choice that it must not keep.
type Marks = FxHashMap<ProductionId, usize>;

pub fn write_out_choices(
    grammar: &mut Grammar,
    algorithm: Algorithm,
    limits: &Limits,
) -> Result<(), Diagnostic> {
    let mut budget = limits.get(Limit::Expansion);
    while grammar.nonterminals.iter().any(|n| n.role == Role::Choice && !n.productions.is_empty()) {
        // What is contested under a stronger algorithm is contested under LALR(1) too.
        let automaton = automaton::build(grammar, algorithm.min(Algorithm::Lalr), limits)?;
        let marks = marks(grammar, &automaton);
        if marks.is_empty() {
            break;
        }
        let mut productions = Vec::new();
        for (id, production) in grammar.productions.entries() {
            match marks.get(&id) {
                None => productions.push(production.clone()),
                Some(&at) => productions.extend(variants(grammar, production, at, &mut budget).ok_or_else(|| {
                    let help = "its options and groups conflict with one another; make some of them rules";
                    limits.refusal(Limit::Expansion).at(production.span).help(help)
                })?),
            }
        }
        // Options that repeat one another are ambiguous, and more variants would only say so again.
        let is_ambiguous = most_repeated(&productions) > 16;
        grammar.set_productions(productions);
        if is_ambiguous {
            break;
        }
    }
    Ok(())
}

fn most_repeated(productions: &[Production]) -> usize {
    let mut counts: FxHashMap<(NonterminalId, &[Symbol]), usize> = FxHashMap::default();
    for production in productions {
        *counts.entry((production.lhs, &production.rhs)).or_default() += 1;
    }
    counts.into_values().max().unwrap_or(0)
}

fn is_choice(grammar: &Grammar, symbol: Symbol) -> bool {
    symbol.nonterminal().is_some_and(|inner| grammar.nonterminals[inner].role == Role::Choice)
}

/// Where the choice is empty, the next one meets the same contest, so it goes in the same round.
fn variants(
    grammar: &Grammar,
    production: &Production,
    at: usize,
    budget: &mut usize,
) -> Option<Vec<Production>> {
    let mut done = Vec::new();
    let mut pending = grammar.write_out(production, &[at], budget)?;
    let mut len = production.rhs.len();
    loop {
        let is_emptied = |variant: &Production| {
            variant.rhs.len() < len
                && variant.rhs.get(at).is_some_and(|&next| is_choice(grammar, next))
        };
        let Some(emptied) = pending.iter().position(is_emptied).map(|index| pending.remove(index))
        else {
            pending.append(&mut done);
            return Some(pending);
        };
        pending.append(&mut done);
        done = std::mem::replace(&mut pending, grammar.write_out(&emptied, &[at], budget)?);
        len = emptied.rhs.len();
    }
}

fn marks(grammar: &Grammar, automaton: &Automaton) -> Marks {
    let mut marks = Marks::default();
    // On the stack of a stream no value may borrow the text.
    let borrows = |inner: &Production| {
        let ty = grammar.nonterminals[inner.lhs].ty.as_ref();
        grammar.settings.stream.is_some() && ty.is_some_and(|ty| ty.mentions("'input"))
    };
    let looks_outside =
        |inner: &Production| borrows(inner) || looks_outside(inner, &automaton.items.nullable);
    if grammar.productions.iter().any(looks_outside) {
        for id in grammar.live_productions() {
            let holds = |&symbol: &Symbol| any_within(grammar, symbol, &looks_outside);
            marks.extend(grammar.productions[id].rhs.iter().rposition(holds).map(|at| (id, at)));
        }
    }
    let mut predecessors = None;
    for (id, state) in automaton.states.entries() {
        let mut blamed: Vec<(ProductionId, bool)> = Vec::new();
        for token in contested(grammar, state) {
            let (shift, reductions) = contenders(state, token);
            blamed.extend(reductions.into_iter().map(|production| (production, shift)));
        }
        blamed.order_distinct();
        for (production, against_shift) in blamed {
            let rule = &grammar.productions[production];
            if is_choice(grammar, Symbol::Nonterminal(rule.lhs)) {
                let predecessors = predecessors.get_or_insert_with(|| automaton.predecessors());
                mark_uses(automaton, predecessors, id, rule, &mut marks);
            } else if against_shift && let Some(at) = hides_precedence(grammar, rule) {
                marks.insert(production, at);
            }
        }
    }
    marks
}

/// Whether a `@start` or an `@end` in it may find its token in the alternative around it.
fn looks_outside(production: &Production, nullable: &Nullable) -> bool {
    let may_be_empty = |symbols: &[Symbol]| symbols.iter().all(|&one| is_nullable(one, nullable));
    production.recipe.operands().any(|operand| match *operand {
        Operand::Start(at) => may_be_empty(&production.rhs[at..]),
        Operand::End(at) => may_be_empty(&production.rhs[..at]),
        _ => false,
    })
}

/// Marks the uses of a choice that lead to its reduction in `state`.
fn mark_uses(
    automaton: &Automaton,
    predecessors: &IdVec<StateId, Vec<StateId>>,
    state: StateId,
    choice: &Production,
    marks: &mut Marks,
) {
    let mut origins = vec![state];
    for _ in &choice.rhs {
        origins = origins.iter().flat_map(|&later| predecessors[later].iter().copied()).collect();
        origins.order_distinct();
    }
    for after in origins.into_iter().filter_map(|origin| automaton.states[origin].goto(choice.lhs))
    {
        for item in automaton.states[after].kernel.iter().map(|&item| automaton.items.all[item]) {
            let at = marks.entry(item.production).or_default();
            *at = (*at).max(item.dot - 1);
        }
    }
}

/// The last choice from which `production`, written out, might take its precedence.
fn hides_precedence(grammar: &Grammar, production: &Production) -> Option<usize> {
    if production.stated_precedence.is_some_and(|stated| stated.substituted_at.is_none()) {
        return None;
    }
    let after_tokens =
        production.rhs.iter().rposition(|symbol| symbol.token().is_some()).map_or(0, |at| at + 1);
    let holds = |at: usize, wanted: &dyn Fn(&Production) -> bool| {
        any_within(grammar, production.rhs[at], wanted)
    };
    (0..production.rhs.len()).rev().find(|&at| {
        let has_token =
            |inner: &Production| inner.rhs.iter().any(|symbol| symbol.token().is_some());
        holds(at, &|inner| inner.stated_precedence.is_some())
            || at >= after_tokens && holds(at, &has_token)
    })
}

/// Whether `symbol` is a choice with a `wanted` alternative, at any depth.
fn any_within(grammar: &Grammar, symbol: Symbol, wanted: &dyn Fn(&Production) -> bool) -> bool {
    let Some(choice) = symbol.nonterminal().filter(|_| is_choice(grammar, symbol)) else {
        return false;
    };
    grammar.nonterminals[choice].productions.iter().map(|&id| &grammar.productions[id]).any(
        |inner| wanted(inner) || inner.rhs.iter().any(|&part| any_within(grammar, part, wanted)),
    )
}
