// What direct code is made of. Nothing here lets the address of a stack or a value escape, so that
// they can stay in registers.

use ::core::mem;

use super::alloc::vec::Vec;
use super::error::Failure;
use super::values::{broken, make_room, push_within};

#[cold]
pub fn stuck<T>() -> Result<T, Failure> {
    Err(None)
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn save<T>(stack: &mut Vec<T>, slot: &mut Option<T>) {
    // A larger item would have to be in memory to be passed to `grown`.
    if const { size_of::<T>() <= 16 } {
        push(stack, take(slot));
    } else {
        make_room(stack);
        push_within(stack, take(slot));
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn push<T>(stack: &mut Vec<T>, item: T) {
    #[cold]
    #[inline(never)]
    fn grown<T>(mut stack: Vec<T>, item: T) -> Vec<T> {
        stack.push(item);
        stack
    }
    if stack.len() < stack.capacity() {
        stack.push(item);
    } else {
        let larger = grown(mem::take(stack), item);
        mem::forget(mem::replace(stack, larger));
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn discard<T>(slot: &mut Option<T>) {
    drop(slot.take());
}

#[inline(always)]
pub fn take<T>(slot: &mut Option<T>) -> T {
    match slot.take() {
        Some(value) => value,
        None => broken(),
    }
}

/// The slot is empty, so there is nothing to look at or to drop.
#[inline(always)]
pub fn put<T>(slot: &mut Option<T>, value: T) {
    mem::forget(slot.replace(value));
}

/// Returns the lowest of them.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn pop_many<T: Copy>(stack: &mut Vec<T>, count: usize) -> T {
    let rest = stack.len().wrapping_sub(count);
    let Some(&lowest) = stack.get(rest) else { broken() };
    stack.truncate(rest);
    lowest
}
