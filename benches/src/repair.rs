//! Repairing Lua files with synthetic faults, beside grmtools with the same rules and the same faults.

use anyhow::{Context, Result};
use lrbuild_tests::Random;
use lrbuild_tests::lua::{DEBIAN_FOLDERS, mutate, tokens};

use crate::grmtools::Grmtools;
use crate::lua::{ours, sources};
use crate::measure::{Target, row, time};

const FAULTY_FILES: usize = 2000;

pub fn run() -> Result<()> {
    let grmtools = Grmtools::new()?;
    let texts = sources(&DEBIAN_FOLDERS)?;
    let (mut random, mut count) = (Random(9), 0);
    // For each tool: files parsed to the end, errors, errors where both reached the end, and seconds.
    let mut totals = [[0.0; 4]; 2];
    while count < FAULTY_FILES {
        let text = &texts[random.below(texts.len())];
        let (spans, edits) = (tokens(text), 1 + random.below(3));
        let Some(faulty) = (!spans.is_empty())
            .then(|| mutate(&mut random, text, &spans, edits))
            .filter(|text| ours::parse_chunk(text).is_err())
        else {
            continue;
        };
        let (mut our_outcome, mut their_outcome) = ((false, 0), None);
        let our_time = time(|| {
            let (tree, errors) = ours::recover_chunk(&faulty);
            our_outcome = (tree.is_some(), errors.len());
            tree
        });
        let their_time = time(|| {
            their_outcome = grmtools.repair(&faulty).map(|run| (run.has_ended, run.errors))
        });
        let outcomes = [
            (our_outcome, our_time),
            (their_outcome.context("a fault broke a token")?, their_time),
        ];
        let both_ended = f64::from(outcomes.iter().all(|outcome| outcome.0.0));
        for (total, ((ended, errors), seconds)) in totals.iter_mut().zip(outcomes) {
            *total = [
                total[0] + f64::from(ended),
                total[1] + errors as f64,
                total[2] + both_ended * errors as f64,
                total[3] + seconds,
            ];
        }
        count += 1;
    }
    let ([ours, theirs], workload) = (totals, format!("{FAULTY_FILES} faulty Lua files"));
    row(&workload, "parsed to the end, %", 100.0 * ours[0] / count as f64, Target::AtLeast(98.4));
    row(
        &workload,
        "parsed to the end by grmtools, %",
        100.0 * theirs[0] / count as f64,
        Target::None,
    );
    row(&workload, "errors reported", ours[1], Target::AtMost(theirs[1]));
    row(&workload, "errors where both reach the end", ours[2], Target::AtMost(theirs[2]));
    row(&workload, "grmtools ÷ lrbuild", theirs[3] / ours[3], Target::AtLeast(1.0));
    Ok(())
}
