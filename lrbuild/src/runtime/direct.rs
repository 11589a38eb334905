// Helpers for *direct code*, the back end that writes the automaton as Rust control flow and not as
// tables. No helper lets the address of a stack or of a value escape, so that those can stay in
// registers.

use ::core::mem;

use crate::runtime::error::Failure;
use crate::runtime::prelude::*;
use crate::runtime::values::{make_room, out_of_step, push_within};

/// Direct code only notices a syntax error. The tables then describe it.
#[cold]
pub fn syntax_error<T>() -> Result<T, Failure> {
    Err(None)
}

/// Moves the topmost value from its slot to its stack.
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
        None => out_of_step(),
    }
}

/// Fills a slot that is known to be empty, with no code to drop what it held.
#[inline(always)]
pub fn put<T>(slot: &mut Option<T>, value: T) {
    mem::forget(slot.replace(value));
}

/// Pops `count` items, and returns the lowest of them.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn pop_many<T: Copy>(stack: &mut Vec<T>, count: usize) -> T {
    let rest = stack.len().wrapping_sub(count);
    let Some(&lowest) = stack.get(rest) else { out_of_step() };
    stack.truncate(rest);
    lowest
}
