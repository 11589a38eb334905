//! Turns a choice among rules of one shape, such as `E "+" T` and `E "-" T`, from a branch into data.
//!
//! Their tokens are shifted by one piece of code, which looks the new state up, and they are reduced
//! by one routine, which chooses its action by that state. Input cannot be predicted, so each branch
//! on it that goes away is worth many instructions.

use rustc_hash::{FxHashMap, FxHashSet};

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
    for &state in &pushes.states {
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

/// Joins the cases of a branch that differ only in the state that they push last. Each table
/// gives that state by the kind of the token.
pub fn join_shifts(flow: &mut Flow<Statement>, tables: &mut Interner<Vec<usize>>) {
    for id in flow.blocks.ids() {
        let Exit::Switch { on: Statement::NextKind, mut cases, default } =
            flow.blocks[id].exit.clone()
        else {
            continue;
        };
        let (mut shapes, mut members) =
            (Interner::default(), FxHashMap::<usize, Vec<(usize, usize)>>::default());
        for (at, &(_, target)) in cases.iter().enumerate() {
            if let Some((shape, state)) = shift_shape(flow, target) {
                members.entry(shapes.number(shape)).or_default().push((at, state));
            }
        }
        for (shape, (statements, end)) in shapes.items.into_iter().enumerate() {
            let alike = &members[&shape];
            if alike.iter().map(|member| member.1).collect::<FxHashSet<_>>().len() < 2 {
                continue;
            }
            let mut table =
                vec![0; alike.iter().map(|member| cases[member.0].0 + 1).max().unwrap_or(0)];
            alike.iter().for_each(|&(at, state)| table[cases[at].0] = state);
            let joined = flow.add(
                [Statement::Choose(tables.number(table))].into_iter().chain(statements).collect(),
                Exit::Jump(end),
            );
            alike.iter().for_each(|member| cases[member.0].1 = joined);
        }
        flow.blocks[id].exit = Exit::Switch { on: Statement::NextKind, cases, default };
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
            let is_one_shift =
                statements.iter().filter(|statement| **statement == Statement::Peek).count() == 1;
            return is_one_shift.then_some(((statements, block), state));
        }
        // A longer run is no plain shift.
        (statements.len() < 8).then_some(())?;
    }
    None
}
