//! The predictive parser, which follows an LL(1) table top-down.

use crate::grammar::{END, NonterminalId, ProductionId, Symbol, TokenId};
use crate::interpret::{Event, Token};
use crate::workbench::parses::excerpts::head;
use crate::workbench::rule_text;
use crate::workbench::sheet::Sheet;
use crate::workbench::top_down::ll1::Predictions;

pub struct Prediction {
    pub trace: Sheet,
    pub expansions: Vec<ProductionId>,
    /// As a bottom-up parser would report the same parse.
    pub events: Vec<Event>,
    /// Where it stopped, and what it could have taken there.
    pub failure: Option<(usize, Vec<TokenId>)>,
}

/// Runs a predictive table that has no conflicts.
pub fn predict(table: &Predictions<'_>, start: NonterminalId, input: &[Token]) -> Prediction {
    let grammar = table.grammar;
    let mut run = Prediction {
        trace: Sheet::new(["stack", "input", "action"]),
        expansions: Vec::new(),
        events: Vec::new(),
        failure: None,
    };
    let mut stack = vec![Symbol::Token(END), Symbol::Nonterminal(start)];
    // The rules that are under way, each with the height at which it is done.
    let mut unfinished: Vec<(ProductionId, usize)> = Vec::new();
    // What expansions have replaced since the last match, to find all that could have come.
    let (mut at, mut intact, mut replaced) = (0, stack.len(), Vec::new());
    loop {
        while let Some((rule, _)) = unfinished.pop_if(|(_, height)| *height >= stack.len()) {
            run.events.push(Event::Reduce(rule));
        }
        let next = input.get(at).map_or(Some(END), |token| token.kind.token());
        let rest = input[at.min(input.len())..].iter().map(|token| {
            token.kind.token().map_or("?".into(), |token| grammar.tokens[token].name.clone())
        });
        let mut row = vec![
            head(stack.iter().rev().map(|&symbol| grammar.name(symbol).to_owned())),
            head(rest.chain(["$".into()])),
        ];
        let top = stack.pop().unwrap_or(Symbol::Token(END));
        if stack.len() < intact {
            intact = stack.len();
            replaced.push(top);
        }
        let rule = top
            .nonterminal()
            .zip(next)
            .and_then(|cell| table.cells.get(&cell))
            .map(|rules| rules[0]);
        let is_over =
            rule.is_none() && (top.token().is_none() || top.token() != next || stack.is_empty());
        row.push(match rule {
            Some(rule) => {
                unfinished.push((rule, stack.len()));
                stack.extend(grammar.productions[rule].rhs.iter().rev());
                run.expansions.push(rule);
                format!("expand {}: {}", grammar.number_of(rule), rule_text(grammar, rule, None))
            }
            None if top.token().is_none() || top.token() != next => {
                replaced.extend(stack[..intact].iter().rev());
                run.failure =
                    Some((at.min(input.len()), table.first_of(&replaced).iter().collect()));
                "error".into()
            }
            None if is_over => "accept".into(),
            None => {
                run.events.extend(input.get(at).copied().map(Event::Shift));
                (at, intact, replaced) = (at + 1, stack.len(), Vec::new());
                format!("match {}", grammar.name(top))
            }
        });
        run.trace.rows.push(row);
        if is_over {
            return run;
        }
    }
}
