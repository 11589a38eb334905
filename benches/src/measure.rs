//! Times rivals in turns, and prints rows of the table.

use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, ensure};

const ROUNDS: usize = 11;

#[derive(Clone, Copy)]
pub enum Target {
    None,
    AtMost(f64),
    AtLeast(f64),
}

pub fn row(workload: &str, measure: &str, figure: f64, target: Target) {
    let verdict = |words: &str, bound: f64, is_met: bool| {
        format!("{words} {bound}{}", if is_met { "" } else { ": **missed**" })
    };
    let target = match target {
        Target::None => String::new(),
        Target::AtMost(bound) => verdict("at most", bound, figure <= bound),
        Target::AtLeast(bound) => verdict("at least", bound, figure >= bound),
    };
    let decimals =
        if figure.fract() == 0.0 || figure >= 100.0 { 0 } else { 2 + usize::from(figure < 0.1) };
    println!("| {workload} | {measure} | {figure:.decimals$} | {target} |");
}

/// The seconds that `work` takes. Dropping its result is not counted.
pub fn time<T>(work: impl FnOnce() -> T) -> f64 {
    let started = Instant::now();
    let result = std::hint::black_box(work());
    let seconds = started.elapsed().as_secs_f64();
    drop(result);
    seconds
}

/// As [`race_for`], with two runs to a turn. The second finds the heap as its own rival left it,
/// which can change a time by a fifth.
pub fn race<const N: usize>(rivals: [&dyn Fn() -> f64; N]) -> [f64; N] {
    let turns = rivals.map(|rival| {
        move || {
            rival();
            rival()
        }
    });
    race_for(ROUNDS, turns.each_ref().map(|turn| turn as &dyn Fn() -> f64))
}

/// Each rival's best time. They take turns, so that a slow moment of the machine hits them all.
pub fn race_for<const N: usize>(rounds: usize, rivals: [&dyn Fn() -> f64; N]) -> [f64; N] {
    (0..rounds)
        .fold([f64::INFINITY; N], |best, _| std::array::from_fn(|at| best[at].min(rivals[at]())))
}

/// Runs a command that must succeed, and returns what it printed.
pub fn run(command: &mut Command) -> Result<String> {
    let output = command.output().with_context(|| format!("cannot run {command:?}"))?;
    ensure!(
        output.status.success(),
        "{command:?} failed:\n{}",
        String::from_utf8_lossy(&output.stderr)
    );
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

/// For a command that has already been seen to work.
pub fn time_command(command: &mut Command) -> f64 {
    time(|| run(command).expect("it worked before"))
}
