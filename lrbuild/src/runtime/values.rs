// What the routines that move values are made of.

use ::core::mem::{self, ManuallyDrop};
use ::core::ops::Range;

use super::alloc::vec::Vec;

#[inline(always)]
pub fn pop<T>(stack: &mut Vec<T>) -> T {
    match stack.pop() {
        Some(value) => value,
        None => broken(),
    }
}

// A list grows by value, before its item is touched. Neither has its address taken, so both can
// stay in registers. In memory, each would be written in parts and read whole, which stalls.

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn list_of<T>(item: T) -> Vec<T> {
    let item = ManuallyDrop::new(item);
    // Room for a few, unless they are large, as `Vec` itself would choose.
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
        broken();
    }
    list.push(item);
}

/// Symbols that are all empty start at the next token, which lies after their end.
#[inline]
pub fn span(start: usize, end: usize) -> Range<usize> {
    start.min(end)..end
}

#[cold]
pub fn broken() -> ! {
    unreachable!("the parser's values are out of step with its states")
}
