// Helpers for the generated routines that run actions and move their values.

use ::core::mem::{self, ManuallyDrop};
use ::core::ops::Range;

use crate::runtime::prelude::*;

#[inline(always)]
pub fn pop<T>(stack: &mut Vec<T>) -> T {
    match stack.pop() {
        Some(value) => value,
        None => out_of_step(),
    }
}

// These functions grow a list by value, and do so before they touch the new item. So neither has its
// address taken, and both can stay in registers. In memory each would be written in parts and then
// read whole, which stalls the processor.

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn list_of<T>(item: T) -> Vec<T> {
    let item = ManuallyDrop::new(item);
    // This is the first capacity that `Vec` itself would choose.
    let mut list = Vec::with_capacity(if size_of::<T>() <= 1024 { 4 } else { 1 });
    push_within(&mut list, ManuallyDrop::into_inner(item));
    list
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn append<T>(list: Vec<T>, item: T) -> Vec<T> {
    let (mut list, item) = (ManuallyDrop::new(list), ManuallyDrop::new(item));
    make_room(&mut list);
    push_within(&mut list, ManuallyDrop::into_inner(item));
    ManuallyDrop::into_inner(list)
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn make_room<T>(list: &mut Vec<T>) {
    #[cold]
    #[inline(never)]
    fn grown<T>(mut list: Vec<T>) -> Vec<T> {
        list.reserve(1);
        list
    }
    if list.len() == list.capacity() {
        let larger = grown(mem::take(list));
        mem::forget(mem::replace(list, larger));
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn push_within<T>(list: &mut Vec<T>, item: T) {
    if list.len() == list.capacity() {
        mem::forget(item);
        out_of_step();
    }
    list.push(item);
}

/// Returns the span of some symbols. If all are empty, `start` is the start of the next token and
/// may lie after `end`, so it is clamped.
#[inline]
pub fn span(start: usize, end: usize) -> Range<usize> {
    start.min(end)..end
}

#[cold]
pub fn out_of_step() -> ! {
    unreachable!("the parser's values are out of step with its states")
}
