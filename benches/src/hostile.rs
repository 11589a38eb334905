//! Input that is made to take the square of its length: the time for ten times as much.

use anyhow::{Result, ensure};

use crate::lua::ours;
use crate::measure::{Target, race_for, row, time};

crate::generated!(
    soft_list = "soft_list.rs",
    soft_run = "soft_run.rs",
    stray_openers = "stray_openers.rs",
    supplied = "supplied.rs",
);

/// The square would give 100. Caches make a linear time give somewhat more than 10.
const LINEAR: Target = Target::AtMost(15.0);

/// `work` says whether it got the result that the text is made to give.
fn tenfold(
    workload: &str,
    size: usize,
    text: impl Fn(usize) -> String,
    work: impl Fn(&str) -> bool,
) -> Result<()> {
    let (few, many) = (text(size), text(10 * size));
    ensure!(work(&few) && work(&many), "{workload}: a wrong result");
    let [few, many] = race_for(5, [&|| time(|| work(&few)), &|| time(|| work(&many))]);
    row(workload, "time for ten times the input", many / few, LINEAR);
    Ok(())
}

fn locates_all(text: &str) -> bool {
    let token = |(at, byte): (usize, u8)| match byte {
        b'w' => Some(Ok((supplied::Tok::WORD, at..at + 1))),
        b';' => Some(Ok((supplied::Tok::Semicolon, at..at + 1))),
        _ => None,
    };
    let errors = supplied::recover_file(text.bytes().enumerate().filter_map(token)).1;
    supplied::ParseError::locate_all(&errors, text).len() == text.lines().count()
}

pub fn run() -> Result<()> {
    let list = |size| format!("x; {}", "async; ".repeat(size));
    tenfold("A soft token, refused above a deep stack", 40_000, list, |text| {
        soft_list::parse_file(text).is_ok()
    })?;
    let run = |size| format!(".{}b", "a".repeat(size));
    tenfold("A long soft match, refused at each byte", 40_000, run, |text| {
        soft_run::parse_file(text).is_ok()
    })?;
    let strays = |size| "a = { b ; a = b ; ".repeat(size);
    tenfold("Stray tokens that enter a mode", 2000, strays, |text| {
        stray_openers::recover_file(text).1.len() >= 2000
    })?;
    tenfold("The same, into a tree", 2000, strays, |text| {
        stray_openers::tree_file(text).1.len() >= 2000
    })?;
    tenfold(
        "Errors in the caller's tokens, located",
        4000,
        |size| "w;;w;w;w;\n".repeat(size),
        locates_all,
    )?;
    let is_faulty = |text: &str| !ours::recover_chunk(text).1.is_empty();
    tenfold(
        "Lua, an error in each of many open blocks",
        2000,
        |size| "do x = = 1 y = 2\n".repeat(size),
        is_faulty,
    )?;
    tenfold(
        "Lua, a string that breaks off on each line",
        2000,
        |size| "x = 'a\\q' y = 'b\n".repeat(size),
        is_faulty,
    )
}
