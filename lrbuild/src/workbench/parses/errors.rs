//! Each place where a syntax error can be met, with a shortest text that meets it.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use super::sample::Sampler;
use crate::automaton::StateId;
use crate::base::ids::{Id, IdVec};
use crate::base::order::Order;
use crate::grammar::{END, Symbol, TokenId};
use crate::interpret::{self, Input, SyntaxError};
use crate::lexer::{LexerStateId, shortest_text};
use crate::pipeline::Analysis;
use crate::syntax::tree::Quoted;
use crate::workbench::sheet::Sheet;
use crate::workbench::{rule_text, words};

/// Of random texts, for a rule whose shortest one is empty.
const TRIES: usize = 40;

pub fn places(analysis: &Analysis, start: usize) -> Sheet {
    let Analysis { grammar, table, lexer, wording, .. } = analysis;
    let (mut sampler, machine) = (Sampler::shortest(analysis, start), analysis.machine());
    let error_in = |input: Input<'_>| {
        interpret::parse(machine, start, input).errors.pop().filter(|error| !error.is_ambiguity)
    };
    let mut found: BTreeMap<StateId, (String, SyntaxError)> = BTreeMap::new();
    for mut tokens in prefixes(analysis, start, &mut sampler) {
        let len = tokens.len();
        let refused = [END].into_iter().chain(grammar.input_tokens()).find_map(|token| {
            tokens.truncate(len);
            tokens.extend((token != END).then_some(token));
            error_in(Input::tokens(&tokens)).filter(|error| error.at == len)
        });
        let Some((error, state)) = refused.and_then(|error| Some((error.clone(), error.state()?)))
        else {
            continue;
        };
        found.entry(table.automaton.states[state].core).or_insert_with(|| {
            let spelled = (!grammar.has_caller_tokens).then(|| sampler.spell(&tokens)).flatten();
            let read = spelled
                .and_then(|text| Some((text.clone(), error_in(Input::scanned(machine, &text))?)));
            let named = words(grammar, tokens.iter().copied().map(Symbol::Token));
            match read.filter(|read| read.1.state() == Some(state)) {
                Some((text, error)) => (Quoted(&text).to_string(), error),
                None if grammar.has_caller_tokens => (Quoted(&named).to_string(), error),
                None => (format!("the tokens {named}"), error),
            }
        });
    }
    let mut sheet = Sheet::new(["place", "text", "message"]);
    for (text, error) in found.into_values() {
        let kernel = &table.automaton.states[error.state().unwrap_or_default()].kernel;
        let items = kernel.iter().map(|&item| table.automaton.items.all[item]);
        // The item that has come furthest is the construct that is open.
        let item = items.rev().max_by_key(|item| (grammar.is_start(item.production), item.dot));
        let place = item.map(|item| rule_text(grammar, item.production, Some(item.dot)));
        sheet.rows.push(vec![place.unwrap_or_default(), text, error.message]);
    }
    let mut seen = Vec::new();
    for (state, &record) in wording.dfa_records.iter().skip(1).enumerate() {
        if record != 0 && !seen.contains(&record) {
            seen.push(record);
            let text = shortest_text(lexer, LexerStateId::new(state));
            let error =
                error_in(Input::scanned(machine, &text)).filter(|error| error.state().is_none());
            let row = |error: SyntaxError| {
                vec!["in a token".into(), Quoted(&text).to_string(), error.message]
            };
            sheet.rows.extend(error.map(row));
        }
    }
    sheet
}

/// A shortest run of tokens into each state, the shortest first (Dijkstra).
fn prefixes(analysis: &Analysis, start: usize, sampler: &mut Sampler<'_>) -> Vec<Vec<TokenId>> {
    let Analysis { grammar, table, .. } = analysis;
    let texts =
        grammar.nonterminals.ids().map(|rule| sampler.derive(rule, 0)).collect::<IdVec<_, _>>();
    // With an empty text the parser would stop before the rule, and not after it.
    let solid_texts = grammar.nonterminals.ids().map(|rule| {
        let tries = (0..TRIES).take_while(|_| texts[rule].as_ref().is_some_and(Vec::is_empty));
        let tried = tries.filter_map(|steps| sampler.derive(rule, 1 + steps % 4));
        tried.filter(|text| !text.is_empty()).min_by_key(Vec::len)
    });
    let (solid_texts, mut others): (IdVec<_, _>, _) = (solid_texts.collect(), Vec::new());
    let mut is_reached = table.automaton.states.map(|_| false);
    let mut found: Vec<Vec<TokenId>> = Vec::new();
    // Its length, the state, and the prefix that it makes longer.
    let mut queue = BinaryHeap::from([Reverse((0, StateId::new(start), 0))]);
    let text_into = |state: StateId| match table.automaton.accessing_symbol(state) {
        Some(Symbol::Nonterminal(rule)) => texts[rule].clone(),
        Some(Symbol::Token(token)) if Some(token) == grammar.error_token || token == END => None,
        symbol => Some(symbol.and_then(Symbol::token).into_iter().collect()),
    };
    while let Some(Reverse((len, state, before))) = queue.pop() {
        if std::mem::replace(&mut is_reached[state], true) {
            continue;
        }
        let before = found.get(before).cloned().unwrap_or_default();
        let rule = table.automaton.accessing_symbol(state).and_then(Symbol::nonterminal);
        others.extend(
            rule.and_then(|rule| Some([&before[..], solid_texts[rule].as_ref()?].concat())),
        );
        found.push([before, text_into(state).unwrap_or_default()].concat());
        for target in table.automaton.states[state].targets().filter(|&target| !is_reached[target])
        {
            queue.extend(
                text_into(target).map(|text| Reverse((len + text.len(), target, found.len() - 1))),
            );
        }
    }
    found.extend(others);
    found.order_by(Vec::len);
    found
}
