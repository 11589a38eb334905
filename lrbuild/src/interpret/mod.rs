//! Runs a table as it stands, with no default reductions and no packing. This is the plain, slow
//! truth that both back ends are tested against. It runs no action.

mod input;
mod recover;
mod scan;
mod stack;

use std::ops::Range;

use crate::automaton::StateId;
use crate::base::ids::Id;
use crate::grammar::{END, Grammar, ProductionId, TokenId};
use crate::runtime::{message, repair};
use crate::table::rows::Rows;
use crate::table::{Action, Table};
pub use input::{Input, Kind, Token};
use stack::Stack;

#[derive(Clone, Debug)]
pub enum Event {
    Shift(Token),
    Reduce(ProductionId),
    /// The last three come from recovery. An inserted token is shifted too.
    Insert(Token),
    Delete(Token),
    Pop,
}

#[derive(Clone, Debug)]
pub struct SyntaxError {
    /// How many tokens come before it.
    pub at: usize,
    pub span: Range<usize>,
    pub expected: Vec<TokenId>,
    pub message: String,
    /// In words: ``insert `)` ``.
    pub repairs: Vec<String>,
}

#[derive(Debug, Default)]
pub struct Run {
    pub events: Vec<Event>,
    pub errors: Vec<SyntaxError>,
    /// With errors too, if repairs led there.
    pub reached_end: bool,
}

impl Run {
    pub fn reductions(&self) -> impl Iterator<Item = ProductionId> {
        self.events.iter().filter_map(|event| match event {
            Event::Reduce(production) => Some(*production),
            _ => None,
        })
    }

    fn end_of_last_shift(&self) -> usize {
        let end =
            |event: &Event| if let Event::Shift(token) = event { Some(token.end) } else { None };
        self.events.iter().rev().find_map(end).unwrap_or(0)
    }
}

/// `start` indexes the grammar's start symbols.
pub fn parse(
    grammar: &Grammar,
    table: &Table,
    start: usize,
    input: Input<'_>,
    recover: bool,
) -> Run {
    let stack = Stack::new(grammar, table, StateId::new(start));
    let mut parser =
        Parser { stack, input, run: Run::default(), budget: repair::Budget::default(), rows: None };
    while !parser.run.reached_end {
        let token = parser.input.next(&|token| parser.stack.would_take(token));
        let goes_on = match token.kind {
            Kind::Token(kind) if parser.stack.would_take(kind) => parser.take(kind, token, false),
            _ => {
                parser.reject(&token);
                if recover && token.kind != Kind::NeedsRust {
                    parser.recover(token)
                } else {
                    // A trace shows the reductions that the table makes before it stops.
                    token.kind.token().is_some_and(|kind| parser.take(kind, token, false))
                }
            }
        };
        if !goes_on {
            break;
        }
    }
    parser.run
}

struct Parser<'a> {
    stack: Stack<'a>,
    input: Input<'a>,
    run: Run,
    budget: repair::Budget,
    /// The search for a repair has default reductions, so that it spends what a generated one does.
    rows: Option<Rows<'a>>,
}

impl Parser<'_> {
    /// Reduces and then shifts or accepts, if the table and the depth limit let it.
    fn take(&mut self, kind: TokenId, token: Token, is_inserted: bool) -> bool {
        let limit =
            self.stack.grammar.settings.max_depth.as_ref().map_or(usize::MAX, |limit| limit.value);
        let may_take = limit == usize::MAX || self.stack.would_take(kind);
        loop {
            let action = self.stack.table.action(self.stack.top(), kind);
            match action {
                None | Some(Action::Forbidden) => return false,
                Some(Action::Accept) => {
                    self.run.reached_end = true;
                    return true;
                }
                Some(Action::Reduce(production)) => {
                    self.stack.reduce(production);
                    self.run.events.push(Event::Reduce(production));
                }
                Some(Action::Shift(target)) => {
                    self.stack.push(target);
                    let token = Token { kind: Kind::Token(kind), ..token };
                    self.run.events.push(if is_inserted {
                        Event::Insert(token)
                    } else {
                        Event::Shift(token)
                    });
                }
            }
            if may_take && self.stack.states().len() - 1 > limit {
                // A made-up token stands right after the last real one.
                let made_up = is_inserted.then(|| self.run.end_of_last_shift());
                let place = made_up.map_or(token, |end| Token { start: end, end, ..token });
                let rank = self.run.errors.partition_point(|error| error.span.start <= place.start);
                self.report(&place, Vec::new(), message::too_deep(limit));
                self.run.errors[rank..].rotate_right(1);
                return false;
            }
            if matches!(action, Some(Action::Shift(_))) {
                return true;
            }
        }
    }

    fn reject(&mut self, token: &Token) {
        let grammar = self.stack.grammar;
        let expected: Vec<TokenId> =
            grammar.input_tokens().filter(|&kind| self.stack.would_take(kind)).collect();
        let message = mismatch(grammar, self.input.text(), token, &expected);
        self.report(token, expected, message);
    }

    fn report(&mut self, token: &Token, expected: Vec<TokenId>, message: String) {
        let (at, span) = (token.index, token.start..token.end);
        self.run.errors.push(SyntaxError { at, span, expected, message, repairs: Vec::new() });
    }
}

/// The message for a token that cannot come. `text` is what was scanned, if anything was.
pub fn mismatch(
    grammar: &Grammar,
    text: Option<&str>,
    token: &Token,
    expected: &[TokenId],
) -> String {
    let names: Vec<&str> =
        expected.iter().map(|&kind| grammar.tokens[kind].display.as_str()).collect();
    let found = describe(grammar, text, token);
    match (token.kind, text) {
        (Kind::NeedsRust, _) => format!(
            "{found} hands over to Rust with `%scan`, so only the compiled parser can read on"
        ),
        (Kind::Unclosed, Some(_)) => message::unclosed(&found),
        _ => message::mismatch(&names, &found),
    }
}

fn describe(grammar: &Grammar, text: Option<&str>, token: &Token) -> String {
    match text.filter(|_| token.kind != Kind::Token(END)) {
        Some(text) => message::excerpt(&text[token.start..token.end]),
        None => grammar.tokens[token.kind.token().unwrap_or(END)].display.clone(),
    }
}
