//! Runs a table as it stands, with no default reductions and no packing. This is the plain, slow
//! truth that both back ends are tested against. It runs no action.

mod diagnose;
pub mod examples;
pub mod general;
mod input;
mod lines;
pub mod names;
#[cfg(feature = "cli")]
mod recover;
mod scan;
mod stack;

use std::ops::Range;

use crate::automaton::StateId;
use crate::base::ids::Id;
use crate::grammar::{END, Grammar, ProductionId, TokenId};
use crate::lexer::Lexer;
use crate::runtime::diagnosis::MADE_UP;
use crate::runtime::message;
use crate::table::{Action, Table};
use crate::wording::Wording;
#[cfg(feature = "cli")]
pub use diagnose::plain_message;
use general::{Doubt, Doubts};
use input::Shown;
pub use input::{Input, Kind, Token};
use stack::Stack;

/// All that the interpreter runs on.
#[derive(Clone, Copy)]
pub struct Machine<'a> {
    pub grammar: &'a Grammar,
    pub table: &'a Table,
    pub lexer: &'a Lexer,
    pub wording: &'a Wording,
}

#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "a build only runs `%message`"))]
#[derive(Clone, Debug)]
pub enum Event {
    Shift(Token),
    Reduce(ProductionId),
    /// The last three come from recovery. An inserted token is shifted too.
    Insert(Token),
    Delete(Token),
    Pop,
}

#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "a build only runs `%message`"))]
#[derive(Clone, Debug, Default)]
pub struct SyntaxError {
    /// How many tokens come before it.
    pub at: usize,
    pub span: Range<usize>,
    pub opener: Option<Range<usize>>,
    pub expected: Vec<TokenId>,
    pub message: String,
    /// In words: ``insert `)` ``.
    pub repairs: Vec<String>,
    /// These two are as in `runtime/diagnosis.rs`.
    pub slot: usize,
    pub state: Option<StateId>,
    pub is_ambiguity: bool,
}

#[derive(Debug, Default)]
pub struct Run {
    pub events: Vec<Event>,
    pub errors: Vec<SyntaxError>,
    /// With errors too, if repairs led there.
    pub reached_end: bool,
    pub doubts: Vec<Doubt>,
}

#[cfg(feature = "cli")]
impl Run {
    pub fn reductions(&self) -> impl Iterator<Item = ProductionId> {
        self.events.iter().filter_map(|event| match event {
            Event::Reduce(production) => Some(*production),
            _ => None,
        })
    }
}

/// Stops at the first error. `start` indexes the grammar's start symbols.
pub fn parse(machine: Machine<'_>, start: usize, input: Input<'_>) -> Run {
    let run = parse_as_it_is(machine, start, input.clone());
    let is_doubted = machine.grammar.is_wary() && !run.reached_end;
    let wary = is_doubted.then(|| parse_as_it_is(machine, start, input.wary()));
    wary.filter(|wary| !wary.reached_end).unwrap_or(run)
}

fn parse_as_it_is(machine: Machine<'_>, start: usize, input: Input<'_>) -> Run {
    let mut parser = Parser::new(machine, start, input);
    if machine.table.is_general {
        return general::parse(parser);
    }
    while !parser.run.reached_end {
        let mut token = parser.next();
        let kind = token.kind.token();
        let is_taken = kind.is_some_and(|kind| parser.stack.would_take(kind));
        if !is_taken {
            parser.refuse(&mut token);
        }
        // A trace shows the reductions that the table makes before it stops.
        if !kind.is_some_and(|kind| parser.take_plainly(kind, token, false)) {
            break;
        }
    }
    parser.run
}

#[cfg(feature = "cli")]
pub use recover::{recover, recover_tree};

struct Parser<'a> {
    machine: Machine<'a>,
    stack: Stack<'a>,
    doubts: Doubts,
    input: Input<'a>,
    run: Run,
    /// Of the last token that was shifted.
    end: usize,
    /// These two are as in `runtime/refusal.rs`.
    locator: message::Locator,
    scanned: usize,
}

impl<'a> Parser<'a> {
    fn new(machine: Machine<'a>, start: usize, input: Input<'a>) -> Self {
        let stack = Stack::new(machine.grammar, machine.table, StateId::new(start));
        let locator = message::Locator::default();
        Self {
            machine,
            stack,
            doubts: Doubts::default(),
            input,
            run: Run::default(),
            end: 0,
            locator,
            scanned: 0,
        }
    }

    fn next(&mut self) -> Token {
        self.input.next(&|token| self.doubts.would_take(&self.stack, token))
    }

    /// Reduces and then shifts or accepts, if the table and the depth limit let it.
    fn take_plainly(&mut self, kind: TokenId, token: Token, is_inserted: bool) -> bool {
        let (limit, token) = (self.stack.most_depth(), Token { kind: Kind::Token(kind), ..token });
        let may_take = limit == usize::MAX || self.stack.would_take(kind);
        loop {
            let action =
                self.stack.table.action(self.stack.top(), kind).unwrap_or(Action::Forbidden);
            self.act(action, token, is_inserted);
            match action {
                Action::Forbidden | Action::Accept => return action == Action::Accept,
                _ if may_take && self.stack.states().len() - 1 > limit => {
                    return self.too_deep(token);
                }
                Action::Shift(_) => return true,
                Action::Reduce(_) => {}
            }
        }
    }

    fn act(&mut self, action: Action, token: Token, is_inserted: bool) {
        match action {
            Action::Forbidden => {}
            Action::Accept => self.run.reached_end = true,
            Action::Reduce(production) => {
                self.stack.reduce(production, token.start);
                self.run.events.push(Event::Reduce(production));
            }
            Action::Shift(target) => {
                let (event, mark) = match is_inserted {
                    true => (Event::Insert(Token { end: token.start, ..token }), MADE_UP),
                    false => (Event::Shift(token), (token.start, token.end)),
                };
                self.stack.push(target, token.start, mark);
                self.run.events.push(event);
                self.end = if token.kind == Kind::Token(END) { self.end } else { token.end };
            }
        }
    }

    /// Returns that parsing does not go on.
    fn too_deep(&mut self, token: Token) -> bool {
        let rank = self.run.errors.partition_point(|error| error.span.start <= token.start);
        let (at, span, message) =
            (token.index, token.start..token.end, message::too_deep(self.stack.most_depth()));
        self.run.errors.insert(rank, SyntaxError { at, span, message, ..SyntaxError::default() });
        false
    }
}
