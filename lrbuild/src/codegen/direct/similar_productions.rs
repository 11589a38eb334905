//! Shares code among productions of one shape, such as `E -> E "+" T` and `E -> E "-" T`.
//!
//! One block shifts `"+"` or `"-"`, and looks the new state up in a table. One routine reduces both,
//! and chooses the action by that state. The processor cannot predict input, so each branch on it
//! that becomes a lookup saves the time of many instructions.

use rustc_hash::FxHashMap;

use super::pushed_states::{PushedStates, cells};
use super::statement::Statement;
use crate::automaton::StateId;
use crate::base::ids::Id;
use crate::base::interner::Interner;
use crate::codegen::flow::{BlockId, Exit, Flow};
use crate::codegen::values::slots::Slots;
use crate::grammar::{Grammar, ProductionId};
use crate::table::rows::Rows;

/// In an unoptimised build, each member adds locals of its own to the frame of the shared routine.
const MAX_GROUP_SIZE: usize = 6;

/// A member of a group is a reducing state, its production, and the states that can lie right below
/// it.
pub type Group = Vec<(StateId, ProductionId, Vec<usize>)>;

/// Groups the states that differ only in the production of their default reduction, where the state
/// below tells which production it is.
pub fn groups(
    grammar: &Grammar,
    rows: &Rows<'_>,
    slots: &Slots<'_>,
    pushed: &PushedStates,
) -> Vec<Group> {
    let (mut shapes, mut all) = (Interner::default(), Vec::<Group>::new());
    for &state in pushed.states.iter().filter(|&&state| rows.forks(state).next().is_none()) {
        let Some(production) = rows.default(state) else { continue };
        let Some(below) = pushed.right_below(state, production) else { continue };
        let rule = &grammar.productions[production];
        let layouts: Vec<_> = rule.rhs.iter().map(|&symbol| slots.of(symbol)).collect();
        let shape = shapes.number((
            rule.lhs,
            layouts,
            cells(grammar, rows, state),
            pushed.popped(state, production),
        ));
        all.resize(shapes.items.len(), Vec::new());
        let below: Vec<usize> = below.iter().map(|state| state.index()).collect();
        if all[shape].iter().all(|member| !member.2.iter().any(|state| below.contains(state))) {
            all[shape].push((state, production, below));
        }
    }
    let groups = all.iter().flat_map(|group| group.chunks(MAX_GROUP_SIZE));
    groups.filter(|group| group.len() > 1).map(<[_]>::to_vec).collect()
}

/// These shifts differ only in the state that they push last.
struct SimilarShifts {
    statements: Vec<Statement>,
    then: BlockId,
    /// This is the state to push, by the kind of the token. 0 means none, since no shift leads to a
    /// start state.
    states: Vec<usize>,
    /// Each use is a switch, the index of its case, and the state that the case pushes.
    uses: Vec<(BlockId, usize, usize)>,
}

/// Gives similar shifts one block, in all the switches that choose among them. Each of `tables`
/// gives the state by the kind of the token.
pub fn join_shifts(flow: &mut Flow<Statement>, tables: &mut Interner<Vec<usize>>) {
    let mut all: Vec<SimilarShifts> = Vec::new();
    let mut by_shape: FxHashMap<(Vec<Statement>, BlockId), Vec<usize>> = FxHashMap::default();
    for (id, block) in flow.blocks.entries() {
        let Exit::Switch { on: Statement::LookaheadKind, cases, .. } = &block.exit else {
            continue;
        };
        for (at, &(kind, target)) in cases.iter().enumerate() {
            let Some((shape, state)) = shift_shape(flow, target) else { continue };
            let known = by_shape.entry(shape.clone()).or_default();
            let agrees = |index: &usize| {
                all[*index].states.get(kind).is_none_or(|&other| other == 0 || other == state)
            };
            let index = known.iter().copied().find(agrees).unwrap_or(all.len());
            if index == all.len() {
                known.push(index);
                let (statements, then) = shape;
                all.push(SimilarShifts { statements, then, states: Vec::new(), uses: Vec::new() });
            }
            let similar = &mut all[index];
            similar.states.resize(similar.states.len().max(kind + 1), 0);
            similar.states[kind] = state;
            similar.uses.push((id, at, state));
        }
    }
    for SimilarShifts { mut statements, then, states, uses } in all {
        let by_branch = uses.chunk_by(|one, other| one.0 == other.0);
        let choices = by_branch.filter(|cases| cases.iter().any(|case| case.2 != cases[0].2));
        let uses: Vec<_> = choices.flatten().collect();
        if uses.is_empty() {
            continue;
        }
        statements.insert(0, Statement::LookUpState(tables.number(states)));
        let joined = flow.add(statements, Exit::Jump(then));
        for &(id, at, _) in uses {
            let Exit::Switch { cases, .. } = &mut flow.blocks[id].exit else { continue };
            // The new block stands for all those whose statements it took.
            let mut block = std::mem::replace(&mut cases[at].1, joined);
            while let (Exit::Jump(next), true) = (&flow.blocks[block].exit, block != then) {
                let own = flow.notes[block].own.clone();
                flow.notes[joined].own.extend(own);
                block = *next;
            }
        }
    }
}

/// If the statements from `block` to the next switch shift one token and end in a push, returns
/// them without the pushed state, the block of that switch, and the state.
fn shift_shape(
    flow: &Flow<Statement>,
    mut block: BlockId,
) -> Option<((Vec<Statement>, BlockId), usize)> {
    let mut statements = Vec::new();
    while let Exit::Jump(next) = flow.blocks[block].exit {
        statements.extend_from_slice(&flow.blocks[block].statements);
        block = next;
        if let Some(Statement::Push(state)) =
            statements.last_mut().filter(|_| flow.blocks[next].statements.is_empty())
        {
            let state = state.take()?;
            let is_one_shift = statements
                .iter()
                .filter(|statement| matches!(statement, Statement::Read { .. }))
                .count()
                == 1;
            return is_one_shift.then_some(((statements, block), state));
        }
        // More statements than this are no plain shift.
        (statements.len() < 8).then_some(())?;
    }
    None
}
