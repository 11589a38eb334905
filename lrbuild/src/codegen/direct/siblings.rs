//! Turns a choice among rules of one shape, such as `E "+" T` and `E "-" T`, from a branch into data.
//!
//! Their tokens are shifted by one piece of code, which looks the new state up, and they are reduced
//! by one routine, which chooses its action by that state. Input cannot be predicted, so each branch
//! on it that goes away is worth many instructions.

use rustc_hash::FxHashMap;

use super::pushes::{Pushes, cells};
use super::statement::Statement;
use crate::automaton::StateId;
use crate::base::ids::Id;
use crate::base::interner::Interner;
use crate::codegen::flow::{BlockId, Exit, Flow};
use crate::codegen::values::slots::Slots;
use crate::grammar::{Grammar, ProductionId};
use crate::table::rows::Rows;

/// Unoptimised, each member has values of its own in the frame of the shared routine.
const LARGEST_FAMILY: usize = 6;

/// Each reducing state with its rule, and the states that can lie right below it.
pub type Family = Vec<(StateId, ProductionId, Vec<usize>)>;

/// The states that act alike but for their default reduction, which the state below decides.
pub fn families(
    grammar: &Grammar,
    rows: &Rows<'_>,
    slots: &Slots<'_>,
    pushes: &Pushes,
) -> Vec<Family> {
    let (mut shapes, mut all) = (Interner::default(), Vec::<Family>::new());
    for &state in pushes.states.iter().filter(|&&state| rows.forks(state).next().is_none()) {
        let Some(production) = rows.default(state) else { continue };
        let Some(below) = pushes.right_below(state, production) else { continue };
        let rule = &grammar.productions[production];
        let layouts: Vec<_> = rule.rhs.iter().map(|&symbol| slots.of(symbol)).collect();
        let shape = shapes.number((
            rule.lhs,
            layouts,
            cells(grammar, rows, state),
            pushes.popped(state, production),
        ));
        all.resize(shapes.items.len(), Vec::new());
        let below: Vec<usize> = below.iter().map(|state| state.index()).collect();
        if all[shape].iter().all(|member| !member.2.iter().any(|state| below.contains(state))) {
            all[shape].push((state, production, below));
        }
    }
    let families = all.iter().flat_map(|family| family.chunks(LARGEST_FAMILY));
    families.filter(|family| family.len() > 1).map(<[_]>::to_vec).collect()
}

/// Shifts that differ only in the state that they push last.
struct Alike {
    statements: Vec<Statement>,
    then: BlockId,
    /// By the kind of the token. 0 is a start state, which no shift leads to.
    states: Vec<usize>,
    /// Each branch, its case, and the state that it pushes.
    uses: Vec<(BlockId, usize, usize)>,
}

/// Gives such shifts one block, in all branches that choose among them. Each table gives the state
/// by the kind of the token.
pub fn join_shifts(flow: &mut Flow<Statement>, tables: &mut Interner<Vec<usize>>) {
    let mut all: Vec<Alike> = Vec::new();
    let mut by_shape: FxHashMap<(Vec<Statement>, BlockId), Vec<usize>> = FxHashMap::default();
    for (id, block) in flow.blocks.entries() {
        let Exit::Switch { on: Statement::NextKind, cases, .. } = &block.exit else { continue };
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
                all.push(Alike { statements, then, states: Vec::new(), uses: Vec::new() });
            }
            let alike = &mut all[index];
            alike.states.resize(alike.states.len().max(kind + 1), 0);
            alike.states[kind] = state;
            alike.uses.push((id, at, state));
        }
    }
    for Alike { mut statements, then, states, uses } in all {
        let by_branch = uses.chunk_by(|one, other| one.0 == other.0);
        let choices = by_branch.filter(|cases| cases.iter().any(|case| case.2 != cases[0].2));
        let uses: Vec<_> = choices.flatten().collect();
        if uses.is_empty() {
            continue;
        }
        statements.insert(0, Statement::Choose(tables.number(states)));
        let joined = flow.add(statements, Exit::Jump(then));
        for &(id, at, _) in uses {
            if let Exit::Switch { cases, .. } = &mut flow.blocks[id].exit {
                cases[at].1 = joined;
            }
        }
    }
}

/// The statements from `block` to the next branch, if they end in a push, with its state taken out.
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
        // A longer run is no plain shift.
        (statements.len() < 8).then_some(())?;
    }
    None
}
