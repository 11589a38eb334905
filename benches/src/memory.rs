//! Set-up cost, and how time and memory grow with the input.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use anyhow::Result;

use crate::expressions::{input, layered::parse_e};
use crate::measure::{Target, race, row, time};

struct Counting;

#[derive(Clone, Copy, Default)]
struct Use {
    allocations: usize,
    bytes: usize,
    live: usize,
    peak: usize,
}

thread_local! {
    /// While it is being counted.
    static USED: Cell<Option<Use>> = const { Cell::new(None) };
}

fn note(before: usize, after: usize) {
    if let Some(used) = USED.get() {
        let live = (used.live + after).saturating_sub(before);
        let (allocations, bytes) =
            (used.allocations + usize::from(after > 0), used.bytes + after.saturating_sub(before));
        USED.set(Some(Use { allocations, bytes, live, peak: used.peak.max(live) }));
    }
}

// SAFETY: every call goes to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        note(0, layout.size());
        unsafe { System.alloc(layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        note(layout.size(), size);
        unsafe { System.realloc(block, layout, size) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        note(layout.size(), 0);
        unsafe { System.dealloc(block, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn counted<T>(work: impl FnOnce() -> T) -> (T, Use) {
    USED.set(Some(Use::default()));
    (work(), USED.take().unwrap_or_default())
}

pub fn bytes_allocated<T>(work: impl FnOnce() -> T) -> (T, usize) {
    let (result, used) = counted(work);
    (result, used.bytes)
}

pub fn peak_bytes<T>(work: impl FnOnce() -> T) -> (T, usize) {
    let (result, used) = counted(work);
    (result, used.peak)
}

fn used(text: &str, times: usize) -> Result<(f64, f64)> {
    let (outcome, used) =
        counted(|| (0..times).try_for_each(|_| parse_e(std::hint::black_box(text)).map(drop)));
    outcome?;
    Ok((used.allocations as f64 / times as f64, used.bytes as f64))
}

pub fn run() -> Result<()> {
    row(
        "`1+2`, a million times",
        "allocations a parse",
        used("1+2", 1_000_000)?.0,
        Target::AtMost(2.0),
    );
    let short = input(2_000_000, " ", 2, 1000);
    let long = [short.as_str(); 10].join("+");
    let [short_time, long_time] = race([&|| time(|| parse_e(&short)), &|| time(|| parse_e(&long))]);
    row("Ten times the input", "time ÷ time", long_time / short_time, Target::AtMost(11.0));
    row(
        "Ten times the input",
        "bytes allocated ÷ bytes allocated",
        used(&long, 1)?.1 / used(&short, 1)?.1,
        Target::AtMost(1.0),
    );
    Ok(())
}
