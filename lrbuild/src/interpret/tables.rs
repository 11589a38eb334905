//! The generator's tables, as the run time reads them. They are not packed, and skip no unit
//! reduction.

use crate::automaton::StateId;
use crate::base::ids::Id;
use crate::grammar::{Grammar, ModeId, NonterminalId, ProductionId, TokenId};
use crate::lexer::{ClassId, Lexer, LexerStateId};
use crate::runtime::lex::unclosed_brackets::PLAIN;
use crate::runtime::tables::{Action, DfaState, Production, Rule, Settings, State, Tables, Trace};
use crate::runtime::token::TokenKind;
use crate::table::{self, Table};
use crate::wording::Wording;

/// This is all that the interpreter runs on.
#[derive(Clone, Copy)]
pub struct Machine<'a> {
    pub grammar: &'a Grammar,
    pub table: &'a Table,
    pub lexer: &'a Lexer,
    pub wording: &'a Wording,
}

#[derive(Clone, Copy)]
pub struct Unpacked<'a> {
    pub machine: Machine<'a>,
    settings: Settings,
    /// This gives the default reduction of a state, which only the search for a repair uses.
    pub defaults: &'a dyn Fn(StateId) -> Option<ProductionId>,
    uses_defaults: bool,
    pub tracer: &'a dyn Fn(Trace<'_>),
}

impl<'a> Unpacked<'a> {
    pub fn new(machine: Machine<'a>) -> Self {
        let mut settings = machine.wording.settings(machine.grammar, machine.table);
        settings.uses_spans = true;
        Self { machine, settings, defaults: &|_| None, uses_defaults: false, tracer: &|_| {} }
    }

    /// Returns `None` for the kinds that are no token of the grammar.
    pub fn token(&self, kind: TokenKind) -> Option<TokenId> {
        (kind < self.invalid_kind()).then(|| TokenId::new(kind.0))
    }
}

fn convert(action: Option<table::Action>) -> Action {
    match action {
        Some(table::Action::Shift(target)) => Action::Shift(State(target.index())),
        Some(table::Action::Reduce(production)) => Action::Reduce(Production(production.index())),
        Some(table::Action::Accept) => Action::Accept,
        Some(table::Action::Forbidden) | None => Action::Reject,
    }
}

impl Tables for Unpacked<'_> {
    const CACHE_BIT: u32 = 1 << 31;
    const HAS_MODES: bool = true;
    type NodeKind = ();

    fn settings(&self) -> &Settings {
        &self.settings
    }

    fn action(&self, state: State, token: TokenKind) -> Action {
        let (table, state, token) = (self.machine.table, StateId::new(state.0), self.token(token));
        if token.is_some_and(|token| table.fork(state, token).is_some()) {
            return Action::Conflict;
        }
        let default =
            || self.uses_defaults.then(|| (self.defaults)(state))?.map(table::Action::Reduce);
        convert(token.and_then(|token| table.action(state, token)).or_else(default))
    }

    fn production(&self, production: Production) -> (usize, Rule) {
        let production = &self.machine.grammar.productions[ProductionId::new(production.0)];
        (production.rhs.len(), Rule(production.lhs.index()))
    }

    fn goto(&self, state: State, rule: Rule) -> State {
        State(self.machine.table.goto(StateId::new(state.0), NonterminalId::new(rule.0)).index())
    }

    fn with_default_reductions(&self) -> Self {
        Self { uses_defaults: true, ..*self }
    }

    fn name(&self, index: usize) -> &str {
        &self.machine.wording.names[index]
    }

    fn record_field(&self, index: usize) -> usize {
        self.machine.wording.fields[index]
    }

    fn state_record(&self, state: State) -> usize {
        self.machine.wording.state_records[StateId::new(state.0)]
    }

    fn char_class(&self, character: char) -> usize {
        self.machine.lexer.alphabet.class_of(character).index()
    }

    fn dfa_start(&self, mode: usize) -> DfaState {
        DfaState(self.machine.lexer.starts[ModeId::new(mode)].index() + 1)
    }

    fn dfa_step(&self, state: DfaState, class: usize) -> DfaState {
        let next =
            self.machine.lexer.step_by_class(LexerStateId::new(state.0 - 1), ClassId::new(class));
        DfaState(next.map_or(0, |next| next.index() + 1))
    }

    fn dfa_record(&self, state: DfaState) -> usize {
        self.machine.wording.dfa_records[state.0]
    }

    fn layout_role(&self, token: TokenKind) -> usize {
        let both = self.machine.grammar.indentation.as_ref().zip(self.token(token));
        both.map_or(PLAIN, |(indentation, token)| indentation.role(token))
    }

    fn nth_action(&self, state: State, token: TokenKind, index: usize) -> (Action, bool) {
        let all =
            self.token(token).map(|token| self.machine.table.actions(StateId::new(state.0), token));
        let mut rest = all.into_iter().flatten().skip(index);
        (convert(rest.next()), rest.next().is_some())
    }

    fn has_precedence(&self, token: TokenKind) -> bool {
        self.machine.grammar.tokens[TokenId::new(token.0)].precedence.is_some()
    }

    fn dprec(&self, production: Production, index: usize) -> Option<[usize; 3]> {
        self.machine.grammar.productions[ProductionId::new(production.0)].ranks().nth(index)
    }

    fn accessing_symbol(&self, state: State) -> Option<&str> {
        let symbol = self.machine.table.automaton.accessing_symbol(StateId::new(state.0))?;
        Some(self.machine.grammar.spell(symbol))
    }

    fn trace(&self, step: Trace<'_>) {
        (self.tracer)(step);
    }
}
