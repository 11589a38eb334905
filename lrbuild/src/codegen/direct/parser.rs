//! The automaton as a graph of blocks.
//!
//! On entry to a state's block, the slots of the symbol that led there are in `top`, and the state
//! is not on the stack. Both are saved only if the state goes on to hold something above it.

use rustc_hash::FxHashMap;

use super::product::Product;
use super::pushes::{Pushes, cells, forks};
use super::siblings::families;
use super::statement::{Reading, Statement};
use crate::automaton::StateId;
use crate::base::ids::{Id, IdVec};
use crate::base::order::Order;
use crate::codegen::Job;
use crate::codegen::flow::{Block, BlockId, Exit, Flow};
use crate::codegen::lexer::contexts::Contexts;
use crate::codegen::lexer::fast::End;
use crate::codegen::values::Call;
use crate::codegen::values::slots::Layout;
use crate::grammar::{END, Grammar, Production, ProductionId, Symbol, TokenId};
use crate::table::rows::Rows;
use crate::table::{Action, Table};

/// In a large grammar, a state with more shifts first asks whether to shift at all, and shares the choice among them.
const MOST_OWN_SHIFTS: usize = 4;

/// With more states, copies of code cost more than the calls and the branches that they save.
const MOST_SMALL_STATES: usize = 80;

pub fn is_small(table: &Table) -> bool {
    table.state_count() <= MOST_SMALL_STATES
}

/// What the parser must know of the built-in lexer.
#[derive(Clone, Copy)]
pub struct Lexing<'a> {
    pub contexts: &'a Contexts,
    pub ends: &'a IdVec<TokenId, End>,
}

pub fn build(
    job: Job<'_>,
    rows: &Rows<'_>,
    pushes: &Pushes,
    lexing: Option<Lexing<'_>>,
    mut product: Product<'_, '_>,
) -> Flow<Statement> {
    let Job { grammar, table, .. } = job;
    let mut flow = Flow::default();
    let entry = flow.reserve();
    let blocks: FxHashMap<StateId, [BlockId; 2]> =
        pushes.states.iter().map(|&state| (state, [flow.reserve(), flow.reserve()])).collect();
    let fail = flow.add(Vec::new(), Exit::Return(Statement::Fail(None)));
    let starts = (0..grammar.starts.len()).map(|start| (start, blocks[&StateId::new(start)][0]));
    flow.blocks[entry].exit = Flow::switch(Statement::StartRule, starts.collect());
    let mut shared_reductions = FxHashMap::default();
    if let Product::Values(slots, routines) = &mut product {
        for family in families(grammar, rows, slots, pushes) {
            let call = routines.reduce_any(
                family.iter().map(|(_, production, below)| (*production, below.clone())).collect(),
            );
            shared_reductions
                .extend(family.iter().filter_map(|member| Some(((member.0, member.1), call?))));
        }
    }
    let runs_user_code =
        lexing.is_none() || grammar.lexemes.iter().any(|lexeme| lexeme.scan.is_some());
    let mut builder = Builder {
        grammar,
        table,
        rows,
        lexing,
        opens: &job.wording.opens,
        runs_user_code,
        product: &mut product,
        pushes,
        flow,
        blocks,
        fail,
        shared_reductions,
    };
    for &state in &pushes.states {
        let [shifted, entered] = builder.blocks[&state];
        builder.flow.blocks[shifted] =
            Block { statements: builder.shift(state), exit: Exit::Jump(entered) };
        builder.flow.blocks[entered] = builder.state_block(state);
    }
    builder.flow
}

struct Builder<'a, 'b, 'c> {
    grammar: &'a Grammar,
    table: &'a Table,
    rows: &'a Rows<'a>,
    lexing: Option<Lexing<'a>>,
    opens: &'a IdVec<TokenId, bool>,
    /// Whether reading a token can.
    runs_user_code: bool,
    product: &'a mut Product<'b, 'c>,
    pushes: &'a Pushes,
    flow: Flow<Statement>,
    /// For each state, the block that shifts its token and the block of the state itself.
    blocks: FxHashMap<StateId, [BlockId; 2]>,
    fail: BlockId,
    shared_reductions: FxHashMap<(StateId, ProductionId), Call>,
}

impl Builder<'_, '_, '_> {
    fn top_layout(&self, state: StateId) -> Layout {
        self.table
            .automaton
            .accessing_symbol(state)
            .map(|symbol| self.product.layout(symbol))
            .unwrap_or_default()
    }

    fn end_of(&self, token: TokenId) -> End {
        self.lexing.map_or(End::Known, |lexing| lexing.ends[token])
    }

    /// Shifts the token that leads to `state`, and reads the next one.
    fn shift(&mut self, state: StateId) -> Vec<Statement> {
        let read = self.read(state, self.top_layout(state).value, true);
        match self.table.automaton.accessing_symbol(state) {
            None => vec![read],
            Some(Symbol::Nonterminal(_)) => Vec::new(),
            Some(Symbol::Token(END)) => self.product.shift(END).into_iter().collect(),
            Some(Symbol::Token(token)) => {
                let take = Statement::Take(self.end_of(token));
                let is_marked = self.opens[token] || self.table.is_general;
                let mark = (self.lexing.is_none() && is_marked).then_some(Statement::Mark);
                [take]
                    .into_iter()
                    .chain(mark)
                    .chain(self.product.shift(token))
                    .chain([read])
                    .collect()
            }
        }
    }

    fn read(&self, state: StateId, held: Option<usize>, is_pushed: bool) -> Statement {
        let reading =
            self.lexing.map_or(Reading::Caller { is_pushed }, |Lexing { contexts, .. }| {
                Reading::Text {
                    context: contexts.of_state[state],
                    asking: contexts.asks_in(state).then_some(state.index()),
                }
            });
        Statement::Read { reading, held: held.filter(|_| self.runs_user_code) }
    }

    /// What must happen before another symbol goes above `state`.
    fn cover(&self, state: StateId) -> Vec<Statement> {
        let save = Some(self.top_layout(state))
            .filter(|layout| *layout != Layout::default())
            .map(Statement::Save);
        let push = self.pushes.is_pushed[state].then_some(Statement::Push(Some(state.index())));
        let deepen = self.counts_depth().then_some(Statement::Deepen(None));
        save.into_iter().chain(deepen).chain(push).collect()
    }

    fn counts_depth(&self) -> bool {
        self.grammar.settings.max_depth.is_some()
    }

    fn state_block(&mut self, state: StateId) -> Block<Statement> {
        let cells = cells(self.grammar, self.rows, state);
        let default = self.rows.default(state).map_or(Action::Forbidden, Action::Reduce);
        let covers = |action: &Action| match *action {
            Action::Reduce(production) => self.grammar.productions[production].rhs.is_empty(),
            other => other != Action::Accept,
        };
        // Covered at once, states that expect the same tokens have the same branch, and share it.
        let predicts = !self.table.automaton.states[state].gotos.is_empty();
        let forks = forks(self.grammar, self.rows, state);
        let is_eager = predicts
            && forks.is_empty()
            && cells.iter().map(|cell| &cell.1).chain([&default]).all(covers);
        let (statements, cover) = if is_eager {
            (self.cover(state), Vec::new())
        } else {
            (Vec::new(), self.cover(state))
        };
        let shift_count = cells.iter().filter(|cell| matches!(cell.1, Action::Shift(_))).count();
        let any_shift =
            (shift_count > MOST_OWN_SHIFTS && !is_small(self.table) && !cover.is_empty())
                .then(|| self.any_shift(state, &cover));
        let mut made: FxHashMap<Action, BlockId> = FxHashMap::default();
        let mut block_for = |action: Action| match (action, any_shift) {
            (Action::Shift(_), Some(shared)) => shared,
            _ => *made.entry(action).or_insert_with(|| self.action_block(state, action, &cover)),
        };
        let mut cases: Vec<_> =
            cells.iter().map(|&(token, action)| (token, block_for(action))).collect();
        let default = block_for(default);
        for (token, actions) in forks {
            cases.push((token.index(), self.fork_block(state, token, &actions, &cover)));
            cases.order_by(|case| case.0);
        }
        let exit = Exit::Switch { on: Statement::NextKind, cases, default };
        Block { statements, exit: Exit::Jump(self.flow.add(Vec::new(), exit)) }
    }

    fn fork_block(
        &mut self,
        state: StateId,
        token: TokenId,
        actions: &[Action],
        cover: &[Statement],
    ) -> BlockId {
        let held = self.top_layout(state).value;
        let decide = Statement::Decide {
            state: state.index(),
            is_scanned: self.lexing.map(|lexing| !matches!(lexing.ends[token], End::Unscanned(_))),
            held: held.filter(|_| self.runs_user_code),
        };
        let cases = (1..)
            .zip(actions)
            .map(|(number, &action)| (number, self.action_block(state, action, cover)))
            .collect();
        let default = self.flow.add(Vec::new(), Exit::Return(Statement::Fail(held)));
        self.flow.add(vec![decide], Exit::Switch { on: Statement::Decision, cases, default })
    }

    /// It takes shifts that precedence forbids here too, so that more states can share it.
    fn any_shift(&mut self, state: StateId, cover: &[Statement]) -> BlockId {
        let shifts = self.table.automaton.states[state]
            .shifts
            .iter()
            .filter(|shift| Some(shift.0) != self.grammar.error_token);
        let cases = shifts
            .filter_map(|(token, target)| Some((token.index(), self.blocks.get(target)?[0])))
            .collect();
        let choice = self
            .flow
            .add(Vec::new(), Exit::Switch { on: Statement::NextKind, cases, default: self.fail });
        self.flow.add(cover.to_vec(), Exit::Jump(choice))
    }

    fn action_block(&mut self, state: StateId, action: Action, cover: &[Statement]) -> BlockId {
        match action {
            Action::Forbidden => {
                let held = self.top_layout(state).value.filter(|_| !cover.is_empty());
                self.flow.add(Vec::new(), Exit::Return(Statement::Fail(held)))
            }
            Action::Accept => {
                let (starts, symbol) =
                    (&self.grammar.starts, self.table.automaton.accessing_symbol(state));
                let start =
                    starts.iter().position(|&rule| symbol == Some(Symbol::Nonterminal(rule)));
                let is_tagged = starts.len() > 1 && matches!(self.product, Product::Values(..));
                let value = self.top_layout(state).value;
                let accept = Statement::Accept { start: start.filter(|_| is_tagged), value };
                self.flow.add(Vec::new(), Exit::Return(accept))
            }
            Action::Shift(target) => {
                let closing =
                    (!cover.is_empty()).then(|| self.closing_shift(state, target)).flatten();
                closing.unwrap_or_else(|| {
                    self.flow.add(cover.to_vec(), Exit::Jump(self.blocks[&target][0]))
                })
            }
            Action::Reduce(production) => match self.grammar.productions[production].rhs.len() {
                0 => {
                    let mark = (self.table.is_general && self.lexing.is_none())
                        .then_some(Statement::MarkEmpty);
                    self.reduction(
                        state,
                        production,
                        cover.iter().cloned().chain(mark).collect(),
                        &[],
                        0,
                    )
                }
                len => self.reduction(state, production, Vec::new(), &[len - 1], 0),
            },
        }
    }

    /// In `"(" E • ")"` the shift ends the rule and holds nothing, so `E` can stay in `top` and
    /// its state need never be pushed.
    fn closing_shift(&mut self, state: StateId, target: StateId) -> Option<BlockId> {
        let production =
            self.rows.default(target).filter(|_| self.rows.cells(target).is_empty())?;
        let before = self.grammar.productions[production].rhs.len().checked_sub(2)?;
        let token = self.table.automaton.accessing_symbol(target)?.token()?;
        // A late scan that fails would not drop the value in `top`, and asking needs every state.
        if token == END
            || self.rows.forks(target).next().is_some()
            || self.product.shift(token).is_some()
            || matches!(self.end_of(token), End::Unscanned(_))
            || self.lexing.is_some_and(|lexing| lexing.contexts.asks_in(target))
        {
            return None;
        }
        let held = self.top_layout(state).value;
        let deepen = self.counts_depth().then_some(Statement::Deepen(held));
        let statements = deepen
            .into_iter()
            .chain([Statement::Take(self.end_of(token)), self.read(target, held, false)])
            .collect();
        Some(self.reduction(
            target,
            production,
            statements,
            &[before],
            usize::from(self.pushes.is_pushed[state]),
        ))
    }

    /// `unpushed` of the states that it pops were never pushed.
    fn reduction(
        &mut self,
        state: StateId,
        production: ProductionId,
        mut statements: Vec<Statement>,
        in_top: &[usize],
        unpushed: usize,
    ) -> BlockId {
        let (count, origins) = self.pushes.popped(state, production);
        // A shared routine needs the state below to be pushed, and the last symbol to be in `top`.
        let shared = self
            .shared_reductions
            .get(&(state, production))
            .filter(|_| statements.is_empty())
            .copied();
        statements.extend(shared.map_or_else(
            || self.product.reduce(production, in_top),
            |call| vec![Statement::Run(call)],
        ));
        let has_notes = self.lexing.is_some_and(|lexing| lexing.contexts.asks());
        statements.extend(
            (count > unpushed).then(|| Statement::Pop { count: count - unpushed, has_notes }),
        );
        let Production { lhs, ref rhs, .. } = self.grammar.productions[production];
        let risen = rhs.len().saturating_sub(1);
        statements.extend((self.counts_depth() && risen > 0).then_some(Statement::Rise(risen)));
        let cases = origins
            .iter()
            .map(|&origin| (origin.index(), self.blocks[&self.table.goto(origin, lhs)][1]))
            .collect();
        let goto = self.flow.add(Vec::new(), Flow::switch(Statement::TopState, cases));
        self.flow.add(statements, Exit::Jump(goto))
    }
}
