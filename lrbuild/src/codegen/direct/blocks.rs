//! Turns the automaton into a control-flow graph.
//!
//! On entry to a state's block, the value and the offsets of the symbol that led there are in the
//! local `top`, and the state is not on the stack. Both are saved only if another symbol goes above
//! them. So a state that reduces at once touches no stack for its last symbol.

use rustc_hash::FxHashMap;

use super::comments::Note;
use super::output::Output;
use super::pushed_states::{PushedStates, cells, forks};
use super::similar_productions::groups;
use super::statement::{Statement, TokenSource};
use crate::automaton::StateId;
use crate::base::ids::{Id, IdVec};
use crate::base::interner::Interner;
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

/// In a large grammar, a state with more shifts than this first tests whether to shift at all. The
/// switch that chooses the shift can then be shared with other states.
const MAX_OWN_SHIFTS: usize = 4;

/// With more states than this, copies of code cost more than the calls and branches that they save.
const MAX_SMALL_STATES: usize = 80;

pub fn is_small(table: &Table) -> bool {
    table.state_count() <= MAX_SMALL_STATES
}

/// This is what the parser must know of the built-in lexer.
#[derive(Clone, Copy)]
pub struct Lexing<'a> {
    pub contexts: &'a Contexts,
    pub ends: &'a IdVec<TokenId, End>,
}

pub fn build(
    job: Job<'_>,
    rows: &Rows<'_>,
    pushed: &PushedStates,
    lexing: Option<Lexing<'_>>,
    mut output: Output<'_, '_>,
    notes: &mut Interner<Note>,
) -> Flow<Statement> {
    let Job { grammar, table, .. } = job;
    let mut flow = Flow::default();
    let entry = flow.reserve();
    let blocks: FxHashMap<StateId, [BlockId; 2]> =
        pushed.states.iter().map(|&state| (state, [flow.reserve(), flow.reserve()])).collect();
    let fail = flow.add(Vec::new(), Exit::Return(Statement::Fail(None)));
    let starts = (0..grammar.starts.len()).map(|start| (start, blocks[&StateId::new(start)][0]));
    flow.blocks[entry].exit = Flow::switch(Statement::StartRule, starts.collect());
    let mut shared_reductions = FxHashMap::default();
    if let Output::Values(slots, routines) = &mut output {
        for group in groups(grammar, rows, slots, pushed) {
            let call = routines.reduce_any(
                group.iter().map(|(_, production, below)| (*production, below.clone())).collect(),
            );
            shared_reductions
                .extend(group.iter().filter_map(|member| Some(((member.0, member.1), call?))));
        }
    }
    let runs_user_code =
        lexing.is_none() || grammar.lexemes.iter().any(|lexeme| lexeme.scan.is_some());
    let mut builder = Builder {
        grammar,
        table,
        rows,
        lexing,
        is_opener: &job.wording.is_opener,
        runs_user_code,
        output: &mut output,
        pushed,
        flow,
        blocks,
        fail,
        shared_reductions,
        notes,
    };
    for &state in &pushed.states {
        let [shifted, entered] = builder.blocks[&state];
        builder.flow.blocks[shifted] =
            Block { statements: builder.shift(state), exit: Exit::Jump(entered) };
        if let Some(Symbol::Token(token)) = table.automaton.accessing_symbol(state) {
            builder.noted(shifted, Note::Shift(token));
        }
        builder.flow.blocks[entered] = builder.state_block(state);
    }
    builder.flow
}

struct Builder<'a, 'b, 'c> {
    grammar: &'a Grammar,
    table: &'a Table,
    rows: &'a Rows<'a>,
    lexing: Option<Lexing<'a>>,
    is_opener: &'a IdVec<TokenId, bool>,
    /// Reading a token can run the user's code: the caller's iterator, or a `%scan` function.
    runs_user_code: bool,
    output: &'a mut Output<'b, 'c>,
    pushed: &'a PushedStates,
    flow: Flow<Statement>,
    /// Each state has a block that shifts the token which leads to it, and a block of its own.
    blocks: FxHashMap<StateId, [BlockId; 2]>,
    fail: BlockId,
    shared_reductions: FxHashMap<(StateId, ProductionId), Call>,
    notes: &'a mut Interner<Note>,
}

impl Builder<'_, '_, '_> {
    /// Notes what `block` stands for, and returns it.
    fn noted(&mut self, block: BlockId, note: Note) -> BlockId {
        self.flow.notes[block].own.push(self.notes.number(note));
        block
    }

    fn top_layout(&self, state: StateId) -> Layout {
        self.table
            .automaton
            .accessing_symbol(state)
            .map(|symbol| self.output.layout(symbol))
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
            Some(Symbol::Token(END)) => self.output.shift(END).into_iter().collect(),
            Some(Symbol::Token(token)) => {
                let take = Statement::Consume(self.end_of(token));
                let is_marked = self.is_opener[token] || self.table.is_generalised;
                let mark = (self.lexing.is_none() && is_marked).then_some(Statement::NoteSpan);
                [take]
                    .into_iter()
                    .chain(mark)
                    .chain(self.output.shift(token))
                    .chain([read])
                    .collect()
            }
        }
    }

    fn read(&self, state: StateId, held: Option<usize>, is_pushed: bool) -> Statement {
        let source =
            self.lexing.map_or(TokenSource::Caller { is_pushed }, |Lexing { contexts, .. }| {
                TokenSource::Text {
                    context: contexts.of_state[state],
                    undecided_in: contexts.has_undecided_in(state).then_some(state.index()),
                }
            });
        Statement::Read { source, held: held.filter(|_| self.runs_user_code) }
    }

    /// Returns the statements that save `state` and its symbol, before another symbol goes above
    /// them.
    fn save(&self, state: StateId) -> Vec<Statement> {
        let slots = Some(self.top_layout(state))
            .filter(|layout| *layout != Layout::default())
            .map(Statement::Save);
        let push = self.pushed.is_pushed[state].then_some(Statement::Push(Some(state.index())));
        let count_depth = self.counts_depth().then_some(Statement::IncreaseDepth(None));
        slots.into_iter().chain(count_depth).chain(push).collect()
    }

    fn counts_depth(&self) -> bool {
        self.grammar.settings.max_depth.is_some()
    }

    fn state_block(&mut self, state: StateId) -> Block<Statement> {
        let cells = cells(self.grammar, self.rows, state);
        let default = self.rows.default(state).map_or(Action::Forbidden, Action::Reduce);
        let needs_save = |action: &Action| match *action {
            Action::Reduce(production) => self.grammar.productions[production].rhs.is_empty(),
            other => other != Action::Accept,
        };
        // If the state is saved before its switch, the states that expect the same tokens have
        // equal switches, which become one.
        let has_gotos = !self.table.automaton.states[state].gotos.is_empty();
        let forks = forks(self.grammar, self.rows, state);
        let saves_first = has_gotos
            && forks.is_empty()
            && cells.iter().map(|cell| &cell.1).chain([&default]).all(needs_save);
        let (statements, save) = if saves_first {
            (self.save(state), Vec::new())
        } else {
            (Vec::new(), self.save(state))
        };
        let shift_count = cells.iter().filter(|cell| matches!(cell.1, Action::Shift(_))).count();
        let shared_shifts =
            (shift_count > MAX_OWN_SHIFTS && !is_small(self.table) && !save.is_empty())
                .then(|| self.shared_shifts(state, &save));
        let mut built: FxHashMap<Action, BlockId> = FxHashMap::default();
        let mut block_for = |action: Action| match (action, shared_shifts) {
            (Action::Shift(_), Some(shared)) => shared,
            _ => *built.entry(action).or_insert_with(|| self.action_block(state, action, &save)),
        };
        let mut cases: Vec<_> =
            cells.iter().map(|&(token, action)| (token, block_for(action))).collect();
        let default = block_for(default);
        for (token, actions) in forks {
            cases.push((token.index(), self.conflict_block(state, token, &actions, &save)));
            cases.order_by(|case| case.0);
        }
        let exit = Exit::Switch { on: Statement::LookaheadKind, cases, default };
        let switch = self.flow.add(Vec::new(), exit);
        Block { statements, exit: Exit::Jump(self.noted(switch, Note::State(state))) }
    }

    fn conflict_block(
        &mut self,
        state: StateId,
        token: TokenId,
        actions: &[Action],
        save: &[Statement],
    ) -> BlockId {
        let held = self.top_layout(state).value;
        let decide = Statement::DecideConflict {
            state: state.index(),
            is_scanned: self.lexing.map(|lexing| !matches!(lexing.ends[token], End::Unscanned(_))),
            held: held.filter(|_| self.runs_user_code),
        };
        let cases = (1..)
            .zip(actions)
            .map(|(number, &action)| (number, self.action_block(state, action, save)))
            .collect();
        let default = self.flow.add(Vec::new(), Exit::Return(Statement::Fail(held)));
        let block =
            self.flow.add(vec![decide], Exit::Switch { on: Statement::Decision, cases, default });
        self.noted(block, Note::Conflict(state, token))
    }

    /// Makes a block that chooses among all the shifts of the state. It includes those that
    /// precedence forbids, which never get there, so that more states can share it.
    fn shared_shifts(&mut self, state: StateId, save: &[Statement]) -> BlockId {
        let shifts = self.table.automaton.states[state]
            .shifts
            .iter()
            .filter(|shift| Some(shift.0) != self.grammar.error_token);
        let cases = shifts
            .filter_map(|(token, target)| Some((token.index(), self.blocks.get(target)?[0])))
            .collect();
        let choice = self.flow.add(
            Vec::new(),
            Exit::Switch { on: Statement::LookaheadKind, cases, default: self.fail },
        );
        self.flow.add(save.to_vec(), Exit::Jump(choice))
    }

    fn action_block(&mut self, state: StateId, action: Action, save: &[Statement]) -> BlockId {
        match action {
            Action::Forbidden => {
                let held = self.top_layout(state).value.filter(|_| !save.is_empty());
                self.flow.add(Vec::new(), Exit::Return(Statement::Fail(held)))
            }
            Action::Accept => {
                let (starts, symbol) =
                    (&self.grammar.starts, self.table.automaton.accessing_symbol(state));
                let start =
                    starts.iter().position(|&rule| symbol == Some(Symbol::Nonterminal(rule)));
                let is_tagged = starts.len() > 1 && matches!(self.output, Output::Values(..));
                let value = self.top_layout(state).value;
                let accept = Statement::Accept { start: start.filter(|_| is_tagged), value };
                self.flow.add(Vec::new(), Exit::Return(accept))
            }
            Action::Shift(target) => {
                let closing =
                    (!save.is_empty()).then(|| self.closing_shift(state, target)).flatten();
                closing.unwrap_or_else(|| {
                    self.flow.add(save.to_vec(), Exit::Jump(self.blocks[&target][0]))
                })
            }
            Action::Reduce(production) => match self.grammar.productions[production].rhs.len() {
                0 => {
                    let mark = (self.table.is_generalised && self.lexing.is_none())
                        .then_some(Statement::NoteEmpty);
                    self.reduction(
                        state,
                        production,
                        save.iter().cloned().chain(mark).collect(),
                        &[],
                        0,
                    )
                }
                len => self.reduction(state, production, Vec::new(), &[len - 1], 0),
            },
        }
    }

    /// Makes one block for a shift that completes a production, and for the reduction. In `F -> "("
    /// E • ")"` the last token has no value, so `E` can stay in `top`, and the state need never be
    /// pushed.
    fn closing_shift(&mut self, state: StateId, target: StateId) -> Option<BlockId> {
        let production =
            self.rows.default(target).filter(|_| self.rows.cells(target).is_empty())?;
        let before = self.grammar.productions[production].rhs.len().checked_sub(2)?;
        let token = self.table.automaton.accessing_symbol(target)?.token()?;
        // A deferred scan that fails would not drop the value in `top`, and an undecided soft token
        // needs every state on the stack.
        if token == END
            || self.rows.forks(target).next().is_some()
            || self.output.shift(token).is_some()
            || matches!(self.end_of(token), End::Unscanned(_))
            || self.lexing.is_some_and(|lexing| lexing.contexts.has_undecided_in(target))
        {
            return None;
        }
        let held = self.top_layout(state).value;
        let count_depth = self.counts_depth().then_some(Statement::IncreaseDepth(held));
        let statements = count_depth
            .into_iter()
            .chain([Statement::Consume(self.end_of(token)), self.read(target, held, false)])
            .collect();
        let unpushed = usize::from(self.pushed.is_pushed[state]);
        let block = self.reduction(target, production, statements, &[before], unpushed);
        Some(self.noted(block, Note::Shift(token)))
    }

    /// Makes the block of a reduction, which runs `statements` first. `in_top` lists the positions
    /// of the symbols that are in `top`, and `unpushed` counts the states to pop that were never
    /// pushed.
    fn reduction(
        &mut self,
        state: StateId,
        production: ProductionId,
        mut statements: Vec<Statement>,
        in_top: &[usize],
        unpushed: usize,
    ) -> BlockId {
        let (count, origins) = self.pushed.popped(state, production);
        // A shared routine needs the state below to be pushed, and the last symbol to be in `top`.
        let shared = self
            .shared_reductions
            .get(&(state, production))
            .filter(|_| statements.is_empty())
            .copied();
        statements.extend(shared.map_or_else(
            || self.output.reduce(production, in_top),
            |call| vec![Statement::Run(call)],
        ));
        let has_cache_bit = self.lexing.is_some_and(|lexing| lexing.contexts.has_undecided());
        statements.extend(
            (count > unpushed).then(|| Statement::Pop { count: count - unpushed, has_cache_bit }),
        );
        let Production { lhs, ref rhs, .. } = self.grammar.productions[production];
        let removed = rhs.len().saturating_sub(1);
        statements.extend(
            (self.counts_depth() && removed > 0).then_some(Statement::DecreaseDepth(removed)),
        );
        let cases = origins
            .iter()
            .map(|&origin| (origin.index(), self.blocks[&self.table.goto(origin, lhs)][1]))
            .collect();
        let goto = self.flow.add(Vec::new(), Flow::switch(Statement::TopState, cases));
        self.noted(goto, Note::Goto(lhs));
        let block = self.flow.add(statements, Exit::Jump(goto));
        self.noted(block, Note::Reduce(production))
    }
}
