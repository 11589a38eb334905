//! The routines that move values: one small function for each shift or reduction that needs one.
//!
//! A symbol's *slots* are its value, its start and its end, as far as any action needs them. Under
//! tables, every symbol's slots are on the stacks. In direct code, those of the topmost symbol are
//! in `Top`, which the optimiser keeps in registers.

pub mod borrowing;
mod builder;
mod routine;
mod sink;
pub mod slots;

use rustc_hash::FxHashSet;

use crate::codegen::actions::Builder;
pub use builder::Routines;
use routine::Routine;
pub use routine::{Call, Storage};
use sink::Sink;

pub struct Values {
    /// This is the type of the values on each stack.
    pub types: Vec<String>,
    pub stores: Vec<Store>,
    pub sink: Option<Sink>,
    /// These are the actions that some routine calls.
    pub called: FxHashSet<usize>,
}

/// A store is the struct that holds the stacks of one back end. Its routines are its methods, and
/// each comes with its number.
pub struct Store {
    pub name: &'static str,
    pub place: Storage,
    pub stacks: Vec<usize>,
    pub routines: Vec<(usize, Routine)>,
}

/// Direct code needs only the routines that it can reach, and the stacks that it saves to.
#[derive(Default)]
pub struct Needs {
    pub routines: FxHashSet<usize>,
    pub stacks: FxHashSet<usize>,
}

impl<'a> Routines<'a> {
    pub fn finish(
        self,
        direct: Option<Needs>,
        sink: Option<Sink>,
        actions: &mut Builder<'a>,
    ) -> Values {
        self.conversions.iter().for_each(|(from, to)| actions.add_conversion(from, to));
        let types: Vec<String> =
            self.slots.stack_types.iter().map(|ty| actions.alias(ty)).collect();
        let (mut of_direct, of_tables): (Vec<_>, _) =
            self.routines.items.into_iter().enumerate().partition(|routine| routine.1.uses_top);
        let mut stores = Vec::new();
        if let Some(mut needs) = direct {
            of_direct.retain(|routine| needs.routines.contains(&routine.0));
            for (_, layout, place) in of_direct.iter().flat_map(|routine| &routine.1.takes) {
                needs.stacks.extend(layout.value.filter(|_| !place.is_top()));
            }
            let stacks = (0..types.len()).filter(|stack| needs.stacks.contains(stack)).collect();
            stores.push(Store { name: "Saved", place: Storage::Top, stacks, routines: of_direct });
        }
        if sink.is_some() {
            let stacks = (0..types.len()).collect();
            stores.push(Store {
                name: "Values",
                place: Storage::Stacks,
                stacks,
                routines: of_tables,
            });
        }
        let mut called = FxHashSet::default();
        for (_, routine) in stores.iter().flat_map(|store| &store.routines) {
            called.extend(routine.calls().map(|call| call.0));
        }
        Values { types, stores, sink, called }
    }
}
