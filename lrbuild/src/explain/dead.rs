//! Warns of the parts of a grammar that no input can reach, though the rules use them.

use std::cell::LazyCell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::sentences::Sentences;
use super::subject::Subject;
use crate::automaton::StateId;
use crate::automaton::items::ItemId;
use crate::base::diagnostic::{Diagnostic, Diagnostics, Span};
use crate::base::ids::{Id, IdVec};
use crate::base::order::Order;
use crate::base::phrase::{excerpt, list};
use crate::grammar::{
    END, Format, Grammar, ModeChange, ModeId, ProductionId, Role, Symbol, TokenId,
};
use crate::lexer::{Lexer, LexerStateId, shortest_text};
use crate::table::prospects::{Sources, Verdict, reads, sources, verdicts};
use crate::table::{Action, Table};

pub fn check(subject: Subject<'_>, lexer: &Lexer, diagnostics: &mut Diagnostics) {
    let Subject { grammar, table, .. } = subject;
    let sentences = LazyCell::new(|| Sentences::new(grammar));
    let example = &|lead: &str, id: ProductionId| {
        sentences.through(id).map_or(String::new(), |text| format!("\n{lead}\n  {text}"))
    };
    if grammar.format != Format::Textbook {
        shut_out_alternatives(grammar, table, example, diagnostics);
    }
    let has_soft = grammar.tokens.iter().any(|token| token.soft);
    if !lexer.states.is_empty() && (has_soft || grammar.mode_names.len() > 1) {
        let sources = sources(grammar, table);
        hidden_tokens(grammar, table, lexer, &sources, diagnostics);
        tokens_out_of_mode(grammar, table, &sources, example, diagnostics);
    }
}

/// Some words, and then a sentence that uses the alternative, if there is a short one.
type Example<'a> = &'a dyn Fn(&str, ProductionId) -> String;

/// An alternative counts as one, however often options and parameters have copied it.
fn shut_out_alternatives(
    grammar: &Grammar,
    table: &Table,
    example: Example<'_>,
    diagnostics: &mut Diagnostics,
) {
    let mut is_reduced: FxHashMap<Span, (ProductionId, bool)> = FxHashMap::default();
    for (id, state) in table.automaton.states.entries() {
        for reduction in &state.reductions {
            let known = is_reduced
                .entry(grammar.productions[reduction.production].span)
                .or_insert((reduction.production, false));
            known.1 = known.1 || table.reachable[id] && table.wins(id, reduction) > 0;
        }
    }
    let mut dead: Vec<ProductionId> =
        is_reduced.into_values().filter(|known| !known.1).map(|known| known.0).collect();
    dead.order_distinct();
    for id in dead {
        let rule = &grammar.productions[id];
        if matches!(grammar.nonterminals[rule.lhs].role, Role::Rule(_)) {
            let warning = Diagnostic::warning("this alternative is never taken").at(rule.span);
            let note = format!(
                "the way that conflicts are settled, no input is read as\n  {}{}",
                grammar.show(id, None),
                example("not even", id)
            );
            diagnostics.push(
                warning
                    .note(note)
                    .help("change the precedence or the order that shuts it out, or remove it"),
            );
        }
    }
}

/// Tokens whose every text is also that of a soft token, which fits wherever they do.
fn hidden_tokens(
    grammar: &Grammar,
    table: &Table,
    lexer: &Lexer,
    sources: &Sources,
    diagnostics: &mut Diagnostics,
) {
    // For each token, the tokens before it in each state of the DFA where it matches.
    let mut rivals: IdVec<TokenId, Vec<(Vec<TokenId>, LexerStateId)>> =
        grammar.tokens.map(|_| Vec::new());
    for (id, state) in lexer.states.entries() {
        let tokens: Vec<TokenId> =
            state.matches.iter().filter_map(|&id| grammar.lexemes[id].token).collect();
        (0..tokens.len()).for_each(|at| rivals[tokens[at]].push((tokens[..at].to_vec(), id)));
    }
    for (token, ways) in
        rivals.entries().filter(|(_, ways)| ways.iter().all(|way| !way.0.is_empty()))
    {
        let Some((winners, example)) = ways.first() else { continue };
        let own = verdicts(table, sources, token);
        let mut places: Vec<StateId> = own.ids().collect();
        places.retain(|&state| {
            table.is_entered[state] && reads(table, state) && own[state] != Verdict::Never
        });
        let mut known = FxHashMap::default();
        let mut always = |rival: TokenId, state: StateId| {
            known.entry(rival).or_insert_with(|| verdicts(table, sources, rival))[state]
                == Verdict::Always
        };
        let is_hidden = |state: &StateId| {
            ways.iter().all(|(rivals, text)| {
                let text = &lexer.states[*text];
                let is_twin = text
                    .matches
                    .iter()
                    .any(|&soft| text.hard_reading(grammar, soft) == Some(token));
                !is_twin && rivals.iter().any(|&rival| always(rival, *state))
            })
        };
        if !places.is_empty() && places.iter().all(is_hidden) {
            let winner = winners.iter().find(|&&rival| always(rival, places[0]));
            let winner = &grammar.tokens[*winner.unwrap_or(&winners[0])];
            let token = &grammar.tokens[token];
            let warning =
                Diagnostic::warning(format!("the token `{}` is never taken", token.spelling))
                    .at(token.span);
            let note = format!(
                "wherever it could come, a text such as {} is read as a soft token",
                excerpt(&shortest_text(lexer, *example))
            );
            let help = "one token of lookahead cannot tell them apart; use one token for both";
            diagnostics.push(warning.label(winner.span, "this one").note(note).help(help));
        }
    }
}

/// For each state, every mode that the lexer could be in there, and perhaps more.
fn modes(grammar: &Grammar, table: &Table, sources: &Sources) -> IdVec<StateId, Vec<ModeId>> {
    let mut after_reducing: IdVec<StateId, Vec<StateId>> = sources.map(|_| Vec::new());
    for (target, all) in sources.entries() {
        all.iter().for_each(|source| after_reducing[source.0].push(target));
    }
    let after = |mode: ModeId, change: Option<ModeChange>| match change {
        None => vec![mode],
        Some(ModeChange::Push(inner)) => vec![inner],
        Some(ModeChange::Pop) => {
            let pushers = grammar
                .lexemes
                .iter()
                .filter(|lexeme| lexeme.mode_change == Some(ModeChange::Push(mode)));
            pushers.map(|lexeme| lexeme.mode).chain((mode == ModeId(0)).then_some(mode)).collect()
        }
    };
    let mut modes: IdVec<StateId, Vec<ModeId>> = sources.map(|_| Vec::new());
    let mut pending: Vec<_> =
        (0..grammar.starts.len()).map(|start| (StateId::new(start), ModeId(0))).collect();
    while let Some((state, mode)) = pending.pop() {
        if modes[state].contains(&mode) {
            continue;
        }
        modes[state].push(mode);
        pending.extend(after_reducing[state].iter().map(|&target| (target, mode)));
        for lexeme in grammar.lexemes.iter().filter(|lexeme| lexeme.mode == mode) {
            let target = match lexeme.token.map(|token| table.action(state, token)) {
                None => state,
                Some(Some(Action::Shift(target))) => target,
                Some(_) => continue,
            };
            pending.extend(after(mode, lexeme.mode_change).into_iter().map(|mode| (target, mode)));
        }
        // Recovery may leave the lexer in any mode.
        if let Some(target) =
            grammar.error_token.and_then(|error| table.automaton.states[state].shift(error))
        {
            pending.extend((0..grammar.mode_names.len()).map(|mode| (target, ModeId::new(mode))));
        }
        let without_text = table.automaton.states[state]
            .shifts
            .iter()
            .filter(|shift| shift.0 == END || grammar.is_layout_token(shift.0));
        pending.extend(without_text.map(|shift| (shift.1, mode)));
    }
    modes
}

fn tokens_out_of_mode(
    grammar: &Grammar,
    table: &Table,
    sources: &Sources,
    example: Example<'_>,
    diagnostics: &mut Diagnostics,
) {
    let (automaton, modes) = (&table.automaton, modes(grammar, table, sources));
    // The modes in which the token before each item's dot is due.
    let mut due: FxHashMap<(Span, TokenId), (ItemId, Vec<ModeId>)> = FxHashMap::default();
    for (id, state) in automaton.states.entries() {
        for &(token, target) in &state.shifts {
            for &item in &automaton.states[target].kernel {
                let span = grammar.productions[automaton.items.all[item].production].span;
                due.entry((span, token)).or_insert((item, Vec::new())).1.extend(&modes[id]);
            }
        }
    }
    let mut due: Vec<_> = due.into_iter().collect();
    due.order_by(|entry| entry.1.0);
    let mut reported = FxHashSet::default();
    for ((span, token), (item, mut modes)) in due {
        modes.order_distinct();
        let mut lexemes =
            grammar.lexemes.iter().filter(|lexeme| lexeme.token == Some(token)).peekable();
        if lexemes.peek().is_none()
            || modes.is_empty()
            || lexemes.any(|lexeme| modes.contains(&lexeme.mode))
            || !reported.insert((token, modes.clone()))
        {
            continue;
        }
        let names: Vec<String> =
            modes.iter().map(|mode| format!("`{}`", grammar.mode_names[mode.index()])).collect();
        let (spelling, item) = (grammar.spell(Symbol::Token(token)), automaton.items.all[item]);
        let message = format!(
            "this needs `{spelling}`, which the lexer never makes in mode {}",
            list(&names, "or")
        );
        let note = format!(
            "it is in that mode at\n  {}{}",
            grammar.show(item.production, Some(item.dot - 1)),
            example("so it cannot make", item.production)
        );
        let (mode, declared) = (&grammar.mode_names[modes[0].index()], &grammar.tokens[token]);
        let help = if declared.declared_name.is_some() || declared.literal.is_some() {
            format!("add `%token {spelling};` to `%mode {mode}`")
        } else {
            format!("declare `%token NAME = {spelling};`, and add `%token NAME;` to `%mode {mode}`")
        };
        diagnostics.push(Diagnostic::warning(message).at(span).note(note).help(help));
    }
}
